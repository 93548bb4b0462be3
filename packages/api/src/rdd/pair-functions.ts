import {
  checkBoolean,
  checkInteger,
  checkNumber,
  checkOptions,
  checkSeed,
  invalidArgument,
  precisionFor,
} from '../checks.js';
import type { Origin } from '../events.js';
import type { IfCsvCopy, WithOtherColumns } from '../files/csv-rows.js';
import type { Compare } from '../keys/order.js';
import { originOf } from '../origin.js';
import { Partitioner } from '../partitioner.js';
import type { Combiner, JoinType } from '../plan/operations.js';
import { act, addStep, derive, isRDD, ship, snapshot } from '../plan/plumbing.js';
import type { Estimate, JobOptions, PartialResult, Stats, Tuple } from '../types.js';
import {
  approximate,
  checkProbabilities,
  partOf,
  requiredPartOf,
  type FromEmpty,
  type NumberPairs,
  type Pairs,
  type Partitioning,
  type TimedArguments,
  type Untyped,
} from './arguments.js';
import { rejectsIn, shipCompare, shipUnary } from './function-arguments.js';
import type { RDD } from './rdd.js';
import type { RejectOptions } from '../rejects.js';

const NO_KEY = 'For the key as well, use map or flatMap.';
const NO_COMPARISON = 'Return the key to sort by, not a comparison.';

/** The other side of a join, whose keys must be of the same type. */
type Other<K, W> = RDD<readonly [NoInfer<K>, W]>;
type PartFor<K> = Partitioning<NoInfer<K>>;
/** A combiner that starts as `[value]` is a list, not a tuple of one. */
type Combined<C> = NoInfer<[C] extends [[infer Item]] ? Item[] : C>;
/** A result of the type of the values. `[never]` admits nothing, but makes TypeScript read an array as a tuple. */
type Kept<V> = NoInfer<V> | [never];
/** `[key, [item]]` is inferred with a tuple of one, where a list is meant unless the fold returns such tuples too. */
type Listed<Item, L> = [L] extends [[unknown]] ? [Item] : Item[];
type Groups<Others extends unknown[]> = {
  [I in keyof Others]: Others[I] extends Pairs<unknown, infer W> ? W[] : never;
};

type GroupOrder<V> = { readonly sortBy?: (value: NoInfer<V>) => unknown };

/** A sampling rate for each key. An object serves for string keys. */
export type Fractions<K> =
  | ReadonlyMap<K, number>
  | (K extends string ? Readonly<Record<string, number>> : never);

export interface CombineOptions {
  /** False sends values through the shuffle as they are, so `mergeCombiners` is never called. */
  readonly mapSideCombine?: boolean;
}

/** The methods of an RDD of `[key, value]` pairs. `part` is a partition count or a `Partitioner`. */
export abstract class PairRDDFunctions {
  /**
   * Gathers each key's values, in record order. To fold them, `reduceByKey` needs far less memory;
   * `flatMapGroups` takes groups of any size.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 2]]).groupByKey().collect(); // => [['a', [1, 2]]]
   */
  groupByKey<K, V>(this: Pairs<K, V>, part?: PartFor<K>): RDD<[K, V[]]> {
    const origin = originOf('groupByKey');
    return derive(this, origin, { kind: 'group', part: partOf(this, origin, part) });
  }

  /**
   * `groupByKey` and `flatMap` in one, for groups that need not fit in memory. `values` is good for one pass, until
   * the iterable that `fn` returns has ended. It gives them in record order, or stably by `sortBy(value)`.
   *
   * @example
   * await sc.parallelize([['a', 3], ['b', 2], ['a', 1]])
   *   .flatMapGroups((key, [least]) => [[key, least]], 1, { sortBy: (n) => n })
   *   .collect(); // => [['a', 1], ['b', 2]]
   */
  flatMapGroups<K, V, U extends Tuple>(
    this: Pairs<K, V>,
    fn: (key: K, values: IterableIterator<V>) => Iterable<U>,
    part?: PartFor<K> | GroupOrder<V>,
    options?: GroupOrder<V>,
  ): RDD<U>;
  flatMapGroups<K, V, U>(
    this: Pairs<K, V>,
    fn: (key: K, values: IterableIterator<V>) => Iterable<U>,
    part?: PartFor<K> | GroupOrder<V>,
    options?: GroupOrder<V>,
  ): RDD<U>;
  flatMapGroups(
    fn: unknown,
    part?: Partitioning<never> | GroupOrder<never>,
    options?: GroupOrder<never>,
  ): RDD<unknown> {
    const origin = originOf('flatMapGroups');
    const skipsPart = typeof part === 'object' && !(part instanceof Partitioner);
    const { sortBy } = checkOptions(origin, skipsPart ? part : options, ['sortBy']);
    return derive(this, origin, {
      kind: 'streamGroups',
      fn: ship(this, origin, fn),
      sortBy: sortBy === undefined ? sortBy : shipUnary(this, origin, sortBy, 'sortBy', NO_COMPARISON),
      part: partOf(this, origin, skipsPart ? undefined : part),
    });
  }

