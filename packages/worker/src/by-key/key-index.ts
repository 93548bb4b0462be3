import { TsrddError } from '@tsrdd/api';
import { describe, formatBytes } from '@tsrdd/api/internal';
import { BlockKeys, isCrowding, KeyTable } from '@tsrdd/kernels';
import { IntList, type Block } from '@tsrdd/records';
import type { Work } from '../flow/flow.js';
import { KeySampler } from '../spill/key-sampler.js';
import type { Claim } from '../task/budget.js';
import type { Scope } from '../task/scope.js';

/** A group of this size is allowed under any budget. */
const SMALLEST_GROUP_LIMIT = 8 * 2 ** 20;
const LARGEST_GROUP_LIMIT = 2 ** 30;
/** A join reads the records of one key again from disk only if they take more than this. */
const SMALLEST_STREAMED_KEY = 64 * 1024;

/** What an index is for: whole `groups`; `matches`, which can be read again if one key has too many; or only `keys`. */
type Purpose = 'groups' | 'matches' | 'keys';

/** Finds the records of each key in blocks, without decoding or moving them. */
export class KeyIndex {
  readonly table: KeyTable;
  readonly blocks: Block[] = [];
  /** Which input each block came from. */
  readonly inputOf: number[] = [];
  /** The key of each record, in input order. */
  readonly keyOf = new IntList();
  /** The records of key `id` are those from `firsts[id]` up to `firsts[id + 1]`, in input order. */
  firsts = new Int32Array(0);
  /** For each of those records, its block's number and its position there. */
  places = new Int32Array(0);
  /** If not, only the table of keys is built. */
  holdsRecords: boolean;
  readonly #scope: Scope;
  readonly #purpose: Purpose;
  readonly #pairs: BlockKeys;
  readonly #positions = new IntList();
  readonly #sampler = new KeySampler();
  #bytes = 0;

  constructor(scope: Scope, purpose: Purpose) {
    this.#scope = scope;
    this.#purpose = purpose;
    this.holdsRecords = purpose !== 'keys';
    this.table = new KeyTable(scope.task.regions, scope.site);
    this.#pairs = new BlockKeys(scope.task.regions);
  }

  /** Indexes the inputs, or returns false if they must be split first. */
  *load(inputs: readonly Iterable<Block>[], claim: Claim): Work<boolean> {
    const { table } = this;
    for (const [input, blocks] of inputs.entries()) {
      for (const block of blocks) {
        this.#pairs.lookUp(block, table, true);
        if (this.holdsRecords) this.#add(input, block);
        // A block's text doubles its size.
        const fits = claim.fits(2 * this.#bytes + 20 * this.keyOf.length + table.bytesHeld);
        if (table.size > 1 && (!fits || this.isOneLargeKey || isCrowding(table.bytesHeld))) return false;
        if (!fits && this.#purpose === 'groups') this.#checkGroup(block);
        else if (!fits && this.#bytes > SMALLEST_STREAMED_KEY) this.#forgetRecords();
        yield;
      }
    }
    this.#sampler.report(this.#scope.task.counters);
    this.#arrange();
    return true;
  }

  /** Its input is one key's matches, and too many to hold. */
  get isOneLargeKey(): boolean {
    return this.#purpose === 'matches' && !this.holdsRecords;
  }

  /** The bytes of the key that has the most records so far. */
  heaviestKey(): DataView {
    const { table, keyOf } = this;
    const counts = new Int32Array(table.size);
    let heaviest = 0;
    for (const id of keyOf.items.subarray(0, keyOf.length))
      if (++counts[id] > counts[heaviest]) heaviest = id;
    const { bytes, starts, ends } = table.keys();
    return new DataView(new Uint8Array(bytes.subarray(starts[heaviest], ends[heaviest])).buffer);
  }

  free(): void {
    this.table.free();
    this.#pairs.free();
  }

  #forgetRecords(): void {
    this.holdsRecords = false;
    this.#bytes = this.blocks.length = this.inputOf.length = this.keyOf.length = this.#positions.length = 0;
  }

  #add(input: number, block: Block): void {
    const { count, ids, positions } = this.#pairs;
    this.blocks.push(block);
    this.inputOf.push(input);
    this.#bytes += block.bytes.length;
    this.keyOf.append(ids.subarray(0, count));
    this.#positions.append(positions.subarray(0, count));
    this.#sampler.noteAll(block, this.#pairs);
  }

  #checkGroup(block: Block): void {
    const memory = 2 * this.#scope.task.budget.limit;
    const limit = Math.min(LARGEST_GROUP_LIMIT, Math.max(SMALLEST_GROUP_LIMIT, memory));
    if (this.#bytes + 8 * this.keyOf.length <= limit) return;
    block.seek(0);
    throw new TsrddError(
      'GROUP_TOO_LARGE',
      `the records of key ${describe(block.pairKey())} take more than ${formatBytes(limit)}, and must be in ` +
        'memory together. Stream them with flatMapGroups, or fold them as they come with reduceByKey or ' +
        `aggregateByKey.${limit < LARGEST_GROUP_LIMIT ? ' Or raise the memory option.' : ''}`,
    );
  }

  /** A counting sort of the records by key. */
  #arrange(): void {
    const count = this.keyOf.length;
    const keyOf = this.keyOf.items;
    const positions = this.#positions.items;
    // Shifted by one, so that placing the records leaves each key's start in its own slot.
    const firsts = new Int32Array(this.table.size + 2);
    for (let i = 0; i < count; i++) firsts[keyOf[i] + 2]++;
    for (let id = 2; id < firsts.length; id++) firsts[id] += firsts[id - 1];
    const places = new Int32Array(2 * count);
    let block = -1;
    for (let i = 0; i < count; i++) {
      const position = positions[i];
      if (position === 0) block++;
      const at = 2 * firsts[keyOf[i] + 1]++;
      places[at] = block;
      places[at + 1] = position;
    }
    this.firsts = firsts;
    this.places = places;
  }

  /** Touches the first record of some keys. */
  touchMatches(ids: Int32Array, from: number, to: number): void {
    const { firsts, places, blocks } = this;
    if (places.length === 0) return;
    for (let i = from; i < to; i++) {
      const at = 2 * firsts[Math.max(0, ids[i])];
      blocks[places[at]].touch(places[at + 1]);
    }
  }

  touch(from: number, to: number): void {
    const { places, blocks } = this;
    for (let at = 2 * from; at < Math.min(2 * to, places.length); at += 2)
      blocks[places[at]].touch(places[at + 1]);
  }

  /** The block of record `at`, with its cursor there. */
  seek(at: number): Block {
    const block = this.blocks[this.places[2 * at]];
    block.seek(this.places[2 * at + 1]);
    return block;
  }
}
