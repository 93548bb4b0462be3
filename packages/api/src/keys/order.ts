import { describe } from '../describe.js';
import { TsrddError } from '../errors.js';

/** Negative when `a` comes first, positive when `b` does, zero for a tie. */
export type Compare<T> = (a: T, b: T) => number;

/** The kinds of key that have a natural order, in that order. */
export const Rank = {
  undefined: 1,
  null: 2,
  boolean: 3,
  number: 4,
  string: 5,
  date: 6,
  bytes: 7,
  array: 8,
} as const;

export function rankOf(key: unknown): number {
  if (typeof key === 'string') return Rank.string;
  if (typeof key === 'number' || typeof key === 'bigint') return Rank.number;
  if (key === undefined) return Rank.undefined;
  if (key === null) return Rank.null;
  if (typeof key === 'boolean') return Rank.boolean;
  if (Array.isArray(key)) return Rank.array;
  if (key instanceof Date) return Rank.date;
  if (key instanceof Uint8Array) return Rank.bytes;
  throw new TsrddError(
    'UNORDERED_KEY',
    `${describe(key)} has no natural order. Pass a compare function, or a keyFunc that returns a string, ` +
      'a number, a date or an array of those.',
  );
}

/**
 * The natural order of keys: `undefined`, `null`, booleans, numbers and bigints, strings, dates, bytes, arrays.
 *
 * @example
 * [[2, 'a'], [1, 'b']].sort(compareKeys); // => [[1, 'b'], [2, 'a']]
 */
export function compareKeys(a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : a === b ? 0 : 1;
  if (typeof a === 'number' && typeof b === 'number') return compareNumbers(a, b);
  const rank = rankOf(a);
  const difference = rank - rankOf(b);
  if (difference !== 0) return Math.sign(difference);
  switch (rank) {
    case Rank.number:
      return (
        compareNumbers(a as bigint, b as bigint) ||
        Number(typeof a === 'bigint') - Number(typeof b === 'bigint')
      );
    case Rank.boolean:
    case Rank.date:
      return compareNumbers(Number(a), Number(b));
    case Rank.bytes:
    case Rank.array:
      return compareLists(a as unknown[], b as unknown[]);
    default:
      return 0;
  }
}

function compareNumbers(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareLists(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareKeys(a[i], b[i]);
    if (order !== 0) return order;
  }
  return Math.sign(a.length - b.length);
}
