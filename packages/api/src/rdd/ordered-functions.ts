import { checkBoolean, checkOptions, checkPartitionCount } from '../checks.js';
import type { Origin } from '../events.js';
import type { Compare } from '../keys/order.js';
import { originOf } from '../origin.js';
import type { Ordering } from '../plan/operations.js';
import { addStep, derive, shipIfGiven, snapshot } from '../plan/plumbing.js';
import { requiredPartOf, type Partitioning, type Pairs } from './arguments.js';
import { shipCompare } from './function-arguments.js';
import type { RDD } from './rdd.js';

export interface OrderOptions<K, S = K> {
  readonly ascending?: boolean;
  /** Sorts by what this returns for each key. */
  readonly keyFunc?: (key: K) => S;
  /** Replaces the natural order. With `keyFunc`, it compares that function's results. */
  readonly compare?: Compare<NoInfer<S>>;
}

export interface SortOptions<K, S = K> extends OrderOptions<K, S> {
  readonly numPartitions?: number;
}

/** The methods of an RDD of pairs that use the order of keys. Every sort is stable, in both directions. */
export abstract class OrderedRDDFunctions {
  /**
   * Sorts by key into exactly `n` partitions, as many as this RDD has by default.
   *
   * @example
   * const pairs = sc.parallelize([['b', 1], ['C', 2], ['a', 3]]);
   * await pairs.sortByKey().keys().collect(); // => ['C', 'a', 'b']
   * await pairs.sortByKey({ keyFunc: (key) => key.toLowerCase() }).keys().collect(); // => ['a', 'b', 'C']
   */
  sortByKey<K, V>(
    this: Pairs<K, V>,
    ascending?: boolean,
    n?: number,
    keyFunc?: (key: K) => unknown,
  ): RDD<[K, V]>;
  sortByKey<K, V, S = K>(this: Pairs<K, V>, options: SortOptions<NoInfer<K>, S>): RDD<[K, V]>;
  sortByKey(
    first?: boolean | SortOptions<never, unknown>,
    n?: number,
    keyFunc?: (key: never) => unknown,
  ): RDD<unknown> {
    const origin = originOf('sortByKey');
    const given =
      typeof first === 'object'
        ? first && { numPartitions: n, keyFunc, ...first }
        : { ascending: first, numPartitions: n, keyFunc };
    const { numPartitions, ...order } = checkOptions<SortOptions<never, unknown>>(origin, given, [
      'ascending',
      'numPartitions',
      'keyFunc',
      'compare',
    ]);
    if (numPartitions !== undefined) checkPartitionCount(origin, numPartitions);
    return derive(this, origin, { kind: 'sort', ordering: orderingOf(this, origin, order), numPartitions });
  }

  /**
   * Moves each record to its key's partition and sorts each partition by key, in one shuffle.
   *
   * @example
   * await sc.parallelize([[3, 'c'], [2, 'b'], [1, 'a']]).repartitionAndSortWithinPartitions(2).keys().glom().collect(); // => [[2], [1, 3]]
   */
  repartitionAndSortWithinPartitions<K, V, S = K>(
    this: Pairs<K, V>,
    part: Partitioning<NoInfer<K>>,
    options?: OrderOptions<NoInfer<K>, S>,
  ): RDD<[K, V]> {
    const origin = originOf('repartitionAndSortWithinPartitions');
    const ordering = orderingOf(
      this,
      origin,
      checkOptions(origin, options, ['ascending', 'keyFunc', 'compare']),
    );
    return derive(this, origin, { kind: 'sortWithin', ordering, part: requiredPartOf(this, origin, part) });
  }

  /**
   * Keeps the keys from `lower` to `upper`, both included. After a sort, reads only the partitions in range.
   *
   * @example
   * await sc.range(0, 9).keyBy((n) => n).sortByKey().filterByRange(3, 5).keys().collect(); // => [3, 4, 5]
   */
  filterByRange<K, V>(this: Pairs<K, V>, lower: NoInfer<K>, upper: NoInfer<K>): RDD<[K, V]> {
    const origin = originOf('filterByRange');
    return addStep(this, origin, { kind: 'filterByRange', bounds: snapshot(this, origin, [lower, upper]) });
  }
}

function orderingOf<K, S>(
  rdd: object,
  origin: Origin,
  { ascending = true, keyFunc, compare }: OrderOptions<K, S>,
): Ordering {
  return {
    ascending: checkBoolean(origin, 'ascending', ascending),
    keyFunc: shipIfGiven(rdd, origin, keyFunc, 'keyFunc'),
    compare: shipCompare(rdd, origin, compare),
  };
}
