import { isCrowding } from '@tsrdd/kernels';
import { BATCH_ROWS, BlockLayout, type Batch, type Block } from '@tsrdd/records';
import type { Copies } from '@tsrdd/stage';
import { checkKey, type KeyBuffer } from '../batch/key-buffer.js';
import { keysBefore, type PairBatch } from '../batch/pair-batch.js';
import { readStates } from '../batch/state-blocks.js';
import { drain } from '../flow/drain.js';
import { asRecords, isPause, type BatchFlow, type Flow, type Stream, type Work } from '../flow/flow.js';
import { Meter } from '../spill/meter.js';
import { Packer } from '../spill/packer.js';
import { rankedWriter } from '../spill/ranked-writer.js';
import { Sorter } from '../spill/sorter.js';
import { windowsOf, type RowInput } from '../table/input.js';
import { RowWriter } from '../table/row-writer.js';
import { batchesOf } from '../table/table-batch.js';
import { unpackInto } from '../table/table-blocks.js';
import { Table } from '../table/table.js';
import type { Claim } from '../task/budget.js';
import type { Scope } from '../task/scope.js';
import { FirstRows } from './first-rows.js';
import { FoldLoop } from './fold-loop.js';
import { FoldSpill, STATES, VALUES } from './fold-spill.js';
import { FoldTable } from './fold-table.js';
import type { Fold } from './functions.js';
import { batchOf } from './stored-pairs.js';
import { WaitingPairs } from './waiting-pairs.js';

/** A boxed state may grow by any amount with each value, so its memory is checked more often. */
const MOST_ROWS_WITH_BOXES = 128;
/** Keys of this many bytes are followed by a check of the memory, however few they are. */
const MOST_UNCHECKED_KEY_BYTES = 64 * 1024;

/** What a fold that has spilled shares with the folds that resume it. */
interface Packing {
  readonly packer: Packer;
  /** States are always packed. Values are not if they came encoded. */
  readonly packsValues: boolean;
}

/**
 * Folds values by key, on either side of a shuffle. They come in as batches: from a compiled loop, from blocks, or
 * from `WaitingPairs`. Only the lookup of keys is done a column at a time; the values are folded in record order.
 *
 * Over budget, it moves every state to disk, and sends the remaining values after them unfolded. Each key then
 * resumes from its own state, so the functions see exactly the calls that they would have seen in memory.
 */
export class Folding {
  readonly fold: Fold;
  readonly #scope: Scope;
  readonly #claim: Claim;
  readonly #meter: Meter;
  readonly #packing: Packing;
  readonly #loop: FoldLoop;
  #table: FoldTable;
  #firstRows: FirstRows | undefined;
  #waiting: WaitingPairs | undefined;
  /** How many values may be folded between two checks of the memory. */
  #interval = 2;
  #folded = 0;
  #nextCheck = 2;
  #spill: FoldSpill | undefined;

  private constructor(scope: Scope, fold: Fold, packing: Packing, copies?: Copies, purpose?: object) {
    this.fold = fold;
    this.#scope = scope;
    this.#claim = scope.task.budget.claim();
    this.#meter = new Meter(scope.task.budget.limit);
    this.#packing = packing;
    this.#loop = new FoldLoop(fold, copies, packing.packer);
    this.#table = new FoldTable(scope.task, fold.plan?.stateTypes, purpose);
  }

  /** Folds all of `stream`. */
  static *of(scope: Scope, stream: Stream, fold: Fold, copies?: Copies): Work<Folding> {
    const { keyed } = stream;
    const folding = Folding.start(scope, fold, copies, keyed !== undefined);
    try {
      yield* keyed ? folding.#addBlocks(keyed) : drain(stream, folding, scope);
    } finally {
      folding.end();
    }
    return folding;
  }

  static start(scope: Scope, fold: Fold, copies: Copies | undefined, isStored = false): Folding {
    const packing = { packer: new Packer(scope.task), packsValues: !isStored };
    return new Folding(scope, fold, packing, isStored ? undefined : copies, scope.site);
  }

  /** Call after the last pair, even if that was followed by an error: these came first, and an error of theirs must win. */
  end(): void {
    this.#addWaiting();
    this.#waiting?.keys.free();
    this.#table.keys.close();
  }

