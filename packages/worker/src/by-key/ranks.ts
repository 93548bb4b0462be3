// How groups keep their order on disk. Rows are sorted by their ranks, and those of one group have ranks that differ by
// less than a `stride`.
import { isCrowding, KeyTable, RowList } from '@tsrdd/kernels';
import { Fanout } from '../spill/fanout.js';
import { windowsOf, type RowInput } from '../table/input.js';
import { partsOf, type Selection } from '../table/selection.js';
import { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';

/** Some rows that have been ranked, and those of them that are the first of their keys. */
export interface RankedRows extends Selection {
  readonly heads: Int32Array;
}

/**
 * Moves the rank of each row, as `ranked` gave it, into the group of the first row of its key. The keys that fit in memory
 * are ranked as they come, and the others afterwards, a share at a time.
 */
export function* rankByKey(
  task: TaskContext,
  inputs: readonly RowInput[],
  stride: number,
): Generator<RankedRows> {
  const { regions, budget } = task;
  const [keys, ids, claim] = [new KeyTable(regions), regions.add(), budget.claim()];
  const lists = [new RowList(regions), new RowList(regions), new RowList(regions)];
  const [known, heads, unknown] = lists;
  let groups: number[] = [];
  let later: Fanout | undefined;
  let hasRoom = true;
  try {
    for (const input of inputs) {
      for (const table of windowsOf(input, task)) {
        const ranks = table.ranks.data.numbers;
        keys.find(table.keys.vector(), 0, table.length, ids.reserve(4 * table.length), hasRoom);
        for (const list of lists) list.length = 0;
        for (let row = 0; row < table.length; row++) {
          const id = ids.ints[row];
          (id < 0 ? unknown : known).push(row);
          if (id === groups.length) {
            groups.push(ranks[row] - (ranks[row] % stride));
            heads.push(row);
          } else if (id >= 0) ranks[row] = groups[id] + (ranks[row] % stride);
        }
        if (unknown.length > 0) (later ??= new Fanout(task, 1)).add(0, table, unknown.rows);
        const bytes = keys.bytesHeld + 8 * keys.size;
        // Half is left for the sort.
        hasRoom &&= claim.fits(bytes) && bytes <= budget.limit / 2 && !isCrowding(bytes);
        yield { table, rows: known.rows, heads: heads.rows };
      }
    }
  } finally {
    for (const held of [keys, ...lists]) held.free();
    regions.free(ids);
    claim.release();
    groups = [];
  }
  for (const share of later?.takeShares() ?? []) yield* rankByKey(task, share, stride);
}

/** The first `length` rows of `table`. */
export interface Window {
  readonly table: Table;
  readonly length: number;
}

/** Cuts sorted rows between their groups, and passes pauses on. `onGrowth` is shown a group that has not ended yet. */
export function* wholeGroups(
  task: TaskContext,
  sorted: Iterable<Selection | undefined>,
  stride: number,
  onGrowth?: (group: Table) => void,
): Generator<Window | undefined> {
  let [table, next] = [new Table(task.regions), new Table(task.regions)];
  try {
    for (const selection of sorted) {
      for (const part of selection ? partsOf(selection) : []) {
        // The rows before these are one group.
        const from = Math.max(1, table.length);
        const ranks = table.gather(part.table, part.rows).ranks.data.numbers;
        const last = ranks[table.length - 1] - (ranks[table.length - 1] % stride);
        let length = table.length - 1;
        while (length >= from && ranks[length - 1] >= last) length--;
        if (length < from) {
          onGrowth?.(table);
          continue;
        }
        yield { table, length };
        [table, next] = [next.clear().append(table, length), table];
      }
      yield;
    }
    if (table.length > 0) yield { table, length: table.length };
  } finally {
    table.free();
    next.free();
  }
}
