// The states of `topByKey`: each key's list of its greatest values so far.
import { DEEPEST_TYPE, leavesIn, mapLeaves, mapTree, MOST_LEAVES, type ValueType } from '@tsrdd/records';

/** A list of up to this many is always in order, and can lie in columns. A longer one is sorted now and then. */
export const LONGEST_SHORT_LIST = 12;

/** The type of a list of each length from 1 to `n`, of values of type `value`. Undefined if they cannot lie in columns. */
export function topListTypes(n: number, value: ValueType): ValueType[] | undefined {
  const depth = mapTree(value, {
    leaf: (): number => 0,
    array: (elements) => 1 + Math.max(0, ...elements),
    object: (fields) => 1 + Math.max(0, ...fields.map(([, field]) => field)),
  });
  if (n === 0 || n > LONGEST_SHORT_LIST) return undefined;
  if (depth >= DEEPEST_TYPE || n * leavesIn(value).length > MOST_LEAVES) return undefined;
  // A state outlives the input, so it holds text as a string.
  const item = mapLeaves(value, (leaf) => (leaf === 'text' ? 'primitive' : leaf));
  return Array.from({ length: n }, (_, i) => Array.from({ length: i + 1 }, () => item));
}
