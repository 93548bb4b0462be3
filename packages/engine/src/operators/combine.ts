import { Layout, type Block } from '../codec/block.js';
import type { BlockWriter } from '../codec/block-writer.js';
import { Decoder } from '../codec/decoder.js';
import { cloneValue } from '../codec/values.js';
import { KeyTable } from '../keys/key-table.js';
import { Fanout } from '../spill/fanout.js';
import type { Run } from '../spill/run.js';
import { estimateSize, type Claim } from '../task/budget.js';
import { drain } from '../task/drain.js';
import { CHUNK_SIZE, type Flow, type Stream, type Work } from '../task/flow.js';
import { promised } from '../task/fuse.js';
import type { Scope } from '../task/scope.js';
import type { Fold } from './folds.js';

// The two inputs of a spill.
const STATES = 0;
const VALUES = 1;

const LONGEST_CHECK_INTERVAL = 8192;
const SAMPLED_STATES = 6;

/** How many keys the last task of each operation met, which saves the next one from growing its table. */
const lastSizes = new WeakMap<object, number>();

/**
 * Folds values by key, on either side of a shuffle.
 *
 * Over budget, it moves every state to disk, and sends the remaining values after them unfolded. Each key then
 * resumes from its own state, so the functions see exactly the calls that they would have seen in memory.
 */
class Folding {
  readonly #scope: Scope;
  readonly #fold: Fold;
  readonly #claim: Claim;
  #table: KeyTable;
  #states: unknown[] = [];
  /** The keys that their canonical bytes cannot give back. */
  readonly #originalKeys = new Map<number, unknown>();
  /** Each key's sequence number, when the input is itself a spill. Otherwise the key's number serves. */
  readonly #sequences: number[] | undefined;
  #checkInterval = 2;
  #untilCheck = 2;
  #spill: { fanout: Fanout; values: BlockWriter; next: number } | undefined;

  constructor(scope: Scope, fold: Fold, readsSpill = false) {
    this.#scope = scope;
    this.#fold = fold;
    this.#claim = scope.task.budget.claim();
    this.#table = new KeyTable(scope.task.codec, readsSpill ? 0 : lastSizes.get(scope.site));
    this.#sequences = readsSpill ? [] : undefined;
  }

  *load(stream: Stream): Work {
    if (stream.keyed === undefined) yield* drain(stream, this, this.#scope);
    else yield* this.#loadBlocks(stream.keyed, VALUES);
    lastSizes.set(this.#scope.site, this.#table.size);
  }

  addPair(key: unknown, value: unknown): void {
    if (this.#spill !== undefined) return this.#spillPair(key, value);
    const states = this.#states;
    const id = this.#table.add(key);
    const { create, add } = this.#fold;
    if (id < states.length) {
      states[id] = add(states[id], value);
    } else {
      if (!this.#table.faithful) this.#originalKeys.set(id, cloneValue(key, this.#scope.task.codec));
      states.push(create(value));
    }
    if (--this.#untilCheck === 0) this.#checkMemory(id);
  }

  #spillPair(key: unknown, value: unknown): void {
    const spill = this.#spill!;
    spill.values.float(spill.next++);
    spill.values.addPair(key, value);
  }

  *#loadBlocks(blocks: Iterable<Block>, input: number): Work {
    for (const block of blocks) {
      this.#addBlock(block, input);
      yield;
    }
  }

  #addBlock(block: Block, input: number): void {
    const { create, add } = this.#fold;
    while (this.#spill === undefined) {
      if (!block.next()) return;
      const states = this.#states;
      const id = this.#table.find(block.view, block.keyStart, block.keyEnd, true);
      const value = block.pairValue();
      if (id < states.length) {
        states[id] = add(states[id], value);
      } else {
        if (block.hasOriginalKey) this.#originalKeys.set(id, block.pairKey());
        this.#sequences?.push(block.sequence);
        states.push(input === STATES ? value : create(value));
      }
      if (--this.#untilCheck === 0) this.#checkMemory(id);
    }
    const spill = this.#spill;
    const numbered = block.layout === Layout.sequenced;
    while (block.next()) spill.fanout.add(input, block, numbered ? block.sequence : spill.next++);
  }

  #checkMemory(latest: number): void {
    const states = this.#states;
    let sampled = 0;
    for (let i = 0; i < SAMPLED_STATES; i++)
      sampled += estimateSize(states[(Math.random() * states.length) | 0]);
    // The latest state is likely that of a frequent key, and so the largest.
    const stateBytes = Math.max((states.length * sampled) / SAMPLED_STATES, estimateSize(states[latest]));
    const bytes = this.#table.bytesHeld + stateBytes + 128 * this.#originalKeys.size;
    if (!this.#claim.fits(bytes) && states.length > 1) this.#startSpilling();
    this.#untilCheck = this.#checkInterval = Math.min(
      LONGEST_CHECK_INTERVAL,
      Math.ceil(1.5 * this.#checkInterval),
    );
  }

  #startSpilling(): void {
    const fanout = new Fanout(this.#scope.task, 2);
    const writer = fanout.writerFor(STATES);
    const size = this.#states.length;
    for (let from = 0; from < size; from += CHUNK_SIZE) {
      this.#pairsFrom(from).forEach(([key, state], i) => {
        writer.float(this.#sequences?.[from + i] ?? from + i);
        writer.addPair(key, state);
      });
    }
    writer.flush();
    this.#spill = { fanout, values: fanout.writerFor(VALUES), next: size };
    this.#table = new KeyTable(this.#scope.task.codec);
    this.#states = [];
    this.#originalKeys.clear();
    this.#claim.release();
  }

  #pairsFrom(from: number): [unknown, unknown][] {
    const table = this.#table;
    const states = this.#states;
    const originals = this.#originalKeys.size > 0 ? this.#originalKeys : undefined;
    const to = Math.min(states.length, from + CHUNK_SIZE);
    const base = table.startOf(from);
    const keys = new Decoder(
      table.keyBytes.subarray(base, table.startOf(to)),
      this.#scope.task.codec.classes,
    );
    const pairs: [unknown, unknown][] = [];
    for (let id = from; id < to; id++) {
      const state = states[id];
      if (typeof state === 'object' && state instanceof Promise) throw promised(state);
      keys.position = table.startOf(id) - base;
      pairs.push([originals?.has(id) ? originals.get(id) : keys.value(), state]);
    }
    return pairs;
  }

  /** Each key and its state, in order of first appearance. */
  *results(order?: number[]): Flow {
    try {
      if (this.#spill !== undefined) {
        this.#spill.values.flush();
        yield* this.#spill.fanout.merge((share) => (numbers) => this.#resume(share, numbers), order);
      }
      for (let from = 0; from < this.#states.length; from += CHUNK_SIZE) {
        order?.push(...this.#sequences!.slice(from, from + CHUNK_SIZE));
        yield this.#pairsFrom(from);
      }
    } finally {
      this.#claim.release();
    }
  }

  *#resume(share: readonly Run[], order: number[] | undefined): Flow {
    const folding = new Folding(this.#scope, this.#fold, true);
    yield* folding.#loadBlocks(share[STATES], STATES);
    yield* folding.#loadBlocks(share[VALUES], VALUES);
    yield* folding.results(order);
  }
}

export function* combine(scope: Scope, stream: Stream, fold: Fold): Flow {
  const folding = new Folding(scope, fold);
  yield* folding.load(stream);
  const { finish } = fold;
  for (const item of folding.results()) {
    if (finish !== undefined && Array.isArray(item)) {
      for (const pair of item as unknown[][]) pair[1] = finish(pair[1]);
    }
    yield item;
  }
}
