import { TsrddError } from '@tsrdd/api';
import type { Calls } from '@tsrdd/api/internal';
import type { Place } from '@tsrdd/io/worker';
import type { CallCounts } from '@tsrdd/stage';
import type { TaskMemo } from './task-memo.js';

/** The records that may wait behind a slow call, as a multiple of those in calls. A timeout or a retry is a long wait. */
const BACKLOG = { plain: 16, withContext: 64 };
/** With large batches, the multiple shrinks towards 2, to stay near this many records. */
const MOST_WAITING = 16_384;
const LOOKED_UP_TOGETHER = 256;

/** `entries` are those of the call that failed, if one did. */
type Outcome = { readonly value: unknown } | { readonly error: unknown; readonly entries?: readonly Entry[] };

/** One record, from when it is read until its result is handed on. */
export interface Entry {
  readonly record: unknown;
  readonly place: Place | undefined;
  /** In its partition. */
  readonly position: number;
  /** With a memo: its key there, and later records with that key, which share its call. */
  key?: string;
  equals?: Entry[];
  outcome?: Outcome;
}

/** The user's function, with whatever its options put around it. */
export interface Service {
  readonly memo?: TaskMemo;
  /** One result for each. With a memo, they are remembered by then. */
  call(entries: readonly Entry[]): Promise<readonly unknown[]>;
  keyForReplay?(entries: readonly Entry[]): string;
  /** Aborts the calls that are still going. */
  close?(): void;
}

/** `call`, which has just started, and is in `counts` from now on. */
export function counted<T>(call: Promise<T>, counts: CallCounts): Promise<T> {
  counts.started++;
  counts.inFlight++;
  const end = (failures: number): void => {
    counts.inFlight--;
    counts.failed += failures;
  };
  call.then(
    () => end(0),
    // One that its task has given up is no failure of the service's.
    (error: unknown) => end(error instanceof TsrddError && error.code === 'CANCELLED' ? 0 : 1),
  );
  return call;
}

/** The records of one partition on their way through calls. Each is looked up, then waits for a call, then has an outcome. */
export class CallQueue {
  readonly #how: Calls;
  readonly #service: Service;
  readonly #counts: CallCounts | undefined;
  readonly #size: number;
  readonly #backlog: number;
  /** In input order, from `#head` on. */
  #entries: Entry[] = [];
  #head = 0;
  #unknown: Entry[] = [];
  readonly #uncalled: Entry[] = [];
  readonly #openKeys = new Map<string, Entry>();
  #added = 0;
  #running = 0;
  #isEnded = false;
  /** A call has failed the task, so no more are paid for. */
  #hasFailed = false;
  #wake = (): void => {};

  constructor(how: Calls, service: Service, counts?: CallCounts) {
    this.#counts = counts;
    this.#how = how;
    this.#service = service;
    this.#size = how.batchSize ?? 1;
    const inCalls = how.concurrency * this.#size;
    this.#backlog = how.hasContext
      ? Math.max(2 * inCalls, Math.min(BACKLOG.withContext * inCalls, MOST_WAITING))
      : BACKLOG.plain * inCalls;
  }

  get isEmpty(): boolean {
    return this.#head === this.#entries.length;
  }

  get hasReady(): boolean {
    return this.#entries[this.#head]?.outcome !== undefined;
  }

  get hasRoom(): boolean {
    const hasFreeCall = this.#running < this.#how.concurrency && this.#uncalled.length < this.#size;
    return hasFreeCall && !this.#isFull && !this.#hasFailed;
  }

  get wantsLookUp(): boolean {
    const { length } = this.#unknown;
    return length >= LOOKED_UP_TOGETHER || (length > 0 && (this.#isEnded || this.#isFull));
  }

  get #isFull(): boolean {
    return this.#entries.length - this.#head >= this.#backlog;
  }

  add(record: unknown, place: Place | undefined): void {
    const entry: Entry = { record, place, position: this.#added++ };
    const { memo } = this.#service;
    this.#entries.push(entry);
    if (memo === undefined) {
      this.#uncalled.push(entry);
      return this.startCalls();
    }
    try {
      entry.key = memo.keyOf(record);
    } catch (error) {
      entry.outcome = { error };
      return;
    }
    const first = this.#openKeys.get(entry.key);
    if (first !== undefined) return void (first.equals ??= []).push(entry);
    this.#openKeys.set(entry.key, entry);
    this.#unknown.push(entry);
  }

  /** No more records come, so the last batch may be short. */
  end(): void {
    this.#isEnded = true;
  }

  async lookUp(): Promise<void> {
    const entries = this.#unknown;
    this.#unknown = [];
    const found = await this.#service.memo!.recall(entries.map(({ key }) => key!));
    if (this.#counts) this.#counts.remembered += found.filter(Boolean).length;
    for (const [i, entry] of entries.entries()) {
      if (found[i] === undefined) this.#uncalled.push(entry);
      else this.#settle(entry, found[i]);
    }
  }

  startCalls(): void {
    const uncalled = this.#uncalled;
    while (uncalled.length > 0 && this.#running < this.#how.concurrency && !this.#hasFailed) {
      // Remembered results can fill the queue behind a batch that is still short.
      const mayBeShort = this.#isEnded || (this.#isFull && uncalled[0] === this.#entries[this.#head]);
      if (uncalled.length < this.#size && (!mayBeShort || this.#unknown.length > 0)) return;
      this.#start(uncalled.splice(0, this.#size));
    }
  }

  /** Up to `most` entries that have an outcome, with none before them that has not. */
  takeReady(most: number): Entry[] {
    const from = this.#head;
    while (this.hasReady && this.#head - from < most) this.#head++;
    const ready = this.#entries.slice(from, this.#head);
    if (this.#head > this.#entries.length / 2)
      [this.#entries, this.#head] = [this.#entries.slice(this.#head), 0];
    return ready;
  }

  /** Resolves when a call has ended. */
  changed(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }

  #start(entries: readonly Entry[]): void {
    const end = (outcomeOf: (index: number) => Outcome): void => {
      for (let i = 0; i < entries.length; i++) this.#settle(entries[i], outcomeOf(i));
      this.#running--;
      this.#wake();
    };
    this.#running++;
    this.#service.call(entries).then(
      (values) => end((i) => ({ value: values[i] })),
      (error: unknown) => {
        this.#hasFailed ||= this.#how.rejects === undefined || error instanceof TsrddError;
        end(() => ({ error, entries }));
      },
    );
  }

  #settle(entry: Entry, outcome: Outcome): void {
    entry.outcome = outcome;
    if (entry.key === undefined) return;
    this.#openKeys.delete(entry.key);
    for (const equal of entry.equals ?? [])
      equal.outcome = 'value' in outcome ? { value: this.#service.memo!.copy(outcome.value) } : outcome;
  }
}
