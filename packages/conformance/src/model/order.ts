export type Order = (a: unknown, b: unknown) => number;

const KINDS: readonly ((key: unknown) => boolean)[] = [
  (key) => key === undefined,
  (key) => key === null,
  (key) => typeof key === 'boolean',
  (key) => typeof key === 'bigint' || (typeof key === 'number' && !Number.isNaN(key)),
  (key) => Number.isNaN(key),
  (key) => typeof key === 'string',
  (key) => key instanceof Date,
  (key) => key instanceof Uint8Array,
  (key) => Array.isArray(key),
];

function kindOf(key: unknown): number {
  const kind = KINDS.findIndex((test) => test(key));
  if (kind < 0) throw new Error('The model was asked to order a key that has no order');
  return kind;
}

export function naturalOrder(a: unknown, b: unknown): number {
  const byKind = kindOf(a) - kindOf(b);
  if (byKind !== 0) return byKind;
  if (a instanceof Date) return naturalOrder(a.getTime(), (b as Date).getTime());
  if (Array.isArray(a) || a instanceof Uint8Array) {
    const other = b as ArrayLike<unknown>;
    for (let i = 0; i < Math.min(a.length, other.length); i++) {
      const byElement = naturalOrder(a[i], other[i]);
      if (byElement !== 0) return byElement;
    }
    return a.length - other.length;
  }
  if ((a as number) < (b as number)) return -1;
  if ((a as number) > (b as number)) return 1;
  if (typeof a === typeof b) return 0;
  return typeof a === 'number' ? -1 : 1;
}

/** Stable in both directions. Sorts positions, since `Array.sort` would move `undefined` to the end. */
export function sorted<T>(items: readonly T[], order: (a: T, b: T) => number, ascending = true): T[] {
  const sign = ascending ? 1 : -1;
  return [...items.keys()].sort((i, j) => sign * order(items[i], items[j]) || i - j).map((i) => items[i]);
}
