// The doubts that quotes raise, which are looked for in every block of a file.
import type { CsvSource } from '@tsrdd/api/internal';
import { filledLines } from '../text/encoding.js';
import { BACKSLASHES, PLAIN_QUOTES, SPACE_BEFORE_QUOTE, STRAY_QUOTES } from './advice.js';
import { isFigure } from './doubts.js';
import type { RowBlock } from './row-cutter.js';
import { endOfLine, splitCells, startOfLine } from './scanning.js';
import type { CsvHead } from './head.js';

/** Whether a row that spans lines looks like several rows, between two quotes that were meant as plain text. */
export function isLikeSeveralRows(row: string, { dialect, width }: CsvHead): boolean {
  if (width < 2 || endOfLine(row, 0) === row.length) return false;
  let first: string[] | undefined;
  let last: string[] = [];
  let [lines, fitting] = [0, 0];
  for (const line of filledLines(row)) {
    last = line.split(dialect.delimiter, width + 1);
    if ((first ??= last).length < width) return false;
    lines++;
    if (last.length === width) fitting++;
  }
  if (first === undefined || lines < 2 || last.length < width) return false;
  const isAlike = first
    .slice(0, width)
    .every((cell, i) => isFigure(cell) === isFigure(last[i]) || `${cell}${last[i]}`.includes('"'));
  return isAlike && fitting > lines / 2;
}

/** Of the rows of a block that might show something, only the first few are looked at. */
const MAX_LOOKS = 8;

/** Looks at the quotes of one split, block by block. */
export class QuoteDoubts {
  readonly #table: CsvHead;
  readonly #source: CsvSource;
  readonly #warn: (doubt: string) => void;
  #hasQuotedCell = false;
  #hasBareQuote = false;

  constructor(table: CsvHead, source: CsvSource, warn: (doubt: string) => void) {
    this.#table = table;
    this.#source = source;
    this.#warn = warn;
  }

  inspect({ quotes }: RowBlock): void {
    const { quote, escape, trim, multiLine } = this.#source;
    if (quotes === undefined || quote !== undefined) return;
    const { text, longRows } = quotes;
    const { dialect, width } = this.#table;
    const someRowWith = (sign: string, test: (row: string) => boolean): boolean => {
      for (let at = text.indexOf(sign), looks = 0; at !== -1 && looks < MAX_LOOKS; looks++) {
        const [start, end] = longRows.find(([from, to]) => from <= at && at < to) ?? [
          startOfLine(text, at),
          endOfLine(text, at),
        ];
        if (test(text.slice(start, end))) return true;
        at = text.indexOf(sign, end);
      }
      return false;
    };
    if (
      multiLine === undefined &&
      longRows.some(([start, end]) => isLikeSeveralRows(text.slice(start, end), this.#table))
    )
      this.#warn(
        `a quoted cell takes in lines that look like rows. ${PLAIN_QUOTES} ${STRAY_QUOTES} If the cell is meant, pass { multiLine: true }.`,
      );
    this.#hasQuotedCell ||= quotes.hasQuotedCell;
    this.#hasBareQuote ||= quotes.hasBareQuote;
    if (dialect.delimiter === '\t' && this.#hasQuotedCell && this.#hasBareQuote)
      this.#warn(`some cells lost the quotes around them, while others hold bare quotes. ${PLAIN_QUOTES}`);
    if (escape === undefined && someRowWith('\\\\', hasDoubledBackslashes))
      this.#warn(
        `quoted cells have doubled backslashes, which were kept. ${BACKSLASHES} If not, pass { escape: '"' }.`,
      );
    const keepsQuotes = (row: string): boolean => {
      const [plain, trimmed] = [dialect, { ...dialect, trim: true }].map((each) =>
        splitCells(row, each, width + 1),
      );
      if (typeof plain === 'string' || typeof trimmed === 'string') return false;
      return plain.some((cell, i) => cell.trim() !== trimmed[i]?.trim());
    };
    if (trim === undefined && quotes.hasBareQuote && someRowWith(' "', keepsQuotes))
      this.#warn(`cells that start with a space kept their quotes. ${SPACE_BEFORE_QUOTE}`);
  }
}

/** Whether a row is just what Spark writes for quoted cells with backslashes in them. */
function hasDoubledBackslashes(row: string): boolean {
  let hasBackslash = false;
  for (const [cell] of row.matchAll(/"[^"]*(?:""[^"]*)*"/g)) {
    if (/["\\]/.test(cell.slice(1, -1).replaceAll('\\\\', ''))) return false;
    hasBackslash ||= cell.includes('\\');
  }
  return hasBackslash;
}
