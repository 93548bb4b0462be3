// `flatMapGroups` is a sort. Each value is ranked by where its key first appeared, and then by `sortBy`.
import { TsrddError } from '@tsrdd/api';
import { describe, type Shipped } from '@tsrdd/api/internal';
import { BlockKeys, isCrowding, KeyTable } from '@tsrdd/kernels';
import { Block, BlockWriter, Layout, unlimited } from '@tsrdd/records';
import { promised } from '@tsrdd/stage';
import { isPause, type Flow } from '../flow/flow.js';
import { attributed } from '../narrow/partition-functions.js';
import { Fanout } from '../spill/fanout.js';
import type { Scope, UserFunction } from '../task/scope.js';
import { sortBlocks } from './sort.js';

/** A key has the rank `[first]`, which sorts just before those of its values: `[first, sortBy(value)]`. */
type Ranked = [rank: unknown[], keyOrValue: unknown];

export function* streamGroups(
  scope: Scope,
  input: Iterable<Block>,
  functions: { readonly fn: Shipped; readonly sortBy?: Shipped },
): Flow {
  const fn = scope.copyOf(functions.fn);
  const ranked = rank(scope, input, functions.sortBy && scope.copyOf(functions.sortBy));
  const sorted = sortBlocks(scope, ranked, { ascending: true });
  try {
    let next = sorted.next();
    for (; !next.done && isPause(next.value); next = sorted.next()) yield next.value;
    const first = next.done ? [] : (next.value as Ranked[]);
    yield attributed(results(new Cursor(first, sorted, scope), fn), scope);
  } finally {
    sorted.return();
  }
}

/** Ranks the keys that fit in memory as they come, and the others afterwards, a share at a time. */
function* rank(scope: Scope, input: Iterable<Block>, sortBy: UserFunction | undefined): Generator<Block> {
  const { task } = scope;
  const later = new Fanout(task, 1);
  yield* rankWhatFits(scope, input, sortBy, later);
  for (const [share] of later.takeShares()) yield* rank(scope, share, sortBy);
}

function* rankWhatFits(
  { task }: Scope,
  input: Iterable<Block>,
  sortBy: UserFunction | undefined,
  later: Fanout,
): Generator<Block> {
  const { classes, fields } = task.codec;
  const ready: Block[] = [];
  const emit = (bytes: Uint8Array): void => void ready.push(new Block(Buffer.from(bytes), classes));
  const writer = new BlockWriter(unlimited(classes, fields), { layout: Layout.keyed, emit });
  const table = new KeyTable(task.regions);
  const firsts: number[] = [];
  const pairs = new BlockKeys(task.regions);
  const claim = task.budget.claim();
  let [hasRoom, count] = [true, 0];
  try {
    for (const block of input) {
      pairs.lookUp(block, table, hasRoom);
      for (let i = 0; i < pairs.count; i++) {
        const id = pairs.ids[i];
        block.seek(pairs.positions[i]);
        const sequence = block.layout === Layout.sequenced ? block.sequence : count++;
        if (id < 0) {
          later.add(0, block, sequence);
          continue;
        }
        if (id === firsts.length) {
          firsts.push(sequence);
          writer.addPair([sequence], block.pairKey());
        }
        writer.addPair([firsts[id], sortBy === undefined ? 0 : sortBy(block.pairValue())], block.pairValue());
      }
      const bytes = table.bytesHeld + 8 * table.size;
      // Half is left for the sort.
      hasRoom &&= claim.fits(bytes) && bytes <= task.budget.limit / 2 && !isCrowding(bytes);
      task.checkCancelled();
      yield* ready.splice(0);
    }
    writer.flush();
    yield* ready;
  } finally {
    table.free();
    pairs.free();
    claim.release();
  }
}

/** A place in the sorted keys and values. */
class Cursor {
  readonly #rest: Flow;
  readonly #scope: Scope;
  #chunk: Ranked[];
  #at = 0;

  constructor(first: Ranked[], rest: Flow, scope: Scope) {
    this.#chunk = first;
    this.#rest = rest;
    this.#scope = scope;
  }

  get at(): 'key' | 'value' | 'end' {
    while (this.#at === this.#chunk.length) if (!this.#readChunk()) return 'end';
    return this.#chunk[this.#at][0].length === 1 ? 'key' : 'value';
  }

  take(): unknown {
    return this.#chunk[this.#at++][1];
  }

  #readChunk(): boolean {
    const { task } = this.#scope;
    try {
      task.checkCancelled();
      const { done, value } = this.#rest.next();
      if (!isPause(value as Ranked[] | undefined)) [this.#chunk, this.#at] = [value as Ranked[], 0];
      return !done;
    } catch (error) {
      // The function may catch it, and the group must not then seem to have ended.
      throw (task.fault = this.#scope.fail(error));
    }
  }
}

function* results(cursor: Cursor, fn: UserFunction): Generator<unknown> {
  while (cursor.at === 'key') {
    const key = cursor.take();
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
    `the function must return an array or other iterable, not ${describe(returned)}.`,
  );
}

function readTooLate(key: unknown): TsrddError {
  return new TsrddError(
    'INVALID_ARGUMENT',
    `the values of key ${describe(key)} were read after their group had ended. Copy them first, with [...values].`,
  );
}
