import { checkBoolean, checkPartitionCount } from '../checks.js';
import type { Origin } from '../events.js';
import { originOf } from '../origin.js';
import { addStep, derive } from '../plan/plumbing.js';
import type { Tuple } from '../types.js';
import { partOf, type Partitioning } from './arguments.js';
import { shipUnary } from './function-arguments.js';
import type { RDD } from './rdd.js';

/** The transformations of any RDD that move records between partitions. */
export abstract class ShuffleTransformations<T> {
  /**
   * Groups the records by the key that `fn` gives them.
   *
   * @example
   * await sc.range(0, 4).groupBy((n) => n % 2).collect(); // => [[0, [0, 2]], [1, [1, 3]]]
   */
  groupBy<K extends Tuple>(fn: (record: T) => K, part?: Partitioning<NoInfer<K>>): RDD<[K, T[]]>;
  groupBy<K>(fn: (record: T) => K, part?: Partitioning<NoInfer<K>>): RDD<[K, T[]]>;
  groupBy(fn: (record: T) => unknown, part?: Partitioning<never>): RDD<[unknown, T[]]> {
    const origin = originOf('groupBy');
    const keyed = addStep<object>(this, origin, { kind: 'keyBy', fn: shipUnary(this, origin, fn) });
    return derive(keyed, origin, { kind: 'group', part: partOf(this, origin, part) });
  }

  /**
   * Keeps the first of each set of equal records.
   *
   * @example
   * await sc.parallelize([[1, 2], [1, 2], [3, 4]]).distinct(1).collect(); // => [[1, 2], [3, 4]]
   */
  distinct(part?: Partitioning<T>): RDD<T> {
    const origin = originOf('distinct');
    return derive(this, origin, { kind: 'distinct', part: partOf(this, origin, part) });
  }

  /**
   * Keeps the first record of each key that `keyFunc` gives. The key decides a record's partition, as in `reduceByKey`,
   * so the results keep their order only within a partition. Sort afterwards, or pass 1 as `part`.
   *
   * @example
   * await sc.parallelize(['Tea', 'jam', 'TEA']).distinctBy((word) => word.toLowerCase(), 1).collect(); // => ['Tea', 'jam']
   */
  distinctBy<K extends Tuple>(keyFunc: (record: T) => K, part?: Partitioning<NoInfer<K>>): RDD<T>;
  distinctBy<K>(keyFunc: (record: T) => K, part?: Partitioning<NoInfer<K>>): RDD<T>;
  distinctBy(keyFunc: (record: T) => unknown, part?: Partitioning<never>): RDD<T> {
    const origin = originOf('distinctBy');
    const fn = shipUnary(this, origin, keyFunc, 'keyFunc', 'Return the key, not a comparison.');
    const firsts = derive<object>(addStep(this, origin, { kind: 'keyBy', fn }), origin, {
      kind: 'combine',
      combiner: { kind: 'firstRecord' },
      part: partOf(this, origin, part),
      mapSideCombine: true,
    });
    return addStep(firsts, origin, { kind: 'values' });
  }

  /**
   * The distinct records that both RDDs hold.
   *
   * @example
   * await sc.parallelize([1, 2, 2, 3]).intersection(sc.parallelize([2, 4])).collect(); // => [2]
   */
  intersection(other: RDD<T>, part?: Partitioning<T>): RDD<T> {
    const origin = originOf('intersection');
    const op = { kind: 'join', type: 'intersect', part: partOf(this, origin, part) } as const;
    const shared = derive<object>(asKeys(this, origin), origin, op, [asKeys(other, origin)]);
    return addStep(shared, origin, { kind: 'keys' });
  }

  /**
   * The records that `other` does not hold, duplicates included.
   *
   * @example
   * await sc.parallelize([1, 1, 2]).subtract(sc.parallelize([2])).collect(); // => [1, 1]
   */
  subtract(other: RDD<T>, part?: Partitioning<T>): RDD<T> {
    const origin = originOf('subtract');
    const op = { kind: 'join', type: 'anti', part: partOf(this, origin, part) } as const;
    const rest = derive<object>(asKeys(this, origin), origin, op, [asKeys(other, origin)]);
    return addStep(rest, origin, { kind: 'keys' });
  }

  /**
   * Deals the records evenly into exactly `n` partitions.
   *
   * @example
   * await sc.range(0, 4, 1, 1).repartition(2).glom().collect(); // => [[0, 2], [1, 3]]
   */
  repartition(n: number): RDD<T> {
    const origin = originOf('repartition');
    return derive(this, origin, { kind: 'repartition', numPartitions: checkPartitionCount(origin, n) });
  }

  /**
   * Sorts by the natural order of the keys that `keyFunc` gives. Stable in both directions.
   *
   * @example
   * await sc.parallelize(['ccc', 'a', 'bb']).sortBy((word) => word.length, false).collect(); // => ['ccc', 'bb', 'a']
   */
  sortBy(keyFunc: (record: T) => unknown, ascending = true, n?: number): RDD<T> {
    const origin = originOf('sortBy');
    const keyed = addStep<object>(this, origin, {
      kind: 'keyBy',
      fn: shipUnary(this, origin, keyFunc, 'keyFunc', 'Return the key to sort by, not a comparison.'),
    });
    const sorted = derive<object>(keyed, origin, {
      kind: 'sort',
      ordering: { ascending: checkBoolean(origin, 'ascending', ascending) },
      numPartitions: n === undefined ? n : checkPartitionCount(origin, n),
    });
    return addStep(sorted, origin, { kind: 'values' });
  }
}

/** Pairs each record with `null`, so that by-key operations compare whole records. */
export function asKeys(rdd: object, origin: Origin): object {
  return addStep(rdd, origin, { kind: 'asKey' });
}
