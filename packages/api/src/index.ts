export type * from './backend.js';
export type { CallContext, CallOptions, RateLimit, RateLimitOptions } from './calls.js';
export { Context } from './context/context.js';
export type { AccumulatorOptions, Rejects } from './context/handles.js';
export { TsrddError, type ErrorCode, type RecordSource } from './errors.js';
export type * from './events.js';
export type { ArrowSaveOptions, ToArrowOptions } from './files/arrow-options.js';
export type { Codec } from './files/codecs.js';
export type { DeltaOptions } from './files/delta-options.js';
export type * from './files/extensions.js';
export type {
  ParquetOptions,
  ParquetSaveOptions,
  ParquetSchema,
  ParquetType,
} from './files/parquet-options.js';
export type { ColumnType } from './files/column-types.js';
export type { CsvOptions } from './files/csv-options.js';
export type { JsonOptions } from './files/json-options.js';
export type {
  HadoopFileOptions,
  LineOptions,
  ObjectFileOptions,
  ReadOptions,
  SequenceFileOptions,
  TextOptions,
} from './files/read-options.js';
export { type SequenceFileRDDFunctions } from './rdd/sequence-file-functions.js';
export type {
  CsvSaveOptions,
  HadoopSaveOptions,
  JsonSaveOptions,
  SaveOptions,
  TableSaveOptions,
  TextSaveOptions,
  SequenceSaveOptions,
  Writable,
} from './files/write-options.js';
export { compareKeys, type Compare } from './keys/order.js';
export { HashPartitioner, Partitioner, RangePartitioner } from './partitioner.js';
export type { PostgresOptions, PostgresSaveOptions } from './postgres/options.js';
export type { OrderedRDDFunctions } from './rdd/ordered-functions.js';
export type { PairRDDFunctions } from './rdd/pair-functions.js';
export { RDD } from './rdd/rdd.js';
export type { Reject, RejectOptions, RejectsOptions } from './rejects.js';
export type * from './settings.js';
export type {
  Accumulator,
  Broadcast,
  Estimate,
  JobOptions,
  PartialResult,
  PerWorker,
  PerWorkerOptions,
  Stats,
} from './types.js';
export type { TypeOptions } from './values/registered-types.js';
