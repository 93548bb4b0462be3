import { asKeys, foldGroups } from './by-key.js';
import { group, index } from './equality.js';
import { naturalOrder, sorted, type Order } from './order.js';
import { takeSample } from './sampling.js';
import { copy, recordsOf, times, type Fn, type Pairs, type ModelRdd } from './model-rdd.js';

/** An action's rejection. Only its code is compared. */
export class ModelFailure extends Error {
  readonly code = 'EMPTY_RDD';
}

function firstOf<T>(records: readonly T[]): T {
  if (records.length === 0) throw new ModelFailure();
  return records[0];
}

/** Folds from the first item. The result is a list of one, or of none if there were none. */
function merged(items: readonly unknown[], fn: Fn): unknown[] {
  return items.length === 0 ? [] : [items.reduce((a, b) => fn(a, b))];
}

/** What is left for the driver, of one result or none for each partition. */
function mergeInTree(results: unknown[][], fn: Fn, depth: number): unknown[] {
  let scale = 2;
  while (scale ** depth < results.length) scale++;
  let level = results;
  while (level.length > scale + Math.ceil(level.length / scale)) {
    const below = level;
    level = times(Math.ceil(below.length / scale), (i) =>
      merged(below.slice(i * scale, (i + 1) * scale).flat(), fn),
    );
  }
  return level.flat();
}

function treeReduce(input: ModelRdd, fn: Fn, depth = 2): unknown {
  const results = input.partitions.map((records) => merged(records, fn));
  return firstOf(merged(mergeInTree(results, fn, depth), fn));
}

function treeAggregate(input: ModelRdd, zero: unknown, add: Fn, merge: Fn, depth = 2): unknown {
  const results = input.partitions.map((records) => merged([copy(zero), ...records], add));
  return firstOf(merged([copy(zero), ...mergeInTree(results, merge, depth)], merge));
}

function takeOrdered(input: ModelRdd, n: number, order: Order = naturalOrder): unknown[] {
  return sorted(recordsOf(input), order).slice(0, n);
}

function top(input: ModelRdd, n: number, order: Order = naturalOrder): unknown[] {
  return sorted(recordsOf(input), order, false).slice(0, n);
}

function countByKey(input: Pairs): Map<unknown, number> {
  return new Map(group(recordsOf(input)).map(([key, values]) => [key, values.length]));
}

export const actions = {
  treeReduce,
  treeAggregate,
  takeOrdered,
  top,
  takeSample,
  countByKey,
  collect: recordsOf,
  count: (input: ModelRdd): number => recordsOf(input).length,
  isEmpty: (input: ModelRdd): boolean => recordsOf(input).length === 0,
  first: (input: ModelRdd): unknown => firstOf(recordsOf(input)),
  take: (input: ModelRdd, n: number): unknown[] => recordsOf(input).slice(0, n),
  min: (input: ModelRdd, order?: Order): unknown => firstOf(takeOrdered(input, 1, order)),
  max: (input: ModelRdd, order?: Order): unknown => firstOf(top(input, 1, order)),
  reduce: (input: ModelRdd, fn: Fn): unknown => treeReduce(input, fn, 1),
  fold: (input: ModelRdd, zero: unknown, fn: Fn): unknown => treeAggregate(input, zero, fn, fn, 1),
  aggregate: (input: ModelRdd, zero: unknown, add: Fn, merge: Fn): unknown =>
    treeAggregate(input, zero, add, merge, 1),
  countByValue: (input: ModelRdd): Map<unknown, number> => countByKey(asKeys(input)),
  lookup: (input: Pairs, key: unknown): unknown[] => index(recordsOf(input))(key),
  getNumPartitions: (input: ModelRdd): number => input.partitions.length,
  getPartitioner: (input: ModelRdd): unknown => input.partitioner,

  collectAsMap(input: Pairs): Map<unknown, unknown> {
    return new Map(group(recordsOf(input)).map(([key, values]) => [key, values.at(-1)]));
  },
  reduceByKeyLocally(input: Pairs, fn: Fn): Map<unknown, unknown> {
    const partials = input.partitions.flatMap((pairs) => foldGroups(pairs, (value) => value, fn));
    return new Map(foldGroups(partials, (value) => value, fn));
  },
};
