// Puts permits, timeouts, retries and the memo around the user's function. Loaded when a task first needs it.
import { TsrddError, type CallContext } from '@tsrdd/api';
import { describeRecord, type Calls } from '@tsrdd/api/internal';
import type { CallCounts, CallData } from '@tsrdd/stage';
import type { Scope, UserFunction } from '../task/scope.js';
import { counted, type Entry, type Service } from './call-queue.js';
import { KeyDigests } from './key-digests.js';
import { Permits } from './permits.js';
import { TaskMemo } from './task-memo.js';

/** Milliseconds. Waits stop doubling here, unless the first is longer. */
const LONGEST_WAIT = 30_000;
const LONGEST_TIMER = 2 ** 31 - 1;

export function serviceOf(how: Calls, data: CallData, scope: Scope, counts: CallCounts | undefined): Service {
  return new GuardedService(how, data, scope, counts);
}

class GuardedService implements Service {
  readonly memo: TaskMemo | undefined;
  readonly #how: Calls;
  readonly #scope: Scope;
  readonly #step: string;
  readonly #fn: UserFunction;
  readonly #when: UserFunction | undefined;
  readonly #after: UserFunction | undefined;
  readonly #permits: Permits | undefined;
  readonly #digests: KeyDigests;
  readonly #counts: CallCounts | undefined;
  /** Each ends an attempt or a wait that is under way. */
  readonly #stops = new Set<() => void>();
  #isClosed = false;

  constructor(how: Calls, data: CallData, scope: Scope, counts: CallCounts | undefined) {
    const { retry, limit } = (this.#how = how);
    this.#scope = scope;
    this.#counts = counts;
    this.#step = data.step;
    this.#fn = scope.copyOf(how.fn);
    this.#when = retry?.when && scope.copyOf(retry.when);
    this.#after = retry?.after && scope.copyOf(retry.after);
    this.#permits = limit && new Permits(limit, data.slots, scope.task);
    this.#digests = new KeyDigests(scope.task.codec);
    this.memo = how.memo && new TaskMemo(how.memo, data.memo!, this.#digests, scope);
  }

  async call(entries: readonly Entry[]): Promise<readonly unknown[]> {
    const counts = this.#counts;
    let key: string | undefined;
    // Most functions never ask for it, and not every record can be a key.
    const keyOf = (): string => (key ??= this.#idempotencyKey(entries));
    for (let attempt = 1; ; attempt++) {
      const askedAt = counts ? performance.now() : 0;
      const permit = this.#permits && (await this.#permits.acquire());
      if (counts && permit) counts.waited += performance.now() - askedAt;
      let pause: number | undefined;
      try {
        const answer = this.#attempt(entries, attempt, keyOf);
        permit?.noteStart();
        const results = this.#resultsOf(await (counts ? counted(answer, counts) : answer), entries.length);
        // Before the permit goes back, so that a kill loses no more than the limit has in flight.
        await this.memo?.remember(
          entries.map((entry) => entry.key!),
          results,
        );
        return results;
      } catch (error) {
        const { retry } = this.#how;
        if (retry === undefined || error instanceof TsrddError || this.#isClosed) throw error;
        if (this.#when && !this.#consult(this.#when, error)) throw error;
        pause = millisecondsOf(this.#after && this.#consult(this.#after, error));
        if (attempt >= retry.attempts) throw error;
      } finally {
        permit?.release(pause);
      }
      await this.#sleep(pause ?? backOff(this.#how.retry!.delay, attempt));
    }
  }

  keyForReplay(entries: readonly Entry[]): string {
    try {
      return this.#idempotencyKey(entries);
    } catch {
      // Then the function cannot have read it.
      return '';
    }
  }

  close(): void {
    this.#isClosed = true;
    for (const stop of this.#stops) stop();
  }

  #idempotencyKey(entries: readonly Entry[]): string {
    const occurrences = entries.map(({ position, record }) => [position, record]);
    return this.#digests.uuidOf([this.#step, this.#scope.partition, occurrences]);
  }

  #attempt(entries: readonly Entry[], attempt: number, keyOf: () => string): Promise<unknown> {
    const { timeout, batchSize } = this.#how;
    const controller = new AbortController();
    const context: CallContext = {
      signal: controller.signal,
      attempt,
      get idempotencyKey() {
        return keyOf();
      },
    };
    return this.#stoppable(timeout, (resolve, reject) => {
      const argument = batchSize === undefined ? entries[0].record : entries.map(({ record }) => record);
      new Promise((answer) => answer(this.#fn(argument, context))).then(resolve, reject);
      return (isTimeUp) => {
        const error = isTimeUp ? timeoutError(timeout!) : cancelled();
        reject(error);
        controller.abort(error);
      };
    });
  }

  #sleep(milliseconds: number): Promise<unknown> {
    return this.#stoppable(
      milliseconds,
      (resolve, reject) => (isTimeUp) => (isTimeUp ? resolve(0) : reject(cancelled())),
    );
  }

  /** A promise whose `start` returns how to end it: after `milliseconds`, or when the service is closed. */
  async #stoppable(
    milliseconds: number | undefined,
    start: (
      resolve: (value: unknown) => void,
      reject: (error: unknown) => void,
    ) => (isTimeUp: boolean) => void,
  ): Promise<unknown> {
    if (this.#isClosed) throw cancelled();
    let end: (isTimeUp: boolean) => void;
    const stop = (): void => end(false);
    const timer =
      milliseconds === undefined
        ? undefined
        : setTimeout(() => end(true), Math.min(LONGEST_TIMER, milliseconds));
    this.#stops.add(stop);
    try {
      return await new Promise((resolve, reject) => (end = start(resolve, reject)));
    } finally {
      clearTimeout(timer);
      this.#stops.delete(stop);
    }
  }

  #resultsOf(answer: unknown, records: number): readonly unknown[] {
    if (this.#how.batchSize === undefined) return [answer];
    const isList = Array.isArray(answer) || (ArrayBuffer.isView(answer) && 'length' in answer);
    const length = isList ? (answer as ArrayLike<unknown>).length : undefined;
    if (length === records) return Array.from(answer as ArrayLike<unknown>);
    const got = isList ? `${length} results` : describeRecord(answer, 1);
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `the function must give an array with one result for each record, in order, but it gave ${got} for ${records} records.`,
    );
  }

  /** What `when` or `after` throws is a fault of the program, and of no record. */
  #consult(fn: UserFunction, error: unknown): unknown {
    try {
      return fn(error);
    } catch (thrown) {
      throw this.#scope.fail(thrown);
    }
  }
}

/** A missing header gives `NaN` or null, and then the usual wait applies. */
function millisecondsOf(asked: unknown): number | undefined {
  return typeof asked === 'number' && Number.isFinite(asked) ? Math.max(0, asked) : undefined;
}

function backOff(delay: number, attempt: number): number {
  const doubled = delay * 2 ** Math.min(attempt - 1, 32);
  return Math.min(doubled, Math.max(delay, LONGEST_WAIT)) * (1 + Math.random() / 2);
}

function timeoutError(milliseconds: number): Error {
  return Object.assign(new Error(`The call took longer than its timeout of ${milliseconds} ms.`), {
    name: 'TimeoutError',
  });
}

function cancelled(): TsrddError {
  return new TsrddError('CANCELLED', 'The task has ended.');
}
