import type { ParquetOptions } from '../files/parquet-options.js';
import type { JobOptions } from '../types.js';

export interface PostgresOptions extends Pick<
  ParquetOptions,
  'columns' | 'bigints' | 'decimals' | 'timestamps'
> {
  /** A table or view, as `name` or `schema.name`: in the case that it is stored in, with no quotes. */
  readonly table?: string;
  /** One `SELECT`, in place of `table`. */
  readonly query?: string;
  /** The values of the query's `$1`, `$2` and so on. */
  readonly params?: readonly unknown[];
  /** The column whose ranges are the partitions, and whose order the rows have. By default the primary key. */
  readonly partitionBy?: string;
  /** By default `parallelism`, or 1 with no column to partition by. */
  readonly numPartitions?: number;
}

export interface PostgresSaveOptions extends JobOptions {
  /** A table that exists, as `name` or `schema.name`: in the case that it is stored in, with no quotes. */
  readonly table: string;
  /** The columns of a unique index. A record replaces the row with its key, and the last record of a key wins. */
  readonly key?: readonly string[];
  /** Deletes the table's rows, in the same transaction. By default they stay. */
  readonly overwrite?: boolean;
  /** Rounds a number or a time to the digits that its column keeps. By default, one that does not fit exactly is an error. */
  readonly round?: boolean;
}
