// Works out from the top of a file which delimiter it has, and where its header is.
import { describe, type CsvSource } from '@tsrdd/api/internal';
import { heapStatistics } from '@tsrdd/records';
import type { Provenance } from '../read/manifest.js';
import { TextError } from '../text/text-error.js';
import type { TextFile } from '../text/text-file.js';
import { misquoted, ONE_COLUMN, SPACE_BEFORE_QUOTE } from './advice.js';
import type { Dialect } from './dialect.js';
import { unguard } from './formula-guard.js';
import { sample, type Row, type Sample } from './sample.js';
import { OUTLINED_CELLS } from './scanning.js';

/** What the top of a file says about the rest. */
export interface CsvHead {
  readonly dialect: Dialect;
  /** The lines before the first row of data. */
  readonly preamble: number;
  /** Cells in every row. */
  readonly width: number;
  /** May be fewer than `width`, if the last columns have no name. */
  readonly names: readonly string[] | undefined;
  /** The sampled rows: those that were taken for titles, the header, and the first of the data. */
  readonly titles: readonly Row[];
  readonly header: Row | undefined;
  readonly body: readonly Row[];
}

interface TableGuess extends Sample {
  /** The index of the first row with two cells that are not empty, or -1. */
  readonly wide: number;
}

const MAX_TITLE_ROWS = 10;

function readingOf(top: Sample): TableGuess {
  const isWide = ({ cells }: Row): boolean => cells.filter((cell) => cell.trim() !== '').length > 1;
  return { ...top, wide: top.rows.findIndex((row, i) => i <= MAX_TITLE_ROWS && isWide(row)) };
}

/** The share of rows, from the first wide one on, that have as many cells as it has. */
function fitOf({ rows, wide }: TableGuess): number {
  const body = rows.slice(wide);
  return body.filter(({ width }) => width === body[0].width).length / body.length;
}

function choose(readings: readonly TableGuess[], padsRows: boolean): TableGuess {
  if (readings.length === 1) return readings[0];
  let best = readings.filter(({ wide }) => wide !== -1);
  if (best.length === 0) return readings.find(({ rows }) => rows[0]?.width > 1) ?? readings[0];
  const keepBest = (score: (reading: TableGuess) => number): void => {
    if (best.length === 1) return;
    const top = Math.max(...best.map(score));
    best = best.filter((reading) => score(reading) === top);
  };
  // A delimiter that cuts the first row and most others outranks one that turns up only further down.
  keepBest((reading) => Number(reading.wide === 0 && (padsRows || fitOf(reading) >= 0.5)));
  keepBest((reading) => Number(fitOf(reading) >= 0.5));
  keepBest((reading) => -reading.wide);
  keepBest(fitOf);
  if (best.length === 1) return best[0];
  const [a, b] = best.map(({ dialect }) => describe(dialect.delimiter));
  const problem = `both ${a} and ${b} cut the rows into columns. Say which with the delimiter option.`;
  throw new TextError(problem, 0, best[0].rows[best[0].wide].line);
}

