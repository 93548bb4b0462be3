import { describeRecord } from '../describe.js';
import { TsrddError } from '../errors.js';
import { explainOverflow } from '../stack-overflow.js';
import { Rank } from '../values/kind.js';
import { REGISTERED_TAG } from '../values/registered-types.js';
import { classify } from '../values/table.js';

/** Negative when `a` comes first, positive when `b` does, zero for a tie. */
export type Compare<T> = (a: T, b: T) => number;

/** Throws unless `key` has a natural order. */
export function rankOf(key: unknown): number {
  if (typeof key === 'string') return Rank.string;
  if (typeof key === 'number' || typeof key === 'bigint') return Rank.number;
  if (key === undefined) return Rank.undefined;
  if (key === null) return Rank.null;
  if (typeof key === 'boolean') return Rank.boolean;
  if (Array.isArray(key) && key.constructor === Array) return Rank.array;
  const kind = typeof key === 'object' ? classify(key).kind : undefined;
  if (kind?.order !== undefined) return kind.order.rank;
  throw new TsrddError(
    'UNORDERED_KEY',
    `${describeRecord(key)} has no natural order. Pass a compare function, such as (a, b) => a.size - b.size. ` +
      `A sort may instead take a keyFunc that returns a string, a number, a date or an array of those.${kind?.tag === REGISTERED_TAG ? ' Or give registerType a compare.' : ''}`,
  );
}

/** The simpler value that an object of any rank but `registered` sorts as. */
export function sortKeyOf(key: object): unknown {
  const order = classify(key).kind!.order!;
  return 'sortKey' in order ? order.sortKey(key) : undefined;
}

/**
 * The natural order of keys: `undefined`, `null`, booleans, numbers and bigints, strings, dates, bytes, arrays,
 * decimals, durations, URLs, registered types that have a `compare`, and Temporal's types.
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
    case Rank.undefined:
    case Rank.null:
      return 0;
    case Rank.boolean:
      return Number(a) - Number(b);
    case Rank.bytes:
    case Rank.array:
      try {
        return compareLists(a as unknown[], b as unknown[]);
      } catch (error) {
        throw explainOverflow(error, 'key');
      }
    case Rank.registered:
      return compareRegistered(a as object, b as object);
    default:
      return compareKeys(sortKeyOf(a as object), sortKeyOf(b as object));
  }
}

/** Different types go by their names. */
function compareRegistered(a: object, b: object): number {
  const { name, order } = classify(a).kind!;
  return compareKeys(name, classify(b).kind!.name) || ('compare' in order! ? order.compare(a, b) : 0);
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
