import type { Accumulator } from '@tsrdd/api';
import { codecOfPath, describe, type CsvSource } from '@tsrdd/api/internal';
import { live } from '../live.js';
import { provenanceIn, type Provenance } from '../read/manifest.js';
import type { Reader } from '../read/reader.js';
import { TextFile, type Span } from '../text/text-file.js';
import { detectDialect, type Dialect } from './dialect.js';
import { unguard } from './formula-guard.js';
import { objectBuilder, typedColumns } from './records.js';
import { rowEnds } from './row-ends.js';
import { cellSplitter, isBlank, RowFramer } from './rows.js';

/** Makes a function from a row to its record, or to a sentence that says what is wrong with it. */
function rowParser(dialect: Dialect, source: CsvSource, own?: Provenance): (row: string) => object | string {
  const { delimiter, width, names } = dialect;
  const split = cellSplitter(delimiter);
  const typed = typedColumns(dialect, source);
  const build = names === undefined || source.arrays ? undefined : objectBuilder(names);
  const needed = build === undefined ? width : (names?.length ?? width);
  const standard = source.header === false ? 'the first row (skipRows skips a title)' : 'the header';
  return (row) => {
    const cells = split(row);
    if (cells === undefined)
      return 'a quoted cell has text after its closing quote. A quote within one is written "".';
    if (cells.length < needed || cells.length > width)
      return `the row has ${cells.length} cells between ${describe(delimiter)}, but ${standard} has ${width}.`;
    for (let i = needed; i < cells.length; i++) {
      if (cells[i].trim() !== '')
        return `column ${i + 1} has a value but no name. { arrays: true } needs no names.`;
    }
    if (own?.guardFormulas && row.includes("'"))
      for (let i = 0; i < cells.length; i++) cells[i] = unguard(cells[i]);
    const values: unknown[] = cells;
    for (const column of typed) {
      const value = column.convert(cells[column.index]);
      if (value === undefined) return column.problemWith(cells[column.index]);
      values[column.index] = value;
    }
    return build === undefined ? values : build(values);
  };
}

async function* records(
  text: TextFile,
  span: Span,
  source: CsvSource,
  own?: Provenance,
): AsyncGenerator<unknown[]> {
  const dialect = await detectDialect(text, source, own);
  if (dialect === undefined) return;
  const { delimiter, preamble } = dialect;
  const parse = rowParser(dialect, source, own);
  const skipped = live<Accumulator<number>>(source.skipMalformed);
  const framer = new RowFramer(delimiter, text.file.limits.maxLineLength, span.start === 0 ? preamble : 0);
  const reject = (problem: string): void => {
    if (skipped === undefined)
      throw framer.flaw(`${problem} The skipMalformed option skips and counts such rows.`);
    skipped.add(1);
  };
  const brokenPromise = 'a quoted cell runs past the end of its line, but multiLine is false.';
  let batch: unknown[] = [];
  const emit = (row: string): void => {
    if (isBlank(row, delimiter) && !(source.keepEmptyRows && row.includes(delimiter))) return;
    if (source.multiLine === false && /[\r\n]/.test(row)) throw framer.flaw(brokenPromise);
    const record = parse(row);
    if (typeof record === 'string') reject(record);
    else batch.push(record);
  };
  for await (const block of text.blocks(span)) {
    framer.push(block, 0, emit);
    yield batch;
    batch = [];
  }
  if (!framer.isOpen) return;
  if (source.multiLine === false) throw framer.flaw(brokenPromise);
  // Skipping would count as one row all those that the quote has swallowed.
  if (framer.spansLines) throw framer.flaw('a quote is opened and never closed.');
  reject('a quote is opened and never closed.');
}

export const reader: Reader<CsvSource> = {
  layouts: (fs, directory) => provenanceIn(fs, directory, 'csv'),
  async cut(file, cuts, source, layout) {
    if (codecOfPath(file.path) !== undefined) return [];
    const text = await TextFile.open(file, source.encoding);
    try {
      const dialect = text.isSplittable ? await detectDialect(text, source, layout as Provenance) : undefined;
      return dialect === undefined ? [] : await rowEnds(text, dialect, cuts, source.multiLine !== false);
    } catch (error) {
      throw await text.locate(error);
    }
  },
  async read(file, range, source) {
    const text = await TextFile.open(file, source.encoding);
    return text.located(records(text, range, source, range.layout as Provenance | undefined));
  },
};
