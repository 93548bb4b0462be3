import { BlockKeys, isCrowding } from '@tsrdd/kernels';
import { BATCH_ROWS, Layout, type Block, type BlockWriter } from '@tsrdd/records';
import type { Copies } from '@tsrdd/stage';
import type { KeyBuffer } from '../batch/key-buffer.js';
import type { PairBatch } from '../batch/pair-batch.js';
import { drain } from '../flow/drain.js';
import { asRecords, isPause, type BatchFlow, type Flow, type Stream, type Work } from '../flow/flow.js';
import { Fanout } from '../spill/fanout.js';
import { Meter } from '../spill/meter.js';
import { Packer } from '../spill/packer.js';
import type { Run } from '../spill/run.js';
import type { Claim } from '../task/budget.js';
import type { Scope } from '../task/scope.js';
import { FoldLoop } from './fold-loop.js';
import { FoldTable } from './fold-table.js';
import type { Fold } from './functions.js';
import { batchOf } from './stored-pairs.js';
import { WaitingPairs } from './waiting-pairs.js';

// The two inputs of a spill.
const STATES = 0;
const VALUES = 1;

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
  #waiting: WaitingPairs | undefined;
  /** How many values may be folded between two checks of the memory. */
  #interval = 2;
  #folded = 0;
  #nextCheck = 2;
  #spill: { fanout: Fanout; values: BlockWriter; next: number } | undefined;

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
    const packing = { packer: new Packer(scope.task), packsValues: keyed === undefined };
    const folding = new Folding(scope, fold, packing, keyed ? undefined : copies, scope.site);
    try {
      yield* keyed ? folding.#addBlocks(keyed, VALUES) : drain(stream, folding, scope);
    } finally {
      // Even after an error, since these came first, and an error of theirs must win.
      folding.#addWaiting();
      folding.#waiting?.keys.free();
    }
    folding.#table.keys.close();
    return folding;
  }

  /** Its keys and states, unless some are on disk. */
  get table(): FoldTable | undefined {
    return this.#spill === undefined ? this.#table : undefined;
  }

  addPair(key: unknown, value: unknown): void {
    if (this.#spill !== undefined) return this.#spillPair(key, value);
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

  *#addBlocks(blocks: Iterable<Block>, input: number): Work {
    const { packer, packsValues } = this.#packing;
    const unpack = input === STATES || packsValues ? (value: unknown) => packer.unpack(value) : undefined;
    const rows = new BlockKeys(this.#scope.task.regions);
    for (const block of blocks) {
      if (this.#spill !== undefined && block.layout !== Layout.columns) this.#spillBlock(block, input);
      else this.#add(batchOf(block, rows, unpack), input);
      if (this.#spill === undefined) this.#checkMemory();
      yield;
    }
    rows.free();
  }

  #add(batch: PairBatch, input: number): void {
    for (let from = 0; from < batch.length;) {
      if (this.#spill !== undefined) return this.#spillRows(batch, from, input);
      const to = Math.min(batch.length, from + this.#interval);
      const { states } = this.#table;
      const ids = this.#table.find(batch, from, to);
      if (input === VALUES) this.#loop.run(states, batch, ids, from, to);
      else for (let row = from; row < to; row++) states.set(ids[row], batch.valueAt(row));
      const hadLongKeys = batch.keys.ends[to - 1] - batch.keys.starts[from] > MOST_UNCHECKED_KEY_BYTES;
      if ((this.#folded += to - from) >= this.#nextCheck || hadLongKeys) this.#checkMemory();
      from = to;
    }
  }

  #checkMemory(): void {
    const { states, bytesHeld } = this.#table;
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
    const table = this.#table;
    const fanout = new Fanout(task, 2);
    const writer = fanout.writerFor(STATES);
    let id = 0;
    for (const batch of table.batches()) {
      for (let row = 0; row < batch.length; row++, id++) {
        writer.float(table.sequences[id] ?? id);
        writer.addPair(batch.keyAt(row), this.#packing.packer.pack(batch.valueAt(row)));
      }
    }
    writer.flush();
    this.#spill = { fanout, values: fanout.writerFor(VALUES), next: id };
    table.free();
    this.#table = new FoldTable(task, undefined);
    this.#claim.release();
  }

  #spillPair(key: unknown, value: unknown): void {
    const spill = this.#spill!;
    spill.values.float(spill.next++);
    spill.values.addPair(key, this.#packing.packer.pack(value));
  }

  #spillRows(batch: PairBatch, from: number, input: number): void {
    const spill = this.#spill!;
    const { packer, packsValues } = this.#packing;
    const writer = input === VALUES ? spill.values : spill.fanout.writerFor(STATES);
    for (let row = from; row < batch.length; row++) {
      const value = batch.valueAt(row);
      writer.float(batch.notes?.sequence?.(row) ?? spill.next++);
      writer.addPair(batch.keyAt(row), input === STATES || packsValues ? packer.pack(value) : value);
    }
    if (input === STATES) writer.flush();
  }

  /** Its pairs go to disk without being decoded. */
  #spillBlock(block: Block, input: number): void {
    const spill = this.#spill!;
    const isNumbered = block.layout === Layout.sequenced;
    spill.values.flush();
    while (block.next()) spill.fanout.add(input, block, isNumbered ? block.sequence : spill.next++);
  }

  /** Each key and its state, in order of first appearance: as batches, or as records if they were on disk. */
  *results(): BatchFlow {
    const { packer } = this.#packing;
    try {
      yield* this.#spill
        ? withStates(this.#merged(), (state) => packer.unpack(state))
        : this.#table.batches();
    } finally {
      this.free();
    }
  }

  free(): void {
    this.#table.free();
    this.#claim.release();
  }

  /** The states are packed. `order` is as for `OrderedFlow`. */
  #merged(order?: number[]): Flow {
    this.#spill!.values.flush();
    return this.#spill!.fanout.merge((share) => (numbers) => this.#resume(share, numbers!), order);
  }

  *#resume(share: readonly Run[], order: number[]): Flow {
    const folding = new Folding(this.#scope, this.fold, this.#packing);
    try {
      yield* folding.#addBlocks(share[STATES], STATES);
      yield* folding.#addBlocks(share[VALUES], VALUES);
      if (folding.#spill !== undefined) return yield* folding.#merged(order);
      const table = folding.#table;
      let id = 0;
      for (const pairs of withStates(asRecords(table.batches()), (state) =>
        this.#packing.packer.pack(state),
      )) {
        order.push(...table.sequences.slice(id, (id += (pairs as unknown[]).length)));
        yield pairs;
      }
    } finally {
      folding.free();
    }
  }
}

function* withStates(pairs: Flow, change: (state: unknown) => unknown): Flow {
  for (const item of pairs) {
    if (!isPause(item)) for (const pair of item as unknown[][]) pair[1] = change(pair[1]);
    yield item;
  }
}

/** The reduce side of a shuffle, or a fold that needs none. */
export function* combine(scope: Scope, stream: Stream, fold: Fold, copies?: Copies): BatchFlow {
  const results = (yield* Folding.of(scope, stream, fold, copies)).results();
  yield* fold.finish === undefined ? results : withStates(asRecords(results), fold.finish);
}
