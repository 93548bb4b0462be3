// What a task says of itself while something watches: twice a second as it runs, and once more in its report.
import type { Origin } from '@tsrdd/api';
import type { CallLimit } from '@tsrdd/api/internal';

/** How a step's function is timed: at `every` call, or at a `sample` of them while they are quick. */
export type Timing = 'every' | 'sample';

/** Of `mapAsync` or `mapBatches`. Each attempt at a call counts. */
export interface CallCounts {
  readonly limit?: CallLimit;
  started: number;
  inFlight: number;
  failed: number;
  /** Records whose results the memo had. */
  remembered: number;
  /** Milliseconds that calls waited for the limit, added up. */
  waited: number;
}

export interface StepProgress {
  /** Absent for the time before any step runs: setup functions, and fetching inputs. */
  readonly origin?: Origin;
  /** Of the user's function, if it has one. */
  readonly name?: string;
  /** Milliseconds, waiting included. */
  readonly time: number;
  readonly calls?: CallCounts;
}

/** A frequent key of a join, group or sort. The counts are estimates. */
export interface HeavyKey {
  readonly origin: Origin;
  /** Tells it from other keys. */
  readonly id: string;
  readonly shown: string;
  /** Its records in each of the operation's inputs, and the pairs that a join has made of them. */
  readonly inputs: readonly number[];
  readonly matches: number;
}

/** What one join has found in one task. */
export interface JoinProgress {
  readonly origin: Origin;
  hasMatched: boolean;
  /** It has looked up every record. */
  isDone: boolean;
}

/** All counts are totals since the task began. */
export interface Progress {
  /** The records of its input that it has got through. */
  readonly recordsDone: number;
  /** About how many records its sources have, apart from shuffles and caches, whose sizes the driver knows. */
  readonly sourceRecords: number;
  readonly steps: readonly StepProgress[];
  readonly keys: readonly HeavyKey[];
  readonly joins: readonly JoinProgress[];
  /** What it writes is a summary of its records, such as their count, and not the records. */
  readonly summarises: boolean;
}
