import { BATCH_ROWS, type Block } from '@tsrdd/records';
import type { TaskContext } from '../task/task-context.js';
import { BATCH_BYTES } from './selection.js';
import { unpackInto } from './table-blocks.js';
import { Table } from './table.js';

/** Adds some rows to `table` for each that it yields, which is the first of them. It may be called again. */
export type RowInput = (table: Table) => Iterable<number>;

export function inputOf(blocks: Iterable<Block>, task: TaskContext): RowInput {
  return function* (table) {
    for (const block of blocks) {
      const { length } = table;
      unpackInto(table, block, task);
      yield length;
    }
  };
}

/** Gives each row a rank: `stride` times its place among all, plus the number of its input. Read each once, in order. */
export function ranked(inputs: readonly RowInput[], stride: number): RowInput[] {
  let next = 0;
  return inputs.map(
    (input, side) =>
      function* (table) {
        for (const from of input(table)) {
          table.ranks.fill(table.length - from, stride * next + side, stride);
          next += table.length - from;
          yield from;
        }
      },
  );
}

/** The rows of an input, about a batch at a time. Each window is valid until the next. */
export function* windowsOf(input: RowInput, task: TaskContext): Generator<Table> {
  const table = new Table(task.regions);
  const room = Math.min(BATCH_BYTES / 4, task.budget.limit / 8);
  try {
    for (const _ of input(table)) {
      if (table.length < BATCH_ROWS / 2 && table.size < room) continue;
      yield table;
      table.clear();
    }
    if (table.length > 0) yield table;
  } finally {
    table.free();
  }
}
