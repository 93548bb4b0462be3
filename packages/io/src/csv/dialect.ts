import { describe, type CsvSource } from '@tsrdd/api/internal';
import type { Provenance } from '../read/manifest.js';
import { countLineBreaks, Flaw } from '../text/flaw.js';
import type { TextFile } from '../text/text-file.js';
import { unguard } from './formula-guard.js';
import { cellSplitter, isBlank, RowFramer } from './rows.js';

/** What the top of a file says about the rest. */
export interface Dialect {
  readonly delimiter: string;
  /** The lines before the first row of data. */
  readonly preamble: number;
  /** Cells in every row. */
  readonly width: number;
  /** May be fewer than `width`, if the last columns have no name. */
  readonly names: readonly string[] | undefined;
}

interface Row {
  /** None if the row is malformed. */
  readonly cells: readonly string[];
  /** Counted from 0. */
  readonly line: number;
  readonly nextLine: number;
}

/** The first rows of a file, as one delimiter cuts them. */
interface Reading {
  readonly delimiter: string;
  readonly rows: readonly Row[];
  /** The index of the first row with two cells that are not empty, or -1. */
  readonly wide: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLE_ROWS = 50;
/** Bytes after which fewer rows will do. */
const SAMPLE_SIZE = 256 * 1024;
const MAX_TITLE_ROWS = 10;

class Sample {
  readonly rows: Row[] = [];
  readonly delimiter: string;
  readonly framer: RowFramer;
  readonly #split: ReturnType<typeof cellSplitter>;
  readonly #keepsEmpty: boolean;

  constructor(delimiter: string, maxLength: number, skip: number, keepsEmpty: boolean) {
    this.delimiter = delimiter;
    this.framer = new RowFramer(delimiter, maxLength, skip);
    this.#split = cellSplitter(delimiter);
    this.#keepsEmpty = keepsEmpty;
  }