  /**
   * Folds each key's values within each partition, then the results in partition order. `fn` may mutate its
   * first argument.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 2]]).reduceByKey((a, b) => a + b).collect(); // => [['a', 3]]
   */
  reduceByKey<K, Item, L extends Item[]>(
    this: Pairs<K, [Item]>,
    fn: (a: Item[], b: Item[]) => L | [never],
    part?: PartFor<K>,
  ): RDD<[K, Listed<Item, L>]>;
  reduceByKey<K, V>(this: Pairs<K, V>, fn: (a: V, b: V) => Kept<V>, part?: PartFor<K>): RDD<[K, V]>;
  reduceByKey(fn: unknown, part?: Partitioning<never>): RDD<unknown> {
    const origin = originOf('reduceByKey');
    return combine(this, origin, { kind: 'reduce', fn: ship(this, origin, fn) }, part);
  }

  /**
   * Like `reduceByKey`, starting from a fresh copy of `zero` for each key in each partition.
   *
   * @example
   * await sc.parallelize([['a', 2], ['a', 3]]).foldByKey(1, (a, b) => a * b).collect(); // => [['a', 6]]
   */
  foldByKey<K, Item, L extends Item[]>(
    this: Pairs<K, [Item]>,
    zero: NoInfer<Item>[],
    fn: (a: Item[], b: Item[]) => L | [never],
    part?: PartFor<K>,
  ): RDD<[K, Listed<Item, L>]>;
  foldByKey<K, V>(
    this: Pairs<K, V>,
    zero: Kept<V>,
    fn: (a: V, b: V) => Kept<V>,
    part?: PartFor<K>,
  ): RDD<[K, V]>;
  foldByKey(zero: unknown, fn: unknown, part?: Partitioning<never>): RDD<unknown> {
    const origin = originOf('foldByKey');
    const shipped = ship(this, origin, fn, 'fn');
    return combine(
      this,
      origin,
      { kind: 'aggregate', zero: snapshot(this, origin, zero), seqOp: shipped, combOp: shipped },
      part,
    );
  }

