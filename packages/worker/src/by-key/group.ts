import { anyKernels, RowList } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import type { BatchFlow } from '../flow/flow.js';
import { Sorter } from '../spill/sorter.js';
import { ranked, type RowInput } from '../table/input.js';
import { BATCH_BYTES, rowsFitting, slice } from '../table/selection.js';
import { TableBatch, type Side } from '../table/table-batch.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { checkGroupSize } from './group-size.js';
import { KeyIndex } from './key-index.js';
import { rankByKey, wholeGroups } from './ranks.js';

type Kind = 'group' | 'cogroup';

/** `groupByKey`; or `cogroup`, which gives each key one array for each input. */
export function* group({ task, site }: Scope, inputs: readonly RowInput[], kind: Kind): BatchFlow {
  const index = new KeyIndex(task, 'groups', site);
  try {
    if (yield* index.load(inputs)) {
      index.keys.close();
      return yield* groupBatches(
        task,
        kind,
        index.inputs.map((input) => index.arrange(input)),
      );
    }
  } finally {
    index.free();
  }
  yield* groupOnDisk(task, inputs, kind);
}

function* groupOnDisk(task: TaskContext, inputs: readonly RowInput[], kind: Kind): BatchFlow {
  const stride = inputs.length;
  const sorter = new Sorter(task);
  const lists = inputs.map(() => new RowList(task.regions));
  try {
    for (const { table, rows } of rankByKey(task, ranked(inputs, stride), stride)) {
      sorter.table.gather(table, rows);
      sorter.added();
      yield;
    }
    for (const window of wholeGroups(task, sorter.sorted(), stride, (table) =>
      checkGroupSize(task, [table]),
    )) {
      yield;
      if (window === undefined) continue;
      const { table, length } = window;
      const ranks = table.ranks.data.numbers;
      const firsts = lists.map((list) => [(list.length = 0)]);
      for (let row = 0; row < length; row++) {
        const side = ranks[row] % stride;
        lists[side].push(row);
        if (row === length - 1 || ranks[row + 1] >= ranks[row] - side + stride)
          for (let i = 0; i < stride; i++) firsts[i].push(lists[i].length);
      }
      yield* groupBatches(
        task,
        kind,
        lists.map(({ rows }, i) => ({ table, rows, firsts: Int32Array.from(firsts[i]) })),
      );
    }
  } finally {
    sorter.free();
    for (const list of lists) list.free();
  }
}

/** The groups are in order of first appearance: those that the first side has, then those that the second adds, and so on. */
function* groupBatches(
  task: TaskContext,
  kind: Kind,
  sides: readonly Required<Side>[],
): Generator<TableBatch> {
  const [heads, starts] = [new RowList(task.regions), task.regions.add()];
  try {
    let from = 0;
    for (const { table, rows, firsts } of sides) {
      const end = 1 + lastGroupWithin(firsts, rows.length - 1);
      while (from < end) {
        const fitting = sides.map((side) => {
          const count = rowsFitting([slice(side, side.firsts[from])], BATCH_BYTES / sides.length);
          return lastGroupWithin(side.firsts, side.firsts[from] + count);
        });
        const fitsTo = Math.min(end, from + BATCH_ROWS, ...fitting);
        const [count, to] = [Math.max(1, fitsTo - from), Math.max(from + 1, fitsTo)];
        starts.reserve(4 * count).ints.set(firsts.subarray(from, to));
        heads.write(
          count,
          (out) => (anyKernels().kernels.gatherWords(starts.address, count, rows.byteOffset, out), count),
        );
        const parts = sides.map((side) => ({ ...side, firsts: side.firsts.subarray(from, to + 1) }));
        yield new TableBatch(task, kind, { table, rows: heads.rows }, parts, fitsTo === from);
        from = to;
      }
    }
  } finally {
    heads.free();
    task.regions.free(starts);
  }
}

/** The last entry of `firsts` that is at most `row`, or -1. */
function lastGroupWithin(firsts: Int32Array, row: number): number {
  let low = 0;
  for (let high = firsts.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (firsts[middle] <= row) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
