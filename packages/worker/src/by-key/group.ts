import type { Block } from '@tsrdd/records';
import { CHUNK_SIZE, type Flow } from '../flow/flow.js';
import { Fanout } from '../spill/fanout.js';
import type { Scope } from '../task/scope.js';
import { KeyIndex } from './key-index.js';

/** `groupByKey`; or, with `nested`, `cogroup`, which gives each key one array for each input. */
export function* group(
  scope: Scope,
  inputs: readonly Iterable<Block>[],
  nested: boolean,
  order?: number[],
): Flow {
  const heavy = yield* groupInMemory(scope, inputs, nested, order);
  if (heavy === undefined) return;
  const fanout = new Fanout(scope.task, inputs.length, heavy);
  yield* fanout.addAll(inputs);
  yield* fanout.merge((share) => (numbers) => group(scope, share, nested, numbers), order);
}

/** If the inputs do not fit, yields nothing and returns their heaviest key. */
function* groupInMemory(
  scope: Scope,
  inputs: readonly Iterable<Block>[],
  nested: boolean,
  order: number[] | undefined,
): Generator<unknown[] | undefined | Promise<void>, DataView | undefined> {
  const claim = scope.task.budget.claim();
  const index = new KeyIndex(scope, 'groups');
  try {
    if (!(yield* index.load(inputs, claim))) return index.heaviestKey();
    index.table.close();
    for (let id = 0; id < index.table.size;) {
      const chunk = groupsFrom(index, id, nested ? inputs.length : 0, order);
      id += chunk.length;
      yield chunk;
    }
    return undefined;
  } finally {
    index.free();
    claim.release();
  }
}

/** The groups from key `start` on, until they hold a chunk's worth of values. */
function groupsFrom(index: KeyIndex, start: number, inputs: number, order: number[] | undefined): unknown[] {
  const { firsts } = index;
  const chunk: unknown[] = [];
  const enough = firsts[start] + 2 * CHUNK_SIZE;
  index.touch(firsts[start], enough);
  for (let id = start; id < index.table.size && firsts[id] < enough; id++) {
    const from = firsts[id];
    const to = firsts[id + 1];
    const first = index.seek(from);
    order?.push(first.sequence);
    chunk.push([
      first.pairKey(),
      inputs === 0 ? values(index, from, to) : valuesByInput(index, from, to, inputs),
    ]);
  }
  return chunk;
}

function values(index: KeyIndex, from: number, to: number): unknown[] {
  const all: unknown[] = [];
  for (let at = from; at < to; at++) all.push(index.seek(at).pairValue());
  return all;
}

function valuesByInput(index: KeyIndex, from: number, to: number, inputs: number): unknown[][] {
  const groups: unknown[][] = [];
  for (let input = 0; input < inputs; input++) groups.push([]);
  for (let at = from; at < to; at++)
    groups[index.inputOf[index.places[2 * at]]].push(index.seek(at).pairValue());
  return groups;
}
