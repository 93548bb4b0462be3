import type { Origin } from '@tsrdd/api';
import { formatOrigin, type CallLimit } from '@tsrdd/api/internal';
import type { HeavyKey, JoinProgress, Progress, Site, Timing } from '@tsrdd/stage';
import { StepTimer } from './step-timer.js';
import { TimeAccount, Stopwatch } from './stopwatch.js';

/** Milliseconds between a task's messages to the driver. */
const INTERVAL = 500;
const MOST_KEYS = 3;

export interface FrequentKey {
  readonly id: string;
  readonly shown: string;
  readonly records: number;
}

/** Estimates how often the most frequent keys occur in one input, or among a join's matches. */
export interface KeyCounter {
  frequentKeys(): readonly FrequentKey[];
}

/** Follows one task for the live page, the report and the profile. A task that nothing watches has none. */
export class TaskWatch {
  readonly stopwatch: Stopwatch;
  /** Each tells about how many records one of the task's sources has. */
  readonly sources: (() => number)[] = [];
  readonly #timing: Timing;
  readonly #joins: JoinProgress[] = [];
  #summarises = false;
  readonly #counters: { readonly recordsRead: number };
  readonly #tell: (progress: Progress) => void;
  readonly #accounts = new Map([['', new TimeAccount()]]);
  readonly #keyCounters: [origin: Origin, input: number | 'matches', KeyCounter][] = [];
  /** False once an operator stands between the input and the steps, so that their counts are of other records. */
  #stepsTakeInput = true;
  /** Of those that count their records. */
  #firstStep: TimeAccount | undefined;
  #nextMessage = 0;
  /** A busy task tells whenever it reads its stopwatch. This is for one that waits. */
  readonly #timer = setInterval(() => this.stopwatch.settle(), INTERVAL / 2).unref();

  constructor(
    timing: Timing,
    counters: { readonly recordsRead: number },
    tell: (progress: Progress) => void,
  ) {
    this.#timing = timing;
    this.#counters = counters;
    this.#tell = tell;
    this.stopwatch = new Stopwatch(this.#accounts.get('')!, (now) => {
      if (now < this.#nextMessage) return;
      this.#nextMessage = now + INTERVAL;
      this.#tell(this.#progress());
    });
    this.stopwatch.settle();
  }

  accountOf({ origin, step }: Site): TimeAccount {
    const key = formatOrigin(origin);
    if (!this.#accounts.has(key)) this.#accounts.set(key, new TimeAccount(origin, step));
    return this.#accounts.get(key)!;
  }

  timerFor(site: Site): StepTimer {
    return new StepTimer(this.#countingAccountOf(site), this.stopwatch, this.#timing);
  }

  accountOfCalls(site: Site, limit: CallLimit | undefined): TimeAccount {
    const account = this.#countingAccountOf(site);
    account.calls ??= { limit, started: 0, inFlight: 0, failed: 0, remembered: 0, waited: 0 };
    return account;
  }

  /** `records`, counted as the partition function at `site` takes them. */
  *countRecords(site: Site, records: Iterable<unknown>): IterableIterator<unknown> {
    const account = this.#countingAccountOf(site);
    for (const record of records) {
      yield record;
      // Often while there are few, since each may be slow.
      if (++account.records < 4096 || account.records % 64 === 0) this.stopwatch.settle();
    }
  }

  noteByKeyOperator(): void {
    this.#stepsTakeInput = false;
  }

  noteSummary(): void {
    this.#summarises = true;
  }

  /** The join keeps the result up to date. */
  addJoin({ origin }: Site): JoinProgress {
    const join = { origin, hasMatched: false, isDone: false };
    this.#joins.push(join);
    return join;
  }

  addKeyCounter({ origin }: Site, input: number | 'matches', counter: KeyCounter): void {
    this.#keyCounters.push([origin, input, counter]);
  }

  /** For news that must not wait, since the next call of a function may take minutes. */
  tellNow(): void {
    this.#nextMessage = 0;
    this.stopwatch.settle();
  }

  /** For the task's report. */
  finish(): Progress {
    clearInterval(this.#timer);
    this.#nextMessage = Infinity;
    this.stopwatch.settle();
    return this.#progress();
  }

  #countingAccountOf(site: Site): TimeAccount {
    const account = this.accountOf(site);
    if (account.order <= (this.#firstStep?.order ?? Infinity)) this.#firstStep = account;
    return account;
  }

  #progress(): Progress {
    const accounts = [...this.#accounts.values()];
    // Records are read a chunk at a time, which one slow function may take minutes over.
    const taken = this.#stepsTakeInput ? this.#firstStep?.records : undefined;
    return {
      recordsDone: Math.min(this.#counters.recordsRead, taken ?? Infinity),
      sourceRecords: this.sources.reduce((sum, records) => sum + records(), 0),
      steps: accounts.map(({ origin, name, time, calls }) => ({
        origin,
        name,
        time: Math.max(0, time),
        calls,
      })),
      keys: this.#heaviestKeys(),
      joins: this.#joins,
      summarises: this.#summarises,
    };
  }

  #heaviestKeys(): HeavyKey[] {
    const keys = new Map<string, HeavyKey & { inputs: number[]; matches: number }>();
    for (const [origin, input, counter] of this.#keyCounters) {
      for (const { id, shown, records } of counter.frequentKeys()) {
        const key = keys.get(origin.callSite + id) ?? { origin, id, shown, inputs: [], matches: 0 };
        keys.set(origin.callSite + id, key);
        if (input === 'matches') key.matches += records;
        else
          key.inputs = Array.from(
            { length: Math.max(input + 1, key.inputs.length) },
            (_, i) => (key.inputs[i] ?? 0) + (i === input ? records : 0),
          );
      }
    }
    const weightOf = ({ inputs, matches }: HeavyKey): number => inputs.reduce((a, b) => a + b, matches);
    return [...keys.values()].sort((a, b) => weightOf(b) - weightOf(a)).slice(0, MOST_KEYS);
  }
}
