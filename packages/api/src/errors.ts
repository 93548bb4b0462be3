/** Why something failed. Codes are stable; docs/errors.md explains each. */
export type ErrorCode =
  // The program
  | 'INVALID_ARGUMENT'
  | 'INVALID_CONFIG'
  | 'USER_ERROR'
  | 'NOT_A_PAIR'
  | 'NOT_A_NUMBER'
  | 'NOT_ITERABLE'
  | 'UNEXPECTED_PROMISE'
  | 'EMPTY_RDD'
  | 'ZIP_MISMATCH'
  | 'BAD_PARTITION'
  | 'UNORDERED_KEY'
  | 'UNSUPPORTED_VALUE'
  | 'PIPE_FAILED'
  | 'BROADCAST_DESTROYED'
  | 'DRIVER_ONLY'
  | 'NOT_DETERMINISTIC'
  | 'TOO_MANY_REJECTS'
  // Closures
  | 'UNSHIPPABLE_CLOSURE'
  | 'MODULE_UNAVAILABLE'
  // Files
  | 'FILE_NOT_FOUND'
  | 'MALFORMED_INPUT'
  | 'OUTPUT_EXISTS'
  | 'IO_ERROR'
  // Databases
  | 'DATABASE_ERROR'
  | 'SESSION_LOST'
  // Resources
  | 'LIMIT_EXCEEDED'
  | 'RESULT_TOO_LARGE'
  | 'GROUP_TOO_LARGE'
  | 'DISK_FULL'
  // Running
  | 'CANCELLED'
  | 'CONTEXT_STOPPED'
  | 'TASK_CRASHED'
  | 'WORKER_LOST'
  | 'BLOCK_LOST'
  | 'NO_WORKERS'
  | 'BACKEND_ERROR'
  | 'INTERNAL_ERROR';

export interface ErrorDetails {
  readonly cause?: unknown;
  /** The method that failed, such as `map`. */
  readonly operation?: string;
  /** Where the program called that method, as `file:line:column`. */
  readonly callSite?: string;
  readonly partition?: number;
}

/** Where a record was read: the line on which it begins, or for Parquet its row. Both count from 1. */
export interface RecordSource {
  readonly file: string;
  readonly line?: number;
  readonly row?: number;
}

/** Every failure that tsrdd reports. Branch on `code`; messages may be reworded. */
export class TsrddError extends Error {
  readonly code: ErrorCode;
  declare readonly operation?: string;
  declare readonly callSite?: string;
  declare readonly partition?: number;
  /** Of an error about one record: that record, as the function left it. For `mapBatches`, the batch. */
  declare readonly record?: unknown;
  /** Where that record was read, if no shuffle, cache or partition function lies between. */
  declare readonly source?: RecordSource;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, 'cause' in details ? { cause: details.cause } : undefined);
    this.code = code;
    if (details.operation !== undefined) this.operation = details.operation;
    if (details.callSite !== undefined) this.callSite = details.callSite;
    if (details.partition !== undefined) this.partition = details.partition;
  }

  /**
   * Calls the function that failed with `record` again, on this thread, so that a breakpoint stops in it.
   *
   * @example
   * const error = await sc.parallelize(['1', 'x']).map((text) => BigInt(text)).count().catch((thrown) => thrown);
   * await error.replay().catch((thrown: Error) => thrown.name); // => 'SyntaxError'
   */
  async replay(): Promise<unknown> {
    throw new TsrddError(
      'INVALID_ARGUMENT',
      'Only an error that a function threw for one record can be replayed.',
    );
  }
}

Object.defineProperty(TsrddError.prototype, 'name', {
  value: 'TsrddError',
  writable: true,
  configurable: true,
});
