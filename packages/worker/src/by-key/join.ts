import type { JoinType } from '@tsrdd/api/internal';
import { BlockKeys } from '@tsrdd/kernels';
import { copier, encodeValue, unlimited, type Block } from '@tsrdd/records';
import { CHUNK_SIZE, isPause, type Flow, type Pause } from '../flow/flow.js';
import { Fanout } from '../spill/fanout.js';
import { KeySampler } from '../spill/key-sampler.js';
import { CHUNK_BYTES } from '../spill/merge-runs.js';
import type { Scope } from '../task/scope.js';
import { KeyIndex } from './key-index.js';

type Inputs = readonly Iterable<Block>[];

/** So many cache misses can wait together. */
const TOUCHED_TOGETHER = 128;

/** Stands for all the results of one left record, whose matches are too many to hold, or to spill once for each. */
type Stub = [key: unknown, value: unknown, largeKey: number];

interface Joining {
  readonly scope: Scope;
  readonly type: JoinType;
  /** The right records of each key that has stubs. */
  readonly largeKeys: Iterable<Block>[];
}

/** Indexes the right input, and streams the left one past it. */
export function* join(scope: Scope, inputs: Inputs, type: JoinType): Flow {
  const joining: Joining = { scope, type, largeKeys: [] };
  for (const item of joinShare(joining, inputs)) {
    if (joining.largeKeys.length === 0 || isPause(item)) yield item;
    else yield* expandStubs(item as unknown[][], joining);
  }
}

function* joinShare(joining: Joining, inputs: Inputs, order?: number[]): Flow {
  const heavy = yield* joinInMemory(joining, inputs, order);
  if (heavy === undefined) return;
  const fanout = new Fanout(joining.scope.task, 2, heavy);
  yield* fanout.addAll(inputs);
  yield* fanout.merge((share) => (numbers) => joinShare(joining, share, numbers), order);
}

/** If the right input does not fit, yields nothing and returns its heaviest key. */
function* joinInMemory(
  { scope, type, largeKeys }: Joining,
  [left, right]: Inputs,
  order: number[] | undefined,
): Generator<unknown[] | Pause, DataView | undefined> {
  const claim = scope.task.budget.claim();
  const index = new KeyIndex(scope, type === 'anti' || type === 'intersect' ? 'keys' : 'matches');
  const pairs = new BlockKeys(scope.task.regions);
  try {
    if (!(yield* index.load([right], claim))) return index.heaviestKey();
    const probe = new Probe(
      index,
      pairs,
      type,
      order,
      index.isOneLargeKey ? largeKeys.push(right) - 1 : undefined,
    );
    for (const block of left) {
      probe.start(block);
      for (let chunk = probe.next(block); chunk.length > 0; chunk = probe.next(block)) yield chunk;
      yield;
    }
    index.table.close();
    probe.sampler.report(scope.task.counters);
    if (type === 'right' || type === 'full') yield* probe.unmatchedRight(right);
    return undefined;
  } finally {
    index.free();
    pairs.free();
    claim.release();
  }
}

function* expandStubs(results: unknown[][], { scope, largeKeys }: Joining): Flow {
  const { classes } = scope.task.codec;
  let from = 0;
  for (const [i, result] of results.entries()) {
    if (result.length === 2) continue;
    if (from < i) yield results.slice(from, i);
    from = i + 1;
    const encoded = encodeValue(result, unlimited(classes));
    const freshStub = copier<Stub>(encoded, classes);
    const perChunk = Math.min(CHUNK_SIZE, CHUNK_BYTES / encoded.length);
    for (const right of largeKeys[(result as Stub)[2]]) {
      let chunk: unknown[] = [];
      while (right.next()) {
        const [key, value] = freshStub();
        if (chunk.push([key, [value, right.pairValue()]]) < perChunk) continue;
        yield chunk;
        chunk = [];
      }
      yield chunk;
    }
  }
  yield results.slice(from);
}

class Probe {
  readonly sampler = new KeySampler();
  readonly #index: KeyIndex;
  readonly #anti: boolean;
  readonly #intersects: boolean;
  readonly #largeKey: number | undefined;
  readonly #keepsLeft: boolean;
  readonly #order: number[] | undefined;
  readonly #matched: Uint8Array;
  readonly #pairs: BlockKeys;
  /** How many of the block's records have been taken. */
  #taken = 0;
  /** The matches of the current left record that did not fit in the last chunk. */
  #at = 0;
  #end = 0;

  constructor(
    index: KeyIndex,
    pairs: BlockKeys,
    type: JoinType,
    order: number[] | undefined,
    largeKey: number | undefined,
  ) {
    this.#index = index;
    this.#pairs = pairs;
    this.#intersects = type === 'intersect';
    this.#largeKey = largeKey;
    this.#anti = type === 'anti';
    this.#keepsLeft = type === 'left' || type === 'full' || type === 'anti';
    this.#order = order;
    this.#matched = new Uint8Array(index.table.size);
  }

  start(left: Block): void {
    this.#pairs.lookUp(left, this.#index.table, false);
    this.sampler.noteAll(left, this.#pairs);
    this.#taken = 0;
  }

  /** The next results for the records of `left`. Empty at its end. Each result is decoded afresh. */
  next(left: Block): unknown[] {
    const index = this.#index;
    const { firsts } = index;
    const { count, ids, positions } = this.#pairs;
    const order = this.#order;
    const chunk: unknown[] = [];
    let at = this.#at;
    let end = this.#end;
    let bytes = 0;
    while (chunk.length < CHUNK_SIZE && bytes < CHUNK_BYTES) {
      if (at < end) {
        const right = index.seek(at++);
        bytes += left.valueEnd - left.start + right.valueEnd - right.start;
        chunk.push([left.pairKey(), [left.pairValue(), right.pairValue()]]);
        order?.push(left.sequence);
        continue;
      }
      const row = this.#taken;
      if (row === count) break;
      if (row % TOUCHED_TOGETHER === 0) index.touchMatches(ids, row, Math.min(count, row + TOUCHED_TOGETHER));
      const id = ids[row];
      left.seek(positions[this.#taken++]);
      if (id >= 0) {
        if (!index.holdsRecords) this.#matchKey(left, id, chunk);
        this.#matched[id] = 1;
        at = firsts[id];
        end = firsts[id + 1];
      } else if (this.#keepsLeft) {
        chunk.push([left.pairKey(), this.#anti ? left.pairValue() : [left.pairValue(), undefined]]);
        order?.push(left.sequence);
      }
    }
    this.#at = at;
    this.#end = end;
    return chunk;
  }

  /** For an index that has the key, but not its records. */
  #matchKey(left: Block, id: number, chunk: unknown[]): void {
    if (this.#largeKey !== undefined)
      chunk.push([left.pairKey(), left.pairValue(), this.#largeKey] satisfies Stub);
    else if (this.#intersects && this.#matched[id] === 0) chunk.push([left.pairKey(), left.pairValue()]);
    else return;
    this.#order?.push(left.sequence);
  }

  *unmatchedRight(right: Iterable<Block>): Generator<unknown[]> {
    const { holdsRecords, blocks, keyOf } = this.#index;
    if (!holdsRecords && this.#matched[0] === 1) return;
    let record = 0;
    for (const block of holdsRecords ? blocks : right) {
      const chunk: unknown[] = [];
      block.seek(0);
      do {
        if (holdsRecords && this.#matched[keyOf.items[record++]] === 1) continue;
        chunk.push([block.pairKey(), [undefined, block.pairValue()]]);
        this.#order?.push(block.sequence);
      } while (block.next());
      yield chunk;
    }
  }
}