  /**
   * Like `foldByKey`, with a result of another type: `seqOp` adds a value, and `combOp` merges two results.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 5]])
   *   .aggregateByKey([0, 0], ([sum, n], x) => [sum + x, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]])
   *   .collect(); // => [['a', [6, 2]]]
   */
  aggregateByKey<K, V, U extends Tuple>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    part?: PartFor<K>,
  ): RDD<[K, U]>;
  aggregateByKey<K, V, U = Untyped[]>(
    this: Pairs<K, V>,
    zero: never[] & NoInfer<U>,
    seqOp: (total: U, value: V) => NoInfer<U>,
    combOp: (a: U, b: U) => NoInfer<U>,
    part?: PartFor<K>,
  ): RDD<[K, FromEmpty<U>]>;
  aggregateByKey<K, V, U>(
    this: Pairs<K, V>,
    zero: U,
    seqOp: (total: U, value: V) => U,
    combOp: (a: U, b: U) => U,
    part?: PartFor<K>,
  ): RDD<[K, U]>;
  aggregateByKey(zero: unknown, seqOp: unknown, combOp: unknown, part?: Partitioning<never>): RDD<unknown> {
    const origin = originOf('aggregateByKey');
    const combiner: Combiner = {
      kind: 'aggregate',
      zero: snapshot(this, origin, zero),
      seqOp: ship(this, origin, seqOp, 'seqOp'),
      combOp: ship(this, origin, combOp, 'combOp'),
    };
    return combine(this, origin, combiner, part);
  }

  /**
   * The general fold by key: `createCombiner` takes a key's first value in a partition, `mergeValue` the rest,
   * and `mergeCombiners` joins the results of two partitions.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 2]], 1)
   *   .combineByKey((n) => `${n}`, (text, n) => `${text}+${n}`, (a, b) => `${a}|${b}`)
   *   .collect(); // => [['a', '1+2']]
   */
  combineByKey<K, V, C>(
    this: Pairs<K, V>,
    // `[never]` admits nothing, but makes TypeScript infer tuples. An overload cannot, since the first one
    // tried fixes the parameters of all three functions.
    createCombiner: (value: V) => C | [never],
    mergeValue: (combiner: Combined<C>, value: V) => Combined<C> | [never],
    mergeCombiners: (a: Combined<C>, b: Combined<C>) => Combined<C> | [never],
    part?: PartFor<K> | CombineOptions,
    options?: CombineOptions,
  ): RDD<[K, Combined<C>]>;
  combineByKey(
    createCombiner: unknown,
    mergeValue: unknown,
    mergeCombiners: unknown,
    part?: Partitioning<never> | CombineOptions,
    options?: CombineOptions,
  ): RDD<unknown> {
    const origin = originOf('combineByKey');
    const skipsPart = typeof part === 'object' && !(part instanceof Partitioner);
    const { mapSideCombine = true } = checkOptions(origin, skipsPart ? part : options, ['mapSideCombine']);
    const combiner: Combiner = {
      kind: 'custom',
      create: ship(this, origin, createCombiner, 'createCombiner'),
      mergeValue: ship(this, origin, mergeValue, 'mergeValue'),
      mergeCombiners: ship(this, origin, mergeCombiners, 'mergeCombiners'),
    };
    return combine(
      this,
      origin,
      combiner,
      skipsPart ? undefined : part,
      checkBoolean(origin, 'mapSideCombine', mapSideCombine),
    );
  }

  /**
   * The `n` greatest values of each key, as `top` gives them: greatest first, and of equal ones the earlier.
   * With no `compare`, `NaN` ranks above every other number. A `compare` that returns `NaN` gets a `warning`.
   *
   * @example
   * const scores = sc.parallelize([['a', 3], ['a', 9], ['a', 5]]);
   * await scores.topByKey(2).collect(); // => [['a', [9, 5]]]
   * await scores.topByKey(1, (a, b) => b - a).collect(); // => [['a', [3]]]
   */
  topByKey<K, V>(
    this: Pairs<K, V>,
    n: number,
    compare?: Compare<NoInfer<V>> | PartFor<K>,
    part?: PartFor<K>,
  ): RDD<[K, V[]]> {
    const origin = originOf('topByKey');
    const skipsCompare =
      part === undefined && (typeof compare === 'number' || compare instanceof Partitioner);
    const combiner: Combiner = {
      kind: 'top',
      n: checkInteger(origin, 'n', n, 0),
      compare: skipsCompare ? undefined : shipCompare(this, origin, compare),
    };
    return combine(this, origin, combiner, skipsCompare ? compare : part);
  }

  /**
   * The `stats` of each key's numbers: their count, sum, mean, extremes and spread. Any other value, even `null`,
   * fails with `NOT_A_NUMBER`, so filter out missing values first.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 5]]).statsByKey().mapValues(({ mean, max }) => [mean, max]).collect(); // => [['a', [3, 5]]]
   */
  statsByKey<K>(this: NumberPairs<K>, part?: PartFor<K>): RDD<[K, Stats]> {
    return combine(this, originOf('statsByKey'), { kind: 'stats' }, part);
  }

  /**
   * The exact `quantiles` of each key's numbers, which need not fit in memory. Any other value, even `null`, fails
   * with `NOT_A_NUMBER`, so filter out missing values first.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 4], ['a', 2]]).quantilesByKey([0.5, 0.75]).collect(); // => [['a', [2, 3]]]
   */
  quantilesByKey<K>(
    this: NumberPairs<K>,
    probabilities: readonly number[],
    part?: PartFor<K>,
  ): RDD<[K, number[]]> {
    const origin = originOf('quantilesByKey');
    return derive(this, origin, {
      kind: 'quantiles',
      probabilities: checkProbabilities(origin, probabilities),
      part: partOf(this, origin, part),
    });
  }

  /**
   * Pairs each record with each record of `other` that has the same key. `other` is indexed and this RDD is
   * streamed, so it is quicker with the larger or more skewed one first.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2]]).join(sc.parallelize([['a', 'x']])).collect(); // => [['a', [1, 'x']]]
   */
  join<K, V, W>(this: Pairs<K, V>, other: Other<K, W>, part?: PartFor<K>): RDD<[K, [V, W]]> {
    return join(this, originOf('join'), 'inner', other, part);
  }

  /**
   * Like `join`, keeping the records of this RDD that have no match.
   *
   * @example
   * await sc.parallelize([['b', 2]]).leftOuterJoin(sc.parallelize([['a', 'x']])).collect(); // => [['b', [2, undefined]]]
   */
  leftOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Other<K, W>,
    part?: PartFor<K>,
  ): RDD<[K, [V, W | undefined]]> {
    return join(this, originOf('leftOuterJoin'), 'left', other, part);
  }

  /**
   * Like `join`, keeping the records of `other` that have no match.
   *
   * @example
   * await sc.parallelize([['b', 2]]).rightOuterJoin(sc.parallelize([['a', 'x']])).collect(); // => [['a', [undefined, 'x']]]
   */
  rightOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Other<K, W>,
    part?: PartFor<K>,
  ): RDD<[K, [V | undefined, W]]> {
    return join(this, originOf('rightOuterJoin'), 'right', other, part);
  }

  /**
   * Like `join`, keeping the records of both sides that have no match.
   *
   * @example
   * await sc.parallelize([['b', 2]]).fullOuterJoin(sc.parallelize([['a', 'x']]), 1).values().collect(); // => [[2, undefined], [undefined, 'x']]
   */
  fullOuterJoin<K, V, W>(
    this: Pairs<K, V>,
    other: Other<K, W>,
    part?: PartFor<K>,
  ): RDD<[K, [V | undefined, W | undefined]]> {
    return join(this, originOf('fullOuterJoin'), 'full', other, part);
  }

  /**
   * Keeps the records whose key `other` does not have.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2]]).subtractByKey(sc.parallelize([['a', 'x']])).collect(); // => [['b', 2]]
   */
  subtractByKey<K, V>(this: Pairs<K, V>, other: Other<K, unknown>, part?: PartFor<K>): RDD<[K, V]> {
    return join(this, originOf('subtractByKey'), 'anti', other, part);
  }

  /**
   * For each key in any of the RDDs, its values in each of them.
   *
   * @example
   * await sc.parallelize([['a', 1]]).cogroup(sc.parallelize([['a', 'x'], ['a', 'y']])).collect(); // => [['a', [[1], ['x', 'y']]]]
   */
  cogroup<K, V, Others extends Other<K, unknown>[]>(
    this: Pairs<K, V>,
    ...others: Others
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  cogroup<K, V, Others extends Other<K, unknown>[]>(
    this: Pairs<K, V>,
    ...args: [...others: Others, part: PartFor<K>]
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  cogroup(...args: unknown[]): RDD<unknown> {
    return cogroup(this, originOf('cogroup'), args);
  }

  /**
   * Another name for `cogroup`.
   *
   * @example
   * await sc.parallelize([['a', 1]]).groupWith(sc.parallelize([['b', 2]]), 1).values().collect(); // => [[[1], []], [[], [2]]]
   */
  groupWith<K, V, Others extends Other<K, unknown>[]>(
    this: Pairs<K, V>,
    ...others: Others
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  groupWith<K, V, Others extends Other<K, unknown>[]>(
    this: Pairs<K, V>,
    ...args: [...others: Others, part: PartFor<K>]
  ): RDD<[K, [V[], ...Groups<Others>]]>;
  groupWith(...args: unknown[]): RDD<unknown> {
    return cogroup(this, originOf('groupWith'), args);
  }

  /**
   * Moves each record to its key's partition. Later operations with an equal partitioner need no shuffle.
   * With a function, the partition is its result modulo `n`.
   *
   * @example
   * await sc.parallelize([[1, 'a'], [2, 'b']]).partitionBy(2).glom().collect(); // => [[[2, 'b']], [[1, 'a']]]
   */
  partitionBy<K, V>(this: Pairs<K, V>, part: PartFor<K>): RDD<[K, V]>;
  partitionBy<K, V>(this: Pairs<K, V>, n: number, partitionFunc: (key: K) => number): RDD<[K, V]>;
  partitionBy(part: Partitioning<never>): RDD<unknown> {
    const origin = originOf('partitionBy');
    return derive(this, origin, { kind: 'partitionBy', part: requiredPartOf(this, origin, part) });
  }

  /**
   * The key of each record.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2]]).keys().collect(); // => ['a', 'b']
   */
  keys<K>(this: Pairs<K, unknown>): RDD<K> {
    return addStep(this, originOf('keys'), { kind: 'keys' });
  }

  /**
   * The value of each record.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2]]).values().collect(); // => [1, 2]
   */
  values<V>(this: Pairs<unknown, V>): RDD<V> {
    return addStep(this, originOf('values'), { kind: 'values' });
  }

  /**
   * Applies `fn` to each value, and keeps the partitioner.
   *
   * @example
   * await sc.parallelize([['a', 1]]).mapValues((n) => n * 2).collect(); // => [['a', 2]]
   */
  mapValues<K, V, U extends Tuple>(
    this: Pairs<K, V>,
    fn: (value: V) => U,
    options?: RejectOptions,
  ): RDD<[K, U]>;
  mapValues<K, V, U>(
    this: Pairs<K, V> & IfCsvCopy<U>,
    fn: (value: V) => U,
    options?: RejectOptions,
  ): RDD<[K, WithOtherColumns<U>]>;
  mapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => U, options?: RejectOptions): RDD<[K, U]>;
  mapValues(fn: unknown, options?: RejectOptions): RDD<unknown> {
    const origin = originOf('mapValues');
    return addStep(this, origin, {
      kind: 'mapValues',
      fn: shipUnary(this, origin, fn, undefined, NO_KEY),
      ...rejectsIn(this, origin, options),
    });
  }

  /**
   * Pairs each key with every value in the iterable that `fn` returns, and keeps the partitioner.
   *
   * @example
   * await sc.parallelize([['a', 'x y']]).flatMapValues((text) => text.split(' ')).collect(); // => [['a', 'x'], ['a', 'y']]
   */
  flatMapValues<K, V, U extends Tuple>(this: Pairs<K, V>, fn: (value: V) => Iterable<U>): RDD<[K, U]>;
  flatMapValues<K, V, U>(this: Pairs<K, V>, fn: (value: V) => Iterable<U>): RDD<[K, U]>;
  flatMapValues(fn: unknown): RDD<unknown> {
    const origin = originOf('flatMapValues');
    return addStep(this, origin, {
      kind: 'flatMapValues',
      fn: shipUnary(this, origin, fn, undefined, NO_KEY),
    });
  }

  /**
   * Like `sample`, with a rate for each key. A key with no rate is an error.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2]]).sampleByKey(false, { a: 1, b: 0 }).collect(); // => [['a', 1]]
   */
  sampleByKey<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    return sampleByKey(this, originOf('sampleByKey'), 'sampleByKey', withReplacement, fractions, seed);
  }

  /**
   * Like `sampleByKey`, with exactly `ceil(count * rate)` records of each key. Counts the keys first, in a job
   * of its own.
   *
   * @example
   * await sc.range(0, 10).keyBy(() => 'k').sampleByKeyExact(false, { k: 0.25 }).count(); // => 3
   */
  sampleByKeyExact<K, V>(
    this: Pairs<K, V>,
    withReplacement: boolean,
    fractions: Fractions<NoInfer<K>>,
    seed?: number,
  ): RDD<[K, V]> {
    return sampleByKey(
      this,
      originOf('sampleByKeyExact'),
      'sampleByKeyExact',
      withReplacement,
      fractions,
      seed,
    );
  }

  /**
   * Estimates each key's number of distinct values with HyperLogLog, to within `relativeSD`.
   *
   * @example
   * await sc.parallelize([['a', 1], ['a', 1], ['a', 2]]).countApproxDistinctByKey().collect(); // => [['a', 2]]
   */
  countApproxDistinctByKey<K>(
    this: Pairs<K, unknown>,
    relativeSD = 0.05,
    part?: PartFor<K>,
  ): RDD<[K, number]> {
    const origin = originOf('countApproxDistinctByKey');
    return combine(
      this,
      origin,
      { kind: 'distinctCount', precision: precisionFor(origin, relativeSD) },
      part,
    );
  }

  /**
   * The pairs as a map that compares keys by value. Of a key's values, the last wins.
   *
   * @example
   * (await sc.parallelize([['a', 1], ['a', 2]]).collectAsMap()).get('a'); // => 2
   */
  async collectAsMap<K, V>(this: Pairs<K, V>, options?: JobOptions): Promise<Map<K, V>> {
    return act(this, originOf('collectAsMap'), { kind: 'collectAsMap' }, options);
  }

  /**
   * The number of records of each key, in order of first appearance.
   *
   * @example
   * [...(await sc.parallelize([['a', 1], ['a', 2]]).countByKey())]; // => [['a', 2]]
   */
  async countByKey<K>(this: Pairs<K, unknown>, options?: JobOptions): Promise<Map<K, number>> {
    return act(
      this,
      originOf('countByKey'),
      { kind: 'combineLocally', combiner: { kind: 'count' } },
      options,
    );
  }

  /**
   * Like `reduceByKey`, but the driver merges the partitions' results, with no shuffle.
   *
   * @example
   * [...(await sc.parallelize([['a', 1], ['a', 2]]).reduceByKeyLocally((a, b) => a + b))]; // => [['a', 3]]
   */
  async reduceByKeyLocally<K, V>(
    this: Pairs<K, V>,
    fn: (a: V, b: V) => Kept<V>,
    options?: JobOptions,
  ): Promise<Map<K, V>> {
    const origin = originOf('reduceByKeyLocally');
    return act(
      this,
      origin,
      { kind: 'combineLocally', combiner: { kind: 'reduce', fn: ship(this, origin, fn) } },
      options,
    );
  }

  /**
   * The values of `key`, in order. Runs one task when the partitioner is known.
   *
   * @example
   * await sc.parallelize([['a', 1], ['b', 2], ['a', 3]]).lookup('a'); // => [1, 3]
   */
  async lookup<K, V>(this: Pairs<K, V>, key: NoInfer<K>, options?: JobOptions): Promise<V[]> {
    const origin = originOf('lookup');
    const matches = addStep<object>(this, origin, { kind: 'lookup', key: snapshot(this, origin, key) });
    return act(addStep<object>(matches, origin, { kind: 'values' }), origin, { kind: 'collect' }, options);
  }

  /**
   * Estimates `countByKey` from the partitions that finish within `timeoutMs`. `confidence` is 0.95 by default.
   *
   * @example
   * const counts = await sc.parallelize([['a', 1], ['a', 2]]).countByKeyApprox(100);
   * (await counts.getFinalValue()).get('a'); // => { mean: 2, low: 2, high: 2, confidence: 1 }
   */
  async countByKeyApprox<K>(
    this: Pairs<K, unknown>,
    ...args: TimedArguments
  ): Promise<PartialResult<Map<K, Estimate>>> {
    return approximate(this, originOf('countByKeyApprox'), 'countByKeyApprox', args);
  }
}

