// The weak collections in which packages keep notes on their objects. They cannot be listed, but a copy needs only
// the entries whose keys travel with it.
import type { WeakNode } from '../graph.js';
import { types } from '../runtime/node.js';
import { sourceOf } from '../runtime/reflect.js';
import { keysByThis, type WeakCollection } from '../weak-fields.js';
import { ancestryOf } from './instances.js';
import type { Visit } from './path.js';
import type { Walk } from './walk.js';

/** A collection, and the node to which its entries go. */
export interface WeakEntries {
  readonly visit: Visit;
  readonly node: WeakNode;
  /** The keys that have been dealt with. */
  readonly seen: Set<unknown>;
}

export function weakEntries(visit: Visit, into: WeakNode['into']): WeakEntries {
  const values = types.isWeakMap(visit.value) ? [] : undefined;
  return { visit, node: { kind: 'weak', keys: [], values, into }, seen: new Set() };
}

/** Undefined for anything else, and for one of the program's whose keys may be records. */
export function describeWeak(walk: Walk, visit: Visit): WeakNode | undefined {
  const collection = visit.value as WeakCollection;
  if (!types.isWeakMap(collection) && !types.isWeakSet(collection)) return undefined;
  const { identities } = walk;
  const user = visit.from?.value;
  const isField =
    visit.edge === 'variable' &&
    identities.isClass((user as Function).prototype) &&
    keysByThis(sourceOf(user as Function), visit.key as string);
  const isStatic = visit.edge === 'variable' && collection.has(user as object);
  if (!isField && !isStatic && !isPackagesOwn(walk, visit)) return undefined;
  if (isField) {
    const others = identities.weakFields.get(user as Function)?.filter(([name]) => name !== visit.key) ?? [];
    identities.weakFields.set(user as Function, [...others, [visit.key as string, collection]]);
  }
  // A static field is made anew for each task, with its class's other state.
  walk.weak.push(weakEntries(visit, isField ? identities.numberOf(collection) : undefined));
  return walk.weak.at(-1)!.node;
}

/** Adds the entries for the keys met so far. Whether there were any, whose values may lead to more keys. */
export function addWeakEntries(walk: Walk): boolean {
  const found = walk.weak.map((entries) => newKeys(entries, walk.links.keys()));
  found.forEach((keys, i) => addEntries(walk, walk.weak[i], keys));
  return found.some((keys) => keys.length > 0);
}

/** Those of `candidates` that the collection has, each only once. */
export function newKeys({ visit, seen }: WeakEntries, candidates: Iterable<unknown>): object[] {
  const collection = visit.value as WeakCollection;
  const keys: object[] = [];
  for (const key of candidates as Iterable<object>) if (collection.has(key) && !seen.has(key)) keys.push(key);
  for (const key of keys) seen.add(key);
  return keys;
}

export function addEntries(walk: Walk, { visit, node }: WeakEntries, keys: readonly object[]): void {
  for (const key of keys) {
    node.keys.push(walk.slot(key, visit, 'part', 'a key'));
    node.values?.push(
      walk.exposedSlot((visit.value as WeakMap<object, unknown>).get(key), visit, 'part', 'a value in it'),
    );
  }
}

/** Whether an instance of a package's holds the value, or the last function on the way to it is a package's. */
function isPackagesOwn(walk: Walk, visit: Visit): boolean {
  const holder = visit.edge === 'field' ? visit.from!.value : undefined;
  if (typeof holder === 'object' && ancestryOf(walk, Object.getPrototypeOf(holder)).foreign) return true;
  let user = visit.from;
  while (user && typeof user.value !== 'function') user = user.from;
  return walk.functions.findLast((entry) => entry.visit.value === user?.value)?.isProgram === false;
}
