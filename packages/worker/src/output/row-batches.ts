// Gives a writer the records that lie in columns as they are, and the others one by one.
import type { AddRows, RowBatch } from '@tsrdd/records';
import {
  asRecords,
  CHUNK_SIZE,
  type Chunk,
  type Flow,
  type Pause,
  type Sink,
  type Stream,
  type Work,
} from '../flow/flow.js';
import { CurrentTrace } from '../task/trace.js';
import { TableBatch } from '../table/table-batch.js';
import { TableReader } from '../table/table-reader.js';
import { tableTakers } from '../table/table-taker.js';
import { Table } from '../table/table.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';

/** Some rows that follow one another in a table. */
class Stretch {
  readonly table: Table;
  readonly from: number;
  to: number;

  constructor(table: Table, from: number, to: number) {
    this.table = table;
    this.from = from;
    this.to = to;
  }
}

type Item = Chunk | Stretch | Pause;

/** Kernels that take fewer rows than this at a time gain nothing. */
const FEWEST_TAKEN = 2;

/**
 * The records of `stream` that `addRows` leaves. The consumer must deal with each chunk before it asks for the next.
 * `afterRows` hears how many rows were taken, and may wait.
 */
export function leftBy(
  addRows: AddRows,
  stream: Stream,
  scope: Scope,
  afterRows?: (count: number) => Work,
): Stream {
  const trace = new CurrentTrace();
  function* open(): Flow {
    let left = 1;
    for (const item of itemsOf(stream, scope, trace)) {
      if (!(item instanceof Stretch)) {
        yield item;
        continue;
      }
      const batch = rowBatchOf(item.table, scope.task);
      for (let { from } = item; from < item.to;) {
        const next = addRows(batch, from, item.to);
        if (afterRows) yield* afterRows(next - from);
        left = next - from < FEWEST_TAKEN ? Math.min(CHUNK_SIZE, 2 * left) : 1;
        from = Math.min(item.to, next + left);
        if (from > next) yield batch.records(next, from);
      }
      yield;
    }
  }
  return { mayWait: true, trace, open };
}

/** Only records that pass as they are keep their `trace`. */
function* itemsOf(stream: Stream, scope: Scope, trace: CurrentTrace): Generator<Item, void, void> {
  trace.current = stream.drain === undefined ? stream.trace : undefined;
  if (stream.drain !== undefined) return yield* compiledItems(stream.drain.bind(stream), scope);
  if (stream.pieces !== undefined) for (const piece of stream.pieces) yield* itemsOf(piece, scope, trace);
  else if (stream.batches === undefined) yield* stream.open();
  else {
    for (const item of stream.batches(() => undefined)) {
      const stretch = item instanceof TableBatch ? stretchOf(item) : undefined;
      if (stretch === undefined) yield* asRecords([item]);
      else yield stretch;
    }
  }
}

function stretchOf({ arrangement, sides: [{ table, rows }] }: TableBatch): Stretch | undefined {
  const isStretch = arrangement === 'record' && rows.every((row, i) => row === rows[0] + i);
  return isStretch ? new Stretch(table, rows[0], rows[0] + rows.length) : undefined;
}

/** A compiled loop cannot wait for a file, so what it gives between two pauses is collected. */
function* compiledItems(
  drain: (sink: Sink, scope: Scope) => Work<boolean>,
  scope: Scope,
): Generator<Item, void, void> {
  const table = new Table(scope.task.regions);
  const items: (unknown[] | Stretch)[] = [];
  const sink: Sink = {
    add(record) {
      const last = items.at(-1);
      if (Array.isArray(last)) last.push(record);
      else items.push([record]);
    },
  };
  tableTakers.set(sink, {
    addColumns(count, add) {
      const last = items.at(-1);
      if (last instanceof Stretch) last.to += count;
      else items.push(new Stretch(table, table.length, table.length + count));
      add(table);
    },
  });
  try {
    for (const pause of drain(sink, scope)) {
      yield* items.splice(0);
      table.clear();
      yield pause;
    }
  } catch (error) {
    // The writer may fail at one of these, which came first.
    yield* items;
    throw error;
  } finally {
    table.free();
  }
}

function rowBatchOf(table: Table, task: TaskContext): RowBatch {
  const { length, forms, formIds, cells } = table;
  let reader: TableReader | undefined;
  return {
    length,
    forms: forms.map(({ tree }) => tree),
    formIds: forms.length > 1 ? formIds.data.numbers : undefined,
    columns: cells.map((column) =>
      column.isTagged ? column.vector() : { kind: 'number', values: column.data.numbers },
    ),
    records(from, to) {
      const records: unknown[] = [];
      reader ??= new TableReader(table, task);
      for (let row = from; row < to; row++) records.push(reader.valueAt(row));
      return records;
    },
  };
}
