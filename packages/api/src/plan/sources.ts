import type { ParquetOptions } from '../files/parquet-options.js';
import type { ColumnTypes } from '../files/column-types.js';
import type { CsvOptions } from '../files/csv-options.js';
import type { DeltaOptions } from '../files/delta-options.js';
import type { HadoopConf } from '../files/extensions.js';
import type { JsonOptions } from '../files/json-options.js';
import type { LineOptions, TableOptions } from '../files/read-options.js';
import type { Shipped } from './operations.js';

/** The user's file systems, by scheme. */
export type FileSystems = Readonly<Record<string, Shipped>>;

export interface TextSource extends Omit<LineOptions, 'rejects'> {
  readonly format: 'text' | 'wholeText';
}

/** Lines as pairs: cut at `separator`, or keyed by their offset if there is none. */
export interface TextPairSource {
  readonly format: 'textPairs';
  readonly separator?: string;
}

export interface BinarySource {
  readonly format: 'binary';
}

export interface FixedLengthSource {
  readonly format: 'fixedLength';
  readonly recordLength: number;
}

export interface CsvSource extends Omit<CsvOptions<ColumnTypes>, 'skipMalformed' | 'rejects'> {
  readonly format: 'csv';
  /** An accumulator. */
  readonly skipMalformed?: Shipped;
}

export interface JsonSource extends Omit<JsonOptions, 'skipMalformed' | 'rejects'> {
  readonly format: 'json';
  readonly skipMalformed?: Shipped;
}

export interface ParquetSource extends ParquetOptions {
  readonly format: 'parquet' | 'arrow';
}

export interface DeltaSource extends DeltaOptions {
  readonly format: 'delta';
}

export interface SequenceSource {
  readonly format: 'sequence';
  readonly bigints?: boolean;
  /** Functions by Writable class. */
  readonly decoders?: Shipped;
}

export interface ObjectSource {
  readonly format: 'object';
  /** Classes by name. */
  readonly classes?: Shipped;
}

/** One partition for each of `paths`, which are object files. */
export interface CheckpointSource {
  readonly format: 'checkpoint';
  readonly sizes: readonly number[];
  /** For each file, this context's ids of the classes that it lists. */
  readonly classIds: readonly (readonly string[])[];
}

export interface CustomSource {
  readonly format: 'custom';
  readonly inputFormat: Shipped;
  readonly splittable: boolean;
  readonly conf: HadoopConf;
}

export type SourceFormat =
  | TextSource
  | TextPairSource
  | BinarySource
  | FixedLengthSource
  | CsvSource
  | JsonSource
  | SequenceSource
  | ObjectSource
  | ParquetSource
  | DeltaSource
  | CheckpointSource
  | CustomSource;

/** A request to read files, as plain data. */
export type FileSource<F extends SourceFormat = SourceFormat> = F &
  TableOptions &
  Pick<LineOptions, 'withPath'> & {
    readonly paths: readonly string[];
    readonly lineField?: string;
    /** The id of a handle from `sc.rejects`. */
    readonly rejects?: number;
    readonly fileSystems?: FileSystems;
  };