  /** Its keys and states, unless some are on disk. */
  get table(): FoldTable | undefined {
    return this.#spill === undefined ? this.#table : undefined;
  }

  addPair(key: unknown, value: unknown): void {
    if (this.#spill !== undefined) return this.#spillPair(key, this.#packing.packer.pack(value));
    const waiting = (this.#waiting ??= new WaitingPairs(this.#scope.task, this.fold.plan?.valueTypes));
    const { keys } = waiting;
    const isFaithful = keys.add(key);
    if (isFaithful && WaitingPairs.canHold(value)) {
      if (waiting.addValue(value) || keys.count >= this.#interval) this.#addWaiting();
    } else if (keys.count === 1) {
      this.#addAlone(keys, isFaithful ? undefined : [key], value);
    } else {
      // The pairs before it come first, and may start a spill.
      keys.dropLast();
      this.#addWaiting();
      this.addPair(key, value);
    }
  }

  #spillPair(key: unknown, packed: unknown): void {
    try {
      this.#spill!.addPair(VALUES, key, packed);
    } catch (error) {
      checkKey(key, this.#scope.task.codec);
      throw error;
    }
  }

  /** A pair that cannot wait. `keys` has only its key, and `original` too if those bytes cannot give it back. */
  #addAlone(keys: KeyBuffer, original: [key: unknown] | undefined, value: unknown): void {
    const isLong = keys.size > MOST_UNCHECKED_KEY_BYTES;
    this.#loop.runOne(this.#table.states, this.#table.findOne(keys, original), value);
    if (++this.#folded >= this.#nextCheck || isLong) this.#checkMemory();
  }

  addBatch(batch: PairBatch): void {
    this.#addWaiting();
    this.#add(batch, VALUES);
  }

  #addWaiting(): void {
    if (this.#waiting?.keys.count) this.#add(this.#waiting.take(), VALUES);
  }

  *#addBlocks(blocks: Iterable<Block>): Work {
    const { task } = this.#scope;
    const table = new Table(task.regions);
    let isFirst = true;
    for (const block of blocks) {
      const hasRows = block.layout === BlockLayout.table;
      if (isFirst && hasRows && this.fold.merges)
        this.#firstRows = new FirstRows(task, this.#table, this.#loop);
      isFirst = false;
      if (hasRows) {
        unpackInto(table.clear(), block, task);
        this.#addTable(table, VALUES);
      } else if (this.#firstRows === undefined) this.#add(readStates(block), VALUES);
      else this.#addAsRows(readStates(block), table.clear());
      if (this.#spill === undefined) this.#checkMemory();
      yield;
    }
    table.free();
  }

  /** `table` is an empty one for it to use. */
  #addAsRows(batch: PairBatch, table: Table): void {
    const { task } = this.#scope;
    const writer = new RowWriter(task, table, task.codec, () => {});
    for (const [key, state] of batch.records(0, batch.length)) writer.addPair(key, state, 0);
    writer.flush();
    writer.free();
    this.#addTable(table, VALUES);
  }

  #addTable(table: Table, input: number): void {
    if (this.#spill !== undefined) return this.#spill.addTable(input, table);
    if (this.#firstRows !== undefined) {
      this.#folded += table.length;
      return this.#firstRows.add(table);
    }
    const { packer, packsValues } = this.#packing;
    const unpack = input === STATES || packsValues ? (value: unknown) => packer.unpack(value) : undefined;
    this.#add(batchOf(table, this.#scope.task, unpack), input);
  }

  #add(batch: PairBatch, input: number): void {
    for (let from = 0; from < batch.length;) {
      if (this.#spill !== undefined) return this.#spillRows(batch, from, input);
      const to = Math.min(batch.length, from + this.#interval);
      const { states } = this.#table;
      const ids = this.#table.find(batch, from, to);
      if (input === VALUES) this.#loop.run(states, batch, ids, from, to);
      else for (let row = from; row < to; row++) states.set(ids[row], batch.valueAt(row));
      const [first, end] = [keysBefore(from, batch.repeats), keysBefore(to, batch.repeats)];
      const hadLongKeys =
        first < end && batch.keys.ends[end - 1] - batch.keys.starts[first] > MOST_UNCHECKED_KEY_BYTES;
      if ((this.#folded += to - from) >= this.#nextCheck || hadLongKeys) this.#checkMemory();
      from = to;
    }
  }

  #checkMemory(): void {
    const { states } = this.#table;
    const bytesHeld = this.#table.bytesHeld + (this.#firstRows?.bytesHeld ?? 0);
    const folded = this.#folded;
    const bytes = bytesHeld + (states.values.length > 0 ? this.#meter.bytesOf(states.values, folded) : 0);
    if (states.size > 1 && (!this.#claim.fits(bytes) || isCrowding(bytesHeld))) return this.#startSpilling();
    // No more values until the next check than would take an eighth of the budget.
    const affordable = (folded * this.#scope.task.budget.limit) / 8 / (bytes + 1);
    const most = states.hasBoxes ? MOST_ROWS_WITH_BOXES : BATCH_ROWS;
    this.#interval = Math.max(1, Math.floor(Math.min(most, folded, affordable)));
    this.#nextCheck = folded + this.#interval;
  }

  #startSpilling(): void {
    const { task } = this.#scope;
    const spill = (this.#spill = new FoldSpill(task));
    this.#eachPacked((key, state, rank) => spill.addPair(STATES, key, state, rank));
    this.free();
    this.#table = new FoldTable(task, undefined);
  }

  /** Only a fold that resumes a spill has ranks. */
  #eachPacked(visit: (key: unknown, state: unknown, rank: number | undefined) => void): void {
    const table = this.#table;
    let id = 0;
    for (const pairs of asRecords(this.#batches()))
      for (const [key, state] of pairs as unknown[][])
        visit(key, this.#packing.packer.pack(state), table.sequences[id++]);
  }

  #spillRows(batch: PairBatch, from: number, input: number): void {
    const { packer, packsValues } = this.#packing;
    for (let row = from; row < batch.length; row++) {
      const value = batch.valueAt(row);
      this.#spill!.addPair(
        input,
        batch.keyAt(row),
        input === STATES || packsValues ? packer.pack(value) : value,
        batch.notes?.sequence?.(row),
      );
    }
  }

  /** Each key and its state, in order of first appearance: as batches, or as records if they were on disk. */
  *results(): BatchFlow {
    const { packer } = this.#packing;
    try {
      yield* this.#spill
        ? withStates(asRecords(this.#resumed()), (state) => packer.unpack(state))
        : this.#batches();
    } finally {
      this.free();
    }
  }

  #batches(): Iterable<Batch> {
    return (this.#firstRows ?? this.#table).batches();
  }

  free(): void {
    this.#firstRows?.free();
    this.#firstRows = undefined;
    this.#table.free();
    this.#claim.release();
  }

  /** The states are packed. */
  *#resumed(): BatchFlow {
    const { task } = this.#scope;
    const sorter = new Sorter(task);
    const results = rankedWriter(task, sorter.table, () => sorter.added());
    try {
      yield* this.#resumeInto(results);
      results.flush();
      for (const rows of sorter.sorted()) yield* rows ? batchesOf(task, 'pair', [rows]) : [undefined];
    } finally {
      results.free();
      sorter.free();
    }
  }

  *#resumeInto(results: RowWriter): Work {
    for (const share of this.#spill!.takeShares()) {
      const folding = new Folding(this.#scope, this.fold, this.#packing);
      try {
        for (const input of [STATES, VALUES]) yield* folding.#addShare(share[input], input);
        if (folding.#spill !== undefined) yield* folding.#resumeInto(results);
        else folding.#eachPacked((key, state, rank) => results.addPair(key, state, rank!));
      } finally {
        folding.free();
      }
    }
  }

  *#addShare(pairs: RowInput, input: number): Work {
    for (const table of windowsOf(pairs, this.#scope.task)) {
      this.#addTable(table, input);
      if (this.#spill === undefined) this.#checkMemory();
      yield;
    }
  }
}

export function* withStates(pairs: Flow, change: (state: unknown) => unknown): Flow {
  for (const item of pairs) {
    if (!isPause(item)) for (const pair of item as unknown[][]) pair[1] = change(pair[1]);
    yield item;
  }
}
