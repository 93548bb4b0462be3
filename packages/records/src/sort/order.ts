import { compareKeys, TsrddError, type Compare, type Origin } from '@tsrdd/api';
import { describe, formatOrigin } from '@tsrdd/api/internal';

/** The operation that compares, and how it gives a warning. */
export interface Comparer {
  readonly origin: Origin;
  readonly warn: (message: string) => void;
}

/** How deep within two values an infinity is looked for. */
const DEEPEST_INFINITY = 4;

/** The user's comparison, checked, or else the natural order. `comparer` is warned if it returns NaN. */
export function comparison(
  compare: Compare<unknown> | undefined,
  ascending = true,
  comparer?: Comparer,
): Compare<unknown> {
  if (compare === undefined) return ascending ? compareKeys : (a, b) => compareKeys(b, a);
  const doubt = (order: unknown, a: unknown, b: unknown): number => {
    if (typeof order !== 'number')
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `compare must return a number (negative, zero or positive), but returned ${describe(order)}.`,
      );
    if (comparer !== undefined && !areEqualInfinities(compare, a, b)) {
      comparer.warn(
        `${formatOrigin(comparer.origin)}: compare returned NaN, so the result may have the wrong values, or the ` +
          'wrong order. A subtraction gives NaN for NaN, undefined and most text. Filter such values out, or replace them.',
      );
      comparer = undefined;
    }
    return order;
  };
  return (a, b) => {
    const order: unknown = ascending ? compare(a, b) : compare(b, a);
    return typeof order === 'number' && !Number.isNaN(order) ? order : doubt(order, a, b);
  };
}

/**
 * `Infinity - Infinity` is NaN too, but is a true tie. Each value then gives NaN against itself, and the infinity
 * is in both values, or in the function, as in `(a.due ?? Infinity) - (b.due ?? Infinity)`.
 */
function areEqualInfinities(compare: Compare<unknown>, a: unknown, b: unknown): boolean {
  return (
    (shareInfinity(a, b, DEEPEST_INFINITY) || /infinity/i.test(compare.toString())) &&
    Number.isNaN(compare(a, a)) &&
    Number.isNaN(compare(b, b))
  );
}

function shareInfinity(a: unknown, b: unknown, depth: number): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b && (a === Infinity || a === -Infinity);
  if (a === null || b === null || depth === 0) return false;
  return Object.entries(a).some(([key, part]) => shareInfinity(part, Reflect.get(b, key), depth - 1));
}
