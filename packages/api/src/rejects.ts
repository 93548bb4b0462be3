// The types of bad records. docs/bad-records.md explains them.

export interface RejectsOptions {
  /** The share of its records, from 0 to 1, that any one step may reject. */
  readonly maxRatio?: number;
  /** The most records that all steps together may reject. */
  readonly maxCount?: number;
  /** Names it in errors and reports. */
  readonly name?: string;
}

/** A record that could not be read, or whose function threw. */
export interface Reject {
  /** The operation and where it was called, such as `map at job.ts:4:10`. */
  readonly step: string;
  readonly error: { readonly name: string; readonly message: string };
  /** For a row that could not be read, its text. */
  readonly record: unknown;
  /** These two are undefined past a shuffle, a cache or a partition function. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** In place of `line`, for Parquet. */
  readonly row?: number;
}

/** What a step needs of a handle from `sc.rejects`. */
export interface RejectCounter {
  /** The number so far. Retries and repeated actions add nothing twice. */
  readonly count: number;
}

export interface RejectOptions {
  /** Sends each record that fails here, and goes on. */
  readonly rejects?: RejectCounter;
}
