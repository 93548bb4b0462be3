import type { ArrowSaveOptions } from '../files/arrow-options.js';
import type { CodecName } from '../files/codecs.js';
import type { CsvDialectOptions } from '../files/csv-options.js';
import type { HadoopConf } from '../files/extensions.js';
import type { ParquetSaveOptions, ParquetScalar } from '../files/parquet-options.js';
import type { TableSaveOptions, WritableName } from '../files/write-options.js';
import type { Shipped } from './operations.js';
import type { FileSystems } from './sources.js';

export interface LineSink {
  readonly format: 'text' | 'json';
  readonly layout?: 'lines' | 'array';
}

export interface TextPairSink {
  readonly format: 'textPairs';
  readonly separator: string;
}

export interface ByKeySink {
  readonly format: 'textByKey';
}

export interface CsvSink extends CsvDialectOptions {
  readonly format: 'csv';
  readonly delimiter: string;
  readonly header: boolean;
  readonly columns?: readonly string[];
  /** They are the first record's fields, so any other field would be lost unnoticed. */
  readonly columnsAreInferred?: boolean;
  readonly guardFormulas: boolean;
  /** With `mode`: the options that the user gave, which the table must agree with. */
  readonly stated?: readonly string[];
  /** The rows of the table that it joins: their number of cells, and why they must be objects, if they must. */
  readonly table?: { readonly width: number; readonly needsFields?: string };
}

export interface SequenceSink {
  readonly format: 'sequence';
  /** Each is inferred from the data, before any task writes, if it is absent. */
  readonly keyClass?: WritableName;
  readonly valueClass?: WritableName;
  /** With a codec: compress runs of records, or each value alone. */
  readonly blocks: boolean;
}

export interface ObjectSink {
  readonly format: 'object' | 'checkpoint';
}

export type { ParquetScalar };

/** With a `key`, `item` is a map's value; without, a list's element. */
export type ParquetColumn =
  | ParquetScalar
  | { readonly fields: ParquetFields }
  | { readonly key?: ParquetColumn; readonly item: ParquetColumn };

export type ParquetFields = readonly (readonly [name: string, column: ParquetColumn])[];

export interface Typing {
  /** It is inferred from the data, before any task writes, if it is absent. */
  readonly schema?: ParquetFields;
  readonly round?: boolean;
  /** The fields of `partitionBy` whose schema says `'date'`. */
  readonly dateKeys?: readonly string[];
}

export interface ParquetSink extends Typing {
  readonly format: 'parquet';
  /** Of each page. The file as a whole has no codec. */
  readonly compression: NonNullable<ParquetSaveOptions['codec']>;
  readonly rowGroupSize?: number;
  /** How the table that it joins declares its columns, in the format's own terms. */
  readonly declared?: unknown;
}

export interface ArrowSink extends Typing {
  readonly format: 'arrow';
  /** Of each buffer. The file as a whole has no codec. */
  readonly compression: NonNullable<ArrowSaveOptions['codec']>;
}

export interface CustomSink {
  readonly format: 'custom';
  readonly outputFormat: Shipped;
  readonly conf: HadoopConf;
}

export type SinkFormat =
  | LineSink
  | TextPairSink
  | ByKeySink
  | CsvSink
  | SequenceSink
  | ObjectSink
  | ParquetSink
  | ArrowSink
  | CustomSink;

/** A request to write a directory or a single file, as plain data. */
export type FileSink<F extends SinkFormat = SinkFormat> = F & {
  readonly path: string;
  /** What comes before a part file's number. */
  readonly prefix: 'part-' | 'part-r-';
  readonly codec?: CodecName;
  readonly overwrite: boolean;
  readonly mode?: TableSaveOptions['mode'];
  /** In bytes. */
  readonly fileSize?: number;
  /** `path` is one file, which one task writes. */
  readonly single?: boolean;
  /** The fields that name each record's folders. */
  readonly partitionBy?: readonly string[];
  /** Those of them that the files hold too, as those of the table that they join do. */
  readonly storedKeys?: readonly string[];
  readonly fileSystems?: FileSystems;
};
