import type { CompiledLoop } from '@tsrdd/compiler';
import type { Request } from '@tsrdd/io/worker';
import { WRITTEN_VALUES } from '@tsrdd/kernels/constants';
import { BATCH_ROWS, type Batch } from '@tsrdd/records';
import { PairBatch } from '../batch/pair-batch.js';
import type { Sink } from '../flow/flow.js';
import type { BoundStep } from '../flow/fuse.js';
import { PatchedBatch } from '../table/patched-batch.js';
import { TableBatch } from '../table/table-batch.js';
import type { Instance, TaskContext } from '../task/task-context.js';
import { pairSinkFor, type PairSink } from './pair-sinks.js';
import { pairs, written } from './runtime.js';
import { TableColumns } from './table-columns.js';

export type Run = (task: LoopTask, batch: Batch, from: number, to: number) => boolean;

/** The steps as they were written, which take over a record of some `row`. True if the sink wants no more. */
export interface PlainSteps {
  readonly steps: readonly BoundStep[];
  /** For a record that the loop has built, with only the fields that are needed from `step` on. */
  resume(step: number, record: unknown, row: number): boolean;
  restart(record: unknown, row: number): boolean;
}

/** Runs one compiled loop for one task. Its public members are what the generated code uses. */
export class LoopTask {
  readonly request: CompiledLoop['request'];
  readonly sink: Sink;
  readonly takesPairs: boolean;
  readonly takesBatches: boolean;
  readonly captures: readonly unknown[];
  readonly steps: readonly BoundStep[];
  /** Records that went to the user's functions, and those that were compiled but had to be parsed whole. */
  fallenBack = 0;
  rebuilt = 0;
  /** How many of the steps it does. */
  readonly compiledSteps: number;
  /** Lets a timer tell the sink's work from the loop's. */
  aroundSink: ((handOn: () => void) => void) | undefined;
  readonly #run: Run;
  readonly #plain: PlainSteps;
  readonly #pairSink: PairSink | undefined;
  readonly #tableColumns: TableColumns | undefined;
  /** What its pairs have taken since the last `flush`. It outlasts a pause, so that timing cannot move the next. */
  readonly #used = { count: 0, textSize: 0, position: WRITTEN_VALUES };
  #batch: Batch | undefined;

  constructor(
    loop: CompiledLoop,
    { run, captures }: Instance<Run>,
    sink: Sink,
    plain: PlainSteps,
    task: TaskContext,
  ) {
    this.request = loop.request;
    this.compiledSteps = loop.steps;
    this.sink = sink;
    this.takesPairs = 'addPair' in sink;
    this.#pairSink = pairSinkFor(loop, sink, task);
    this.takesBatches = this.#pairSink !== undefined;
    this.captures = captures;
    this.#run = run;
    this.#plain = plain;
    this.steps = plain.steps;
    this.#tableColumns = loop.request.format === 'table' ? new TableColumns(loop.request, task) : undefined;
  }

  /** What it asks of a file, if it reads one. */
  get fileRequest(): Request | undefined {
    const { request } = this;
    return request.format === 'pairs' || request.format === 'table' ? undefined : request;
  }

  /**
   * The columns that it reads of `batch`, or undefined if that does not have them. A file gives what was asked, but a
   * fold's states may have other types than the driver expected.
   */
  columnsOf(batch: Batch): Batch | undefined {
    const { request } = this;
    if (batch instanceof TableBatch || batch instanceof PatchedBatch)
      return this.#tableColumns?.load(batch) ? this.#tableColumns : undefined;
    if (!(batch instanceof PairBatch)) return batch;
    return request.format === 'pairs' && JSON.stringify(request.types) === batch.union.json
      ? batch
      : undefined;
  }

  /** Runs the rows from `from` up to `to`. True once the sink wants no more. */
  run(batch: Batch, from: number, to: number): boolean {
    this.#batch = batch;
    batch.restore?.();
    const used = this.#used;
    pairs.count = 0;
    pairs.most = BATCH_ROWS - used.count;
    pairs.textSize = used.textSize;
    written.position = used.position;
    const isOver = this.#run(this, batch, from, to);
    if (isOver || to === batch.length) this.flush();
    else this.#handOn();
    return isOver;
  }

  /** Hands on the pairs that wait. Whatever else goes to the sink must come after them. */
  flush(): void {
    const used = this.#used;
    this.#handOn();
    if (used.count > 0) this.#pairSink!.allowCut?.();
    pairs.most = BATCH_ROWS;
    used.count = used.textSize = pairs.textSize = 0;
    used.position = written.position = WRITTEN_VALUES;
  }

  #handOn(): void {
    const { count, textSize } = pairs;
    const used = this.#used;
    used.count += count;
    used.textSize = textSize;
    used.position = written.position;
    pairs.count = 0;
    if (count === 0) return;
    const size = textSize + written.position - WRITTEN_VALUES;
    if (this.aroundSink === undefined) this.#pairSink!.take(count, size);
    else this.aroundSink(this.#taking(count, size));
  }

  #taking(count: number, size: number): () => void {
    return () => this.#pairSink!.take(count, size);
  }

  /** For a pair that has none of the loop's forms. */
  addPair(key: unknown, value: unknown): void {
    this.flush();
    (this.sink as Extract<Sink, { addPair: unknown }>).addPair(key, value);
  }

  resume(step: number, record: unknown, row: number): boolean {
    this.flush();
    return this.#plain.resume(step, record, row);
  }

  fallBack(row: number): boolean {
    const records = this.#batch!.records(row, row + 1);
    this.fallenBack += records.length;
    return records.some((record) => (this.flush(), this.#plain.restart(record, row)));
  }

  free(): void {
    this.#pairSink?.free();
    this.#tableColumns?.free();
  }
}
