// The loops that find rows and cells in a dialect. They guess nothing and word no error.
import { splitLines } from '../text/encoding.js';
import { CR, LF } from '../text/text-error.js';
import type { Dialect } from './dialect.js';

const SPACE = 32;
const TAB = 9;

/** Where rows differ from lines, in some text. */
export interface Framing {
  /** The start and the terminator of each row that has line breaks within quotes. */
  readonly longRows: readonly (readonly [start: number, end: number])[];
  /** Where the whole rows end. What follows is the start of a row whose quote is still open. */
  readonly end: number;
  readonly hasQuotedCell: boolean;
  /** A quote that is plain text, since it is not at the start of its cell. */
  readonly hasBareQuote: boolean;
}

const LINE_BREAK = /[\r\n]/g;

export function endOfLine(text: string, from: number): number {
  LINE_BREAK.lastIndex = from;
  return LINE_BREAK.test(text) ? LINE_BREAK.lastIndex - 1 : text.length;
}

export function startOfLine(text: string, from: number): number {
  let at = from;
  while (at > 0 && text.charCodeAt(at - 1) !== LF && text.charCodeAt(at - 1) !== CR) at--;
  return at;
}

/** The quote that closes a cell whose contents go on from `from`, or -1. */
export function closingQuote(text: string, from: number, quote: string, escape: string | undefined): number {
  for (let at = text.indexOf(quote, from); at !== -1; at = text.indexOf(quote, at + 1)) {
    if (escape !== undefined) {
      let run = at;
      while (run > from && text[run - 1] === escape) run--;
      if ((at - run) % 2 === 1) continue;
    }
    if (at + 1 === text.length || text.charCodeAt(at + 1) !== quote.charCodeAt(0)) return at;
    at++;
  }
  return -1;
}

/** Whether only spaces lie between `from` and the edge of its cell, going backward (-1) or forward (1). */
function isAtEdge(
  text: string,
  from: number,
  step: number,
  delimiter: number,
  allowsSpaces: boolean,
): boolean {
  for (let at = from + step; at >= 0 && at < text.length; at += step) {
    const code = text.charCodeAt(at);
    if (code === delimiter || code === LF || code === CR) return true;
    if (!allowsSpaces || (code !== SPACE && code !== TAB)) return false;
  }
  return true;
}

export function endsCell(text: string, quoteAt: number, { delimiter }: Dialect): boolean {
  return isAtEdge(text, quoteAt, 1, delimiter.charCodeAt(0), true);
}

/**
 * Frames whole lines, of which the first starts a row. A quote that runs past its line is a stray unless it closes
 * at the end of a cell; its row, which is malformed, then ends with that line, and takes no other with it. The planner
 * and the readers both use this, and so agree even on a malformed file.
 */
export function frameRows(text: string, dialect: Dialect, isLast: boolean): Framing {
  const { quote, escape, trim, comment } = dialect;
  const delimiter = dialect.delimiter.charCodeAt(0);
  const longRows: [number, number][] = [];
  let hasQuotedCell = false;
  let hasBareQuote = false;
  if (quote === undefined) return { longRows, end: text.length, hasQuotedCell, hasBareQuote };
  const hasCr = /\r/.test(text);
  let lineEnd = -1;
  for (let at = text.indexOf(quote); at !== -1; at = text.indexOf(quote, at + 1)) {
    if (at > lineEnd) {
      lineEnd = hasCr ? endOfLine(text, at) : text.indexOf('\n', at);
      if (lineEnd === -1) lineEnd = text.length;
      if (comment !== undefined && text.startsWith(comment, startOfLine(text, at))) {
        at = lineEnd;
        continue;
      }
    }
    if (!isAtEdge(text, at, -1, delimiter, trim)) {
      hasBareQuote = true;
      continue;
    }
    hasQuotedCell = true;
    const close = closingQuote(text, at + 1, quote, escape);
    if (close !== -1 && close < lineEnd) {
      at = close;
    } else if (close === -1 ? isLast : !endsCell(text, close, dialect)) {
      at = lineEnd;
    } else {
      const start = longRows.at(-1)?.[1] === lineEnd ? longRows.pop()![0] : startOfLine(text, at);
      if (close === -1) return { longRows, end: start, hasQuotedCell, hasBareQuote };
      longRows.push([start, (lineEnd = endOfLine(text, close))]);
      at = close;
    }
  }
  return { longRows, end: text.length, hasQuotedCell, hasBareQuote };
}

