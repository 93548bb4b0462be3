import { checkBoolean, checkInteger, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import type { Accumulator } from '../types.js';
import type { ColumnTypes } from './column-types.js';
import {
  checkAll,
  checkedLater,
  checkFlagOrNames,
  checkStrings,
  matching,
  oneOf,
  type Checks,
} from './option-checks.js';
import {
  ROW_OPTIONS,
  TABLE_OPTIONS,
  TEXT_OPTIONS,
  type RowOptions,
  type TableOptions,
  type TextOptions,
} from './read-options.js';

/** How cells are written, for reading and saving alike. */
export interface CsvDialectOptions {
  /** One character. Saving takes `,`; reading, the file's `sep=` line, or whichever of `,` `;` tab and `|` fits. */
  readonly delimiter?: string;
  /** The character around a cell that holds a delimiter or a line break; `"` by default. With `false`, none is. */
  readonly quote?: string | false;
  /** What comes before a quote within quotes. By default it is doubled; Spark's default is `'\\'`. */
  readonly escape?: string;
}

const checkCharacter = matching(/^[^\r\n\u0080-\uffff]$/, 'one ASCII character other than a line break');

const DIALECT_OPTIONS: Checks<CsvDialectOptions> = {
  delimiter: checkCharacter,
  quote: (origin, name, quote) => quote !== false && checkCharacter(origin, name, quote),
  escape: checkCharacter,
};

/** The dialect among `options`, whose characters must not be mistakable for each other. */
export function checkDialect(origin: Origin, options: CsvDialectOptions): CsvDialectOptions {
  const { delimiter, quote, escape } = options;
  const dialect = checkAll<CsvDialectOptions>(origin, { delimiter, quote, escape }, DIALECT_OPTIONS);
  if (quote === false && escape !== undefined)
    throw invalidArgument(
      origin,
      'escape',
      'left out when quote is false, as it acts only within quotes',
      escape,
    );
  if (delimiter !== undefined && (delimiter === (quote ?? '"') || delimiter === escape))
    throw invalidArgument(origin, 'delimiter', 'other than the quote and the escape', delimiter);
  return dialect;
}

export interface CsvOptions<C extends ColumnTypes = {}>
  extends TextOptions, TableOptions<C>, RowOptions, CsvDialectOptions {
  /** For a file with no header row: names for its columns, or `false` for rows as arrays. */
  readonly header?: boolean | readonly string[];
  /** Gives the rows below the header as arrays, in the order of the first file's columns. */
  readonly arrays?: boolean;
  /** Lines to ignore at the top of each file. Setting it, even to 0, turns off the search for a title. */
  readonly skipRows?: number;
  /** Skips the lines that start with this, outside quotes. */
  readonly comment?: string;
  /** Drops the spaces around each cell, and around its quotes. */
  readonly trim?: boolean;
  /** Cells that are `null`, in any column, such as `['NA', '\\N']`. */
  readonly nullValues?: readonly string[];
  /** Gives a short row `null` for its missing cells, instead of failing. */
  readonly padRows?: boolean;
  /** The decimal mark of typed columns; `.` by default. */
  readonly decimal?: '.' | ',';
  /** The mark between groups of three digits in typed columns; none by default. */
  readonly thousands?: string;
  /** Keeps rows that are only delimiters, as spreadsheets save blank rows, and the blank lines of a file of one column. */
  readonly keepEmptyRows?: boolean;
  /** `false` promises that no cell holds a line break, which spares the driver a scan of large files. */
  readonly multiLine?: boolean;
  /** Skips malformed rows instead of failing, and adds their number to this accumulator. */
  readonly skipMalformed?: Accumulator<number>;
}

export const CSV_OPTIONS: Checks<CsvOptions<ColumnTypes>> = {
  ...TEXT_OPTIONS,
  ...TABLE_OPTIONS,
  ...ROW_OPTIONS,
  ...DIALECT_OPTIONS,
  header: checkFlagOrNames,
  arrays: checkBoolean,
  skipRows: (origin, name, count) => checkInteger(origin, name, count, 0),
  comment: matching(/^[ -~]+$/, 'one or more printable ASCII characters'),
  trim: checkBoolean,
  nullValues: checkStrings,
  padRows: checkBoolean,
  decimal: oneOf('.', ','),
  thousands: oneOf<string>(',', '.', ' ', "'"),
  keepEmptyRows: checkBoolean,
  multiLine: checkBoolean,
  skipMalformed: checkedLater,
};

/** What no option's own check can see. */
export function checkCsvCombination(origin: Origin, options: CsvOptions<ColumnTypes>): void {
  const { decimal = '.', thousands } = options;
  checkDialect(origin, options);
  if (thousands === decimal)
    throw invalidArgument(origin, 'thousands', `other than the decimal mark, '${decimal}'`, thousands);
}

/** The options with which any cell may be `null`. */
export type WithNulls = { readonly nullValues: readonly string[] } | { readonly padRows: true };

export type AsArrays = { readonly header: false } | { readonly arrays: true };
