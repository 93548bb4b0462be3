import type { Batch } from '@tsrdd/records';
import { pullLoop } from '../flow/fuse.js';
import { LoopCursor } from '../task/trace.js';
import { StepTimer } from '../watch/step-timer.js';
import { TimeAccount, Stopwatch } from '../watch/stopwatch.js';
import type { LoopTask } from './loop-task.js';

/** Trials take about this share of the loop's time, and this many rows each at most. */
const [TRIAL_SHARE, TRIAL_ROWS] = [0.03, 16];

/**
 * Times a compiled loop, in which no step can be timed alone. Now and then it tries the functions as written on copies
 * of a few rows, and divides the loop's time as theirs was divided. It tries only rows that the loop has finished
 * itself, so the functions have no effects on them.
 */
export class LoopTimer {
  readonly #loop: LoopTask;
  readonly #stopwatch: Stopwatch;
  readonly #own = new TimeAccount();
  readonly #accounts: readonly TimeAccount[];
  /** For each step, its time in trials. */
  readonly #trials: readonly TimeAccount[];
  readonly #try: (records: readonly unknown[]) => Iterable<unknown>;
  #allowance = 0;
  #trialCount = 0;

  /** The loop must have compiled a step. */
  constructor(loop: LoopTask, stopwatch: Stopwatch) {
    const steps = loop.steps.slice(0, loop.compiledSteps);
    this.#loop = loop;
    this.#stopwatch = stopwatch;
    this.#accounts = steps.map(({ timer }) => timer!.account);
    this.#trials = steps.map(() => new TimeAccount());
    const trialWatch = new Stopwatch(new TimeAccount());
    const timed = steps.map((step, i) => ({
      ...step,
      rejects: undefined,
      timer: new StepTimer(this.#trials[i], trialWatch, 'every'),
    }));
    this.#try = pullLoop(timed, new LoopCursor(undefined));
  }

  /** Runs the loop on some rows of `columns`, which it has made of `batch`. */
  run(batch: Batch, columns: Batch, from: number, to: number): boolean {
    const [loop, own] = [this.#loop, this.#own];
    const { fallenBack } = loop;
    const consumer = this.#stopwatch.switchTo(own);
    loop.aroundSink = (handOn) => {
      this.#stopwatch.switchTo(consumer);
      handOn();
      this.#stopwatch.switchTo(own);
    };
    try {
      const isOver = loop.run(columns, from, to);
      this.#accounts[0].records += Math.max(0, to - from - (loop.fallenBack - fallenBack));
      this.#stopwatch.settle();
      this.#allowance += own.time * TRIAL_SHARE;
      const isDue = this.#allowance > 0 || this.#trialCount < 2;
      if (isDue && this.#accounts.length > 1 && loop.fallenBack === fallenBack)
        this.#makeTrial(batch, from, Math.min(to, from + TRIAL_ROWS));
      return isOver;
    } finally {
      this.#stopwatch.switchTo(consumer);
      this.#divide();
    }
  }

  #makeTrial(batch: Batch, from: number, to: number): void {
    const start = performance.now();
    // In the first, V8 was still compiling the functions.
    if (this.#trialCount++ === 1) for (const trial of this.#trials) trial.time = 0;
    try {
      batch.restore?.();
      Array.from(this.#try(structuredClone(batch.records(from, to))));
    } catch {
      // A copy has lost its class, or cannot be made. The earlier trials must do.
    }
    this.#allowance -= performance.now() - start;
  }

  #divide(): void {
    const weights = this.#trials.map(({ time }) => Math.max(time, 1e-6));
    const sum = weights.reduce((a, b) => a + b);
    for (const [i, account] of this.#accounts.entries()) account.time += (this.#own.time * weights[i]) / sum;
    this.#own.time = 0;
  }
}
