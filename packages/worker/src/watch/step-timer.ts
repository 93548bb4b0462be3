import type { Timing } from '@tsrdd/stage';
import { isIterator, type TimeAccount, type Stopwatch } from './stopwatch.js';

/** Prime, so that it keeps step with no pattern in the data. */
const STRIDE = 251;
/** After a call of this many milliseconds, and at the start, so many calls in a row are timed. */
const [SLOW_CALL, TIMED_IN_A_ROW] = [0.05, 4096];

/** Milliseconds that reading the clock takes, which can be many times a small function's own. */
let clockCost: number | undefined;

function measureClock(): number {
  const rounds = Array.from({ length: 20 }, () => {
    const start = performance.now();
    for (let i = 0; i < 99; i++) performance.now();
    return (performance.now() - start) / 100;
  });
  return Math.min(...rounds);
}

/** Times the function of a record-by-record step. The generated loop calls it directly while `untimed` is positive. */
export class StepTimer {
  readonly account: TimeAccount;
  /** How many more calls go untimed. */
  untimed = 0;
  readonly #stopwatch: Stopwatch;
  readonly #clockCost = (clockCost ??= measureClock());
  #inARow: number;
  /** How many calls the next timed one stands for. */
  #weight = 1;

  constructor(account: TimeAccount, stopwatch: Stopwatch, timing: Timing) {
    this.account = account;
    this.#stopwatch = stopwatch;
    this.#inARow = timing === 'every' ? Infinity : TIMED_IN_A_ROW;
  }

  /** With `flattens`, the result is iterated, and a generator does its work only then. */
  call(fn: (record: unknown) => unknown, record: unknown, flattens: boolean): unknown {
    const { account } = this;
    const stopwatch = this.#stopwatch;
    const before = account.time;
    const loop = stopwatch.switchTo(account);
    let result: unknown;
    try {
      result = fn(record);
    } finally {
      account.records += this.#weight;
      stopwatch.switchTo(loop);
    }
    if (flattens && isIterator(result)) return stopwatch.timeRecords(account, result);
    account.time -= this.#clockCost;
    loop.time -= this.#clockCost;
    this.#planNext(account.time - before);
    return result;
  }

  #planNext(time: number): void {
    // A slow call stands only for itself: it may be a pause for garbage collection.
    if (time > SLOW_CALL) this.#inARow = Math.max(this.#inARow, TIMED_IN_A_ROW);
    else this.#stopwatch.transfer(this.account, time * (this.#weight - 1));
    this.#weight = --this.#inARow > 0 ? 1 : STRIDE;
    this.untimed = this.#weight - 1;
  }
}
