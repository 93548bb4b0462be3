import type { JobOptions } from '../types.js';
import type { Codec } from './codecs.js';
import type { CsvDialectOptions } from './csv-options.js';
import type { HadoopConf, OutputFormat } from './extensions.js';
import type { JavaName } from './read-options.js';

export interface SaveOptions extends JobOptions {
  readonly codec?: Codec;
  /** Replaces an existing output, once the new data is complete. */
  readonly overwrite?: boolean;
}

export interface TextSaveOptions extends SaveOptions {
  /** Makes `path` one file, written whole or not at all. Its extension chooses the codec. */
  readonly single?: boolean;
  /**
   * Changes the table at `path`, which need not exist, in its own columns and types. `'append'` adds files.
   * `'replacePartitions'`, with `partitionBy`, replaces the folders that get records, and leaves the rest.
   */
  readonly mode?: 'append' | 'replacePartitions';
  /** Files of about this size, such as `'128MB'`, in place of one for each partition. Order within a folder is kept. */
  readonly fileSize?: number | string;
}

export interface TableSaveOptions extends TextSaveOptions {
  /** Fields whose values become `key=value` folders, and are left out of the files. */
  readonly partitionBy?: readonly string[];
}

export interface JsonSaveOptions extends TableSaveOptions {
  /** `'lines'` by default. A `single` file may be one array instead. */
  readonly layout?: 'lines' | 'array';
}

export interface CsvSaveOptions extends TableSaveOptions, CsvDialectOptions {
  /** The fields of objects to write, or names for the cells of arrays. By default, the first record's fields. */
  readonly columns?: readonly string[];
  /** Whether each file starts with the columns' names; true by default. */
  readonly header?: boolean;
  /** Puts `'` before a string that a spreadsheet would run as a formula; true by default. */
  readonly guardFormulas?: boolean;
}

export const WRITABLES = [
  'Text',
  'BytesWritable',
  'BooleanWritable',
  'ByteWritable',
  'ShortWritable',
  'IntWritable',
  'LongWritable',
  'VIntWritable',
  'VLongWritable',
  'FloatWritable',
  'DoubleWritable',
  'NullWritable',
] as const;

export type WritableName = (typeof WRITABLES)[number];

export type Writable = WritableName | `org.apache.hadoop.io.${WritableName}`;

export interface SequenceSaveOptions extends SaveOptions {
  /** Unless both classes are given, they are inferred from all the records. */
  readonly keyClass?: Writable;
  readonly valueClass?: Writable;
}

export type OutputFormatName =
  | 'text'
  | 'sequence'
  | 'textByKey'
  | JavaName<'output', 'TextOutputFormat' | 'SequenceFileOutputFormat'>;

export interface HadoopSaveOptions<K, V> extends SequenceSaveOptions {
  /** `'text'` by default. */
  readonly outputFormat?: OutputFormatName | OutputFormat<K, V>;
  readonly conf?: HadoopConf;
}
