import { RangePartitioner } from '@tsrdd/api';
import { keyBy, values } from './narrow.js';
import { naturalOrder, sorted, type Order } from './order.js';
import { choose, deal, placeOf, rangeOf, shuffle } from './placement.js';
import { generator } from './random.js';
import {
  recordsOf,
  within,
  type Fn,
  type Pair,
  type Pairs,
  type PartArgument,
  type ModelRdd,
} from './model-rdd.js';

interface SortOptions {
  readonly ascending?: boolean;
  readonly numPartitions?: number;
  readonly keyFunc?: Fn;
  readonly compare?: Order;
}

function reservoir(keys: readonly unknown[], size: number, partition: number): unknown[] {
  const draw = generator(0, partition);
  const slots = keys.slice(0, size);
  for (let j = size; j < keys.length; j++) {
    const slot = Math.floor(draw() * (j + 1));
    if (slot < size) slots[slot] = keys[j];
  }
  return slots;
}

function sortBounds(partitions: readonly unknown[][], n: number, order: Order): unknown[] {
  const wanted = Math.min(60 * n, 3_000_000);
  const total = partitions.flat().length;
  const usual = Math.ceil(wanted / partitions.length);
  const samples = partitions.flatMap((keys, p) => {
    const share = (keys.length * wanted) / total;
    const kept = reservoir(keys, share > 3 * usual ? Math.ceil(share) : usual, p);
    return kept.map((key) => ({ key, weight: keys.length / kept.length }));
  });
  const ranges = Math.min(n, samples.length);
  const step = total / ranges;
  const bounds: unknown[] = [];
  let [passed, target] = [0, step];
  for (const { key, weight } of sorted(samples, (a, b) => order(a.key, b.key))) {
    if (bounds.length === ranges - 1) break;
    passed += weight;
    if (passed < target || (bounds.length > 0 && order(key, bounds.at(-1)) <= 0)) continue;
    bounds.push(key);
    target += step;
  }
  return bounds;
}

function sortPairs(pairs: readonly Pair[], options: SortOptions): Pair[] {
  const { ascending, keyFunc = (key) => key, compare = naturalOrder } = options;
  const keyed = pairs.map((pair) => ({ pair, key: keyFunc(pair[0]) }));
  return sorted(keyed, (a, b) => compare(a.key, b.key), ascending).map(({ pair }) => pair);
}

function sortByKey(input: Pairs, first?: boolean | SortOptions, count?: number): Pairs {
  const options = typeof first === 'object' ? first : { ascending: first, numPartitions: count };
  const {
    ascending = true,
    numPartitions = input.partitions.length,
    keyFunc = (key) => key,
    compare = naturalOrder,
  } = options;
  if (numPartitions === 0) return { partitions: [] };
  const bounds = sortBounds(
    input.partitions.map((pairs) => pairs.map(([key]) => keyFunc(key))),
    numPartitions,
    compare,
  );
  const ranges = deal(recordsOf(input), numPartitions, ([key]) =>
    rangeOf(keyFunc(key), bounds, compare, ascending),
  );
  const isNatural = !options.keyFunc && !options.compare;
  return {
    partitions: ranges.map((pairs) => sortPairs(pairs, options)),
    partitioner: isNatural ? new RangePartitioner(bounds, { ascending, numPartitions }) : undefined,
  };
}

/** The transformations that use the order of keys. */
export const sorting = {
  sortByKey,
  sortBy: (input: ModelRdd, fn: Fn, ascending?: boolean, n?: number): ModelRdd =>
    values(sortByKey(keyBy(input, fn), ascending, n)),

  repartitionAndSortWithinPartitions(input: Pairs, part: PartArgument, options: SortOptions = {}): Pairs {
    return within(shuffle(input, choose(part)), (pairs) => sortPairs(pairs, options));
  },
  filterByRange(input: Pairs, lower: unknown, upper: unknown): Pairs {
    const inRange = ([key]: Pair): boolean => naturalOrder(lower, key) <= 0 && naturalOrder(key, upper) <= 0;
    const { partitions, partitioner } = within(input, (pairs) => pairs.filter(inRange));
    if (!(partitioner instanceof RangePartitioner)) return { partitions, partitioner };
    const ends = [placeOf(partitioner, lower), placeOf(partitioner, upper)];
    return { partitions: partitions.slice(Math.min(...ends), Math.max(...ends) + 1) };
  },
};
