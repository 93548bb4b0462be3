import type { CompiledLoop } from '@tsrdd/compiler';
import { WRITTEN_VALUES } from '@tsrdd/kernels/constants';
import type { Batch } from '@tsrdd/records';
import type { Sink } from '../flow/flow.js';
import type { Instance, TaskContext } from '../task/task-context.js';
import { pairSinkFor, type PairSink } from './pair-sinks.js';
import { clearPairs, pairs, written } from './runtime.js';

export type Run = (task: LoopTask, batch: Batch, from: number, to: number) => boolean;

/** Runs a record through the user's own functions, from `step` on, and into the sink. True if that wants no more. */
export type Resume = (step: number, record: unknown) => boolean;

/** Runs one compiled loop for one task. Its public members are what the generated code uses. */
export class LoopTask {
  readonly request: CompiledLoop['request'];
  readonly sink: Sink;
  readonly takesPairs: boolean;
  readonly takesBatches: boolean;
  readonly captures: readonly unknown[];
  /** Records that went to the user's functions, and those that were compiled but had to be parsed whole. */
  fallenBack = 0;
  rebuilt = 0;
  readonly #run: Run;
  readonly #resume: Resume;
  readonly #pairSink: PairSink | undefined;
  #batch: Batch | undefined;

  constructor(
    loop: CompiledLoop,
    { run, captures }: Instance<Run>,
    sink: Sink,
    resume: Resume,
    task: TaskContext,
  ) {
    this.request = loop.request;
    this.sink = sink;
    this.takesPairs = 'addPair' in sink;
    this.#pairSink = pairSinkFor(loop, sink, task);
    this.takesBatches = this.#pairSink !== undefined;
    this.captures = captures;
    this.#run = run;
    this.#resume = resume;
  }

  /** Runs the rows from `from` up to `to`. True once the sink wants no more. */
  run(batch: Batch, from: number, to: number): boolean {
    this.#batch = batch;
    batch.restore?.();
    clearPairs();
    const isOver = this.#run(this, batch, from, to);
    this.flush();
    return isOver;
  }

  /** Hands on the pairs that wait. Whatever else goes to the sink must come after them. */
  flush(): void {
    const { count, textSize } = pairs;
    if (count > 0) this.#pairSink!.take(count, textSize + written.position - WRITTEN_VALUES);
    clearPairs();
  }

  opens(form: number): boolean {
    return this.#pairSink!.opens!(form, this.#batch!);
  }

  /** For a pair that has none of the loop's forms. */
  addPair(key: unknown, value: unknown): void {
    this.flush();
    (this.sink as Extract<Sink, { addPair: unknown }>).addPair(key, value);
  }

  resume(step: number, record: unknown): boolean {
    this.flush();
    return this.#resume(step, record);
  }

  fallBack(row: number): boolean {
    const records = this.#batch!.records(row, row + 1);
    this.fallenBack += records.length;
    return records.some((record) => this.resume(0, record));
  }

  free(): void {
    this.#pairSink?.free();
  }
}
