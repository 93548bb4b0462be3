import { TsrddError } from '@tsrdd/api';
import { describeRecord, type CsvDialectOptions } from '@tsrdd/api/internal';

/**
 * How rows and cells are written. The planner, the reader and the writer all work from this.
 *
 * A quote opens a cell only at its start, so `5" pipe` is plain text. Within quotes, a doubled quote stands for one,
 * and so does the escape followed by a quote; a doubled escape stands for one, and any other is plain text.
 */
export interface Dialect {
  readonly delimiter: string;
  /** Undefined if no cell is quoted. */
  readonly quote: string | undefined;
  /** Undefined if quotes are only ever doubled. */
  readonly escape: string | undefined;
  /** Spaces around a cell, and around its quotes, are not part of it. */
  readonly trim: boolean;
  /** A line that starts with this, outside quotes, is not a row. */
  readonly comment: string | undefined;
}

export type DialectOptions = Pick<CsvDialectOptions, 'quote' | 'escape'> &
  Partial<Pick<Dialect, 'trim' | 'comment'>>;

export function dialectOf(
  delimiter: string,
  { quote = '"', escape, trim = false, comment }: DialectOptions,
): Dialect {
  if (quote === false) return { delimiter, quote: undefined, escape: undefined, trim, comment };
  return { delimiter, quote, escape: escape === quote ? undefined : escape, trim, comment };
}

/** Empty, or only delimiters and spaces, as a spreadsheet saves a blank row. A quoted empty cell is data. */
export function isBlank(row: string, delimiter: string): boolean {
  const first = row.charCodeAt(0);
  if (first > 32 && first < 127 && row[0] !== delimiter) return false;
  const code = delimiter.charCodeAt(0);
  for (let i = 0; i < row.length; i++) if (row.charCodeAt(i) !== code && row[i].trim() !== '') return false;
  return true;
}

/** A pattern for any one of some ASCII characters. */
function anyOf(...characters: (string | undefined)[]): string {
  const codes = characters.flatMap((each) => each?.charCodeAt(0).toString(16).padStart(2, '0') ?? []);
  return `[\\x${codes.join('\\x')}]`;
}

/** Makes a function that writes a cell so that it reads back the same. */
export function cellQuoter({ delimiter, quote, escape }: Dialect): (cell: string) => string {
  const special = anyOf(delimiter, quote, '\r', '\n');
  if (quote === undefined) {
    const unwritable = new RegExp(`${special}|^\ufeff`);
    return (cell) => {
      if (!unwritable.test(cell)) return cell;
      const message = `The cell ${describeRecord(cell)} needs quotes to be read back, but quote is false.`;
      throw new TsrddError('UNSUPPORTED_VALUE', message);
    };
  }
  // Spaces at an edge are quoted because readers trim them, or take the row for blank.
  const needsQuotes = new RegExp(`${special}|^\\s|\\s$`);
  const needsEscape = new RegExp(anyOf(quote, escape), 'g');
  const escaped = (character: string): string => (escape ?? quote) + character;
  return (cell) => (needsQuotes.test(cell) ? quote + cell.replace(needsEscape, escaped) + quote : cell);
}
