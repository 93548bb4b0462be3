import type { CsvSource } from '@tsrdd/api/internal';
import { compressionOf } from '../read/compression.js';
import { provenanceIn, type Provenance } from '../read/manifest.js';
import type { Reader } from '../read/reader.js';
import { TextFile } from '../text/text-file.js';
import { doubtsOfTable } from './doubts.js';
import { CsvLineParser } from './line-parser.js';
import { rowEnds } from './row-ends.js';
import { firstNames, orderOfColumns, refuseHeadlessParts, tableOf, warnOfNotes } from './siblings.js';
import { findTable } from './head.js';

export const reader: Reader<CsvSource> = {
  layouts: (fs, directory) => provenanceIn(fs, directory, 'csv'),
  async compare(files, source) {
    if (source.delimiter === undefined) warnOfNotes(files);
    if (source.header === undefined) await refuseHeadlessParts(files, source);
    const names =
      source.arrays && (source.header ?? true) === true ? await firstNames(files, source) : undefined;
    return () => names;
  },
  async cut(file, cuts, source, layout) {
    if (compressionOf(file.path) !== undefined) return [];
    const text = await TextFile.open(file, source);
    try {
      const table = text.isSplittable ? await findTable(text, source, layout as Provenance) : undefined;
      return table === undefined ? [] : await rowEnds(text, table, cuts, source.multiLine !== false);
    } catch (error) {
      throw await text.locate(error);
    }
  },
  header: async (file, { layout }, source) => (await tableOf({ file, layout }, source))?.names,
  async read(file, range, source) {
    const own = range.layout as Provenance | undefined;
    const text = await TextFile.open(file, source, range);
    try {
      const table = await findTable(text, source, own);
      if (table === undefined) return [];
      if (own === undefined && range.start === 0)
        for (const doubt of doubtsOfTable(table, source)) text.warn(doubt);
      const order = orderOfColumns(text, table, range.common as readonly string[] | undefined);
      const folderKeys = range.folders?.map(([key]) => key) ?? [];
      return text.records(
        range,
        new CsvLineParser(text, table, source, { own, order, folderKeys }, range.start === 0),
      );
    } catch (error) {
      throw await text.locate(error);
    }
  },
};
