// Each reader's options are declared and documented in an interface, and checked by the table below it.
import { checkBoolean, checkPartitionCount } from '../checks.js';
import { checkColumnTypes, type ColumnTypes } from './column-types.js';
import type { HadoopConf } from './extensions.js';
import { checkedLater, checkText, oneOf, type Checks } from './option-checks.js';
import type { RejectOptions } from '../rejects.js';

/** Files, directories and globs. Within one string, commas separate them. */
export type Paths = string | readonly string[];

export interface ReadOptions {
  /** Cuts the input into at least this many partitions, as far as its files can be cut. */
  readonly minPartitions?: number;
  /** Reads the files of a directory at any depth. */
  readonly recursive?: boolean;
  /** Lets neighbouring small files share a partition, up to the split size. */
  readonly combineFiles?: boolean;
}

export const READ_OPTIONS: Checks<ReadOptions> = {
  minPartitions: (origin, _name, count) => checkPartitionCount(origin, count),
  recursive: checkBoolean,
  combineFiles: checkBoolean,
};

export interface TextOptions extends ReadOptions {
  /** Such as `'windows-1252'`. By default, what a byte-order mark says, else UTF-8. */
  readonly encoding?: string;
  /** `'replace'` gives U+FFFD for bytes that are not valid in the encoding, instead of failing. */
  readonly invalidBytes?: 'error' | 'replace';
}

export const TEXT_OPTIONS: Checks<TextOptions> = {
  ...READ_OPTIONS,
  encoding: checkText,
  invalidBytes: oneOf('error', 'replace'),
};

export interface LineOptions extends TextOptions, RejectOptions {
  /** What ends a line, in place of LF, CRLF and CR. */
  readonly lineDelimiter?: string;
  /** Gives each line as `[path, line]`. */
  readonly withPath?: boolean;
}

export const LINE_OPTIONS: Checks<LineOptions> = {
  ...TEXT_OPTIONS,
  lineDelimiter: checkText,
  withPath: checkBoolean,
  rejects: checkedLater,
};

/** Of the readers that parse each row of text into fields. */
export interface RowOptions extends RejectOptions {
  /** Adds the number of the line on which each record begins, as this field. */
  readonly lineField?: string;
}

export const ROW_OPTIONS: Checks<RowOptions> = { rejects: checkedLater, lineField: checkText };

/** Of the readers whose records have fields, to which `key=value` folders add theirs. */
export interface TableOptions<C extends ColumnTypes = ColumnTypes> extends ReadOptions {
  /** Adds the file's path to each record, as this field. */
  readonly pathField?: string;
  /** The keys of `key=value` folders, and the columns of CSV, that are not strings. */
  readonly types?: C;
}

export const TABLE_OPTIONS: Checks<TableOptions> = {
  ...READ_OPTIONS,
  pathField: checkText,
  types: checkColumnTypes,
};

export interface SequenceFileOptions extends ReadOptions {
  /** Gives every LongWritable and VLongWritable as a bigint. */
  readonly bigints?: boolean;
  /** By Java class name: a function from the bytes of one key or value to what it stands for. */
  readonly decoders?: Readonly<Record<string, (bytes: Buffer) => unknown>>;
}

export const SEQUENCE_FILE_OPTIONS: Checks<SequenceFileOptions> = {
  ...READ_OPTIONS,
  bigints: checkBoolean,
  decoders: checkedLater,
};

type Class = abstract new (...args: never[]) => unknown;

export interface ObjectFileOptions extends ReadOptions {
  /** The classes of the instances in the files. Use an object to map a stored name to a renamed class. */
  readonly classes?: readonly Class[] | Readonly<Record<string, Class>>;
}

export const OBJECT_FILE_OPTIONS: Checks<ObjectFileOptions> = { ...READ_OPTIONS, classes: checkedLater };

/** Hadoop's two spellings of a format's class. */
export type JavaName<Package extends string, Name extends string> =
  | Name
  | `org.apache.hadoop.mapred.${Name}`
  | `org.apache.hadoop.mapreduce.lib.${Package}.${Name}`;

export interface HadoopFileOptions<F> extends ReadOptions {
  readonly inputFormat: F;
  readonly conf?: HadoopConf;
}

export const HADOOP_FILE_OPTIONS = { ...READ_OPTIONS, inputFormat: checkedLater, conf: checkedLater };