function combine<R>(
  rdd: object,
  origin: Origin,
  combiner: Combiner,
  part?: Partitioning<never>,
  mapSideCombine = true,
): R {
  return derive(rdd, origin, { kind: 'combine', combiner, part: partOf(rdd, origin, part), mapSideCombine });
}

function join<R>(rdd: object, origin: Origin, type: JoinType, other: object, part?: Partitioning<never>): R {
  return derive(rdd, origin, { kind: 'join', type, part: partOf(rdd, origin, part) }, [other]);
}

function cogroup<R>(rdd: object, origin: Origin, args: unknown[]): R {
  const endsWithPart = args.length > 0 && !isRDD(args.at(-1));
  const part = partOf(rdd, origin, endsWithPart ? (args.at(-1) as Partitioning<never>) : undefined);
  return derive(
    rdd,
    origin,
    { kind: 'cogroup', part },
    (endsWithPart ? args.slice(0, -1) : args) as object[],
  );
}

function sampleByKey<R>(
  rdd: object,
  origin: Origin,
  kind: 'sampleByKey' | 'sampleByKeyExact',
  withReplacement: boolean,
  fractions: object,
  seed?: number,
): R {
  checkBoolean(origin, 'withReplacement', withReplacement);
  if (typeof fractions !== 'object' || fractions === null)
    throw invalidArgument(origin, 'fractions', 'a Map or an object', fractions);
  const rates: [unknown, number][] =
    Symbol.iterator in fractions ? [...(fractions as Map<unknown, number>)] : Object.entries(fractions);
  for (const [, rate] of rates) checkNumber(origin, 'each fraction', rate, 0, withReplacement ? Infinity : 1);
  return addStep(rdd, origin, {
    kind,
    withReplacement,
    fractions: snapshot(rdd, origin, rates),
    seed: checkSeed(origin, seed),
  });
}
