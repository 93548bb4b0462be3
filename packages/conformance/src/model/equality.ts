import type { Pair } from './model-rdd.js';

const classes: unknown[] = [];

/** A text that two keys share exactly when they are equal. */
export function identity(key: unknown): string {
  if (typeof key === 'string') return JSON.stringify(key);
  if (typeof key === 'bigint') return `${key}n`;
  if (typeof key !== 'object' || key === null) return String(key);
  if (Array.isArray(key)) return `[${Array.from(key, identity).join()}]`;
  if (key instanceof Uint8Array) return `bytes(${key.join()})`;
  if (ArrayBuffer.isView(key)) return `${key.constructor.name}(${(key as Float64Array).join()})`;
  if (key instanceof Date) return `date(${key.getTime()})`;
  if (key instanceof RegExp) return `pattern(${identity(String(key))})`;
  if (key instanceof Map) return `map(${unordered(key)})`;
  if (key instanceof Set) return `set(${unordered(key)})`;
  const prototype: unknown = Object.getPrototypeOf(key) ?? Object.prototype;
  if (!classes.includes(prototype)) classes.push(prototype);
  const message = key instanceof Error ? identity(key.message) : '';
  return `class${classes.indexOf(prototype)}(${message}${unordered(Object.entries(key))})`;
}

function unordered(members: Iterable<unknown>): string {
  return Array.from(members, identity).sort().join();
}

/** Keys in order of first appearance, as they first appeared, each with its values in order. */
export function group(pairs: readonly Pair[]): [key: unknown, values: unknown[]][] {
  const groups = new Map<string, [unknown, unknown[]]>();
  for (const [key, value] of pairs) {
    const id = identity(key);
    if (!groups.has(id)) groups.set(id, [key, []]);
    groups.get(id)?.[1].push(value);
  }
  return [...groups.values()];
}

/** A function from a key to its values among `pairs`. */
export function index(pairs: readonly Pair[]): (key: unknown) => unknown[] {
  const groups = new Map(group(pairs).map(([key, values]) => [identity(key), values]));
  return (key) => groups.get(identity(key)) ?? [];
}
