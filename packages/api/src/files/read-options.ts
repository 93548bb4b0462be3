import type { Accumulator } from '../types.js';
import type { HadoopConf } from './extensions.js';

/** Files, directories and globs. Within one string, commas separate them. */
export type Paths = string | readonly string[];

export interface ReadOptions {
  /** Cuts the input into at least this many partitions, as far as its files can be cut. */
  readonly minPartitions?: number;
}

export interface TextOptions extends ReadOptions {
  /** Such as `'windows-1252'`. By default, what a byte-order mark says, else UTF-8. */
  readonly encoding?: string;
}

interface CellValues {
  string: string;
  number: number;
  integer: number;
  bigint: bigint;
  boolean: boolean;
  /** ISO 8601. */
  date: Date;
}

/** With `?` or `optional`, an empty cell is `null`. `date` is a format such as `'dd/MM/yyyy HH:mm'`. */
export type ColumnType =
  | keyof CellValues
  | `${keyof CellValues}?`
  | { readonly date: string; readonly optional?: boolean };

/** By column name, or by position where rows are arrays. */
export type ColumnTypes = Readonly<Record<string, ColumnType>>;

type CellOf<T> = T extends keyof CellValues
  ? CellValues[T]
  : T extends `${infer Base extends keyof CellValues}?`
    ? CellValues[Base] | null
    : T extends { optional: true }
      ? Date | null
      : Date;

export type CsvRow<C> = { -readonly [Name in keyof C]: CellOf<C[Name]> } & Record<string, string>;

export type CsvCell<C> = string | CellOf<C[keyof C]>;

export interface CsvOptions<C extends ColumnTypes = {}> extends TextOptions {
  /** One character. By default, the file's `sep=` line, or whichever of `,` `;` tab and `|` fits its rows. */
  readonly delimiter?: string;
  /** For a file with no header row: names for its columns, or `false` for rows as arrays. */
  readonly header?: boolean | readonly string[];
  /** Gives the rows below the header as arrays. */
  readonly arrays?: boolean;
  /** Lines to ignore at the top of each file. Setting it, even to 0, turns off the search for a title. */
  readonly skipRows?: number;
  /** Columns that are not strings. */
  readonly types?: C;
  /** The decimal mark of typed columns; `.` by default. */
  readonly decimal?: '.' | ',';
  /** The mark between groups of three digits in typed columns; none by default. */
  readonly thousands?: string;
  /** Keeps rows that have delimiters and nothing else, which is how spreadsheets save blank rows. */
  readonly keepEmptyRows?: boolean;
  /** `false` promises that no cell holds a line break, which spares the driver a scan of large files. */
  readonly multiLine?: boolean;
  /** Skips malformed rows instead of failing, and adds their number to this accumulator. */
  readonly skipMalformed?: Accumulator<number>;
}

export interface JsonOptions extends TextOptions {
  /** A value on each line, or one array of them. By default it is told from the file. */
  readonly layout?: 'lines' | 'array';
  /** Gives a bigint for an integer that a number cannot hold, instead of failing. */
  readonly bigints?: boolean;
  /** Skips malformed lines or elements instead of failing, and adds their number to this accumulator. */
  readonly skipMalformed?: Accumulator<number>;
}

export interface SequenceFileOptions extends ReadOptions {
  /** Gives every LongWritable and VLongWritable as a bigint. */
  readonly bigints?: boolean;
  /** By Java class name: a function from the bytes of one key or value to what it stands for. */
  readonly decoders?: Readonly<Record<string, (bytes: Buffer) => unknown>>;
}

type Class = abstract new (...args: never[]) => unknown;

export interface ObjectFileOptions extends ReadOptions {
  /** The classes of the instances in the files. Use an object to map a stored name to a renamed class. */
  readonly classes?: readonly Class[] | Readonly<Record<string, Class>>;
}

/** Hadoop's two spellings of a format's class. */
export type JavaName<Package extends string, Name extends string> =
  | Name
  | `org.apache.hadoop.mapred.${Name}`
  | `org.apache.hadoop.mapreduce.lib.${Package}.${Name}`;

export interface HadoopFileOptions<F> extends ReadOptions {
  readonly inputFormat: F;
  readonly conf?: HadoopConf;
}