  add(text: string, firstLine: number): void {
    this.framer.push({ text, offset: 0 }, firstLine, (row) => {
      if (this.rows.length >= SAMPLE_ROWS) return;
      if (isBlank(row, this.delimiter) && !(this.#keepsEmpty && row.includes(this.delimiter))) return;
      this.rows.push({
        cells: this.#split(row) ?? [],
        line: this.line,
        nextLine: this.line + 1 + countLineBreaks(row),
      });
    });
  }

  get line(): number {
    return this.framer.place.linesAfter;
  }
}

function filled(row: Row): number {
  return row.cells.filter((cell) => cell.trim() !== '').length;
}

/** Reads the first rows with each delimiter that the file might have. */
async function sample(text: TextFile, source: CsvSource, own?: Provenance): Promise<Sample[]> {
  let samples: Sample[] = [];
  let line = 0;
  for await (const block of text.blocks()) {
    if (samples.length === 0) {
      // Excel pads its own line with delimiters when it saves the file again.
      const declared = own
        ? undefined
        : /^"?sep=([^"\r\n\u0080-\uffff])"?[,;\t]*(?:[\r\n]|$)/i.exec(block.text)?.[1];
      const known = source.delimiter ?? own?.delimiter ?? declared;
      const skip = Math.max(source.skipRows ?? 0, declared === undefined ? 0 : 1);
      const keepsEmpty = source.keepEmptyRows === true && (source.header ?? true) !== true;
      samples = (known === undefined ? DELIMITERS : [known]).map(
        (each) => new Sample(each, text.file.limits.maxLineLength, skip, keepsEmpty),
      );
    }
    // Enough lines at a time to fill a sample, which is far fewer than a block has.
    for (const [lines] of block.text.matchAll(/(?:[^\r\n]*(?:\r\n?|\n|$)){1,64}/g)) {
      for (const each of samples) each.add(lines, line);
      line += countLineBreaks(lines);
      const counts = samples.map(({ rows }) => rows.length);
      if (Math.min(...counts) >= SAMPLE_ROWS || (block.offset > SAMPLE_SIZE && Math.max(...counts) > 1))
        return samples;
    }
  }
  const [first] = samples;
  if (first?.rows.length === 0 && first.framer.isOpen)
    throw new Flaw('a quote is opened and never closed.', 0, first.line);
  return samples;
}

function readingOf({ delimiter, rows }: Sample): Reading {
  return { delimiter, rows, wide: rows.slice(0, MAX_TITLE_ROWS + 1).findIndex((row) => filled(row) > 1) };
}

/** The share of rows, from the first wide one on, that have as many cells as it has. */
function fitOf({ rows, wide }: Reading): number {
  const body = rows.slice(wide);
  return body.filter(({ cells }) => cells.length === body[0].cells.length).length / body.length;
}

function choose(readings: readonly Reading[]): Reading {
  if (readings.length === 1) return readings[0];
  let best = readings.filter(({ wide }) => wide !== -1);
  if (best.length === 0) return readings.find(({ rows }) => rows[0]?.cells.length > 1) ?? readings[0];
  const keepBest = (score: (reading: Reading) => number): void => {
    const top = Math.max(...best.map(score));
    best = best.filter((reading) => score(reading) === top);
  };
  // A delimiter that cuts the first row and most others outranks one that turns up only further down.
  keepBest((reading) => Number(reading.wide === 0 && fitOf(reading) >= 0.5));
  keepBest((reading) => Number(fitOf(reading) >= 0.5));
  keepBest((reading) => -reading.wide);
  keepBest(fitOf);
  if (best.length === 1) return best[0];
  const [a, b] = best.map(({ delimiter }) => describe(delimiter));
  const problem = `both ${a} and ${b} cut the rows into columns. Say which with the delimiter option.`;
  throw new Flaw(problem, 0, best[0].rows[best[0].wide].line);
}

function isNumeric(cell: string | undefined): boolean {
  return cell !== undefined && /^\s*[-+(]?\p{Sc}?\s?[.,]?\d/u.test(cell);
}

/** The header is the first row, unless rows of one cell stand above a table that has its own. */
function findHeader({ rows, wide, delimiter }: Reading): Row {
  if (wide <= 0) return rows[0];
  const [first] = rows;
  const [header, ...body] = rows.slice(wide);
  const names = header.cells.map((cell) => cell.trim()).filter(Boolean);
  const couldBeHeader = new Set(names).size === names.length && !names.every(isNumeric);
  const namesNumbers = header.cells.some(
    (name, i) => !isNumeric(name) && body.some(({ cells }) => isNumeric(cells[i])),
  );
  const standsApart = rows[wide - 1].nextLine < header.line;
  const isPadded = first.cells.length > 2 && first.cells[0].trim() !== '';
  const fits = body.every(({ cells }) => cells.length > 1);
  if (couldBeHeader && fits && (namesNumbers || standsApart || isPadded)) return header;
  // A header such as ",price", over an unnamed index column.
  if (first.cells.length === header.cells.length && first.cells[0].trim() === '') return first;
  throw new Flaw(
    `${describe(first.cells.join(delimiter))} could be a title or the header. If the header is on line ` +
      `${header.line + 1}, pass { skipRows: ${header.line} }; if it is here, { skipRows: ${first.line} } and the delimiter.`,
    0,
    first.line,
  );
}

/** A space before a name's quote, as in `"a", "b"`, has kept the quotes from being read as such. */
function trimName(cell: string): string {
  return cell.replace(/^\s+"([^"]*)"\s*$/, '$1').trim();
}

function namesOf(header: Row, source: CsvSource, own?: Provenance): string[] {
  const names = header.cells.map((cell) =>
    own === undefined ? trimName(cell) : own.guardFormulas ? unguard(cell) : cell,
  );
  // Spreadsheets save columns that once held something.
  if (own === undefined) while (names.length > 1 && names.at(-1) === '') names.pop();
  if (source.arrays || new Set(names).size === names.length) return names;
  const repeated = names.find((name, i) => names.indexOf(name) !== i);
  throw new Flaw(
    `the header names two columns ${describe(repeated)}. Read rows with { arrays: true }, or name the columns ` +
      `with { skipRows: ${header.nextLine}, header: [...] }.`,
    0,
    header.line,
  );
}

/** Undefined for a file with no rows. */
export async function detectDialect(
  text: TextFile,
  source: CsvSource,
  own?: Provenance,
): Promise<Dialect | undefined> {
  const readings = (await sample(text, source, own)).map(readingOf);
  if (readings.every(({ rows }) => rows.length === 0)) return undefined;
  const reading = choose(readings);
  const { delimiter, rows } = reading;
  if (rows.length === 0) return undefined;
  if (own?.header === false && source.header === undefined)
    throw new Flaw('the file was saved with no header. Pass { header: false }, or names for its columns.', 0);
  const { header = true } = source;
  if (typeof header !== 'boolean')
    return { delimiter, preamble: rows[0].line, width: header.length, names: header };
  const first = header && source.skipRows === undefined && own === undefined ? findHeader(reading) : rows[0];
  const width = first.cells.length;
  if (width === 0) throw new Flaw('a quoted cell has text after its closing quote.', 0, first.line);
  if (!header) return { delimiter, preamble: first.line, width, names: undefined };
  return { delimiter, preamble: first.nextLine, width, names: namesOf(first, source, own) };
}
