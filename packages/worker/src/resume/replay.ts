// Turns the frames of an entry back into a task's records.
import { Block, BlockLayout, type ValueType } from '@tsrdd/records';
import { readStates } from '../batch/state-blocks.js';
import { drain } from '../flow/drain.js';
import {
  asRecords,
  WILL_WAIT,
  type BatchFlow,
  type PairSink,
  type Pause,
  type Stream,
  type Work,
} from '../flow/flow.js';
import { StateWriter } from '../output/state-writer.js';
import { TableWriter } from '../output/table-writer.js';
import { partsOf, type Selection } from '../table/selection.js';
import { batchesOf } from '../table/table-batch.js';
import { unpackInto } from '../table/table-blocks.js';
import { tableTakers } from '../table/table-taker.js';
import { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import { COUNTS, decodeOrder, framesIn, ORDER } from './frames.js';

export type Pieces = Iterable<Uint8Array | Pause>;

/** Some rows of a table, or some partial states of a fold, in the order that they came. Valid until the next. */
type Segment = Selection | { readonly states: readonly (readonly unknown[])[] };

/** It can be read once. States can only go to a shuffle, which writes them in `stateTypes`. */
export function replay(
  pieces: Pieces,
  task: TaskContext,
  isKeyed: boolean,
  stateTypes?: readonly ValueType[],
): Stream {
  function* batches(): BatchFlow {
    yield WILL_WAIT;
    for (const segment of segmentsOf(pieces, task)) {
      if (segment instanceof Promise) yield segment;
      else yield* batchesOf(task, isKeyed ? 'pair' : 'record', [segment as Selection]);
    }
  }
  const stream = { mayWait: true, batches, open: () => asRecords(batches()) };
  return {
    ...stream,
    *drain(sink, scope) {
      const writer = tableTakers.get(sink);
      if (!(writer instanceof TableWriter)) return yield* drain(stream, sink, scope);
      yield* placeAgain(pieces, task, writer, stateTypes);
      return false;
    },
  };
}

function* placeAgain(
  pieces: Pieces,
  task: TaskContext,
  writer: TableWriter,
  stateTypes: readonly ValueType[] | undefined,
): Work {
  let stateWriter: StateWriter | undefined;
  for (const segment of segmentsOf(pieces, task)) {
    if (segment instanceof Promise) {
      yield segment;
    } else if ('states' in segment) {
      stateWriter ??= new StateWriter(task, writer.router, writer.sink as PairSink, stateTypes);
      for (const [key, state] of segment.states) stateWriter.add(key, state);
      yield;
    } else {
      // States come before rows.
      stateWriter?.close();
      stateWriter = undefined;
      for (const { table, rows } of partsOf(segment)) {
        writer.expectColumns([], true);
        writer.addColumns(rows.length, (target) => target.gather(table, rows));
        writer.allowCut();
        yield;
      }
    }
  }
  stateWriter?.close();
}

function* segmentsOf(pieces: Pieces, task: TaskContext): Generator<Segment | Promise<void>> {
  const [table, list] = [new Table(task.regions), task.regions.add()];
  let states: unknown[][] = [];
  let order: Int32Array | undefined;
  for (const piece of pieces) {
    if (piece instanceof Promise) yield piece;
    for (const [tag, bytes] of piece instanceof Uint8Array ? framesIn(piece) : []) {
      if (tag === ORDER) order = decodeOrder(bytes);
      if (tag === ORDER || tag === COUNTS) continue;
      const block = new Block(bytes, task.codec.classes);
      if (block.layout === BlockLayout.table) unpackInto(table, block, task);
      else for (const pair of readStates(block).records(0, block.records)) states.push(pair as unknown[]);
      const count = table.length + states.length;
      if (order !== undefined && count < order.length) continue;
      const rows = list.reserve(4 * count).ints.subarray(0, count);
      if (order !== undefined) rows.set(order);
      else for (let row = 0; row < count; row++) rows[row] = row;
      yield states.length > 0 ? { states: Array.from(rows, (row) => states[row]) } : { table, rows };
      table.clear();
      [states, order] = [[], undefined];
    }
  }
  table.free();
  task.regions.free(list);
}
