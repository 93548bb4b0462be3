// A function that was captured from a built-in stays that function, though the program later puts another in its place.
import { getOrInsert } from '../collections.js';
import type { ReferenceNode } from '../graph.js';
import { load } from '../wire.js';
import { isObject, ownValue, valueAt } from './reflect.js';

const originals = new WeakMap<object, Map<PropertyKey, unknown>>();

/** Only the first function that stood at a place is kept. */
export function keepOriginal(holder: unknown, key: PropertyKey, value: unknown): void {
  if (!isObject(holder) || typeof value !== 'function') return;
  const members = getOrInsert(originals, holder, () => new Map());
  if (!members.has(key)) members.set(key, value);
}

export function originalOf(holder: unknown, key: PropertyKey): unknown {
  return originals.get(holder as object)?.get(key);
}

/** For the driver's reference to a function of JavaScript's or Node's. */
export function asOriginal(fn: Function, reference: ReferenceNode): ReferenceNode {
  const { module, path: keys } = reference;
  if (keys.length === 0 || (module.kind !== 'builtin' && module.kind !== 'global')) return reference;
  // Tasks on this thread will look in the program's own built-ins.
  const root: unknown = module.kind === 'builtin' ? load(`node:${module.name}`) : globalThis;
  const [holder, key] = [valueAt(root, keys.slice(0, -1)), keys.at(-1)!];
  // It may be another realm's.
  if (ownValue(holder, key) === fn) keepOriginal(holder, key, fn);
  return { ...reference, isOriginal: true };
}
