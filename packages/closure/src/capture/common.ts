// Finds the objects that several steps captured in the same state, of which a task makes one copy between them.
import { getOrInsert, reachable } from '../collections.js';
import { isLink, type Graph, type GraphNode, type Link } from '../graph.js';
import { decode } from '../wire.js';
import type { Capture } from './capture.js';

/** For each capture: by node index, a number that the nodes which stand for one object have in common. */
export function commonObjects(captures: readonly Capture[]): (Map<number, number> | undefined)[] {
  if (captures.length < 2) return [];
  const sides = captures.map((capture) => new Side(capture));
  // The largest is only looked up in, so that one large capture costs nothing here.
  const [largest, ...others] = sides.toSorted((a, b) => b.capture.links.size - a.capture.links.size);
  const holders = new Map<unknown, Side>();
  let count = 0;
  for (const side of others) {
    const seeds = new Map<Side, Pair[]>();
    for (const [value, [index]] of side.capture.links) {
      if (typeof value !== 'object' && !side.capture.exposed.has(index)) continue;
      for (const holder of [holders.get(value), largest.capture.links.has(value) ? largest : undefined]) {
        if (holder) getOrInsert(seeds, holder, () => []).push([holder.capture.links.get(value)![0], index]);
      }
      holders.set(value, side);
    }
    for (const [holder, pairs] of seeds) {
      for (const [theirs, ours] of equalPairs(holder, side, pairs)) {
        if (side.numbers.has(ours) || !holder.isShareable(theirs) || !side.isShareable(ours)) continue;
        side.numbers.set(
          ours,
          getOrInsert(holder.numbers, theirs, () => count++),
        );
      }
    }
  }
  return sides.map(({ numbers }) => (numbers.size > 0 ? numbers : undefined));
}

type Pair = readonly [number, number];

class Side {
  readonly capture: Capture;
  readonly numbers = new Map<number, number>();
  #nodes: readonly GraphNode[] | undefined;
  #values: unknown[] | undefined;

  constructor(capture: Capture) {
    this.capture = capture;
  }

  node(index: number): GraphNode {
    return (this.#nodes ??= decode<Graph>(this.capture.encoded!.bytes).nodes)[index];
  }

  /** Undefined for a node that stands for no value of the program's. */
  value(index: number): unknown {
    if (!this.#values) {
      this.#values = [];
      for (const [value, [at]] of this.capture.links) this.#values[at] = value;
    }
    return this.#values[index];
  }

  /** A step's own function is not: the steps that run one function keep their variables apart. */
  isShareable(index: number): boolean {
    const node = this.node(index);
    if (node.kind === 'function') return index > 0 && node.mutable === true && !node.class;
    return index > 0 && /^(?:data|bound|weak)$/.test(node.kind);
  }
}

/** Those of `seeds`, and of the pairs that they lead to, from which no difference can be reached. */
function equalPairs(a: Side, b: Side, seeds: readonly Pair[]): Pair[] {
  const pairs = new Map<number, { readonly theirs: number; readonly users: number[] }>();
  for (const [theirs, ours] of seeds) pairs.set(ours, { theirs, users: [] });
  const unequal = new Set<number>();
  for (const [ours, { theirs }] of pairs) {
    const follow = ([x]: Link, [y]: Link): boolean => {
      const pair = getOrInsert(pairs, y, () => ({ theirs: x, users: [] }));
      pair.users.push(ours);
      return pair.theirs === x;
    };
    const node = b.node(ours);
    // Each step counts into an accumulator of its own.
    const isAccumulator = node.kind === 'handle' && node.handle.kind === 'accumulator';
    // A class is one for the whole context, whatever state a capture gives it.
    const isClass = node.kind === 'function' && node.class !== undefined;
    const isSame = !isAccumulator && a.value(theirs) === b.value(ours);
    if (!isSame || !(isClass || isAlike(a.node(theirs), node, follow))) unequal.add(ours);
  }
  const differing = reachable(unequal, (ours) => pairs.get(ours)!.users);
  return [...pairs].flatMap(([ours, { theirs }]): Pair[] => (differing.has(ours) ? [] : [[theirs, ours]]));
}

/** The fields of nodes that hold one slot. Any other array is a list. */
const SLOT_FIELDS = /^(?:prototype|of|owner|key|value|target|receiver)$/;

function isAlike(a: unknown, b: unknown, follow: (a: Link, b: Link) => boolean, isSlot = false): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b);
  if (ArrayBuffer.isView(a))
    return ArrayBuffer.isView(b) && Buffer.compare(a as Uint8Array, b as Uint8Array) === 0;
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    if (isSlot && isLink(a as never) && a.length === 1 && typeof a[0] === 'number')
      return follow(a as never, b as never);
    return a.every((item, i) => isAlike(item, b[i], follow, true));
  }
  // `mutable` says how a function is used, and nothing of its state.
  const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  keys.delete('mutable');
  return [...keys].every((key) =>
    isAlike(Reflect.get(a, key), Reflect.get(b, key), follow, SLOT_FIELDS.test(key)),
  );
}