function startsWithNumber(cell: string | undefined): boolean {
  return cell !== undefined && /^\s*[-+(]?\p{Sc}?\s?[.,]?\d/u.test(cell);
}

/** The index of the header: the first row, unless rows of one cell stand above a table that has its own. */
function findHeader({ rows, wide }: TableGuess): number {
  if (wide <= 0) return 0;
  const [first] = rows;
  const [header, ...body] = rows.slice(wide);
  const names = header.cells.map((cell) => cell.trim()).filter(Boolean);
  const couldBeHeader = new Set(names).size === names.length && !names.every(startsWithNumber);
  const namesNumbers = header.cells.some(
    (name, i) => !startsWithNumber(name) && body.some(({ cells }) => startsWithNumber(cells[i])),
  );
  const standsApart = rows[wide - 1].nextLine < header.line;
  const isPadded = first.width > 2 && first.cells[0].trim() !== '';
  const fits = body.every(({ width }) => width > 1);
  if (couldBeHeader && fits && (namesNumbers || standsApart || isPadded)) return wide;
  // A header such as ",price", over an unnamed index column.
  if (first.width === header.width && first.cells[0].trim() === '') return 0;
  throw new TextError(
    `${describe(first.text)} could be a title or the header. If the header is on line ${header.line + 1}, pass ` +
      `{ skipRows: ${header.line} }; if it is here, { skipRows: ${first.line} } and the delimiter. ` +
      (first.misquoting === undefined ? ONE_COLUMN : misquoted(first.misquoting, first.text)),
    0,
    first.line,
  );
}

/** A space before a name's quote, as in `"a", "b"`, has kept the quotes from being read as such. */
function trimName(cell: string): string {
  return (cell.includes('"') ? cell.replace(/^\s+"([^"]*)"\s*$/, '$1') : cell).trim();
}

function namesOf(header: Row, source: CsvSource, own?: Provenance): string[] {
  const names: string[] = [];
  const seen = source.arrays ? undefined : new Set<string>();
  const add = (name: string): void => {
    names.push(name);
    if (seen === undefined || seen.add(name).size === names.length) return;
    throw new TextError(
      `the header names two columns ${describe(name)}. If the file has no header, pass { header: false }. If it has, ` +
        `read rows with { arrays: true }, or name the columns with { skipRows: ${header.nextLine}, header: [...] }.`,
      0,
      header.line,
    );
  };
  // Spreadsheets save columns that once held something, so empty names count only before another.
  let empties = 0;
  for (const run of header.runs()) {
    for (const cell of run) {
      const name = own === undefined ? trimName(cell) : own.guardFormulas ? unguard(cell) : cell;
      if (name === '' && own === undefined && names.length > 0) {
        empties++;
        continue;
      }
      for (; empties > 0; empties--) add('');
      add(name);
    }
  }
  return names;
}

/** V8 cannot grow an array much further. */
const MOST_COLUMNS = 112_000_000;
/** The heap that a cell takes at the least, while its row's array grows and is copied. */
const BYTES_PER_CELL = 32;

/** For a row that sets the number of columns. Records that wide could not be built. */
function checkWidth({ width, line }: Row): void {
  if (width <= OUTLINED_CELLS) return;
  if (width <= Math.min(MOST_COLUMNS, heapStatistics().heap_size_limit / BYTES_PER_CELL)) return;
  const problem = `the row has ${width} cells, which is more than fit in memory. If it is not part of the table, skip it with skipRows.`;
  throw new TextError(problem, 0, line, 'LIMIT_EXCEEDED');
}

/** The first row sets the number of columns, so a quoted cell of it that was cut in two would go unnoticed. */
function checkFirstRow(row: Row, source: CsvSource, own?: Provenance): void {
  const { text, misquoting, line } = row;
  if (misquoting !== undefined) throw new TextError(misquoted(misquoting, text), 0, line);
  checkWidth(row);
  if (own !== undefined || source.trim !== undefined || source.quote !== undefined || !text.includes('"'))
    return;
  let isOpen = false;
  for (const run of row.runs()) {
    for (const cell of run) {
      if (isOpen && /"\s*$/.test(cell))
        throw new TextError(`a quoted cell was cut at its delimiter. ${SPACE_BEFORE_QUOTE}`, 0, line);
      isOpen ||= /^[ \t]+"[^"]*$/.test(cell);
    }
  }
}

/** Undefined for a file with no rows. */
export async function findTable(
  text: TextFile,
  source: CsvSource,
  own?: Provenance,
): Promise<CsvHead | undefined> {
  const reading = choose((await sample(text, source, own)).map(readingOf), source.padRows === true);
  const { dialect, skipped, rows } = reading;
  const { header = true } = source;
  // Blank lines may be rows, so with no header none is part of the preamble.
  const headless = { dialect, preamble: skipped, titles: [], header: undefined, body: rows };
  if (rows.length === 0) {
    const isOneColumn = header === false || (header !== true && header.length === 1);
    return isOneColumn ? { ...headless, width: 1, names: header || undefined } : undefined;
  }
  if (own?.header === false && source.header === undefined)
    throw new TextError(
      'the file was saved with no header. Pass { header: false }, or names for its columns.',
      0,
    );
  if (header !== true) {
    if (header !== false) return { ...headless, width: header.length, names: header };
    const standard = (source.skipMalformed && rows.find(({ width }) => width > 0)) || rows[0];
    checkFirstRow(standard, source, own);
    const widest = source.padRows ? rows.reduce((a, b) => (b.width > a.width ? b : a)) : standard;
    checkWidth(widest);
    return { ...headless, width: widest.width, names: undefined };
  }
  const at = source.skipRows === undefined && own === undefined ? findHeader(reading) : 0;
  const first = rows[at];
  checkFirstRow(first, source, own);
  const body = rows.slice(at + 1);
  // Some programs end every row with a delimiter, but not the header.
  const hasEmptyTail = (row: Row): boolean => row.width === first.width + 1 && row.lastCell === '';
  const isTerminated = !source.arrays && body.length > 1 && body.every(hasEmptyTail);
  return {
    dialect,
    preamble: first.nextLine,
    width: first.width + Number(isTerminated),
    names: namesOf(first, source, own),
    titles: rows.slice(0, at),
    header: first,
    body,
  };
}
