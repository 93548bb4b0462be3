// Runs the batches of a stream through the loops that the driver compiled for them.
import type { CompiledLoop } from '@tsrdd/compiler';
import type { Batch } from '@tsrdd/records';
import { Pacer } from '../flow/drain.js';
import { isPause, type Flow, type Sink, type Stream, type Work } from '../flow/flow.js';
import { traceThrough, type BoundStep } from '../flow/fuse.js';
import { LoopCursor, CurrentTrace, type Trace } from '../task/trace.js';
import type { Scope } from '../task/scope.js';
import { AsWritten, CurrentRows } from './as-written.js';
import { LoopTask, type Run } from './loop-task.js';
import { LoopTimer } from './loop-timer.js';

/** A loop is given up when this share of at least this many records has not gained by it. */
const MOST_SLOW_SHARE = 0.4;
const FEWEST_JUDGED = 2000;
/** Rows. A whole batch, as a rule: the fewer calls there are, the less of the code around them V8 compiles. */
const LONGEST_SLICE = 2 ** 16;

/** `source` after some steps, of which `loops` do the first. It must have `batches`. */
export function compiledStream(
  source: Stream,
  loops: readonly CompiledLoop[],
  bind: () => BoundStep[],
  scope: Scope,
): Stream {
  const rows = new CurrentRows(source.trace);
  const cursor = new LoopCursor(rows);
  const trace = new CurrentTrace();
  const run = (steps: readonly BoundStep[], sink: Sink, sinkScope: Scope): Work<boolean> =>
    runLoops(source, loops, new AsWritten(steps, rows, cursor, sink, sinkScope), rows, sink, sinkScope);

  function* open(): Flow {
    const steps = bind();
    let records: unknown[] = [];
    /** The row that each record came of. */
    const rowsOfRecords: number[] = [];
    const ofRows = traceThrough(steps, rows);
    trace.current = {
      placeOf: (index) => ofRows.placeOf(rowsOfRecords[index]),
      rereadOf: (index) => ofRows.rereadOf(rowsOfRecords[index]),
    } satisfies Trace;
    const add = (record: unknown, row = cursor.index): void => {
      rowsOfRecords[records.length] = row;
      records.push(record);
    };
    try {
      for (const pause of run(steps, { add }, scope)) {
        yield records.length > 0 && pause === undefined ? records : pause;
        if (records.length > 0) records = [];
      }
    } catch (error) {
      // The consumer may fail at one of these, or stop.
      if (records.length > 0) yield records;
      throw error;
    }
  }

  const drain = (sink: Sink, sinkScope: Scope): Work<boolean> => run(bind(), sink, sinkScope);
  return { mayWait: source.mayWait, batches: source.batches, trace, drain, open };
}

function* runLoops(
  source: Stream,
  loops: readonly CompiledLoop[],
  plain: AsWritten,
  rows: CurrentRows,
  sink: Sink,
  scope: Scope,
): Work<boolean> {
  const { task, site } = scope;
  const { counters } = task;
  const { steps } = plain;
  const functions = steps.map(({ fn }) => fn);
  const untried = [...loops];
  const nextLoop = (): LoopTask | undefined => {
    const next = untried.shift();
    // Tasks with another kind of sink get a loop of their own, so that V8 can inline it.
    const instance =
      next && task.instantiate?.<Run>(next, functions, `${site.origin.operation} ${site.origin.callSite}`);
    return instance ? new LoopTask(next, instance, sink, plain, task) : next && nextLoop();
  };
  const isReported = loops[0].request.format !== 'pairs';
  const pacer = new Pacer(LONGEST_SLICE);
  let loop = nextLoop();
  let timer: LoopTimer | undefined;
  let judged = 0;
  try {
    for (const item of source.batches!(() => loop?.fileRequest)) {
      if (isPause(item)) {
        yield item;
        continue;
      }
      const batch = Array.isArray(item) ? undefined : (item as Batch);
      rows.batch = batch;
      const columns = batch && loop?.columnsOf(batch);
      const compiled = columns && loop;
      const records = compiled ? [] : (batch?.records(0, batch.length) ?? (item as unknown[]));
      const count = compiled ? batch!.length : records.length;
      const before = compiled?.fallenBack ?? 0;
      if (task.watch && compiled?.compiledSteps) timer ??= new LoopTimer(compiled, task.watch.stopwatch);
      // A reader may have dropped every row, and must still be open to cancellation.
      if (count === 0) yield;
      for (let from = 0; from < count;) {
        const to = Math.min(count, from + pacer.slice);
        try {
          const isOver = compiled
            ? (timer?.run(batch!, columns!, from, to) ?? compiled.run(columns!, from, to))
            : plain.run(records, from, to);
          if (isOver) return true;
        } catch (error) {
          throw scope.fail(error);
        }
        from = to;
        pacer.adjust();
        yield;
      }
      if (isReported)
        counters.recordsFallenBack =
          (counters.recordsFallenBack ?? 0) + (compiled ? compiled.fallenBack - before : count);
      if (compiled === undefined || (judged += count) < FEWEST_JUDGED) continue;
      if (compiled.fallenBack + compiled.rebuilt <= MOST_SLOW_SHARE * judged) continue;
      compiled.free();
      [loop, timer, judged] = [nextLoop(), undefined, 0];
    }
  } finally {
    loop?.free();
  }
  for (const step of steps) step.scope.complete();
  return false;
}