/** The whole rows of a framed text, without their terminators. */
export function splitRows(text: string, { longRows, end: last }: Framing): string[] {
  if (longRows.length === 0) return splitLines(text.slice(0, last));
  const rows: string[] = [];
  let at = 0;
  for (const [start, end] of longRows) {
    if (start > at) for (const line of splitLines(text.slice(at, start))) rows.push(line);
    rows.push(text.slice(start, end));
    at = end + (text.startsWith('\r\n', end) ? 2 : 1);
  }
  return rows.concat(splitLines(text.slice(at, last)));
}

/** Why a row has no cells. */
export type Misquoting = 'unclosed' | 'textAfterQuote';

function unescaped(cell: string, quote: string, escape: string): string {
  let text = '';
  let from = 0;
  for (let at = 0; at < cell.length; at++) {
    const isPair =
      cell[at] === quote || (cell[at] === escape && (cell[at + 1] === quote || cell[at + 1] === escape));
    if (!isPair) continue;
    text += cell.slice(from, at);
    from = ++at;
  }
  return text + cell.slice(from);
}

/** The first cells of a row. There is always a limit, since each byte of a row may start a cell. */
export function splitCells(row: string, dialect: Dialect, most: number): string[] | Misquoting {
  const cells: string[] = [];
  const next = addCells(cells, row, 0, dialect, most);
  return typeof next === 'string' ? next : cells;
}

/** All the cells of a row, `size` at a time. A misquoting ends them. */
export function* cellRuns(row: string, dialect: Dialect, size: number): Generator<string[] | Misquoting> {
  for (let at: number | Misquoting = 0; typeof at === 'number' && at <= row.length;) {
    const cells: string[] = [];
    at = addCells(cells, row, at, dialect, size);
    yield typeof at === 'string' ? at : cells;
  }
}

/** What is kept of a row that may have any number of cells. */
export interface Outline {
  readonly first: readonly string[];
  readonly last: string;
  readonly count: number;
}

/** Enough cells to tell what kind of row they are from. */
export const OUTLINED_CELLS = 65_536;

function countOf(character: string, text: string): number {
  const code = character.charCodeAt(0);
  let count = 0;
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) === code) count++;
  return count;
}

export function outlineOf(row: string, dialect: Dialect): Outline | Misquoting {
  const { delimiter, quote } = dialect;
  if (row.length > OUTLINED_CELLS && (quote === undefined || !row.includes(quote))) {
    // With no quotes, each delimiter ends a cell, and counting those is ten times as quick.
    const [last] = splitCells(row.slice(row.lastIndexOf(delimiter) + 1), dialect, 1);
    return {
      first: splitCells(row, dialect, OUTLINED_CELLS) as string[],
      last,
      count: 1 + countOf(delimiter, row),
    };
  }
  let first: string[] | undefined;
  let [last, count] = ['', 0];
  for (const run of cellRuns(row, dialect, OUTLINED_CELLS)) {
    if (typeof run === 'string') return run;
    first ??= run;
    last = run[run.length - 1];
    count += run.length;
  }
  return { first: first!, last, count };
}

/** Adds at most `most` cells, from the one at `start`. Returns where the next starts, which is past the row if none does. */
function addCells(
  cells: string[],
  row: string,
  start: number,
  { delimiter, quote = '', escape, trim }: Dialect,
  most: number,
): number | Misquoting {
  const quoteCode = quote === '' ? -1 : quote.charCodeAt(0);
  for (let at = start; ;) {
    let end: number;
    if (trim) while ((row[at] === ' ' || row[at] === '\t') && row[at] !== delimiter) at++;
    if (at < row.length && row.charCodeAt(at) === quoteCode) {
      const close = closingQuote(row, at + 1, quote, escape);
      if (close === -1) return 'unclosed';
      const cell = row.slice(at + 1, close);
      const isPlain = !cell.includes(quote) && (escape === undefined || !cell.includes(escape));
      cells.push(
        isPlain
          ? cell
          : escape === undefined
            ? cell.split(quote + quote).join(quote)
            : unescaped(cell, quote, escape),
      );
      end = close + 1;
      if (end < row.length && row[end] !== delimiter) {
        end = row.indexOf(delimiter, end);
        if (end === -1) end = row.length;
        if (row.slice(close + 1, end).trim() !== '') return 'textAfterQuote';
      }
    } else {
      end = row.indexOf(delimiter, at);
      if (end === -1) end = row.length;
      cells.push(trim ? row.slice(at, end).trim() : row.slice(at, end));
    }
    at = end + 1;
    if (end === row.length || cells.length === most) return at;
  }
}
