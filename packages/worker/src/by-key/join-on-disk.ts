// A join whose right input does not fit. Each share of the inputs is joined alone, into a group for each left row: that
// row and then its matches. The groups are sorted by rank, and only then made into pairs.
//
// Matches that are large and often wanted are written once, and a stub says where, so the disk follows the input's size.
import type { JoinType } from '@tsrdd/api/internal';
import { RowList } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import type { JoinProgress } from '@tsrdd/stage';
import type { BatchFlow, Work } from '../flow/flow.js';
import { Fanout } from '../spill/fanout.js';
import { Sorter } from '../spill/sorter.js';
import { readStretch, StretchWriter } from '../spill/stretch.js';
import { Form } from '../table/form.js';
import { ranked, windowsOf, type RowInput } from '../table/input.js';
import { BATCH_BYTES, partsOf, type Selection } from '../table/selection.js';
import { batchesOf } from '../table/table-batch.js';
import { unpackInto } from '../table/table-blocks.js';
import { TableReader } from '../table/table-reader.js';
import { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import { KeyIndex } from './key-index.js';
import { givesOnlyLeft, Probe } from './probe.js';
import { wholeGroups, type Window } from './ranks.js';

// What a row's rank adds to that of its group. A right row with no match is a group of its own.
const [LEFT, RIGHT, STUB] = [0, 1, 2];
const STRIDE = 3;

/** A key's matches are copied for each left row if they take up to this many bytes, or four times what that row does. */
const SMALL_MATCHES = 128;
/** Up to this size they are copied for the first few. */
const LARGE_MATCHES = 64 * 1024;
const FEW_COPIES = 2;

export function* joinOnDisk(
  task: TaskContext,
  inputs: readonly RowInput[],
  type: JoinType,
  fanout: Fanout,
  progress?: JoinProgress,
): BatchFlow {
  const sorter = new Sorter(task);
  try {
    yield* joinShares(task, ranked(inputs, STRIDE), type, fanout, sorter, progress);
    if (givesOnlyLeft(type)) {
      for (const rows of sorter.sorted()) yield* rows ? batchesOf(task, 'pair', [rows]) : [undefined];
    } else {
      for (const window of wholeGroups(task, sorter.sorted(), STRIDE))
        yield* window ? pairsIn(task, window) : [undefined];
    }
  } finally {
    sorter.free();
  }
}

function* joinShares(
  task: TaskContext,
  inputs: readonly RowInput[],
  type: JoinType,
  fanout: Fanout,
  sorter: Sorter,
  progress?: JoinProgress,
): Work {
  for (const [side, input] of inputs.entries())
    for (const table of windowsOf(input, task)) {
      fanout.add(side, table);
      yield;
    }
  for (const share of fanout.takeShares()) {
    const index = new KeyIndex(task, givesOnlyLeft(type) ? 'keys' : 'matches');
    let narrower: Fanout | undefined;
    try {
      if (yield* index.load([share[RIGHT]]))
        yield* new ShareJoin(task, index, type, sorter, progress).run(share);
      else narrower = new Fanout(task, 2, index.heaviestKey());
    } finally {
      index.free();
    }
    if (narrower !== undefined) yield* joinShares(task, share, type, narrower, sorter, progress);
  }
}

/** Adds the groups of one share to the sorter. */
class ShareJoin {
  readonly #task: TaskContext;
  readonly #index: KeyIndex;
  readonly #type: JoinType;
  readonly #probe: Probe;
  readonly #sorter: Sorter;
  readonly #stretches: StretchWriter;
  readonly #list: RowList;
  /** For each key: how often its matches have been copied, and then where they start and end on disk. */
  readonly #copies: Uint8Array;
  readonly #places: Float64Array;
  #sizes: Float64Array | undefined;

  constructor(task: TaskContext, index: KeyIndex, type: JoinType, sorter: Sorter, progress?: JoinProgress) {
    const keys = givesOnlyLeft(type) ? 0 : index.keys.size;
    this.#task = task;
    this.#index = index;
    this.#type = type;
    this.#probe = new Probe(task, index, type, progress);
    this.#sorter = sorter;
    this.#stretches = new StretchWriter(task);
    this.#list = new RowList(task.regions);
    this.#copies = new Uint8Array(keys);
    this.#places = new Float64Array(2 * keys);
  }

  *run([left, right]: readonly RowInput[]): Work {
    const [task, probe, { isOneLargeKey }] = [this.#task, this.#probe, this.#index];
    const whole = (table: Table): Selection => ({ table, rows: this.#list.range(0, table.length) });
    if (isOneLargeKey) {
      this.#places[0] = this.#stretches.end;
      for (const table of windowsOf(right, task)) {
        this.#stretches.write(whole(table));
        yield;
      }
      this.#places[1] = this.#stretches.end;
    }
    for (const table of windowsOf(left, task)) {
      if (givesOnlyLeft(this.#type)) this.#add({ table, rows: probe.keptRows(table) });
      else this.#addGroups(table);
      yield;
    }
    if (probe.keepsRight && !isOneLargeKey) this.#add(probe.unmatchedRight()[RIGHT]);
    else if (probe.keepsRight && !probe.isMatched(0))
      for (const table of windowsOf(right, task)) {
        this.#add(whole(table));
        yield;
      }
    probe.free();
    this.#list.free();
  }

  /** With `ranks`, the rows take those in place of their own. */
  #add(selection: Selection, ranks?: readonly number[]): void {
    const { table } = this.#sorter;
    let done = 0;
    for (const { rows } of partsOf(selection)) {
      const { length } = table;
      table.gather(selection.table, rows);
      if (ranks !== undefined) table.ranks.data.numbers.set(ranks.slice(done, (done += rows.length)), length);
      this.#sorter.added();
    }
  }

  #addGroups(left: Table): void {
    const [probe, list] = [this.#probe, this.#list];
    const ids = probe.lookUp(left);
    const { table, rows, firsts } = probe.arranged;
    const ranks = left.ranks.data.numbers;
    const small = Math.max(SMALL_MATCHES, (4 * left.size) / left.length);
    const sizes = (this.#sizes ??= sizesByKey(probe.arranged));
    const stubbed: number[] = [];
    let matchRanks: number[] = [];
    list.length = 0;
    for (let row = 0; row < left.length; row++) {
      const id = ids[row];
      if (id < 0) continue;
      const isCopied =
        this.#places[2 * id + 1] === 0 &&
        sizes[id] <= LARGE_MATCHES &&
        (sizes[id] <= small || this.#copies[id]++ < FEW_COPIES);
      if (!isCopied) stubbed.push(row);
      for (let at = firsts[id]; isCopied && at < firsts[id + 1]; at++) {
        list.push(rows[at]);
        matchRanks.push(ranks[row] + RIGHT);
      }
      if (list.length < BATCH_ROWS) continue;
      this.#add({ table, rows: list.rows }, matchRanks);
      [list.length, matchRanks] = [0, []];
    }
    this.#add({ table, rows: list.rows }, matchRanks);
    this.#addStubs(
      stubbed.map((row) => ids[row]),
      stubbed.map((row) => ranks[row] + STUB),
    );
    list.length = 0;
    for (let row = 0; row < left.length; row++) if (ids[row] >= 0 || probe.keepsLeft) list.push(row);
    this.#add({ table: left, rows: list.rows });
  }

  #addStubs(ids: readonly number[], ranks: readonly number[]): void {
    const places = this.#places;
    const { table: right, rows, firsts } = this.#probe.arranged;
    for (const id of ids) {
      if (places[2 * id + 1] > 0) continue;
      places[2 * id] = this.#stretches.end;
      this.#stretches.write({ table: right, rows: rows.subarray(firsts[id], firsts[id + 1]) });
      places[2 * id + 1] = this.#stretches.end;
    }
    const { table } = this.#sorter;
    table.keys.fill(ids.length, 0);
    table.ranks.addValues(ranks);
    table.addRows(
      ids.length,
      [Form.of(['primitive', 'primitive'])],
      () => {},
      (column, cell) => column.addValues(ids.map((id) => places[2 * id + cell])),
    );
    this.#sorter.added();
  }
}

/** The bytes that each key's rows take. */
function sizesByKey({ table, rows, firsts }: Selection & { firsts: Int32Array }): Float64Array {
  const sizes = new Float64Array(firsts.length - 1);
  const { columns, large } = table;
  const tagged = columns.flatMap(({ isTagged, offsets }) => (isTagged ? [offsets.ints] : []));
  for (let id = 0; id < sizes.length; id++) {
    for (let at = firsts[id]; at < firsts[id + 1]; at++) {
      const row = rows[at];
      sizes[id] += 8 * columns.length + (large.size > 0 ? (large.get(row)?.length ?? 0) : 0);
      for (const offsets of tagged) sizes[id] += offsets[row + 1] - offsets[row];
    }
  }
  return sizes;
}

/** The pairs of some whole groups. */
function* pairsIn(task: TaskContext, { table, length }: Window): BatchFlow {
  const ranks = table.ranks.data.numbers;
  const reader = new TableReader(table, task);
  const [leftRows, rightRows] = [new RowList(task.regions), new RowList(task.regions)];
  /** A copy of the window, and after it the matches that have been read for its stubs, by where they start on disk. */
  const right = new Table(task.regions).append(table);
  const read = new Map<number, [from: number, to: number]>();
  let keyed = LEFT;
  function* flush(): BatchFlow {
    yield* batchesOf(
      task,
      'joined',
      [
        { table, rows: leftRows.rows },
        { table: right, rows: rightRows.rows },
      ],
      keyed,
    );
    leftRows.length = rightRows.length = 0;
  }
  const pair = (left: number, from: number, to: number): void => {
    for (let row = from; row < to; row++) {
      leftRows.push(left);
      rightRows.push(row);
    }
  };
  try {
    for (let row = 0, left = -1; row < length; row++) {
      const kind = ranks[row] % STRIDE;
      if (kind === LEFT) {
        left = row;
        if (row === length - 1 || ranks[row + 1] >= ranks[row] + STRIDE) pair(left, -1, 0);
      } else if (kind === RIGHT) {
        const isAlone = left < 0 || ranks[row] !== ranks[left] + RIGHT;
        // Such rows come after all others.
        if (isAlone && keyed === LEFT) yield* flush();
        if (isAlone) keyed = RIGHT;
        pair(isAlone ? -1 : left, row, row + 1);
      } else {
        const [start, end] = reader.valueAt(row) as number[];
        if (read.has(start)) pair(left, ...read.get(start)!);
        else {
          let from: number | undefined = right.length;
          for (const block of readStretch(task, start, end)) {
            if (right.size > table.size + 4 * BATCH_BYTES) {
              yield* flush();
              right.clear().append(table);
              read.clear();
              from = undefined;
            }
            const first = right.length;
            unpackInto(right, block, task);
            pair(left, first, right.length);
          }
          if (from !== undefined) read.set(start, [from, right.length]);
        }
      }
      if (leftRows.length >= BATCH_ROWS) yield* flush();
    }
    yield* flush();
  } finally {
    for (const held of [leftRows, rightRows, right]) held.free();
  }
}
