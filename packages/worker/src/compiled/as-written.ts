import type { Place } from '@tsrdd/io/worker';
import type { Batch } from '@tsrdd/records';
import type { Sink } from '../flow/flow.js';
import { pushLoop, traceThrough, type BoundStep, type PushLoop } from '../flow/fuse.js';
import { LoopCursor, type Reread, type Trace } from '../task/trace.js';
import type { Scope } from '../task/scope.js';
import type { PlainSteps } from './loop-task.js';

/** The rows of the chunk that a compiled stream is at. A loop builds only some of their fields. */
export class CurrentRows implements Trace {
  /** Undefined while it is at whole records. */
  batch: Batch | undefined;
  readonly source: Trace | undefined;

  constructor(source: Trace | undefined) {
    this.source = source;
  }

  placeOf(row: number): Place | undefined {
    return this.source?.placeOf(row);
  }

  rereadOf(row: number): Reread | undefined {
    const reread = this.source?.rereadOf(row);
    if (reread !== undefined || this.batch === undefined) return reread;
    this.batch.restore?.();
    const records = this.batch.records(row, row + 1);
    return async () => records;
  }
}

/** Runs the records that a compiled loop leaves through the user's own functions. */
export class AsWritten implements PlainSteps {
  readonly steps: readonly BoundStep[];
  /** At the row or record that is in the steps. */
  readonly cursor: LoopCursor;
  readonly #rows: CurrentRows;
  readonly #sink: Sink;
  readonly #scope: Scope;
  readonly #resumed: PushLoop[] = [];
  readonly #single: unknown[] = [undefined];
  #restarted: PushLoop | undefined;
  #whole: PushLoop | undefined;

  constructor(steps: readonly BoundStep[], rows: CurrentRows, cursor: LoopCursor, sink: Sink, scope: Scope) {
    this.steps = steps;
    this.cursor = cursor;
    this.#rows = rows;
    this.#sink = sink;
    this.#scope = scope;
  }

  resume(step: number, record: unknown, row: number): boolean {
    this.#resumed[step] ??= this.#loop(
      step,
      new LoopCursor(traceThrough(this.steps.slice(0, step), this.cursor)),
    );
    return this.#runOne(this.#resumed[step], record, row);
  }

  restart(record: unknown, row: number): boolean {
    return this.#runOne((this.#restarted ??= this.#loop(0, new LoopCursor(this.#wholeRows()))), record, row);
  }

  /** For a chunk that no loop takes. */
  run(records: readonly unknown[], from: number, to: number): boolean {
    this.#rows.batch = undefined;
    return (this.#whole ??= this.#loop(0, this.cursor))(records, from, to);
  }

  /** A row that falls back is built whole, as far as its reader has it. */
  #wholeRows(): Trace {
    const { source } = this.#rows;
    return { placeOf: () => this.cursor.placeOf(), rereadOf: () => source?.rereadOf(this.cursor.index) };
  }

  #runOne(loop: PushLoop, record: unknown, row: number): boolean {
    this.cursor.index = row;
    this.#single[0] = record;
    return loop(this.#single, 0, 1);
  }

  #loop(step: number, cursor: LoopCursor): PushLoop {
    return pushLoop(this.steps.slice(step), cursor, this.#sink, this.#scope);
  }
}
