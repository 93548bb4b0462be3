import type { Settings } from '@tsrdd/api';
import type { FileSource } from '@tsrdd/api/internal';
import { fileSystemFor } from '../fs/storage.js';
import { InputFile } from '../read/input-file.js';
import type { FileRange, Split } from '../read/splits.js';
import { readFormatOf } from './registry.js';

/** Files that are asked for the order of their columns, at most. */
const MOST_ASKED = 32;
/** Files that are searched for a field, at most. */
const MOST_SEARCHED = 256;

/** The names of the columns of a source's first files, in their order. A file that can no longer be read has none. */
export function headersIn(
  source: FileSource,
  splits: readonly Split[],
  settings: Settings,
): AsyncGenerator<readonly string[]> {
  return headersOf(topsOf(splits).slice(0, MOST_ASKED), source, splits, settings);
}

export interface FieldLists {
  /** Between them, they name every field. Each may take the reading of a file. */
  readonly lists: AsyncGenerator<readonly string[]>;
  /** Only some of the files are read, evenly spaced from the first to the last. */
  readonly isSample: boolean;
}

/** The fields of a source's rows. Undefined unless those are objects, and its files name their fields. */
export function fieldListsOf(
  source: FileSource,
  splits: readonly Split[],
  settings: Settings,
): FieldLists | undefined {
  const ranges = splits.flatMap((split) => split.ranges);
  const hasHeaders = source.format === 'csv' && !source.arrays && source.header !== false;
  const columns = ranges.every((range) => range.columns) ? ranges.at(0)?.columns : undefined;
  if (!hasHeaders && columns === undefined) return undefined;
  const tops = hasHeaders ? topsOf(splits) : [];
  const step = Math.max(1, (tops.length - 1) / (MOST_SEARCHED - 1));
  const searched = tops.slice(0, MOST_SEARCHED).map((_, i) => tops[Math.round(i * step)]);
  async function* lists(): AsyncGenerator<readonly string[]> {
    if (source.format !== 'csv') return yield columns!.map(({ name }) => name);
    const keys = new Set(ranges.flatMap(({ folders = [] }) => folders.map(([key]) => key)));
    const added = [...keys, source.pathField, source.lineField].filter((name) => name !== undefined);
    for await (const header of headersOf(searched, source, splits, settings)) yield [...header, ...added];
  }
  return { lists: lists(), isSample: searched.length < tops.length };
}

function topsOf(splits: readonly Split[]): FileRange[] {
  return splits.flatMap(({ ranges }) => ranges.filter(({ start }) => start === 0));
}

async function* headersOf(
  tops: readonly FileRange[],
  source: FileSource,
  splits: readonly Split[],
  settings: Settings,
): AsyncGenerator<readonly string[]> {
  const reader = await readFormatOf(source).reader();
  const context = { limits: settings };
  const headerOf = async (range: FileRange): Promise<readonly string[] | undefined> => {
    const stored = new InputFile(
      await fileSystemFor(range.path, splits[0].services, source.fileSystems),
      range,
      context,
    );
    const file = range.entry
      ? (await import('../read/zip.js')).openEntry(stored, range.entry, context)
      : stored;
    return reader.header!(file, range, source);
  };
  for (const range of reader.header === undefined ? [] : tops) {
    const names = await headerOf(range).catch(() => undefined);
    if (names !== undefined) yield names;
  }
}
