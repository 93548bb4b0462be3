import type { TsrddError } from './errors.js';

/** Running totals of a context. The shuffle figures count what was written. */
export interface Metrics {
  readonly jobs: number;
  readonly stages: number;
  /** Attempts that ended, failed ones included. */
  readonly tasks: number;
  readonly failedTasks: number;
  /** Tasks whose output an earlier run had kept, for `resume`. */
  readonly reusedTasks: number;
  readonly shuffleRecords: number;
  readonly shuffleBytes: number;
  readonly spilledBytes: number;
}

/** An operation, and where the program called it. */
export interface Origin {
  readonly operation: string;
  /** `file:line:column` */
  readonly callSite: string;
}

/** What the compiler made of one source of a stage: its files, or a join, group, sort, shuffle or cache that has steps after it. */
export interface CompiledSource {
  /** The call that reads the files, or that makes the other source. */
  readonly source: Origin;
  /** The fields that are built. Absent if records are built whole, or are lines. */
  readonly fields?: readonly string[];
  /** The steps that run on its columns. */
  readonly steps: readonly Origin[];
  /** What those do without making strings, such as `split` and `numbers`. */
  readonly idioms: readonly string[];
  /** The first thing that stopped more. */
  readonly obstacle?: string;
}

/** What `context.on` can listen to. Times are milliseconds since the epoch. */
export interface ContextEvents {
  jobStart: Origin & { readonly job: number; readonly time: number };
  jobEnd: { readonly job: number; readonly time: number; readonly error?: TsrddError };
  stageStart: {
    readonly job: number;
    readonly stage: number;
    readonly time: number;
    readonly label: string;
    readonly tasks: number;
    /** The operations that the stage computes, inputs first. `rdd` is the same wherever an RDD recurs. */
    readonly steps: readonly (Origin & { readonly rdd: number; readonly capturedBytes: number })[];
    /** Absent if the stage reads no file, or `optimize` is off. */
    readonly compiled?: readonly CompiledSource[];
    /** Present if it drops the pairs that an inner join would not match. The other side has this many records. */
    readonly joinFilter?: { readonly records: number };
    /** With `resume`: how many of its tasks an earlier run had finished, and why the others are not reused. */
    readonly reuse?: { readonly tasks: number; readonly changes: readonly string[] };
    /** The datasets (shuffles and caches) that it reads, and the one that it writes. */
    readonly reads: readonly number[];
    readonly writes?: { readonly dataset: number; readonly kind: 'shuffle' | 'cache' };
  };
  stageEnd: { readonly job: number; readonly stage: number; readonly time: number };
  taskEnd: {
    readonly job: number;
    readonly stage: number;
    readonly partition: number;
    /** 1 for the first. */
    readonly attempt: number;
    readonly worker: string;
    readonly startTime: number;
    readonly time: number;
    readonly recordsRead: number;
    readonly recordsWritten: number;
    readonly bytesRead: number;
    readonly bytesWritten: number;
    readonly spilledBytes: number;
    /** Of a compiled task: the records that went to the plain reader, or to the functions as written. */
    readonly recordsFallenBack?: number;
    /** Of a task that grouped, joined or sorted many records: its most frequent keys, rendered as text. */
    readonly heaviestKeys?: readonly { readonly key: string; readonly records: number }[];
    /** It only handed on what an earlier run had kept. */
    readonly reused?: true;
    readonly error?: TsrddError;
  };
  workerAdded: { readonly worker: string; readonly slots: number };
  workerRemoved: { readonly worker: string; readonly reason: string };
  /** Printed to stderr when nothing listens. */
  warning: { readonly message: string };
  stop: { readonly time: number };
}
