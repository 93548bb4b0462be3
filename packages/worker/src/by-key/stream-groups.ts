// `flatMapGroups` is a sort. Each value is ranked by where its key first appeared, and then by `sortBy`.
import { TsrddError } from '@tsrdd/api';
import { describeRecord, type Shipped } from '@tsrdd/api/internal';
import { Encoder, explain, ShapeTable, unlimited } from '@tsrdd/records';
import { promised } from '@tsrdd/stage';
import { CHUNK_SIZE, isPause, type Flow } from '../flow/flow.js';
import { attributed } from '../narrow/partition-functions.js';
import { Sorter } from '../spill/sorter.js';
import { ranked, type RowInput } from '../table/input.js';
import { partsOf, slice, type Selection } from '../table/selection.js';
import { TableReader } from '../table/table-reader.js';
import type { Table } from '../table/table.js';
import type { Scope, UserFunction } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { rankByKey, type RankedRows } from './ranks.js';

/** Stands before the values of its key. */
class Head {
  readonly key: unknown;

  constructor(key: unknown) {
    this.key = key;
  }
}

export function* streamGroups(
  scope: Scope,
  input: RowInput,
  functions: { readonly fn: Shipped; readonly sortBy?: Shipped },
): Flow {
  const { task } = scope;
  const fn = scope.copyOf(functions.fn);
  const sortBy = functions.sortBy && scope.copyOf(functions.sortBy);
  const { classes, fields } = task.codec;
  const out = new Encoder(unlimited(classes, fields), new ShapeTable(task.shapeNames));
  const sorter = new Sorter(task);
  const sorted = headsAndValues(task, sorter.sorted());
  try {
    for (const rows of rankByKey(task, ranked([input], 1), 1)) {
      if (sortBy === undefined) sorter.table.gather(rows.table, rows.rows);
      else addSorted(task, sorter.table, rows, sortBy, out);
      sorter.added();
      yield;
    }
    let next = sorted.next();
    for (; !next.done && isPause(next.value); next = sorted.next()) yield next.value;
    yield attributed(
      results(new Cursor(next.done ? [] : (next.value as unknown[]), sorted, scope), fn),
      scope,
    );
  } finally {
    sorted.return();
    sorter.free();
  }
}

/** Each value gets the rank `[group, sortBy(value)]`. A copy of each key's first row, as `[group]`, comes before those. */
function addSorted(
  task: TaskContext,
  target: Table,
  { table, rows, heads }: RankedRows,
  sortBy: UserFunction,
  out: Encoder,
): void {
  const reader = new TableReader(table, task);
  const groups = table.ranks.data.numbers;
  const ends: number[] = [];
  const add = (rank: unknown[]): void => {
    try {
      out.array(rank, 0);
    } catch (error) {
      throw explain(error, rank[1], 'sortBy()', task.codec.maxDepth);
    }
    ends.push(out.position);
  };
  for (const row of heads) add([groups[row]]);
  for (const row of rows) add([groups[row], sortBy(reader.valueAt(row))]);
  table.ranks.clear();
  target.gather(table, heads).gather(table, rows).ranks.addEncoded(ends, out.drain());
}

function* headsAndValues(task: TaskContext, sorted: Iterable<Selection | undefined>): Flow {
  let last: unknown;
  for (const selection of sorted) {
    for (const part of selection ? partsOf(selection) : []) {
      for (let from = 0; from < part.rows.length; from += CHUNK_SIZE) {
        const some = slice(part, from, from + CHUNK_SIZE);
        const reader = TableReader.of(some, task);
        const chunk: unknown[] = [];
        for (let row = 0; row < some.rows.length; row++) {
          const rank = reader.rankAt(row);
          const isCopy = Array.isArray(rank) && rank.length === 1;
          if (isCopy || (typeof rank === 'number' && rank !== last)) chunk.push(new Head(reader.keyAt(row)));
          if (!isCopy) chunk.push(reader.valueAt(row));
          last = rank;
        }
        yield chunk;
      }
    }
    yield;
  }
}

/** A place in the sorted heads and values. */
class Cursor {
  readonly #rest: Flow;
  readonly #scope: Scope;
  #chunk: unknown[];
  #at = 0;

  constructor(first: unknown[], rest: Flow, scope: Scope) {
    this.#chunk = first;
    this.#rest = rest;
    this.#scope = scope;
  }

  get at(): 'key' | 'value' | 'end' {
    while (this.#at === this.#chunk.length) if (!this.#readChunk()) return 'end';
    return this.#chunk[this.#at] instanceof Head ? 'key' : 'value';
  }

  take(): unknown {
    return this.#chunk[this.#at++];
  }

  #readChunk(): boolean {
    const { task } = this.#scope;
    try {
      task.checkCancelled();
      const { done, value } = this.#rest.next();
      if (Array.isArray(value)) [this.#chunk, this.#at] = [value, 0];
      return !done;
    } catch (error) {
      // The function may catch it, and the group must not then seem to have ended.
      throw (task.fault = this.#scope.fail(error));
    }
  }
}

function* results(cursor: Cursor, fn: UserFunction): Generator<unknown> {
  while (cursor.at === 'key') {
    const { key } = cursor.take() as Head;
    let isOver = false;
    // It has no `return`, so a loop that breaks leaves the remaining values for the next loop.
    const values: IterableIterator<unknown> = {
      [Symbol.iterator]: () => values,
      next() {
        if (isOver) throw readTooLate(key);
        return cursor.at === 'value'
          ? { done: false, value: cursor.take() }
          : { done: true, value: undefined };
      },
    };
    yield* checked(fn(key, Object.setPrototypeOf(values, ITERATOR_PROTOTYPE)));
    isOver = true;
    while ((cursor.at as string) === 'value') cursor.take();
  }
}

/** Gives `values` the iterator helpers, where Node has them. */
const ITERATOR_PROTOTYPE = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

function checked(returned: unknown): Iterable<unknown> {
  if (returned instanceof Promise) throw promised(returned);
  if (typeof (returned as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator] === 'function')
    return returned as Iterable<unknown>;
  throw new TsrddError(
    'NOT_ITERABLE',
    `the function must return an array or other iterable, not ${describeRecord(returned)}.`,
  );
}

function readTooLate(key: unknown): TsrddError {
  return new TsrddError(
    'INVALID_ARGUMENT',
    `the values of key ${describeRecord(key)} were read after their group had ended. Copy them first, with [...values].`,
  );
}
