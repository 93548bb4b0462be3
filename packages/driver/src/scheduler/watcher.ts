// What the live page, the report and the profile are told beyond a context's events. None of it is public.
import type { Origin, Reject, RejectsOptions } from '@tsrdd/api';
import type { Progress, Timing } from '@tsrdd/stage';

/** A stage that will run once its inputs are there. */
export interface ComingStage {
  readonly job: number;
  readonly label: string;
  readonly tasks: number;
}

export interface AttemptStart {
  readonly job: number;
  readonly stage: number;
  readonly partition: number;
  /** Present if it computes only a piece of a heavy partition. */
  readonly piece?: number;
  readonly worker: string;
  /** The records that it reads from shuffles and caches. */
  readonly storedRecords: number;
  storedRecordsOfStage(): number;
  /** The backend has a queue of its own, so the attempt is running only once it has said so. */
  readonly isQueued: boolean;
}

export interface AttemptWatcher {
  progress(progress: Progress): void;
  /** Comes before its `taskEnd`, if it has one. */
  end(last: Progress | undefined): void;
}

export interface WatchedAccumulator {
  readonly origin: Origin;
  readonly name: string | undefined;
  /** The reader whose `skipMalformed` it is. */
  reader(): Origin | undefined;
  value(): unknown;
}

export interface WatchedRejects {
  readonly origin: Origin;
  readonly options: RejectsOptions;
  count(): number;
  /** The first few. */
  examples(): Reject[];
}

export interface Watcher {
  readonly timing: Timing;
  /** The returned function is called when the stage starts, or never will. */
  stageComing(stage: ComingStage): () => void;
  attemptStarted(attempt: AttemptStart): AttemptWatcher;
  /** Unlike a listener to `warning`, it does not keep the message from stderr. */
  warned(message: string): void;
  accumulatorMade(accumulator: WatchedAccumulator): void;
  rejectsMade(rejects: WatchedRejects): void;
}

/** Takes each message of a running task to the watcher of its attempt. A task knows only its program and partition. */
export class WatchedAttempts {
  readonly #watcher: Watcher;
  readonly #running = new Map<string, AttemptWatcher>();

  constructor(watcher: Watcher) {
    this.#watcher = watcher;
  }

  /** Returns what to call when the attempt ends. Further calls of that do nothing. */
  start(program: number, partition: number, start: AttemptStart): (last?: Progress) => void {
    const key = `${program} ${partition}`;
    let attempt: AttemptWatcher | undefined = this.#watcher.attemptStarted(start);
    // A speculative attempt would only confuse the progress of the first.
    if (!this.#running.has(key)) this.#running.set(key, attempt);
    return (last) => {
      if (this.#running.get(key) === attempt) this.#running.delete(key);
      attempt?.end(last);
      attempt = undefined;
    };
  }

  progress(program: number, partition: number, progress: Progress): void {
    this.#running.get(`${program} ${partition}`)?.progress(progress);
  }
}
