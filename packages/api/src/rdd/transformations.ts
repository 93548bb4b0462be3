import type { CallContext, CallOptions, WithCallContext } from '../calls.js';
import {
  checkBoolean,
  checkInteger,
  checkNumber,
  checkOptions,
  checkPartitionCount,
  checkSeed,
  invalidArgument,
} from '../checks.js';
import type { Origin } from '../events.js';
import type { IfCsvCopy, IfCsvCopyPair, WithOtherColumns } from '../files/csv-rows.js';
import { originOf } from '../origin.js';
import type { Transform } from '../plan/operations.js';
import { addStep, derive, ship } from '../plan/plumbing.js';
import type { RejectOptions } from '../rejects.js';
import type { PartitionResult, Tuple } from '../types.js';
import { callsOf } from './call-arguments.js';
import { rejectsIn, shipUnary } from './function-arguments.js';
import type { RDD } from './rdd.js';

export interface PartitionOptions {
  /** Keeps the partitioner. Set it only when the function leaves keys as they are. */
  readonly preservesPartitioning?: boolean;
}

/** The transformations that need no shuffle. */
export abstract class NarrowTransformations<T> {
  /**
   * Applies `fn` to each record. In place of the options, `true` is Spark's `preservesPartitioning`.
   *
   * @example
   * await sc.parallelize(['a', 'b']).map((word) => [word, 1]).collect(); // => [['a', 1], ['b', 1]]
   */
  map<U extends Tuple>(
    this: IfCsvCopyPair<U>,
    fn: (record: T) => U,
    options?: boolean | RejectOptions,
  ): RDD<WithOtherColumns<U>>;
  map<U extends Tuple>(fn: (record: T) => U, options?: boolean | RejectOptions): RDD<U>;
  map<U>(
    this: IfCsvCopy<U>,
    fn: (record: T) => U,
    options?: boolean | RejectOptions,
  ): RDD<WithOtherColumns<U>>;
  map<U>(fn: (record: T) => U, options?: boolean | RejectOptions): RDD<U>;
  map<U>(fn: (record: T) => U, preservesPartitioning: boolean, options: RejectOptions): RDD<U>;
  map(fn: unknown, second?: unknown, third?: RejectOptions): RDD<unknown> {
    const origin = originOf('map');
    return mapStep(this, origin, 'map', fn, second, third);
  }

  /**
   * Replaces each record with the records in the iterable that `fn` returns.
   *
   * @example
   * await sc.parallelize(['a b', 'c']).flatMap((line) => line.split(' ')).collect(); // => ['a', 'b', 'c']
   */
  flatMap<U extends Tuple>(fn: (record: T) => Iterable<U>, options?: boolean | RejectOptions): RDD<U>;
  flatMap<U>(
    this: IfCsvCopy<U>,
    fn: (record: T) => Iterable<U>,
    options?: boolean | RejectOptions,
  ): RDD<WithOtherColumns<U>>;
  flatMap<U>(fn: (record: T) => Iterable<U>, options?: boolean | RejectOptions): RDD<U>;
  flatMap<U>(fn: (record: T) => Iterable<U>, preservesPartitioning: boolean, options: RejectOptions): RDD<U>;
  flatMap(fn: unknown, second?: unknown, third?: RejectOptions): RDD<unknown> {
    const origin = originOf('flatMap');
    return mapStep(this, origin, 'flatMap', fn, second, third);
  }

  /**
   * Keeps the records for which `fn` is truthy. A type guard narrows the records' type.
   *
   * @example
   * await sc.parallelize([1, null, 3]).filter((n) => n !== null).sum(); // => 4
   */
  filter<U extends T>(fn: (record: T) => record is U, options?: RejectOptions): RDD<U>;
  filter(fn: (record: T) => unknown, options?: RejectOptions): RDD<T>;
  filter(fn: (record: T) => unknown, options?: RejectOptions): RDD<T> {
    const origin = originOf('filter');
    return addStep(this, origin, {
      kind: 'filter',
      fn: shipUnary(this, origin, fn),
      ...rejectsIn(this, origin, options),
    });
  }

  /**
   * Applies `fn` to each partition's records. It may be a generator, async, or both.
   *
   * @example
   * await sc.range(0, 4, 1, 2).mapPartitions((numbers) => [[...numbers].length]).collect(); // => [2, 2]
   */
  mapPartitions<U extends Tuple>(
    fn: (records: IterableIterator<T>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitions<U>(
    fn: (records: IterableIterator<T>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitions(fn: unknown, options?: PartitionOptions): RDD<unknown> {
    return mapPartitions(this, originOf('mapPartitions'), fn, false, options);
  }

  /**
   * Like `mapPartitions`, with the partition's index as the first argument.
   *
   * @example
   * await sc.range(0, 4, 1, 2).mapPartitionsWithIndex((index, numbers) => [[index, [...numbers]]]).collect(); // => [[0, [0, 1]], [1, [2, 3]]]
   */
  mapPartitionsWithIndex<U extends Tuple>(
    fn: (index: number, records: IterableIterator<T>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitionsWithIndex<U>(
    fn: (index: number, records: IterableIterator<T>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  mapPartitionsWithIndex(fn: unknown, options?: PartitionOptions): RDD<unknown> {
    return mapPartitions(this, originOf('mapPartitionsWithIndex'), fn, true, options);
  }

  /**
   * Applies an async `fn` to up to `concurrency` records of a partition at once (16 by default), keeping
   * their order. With `limit`, `timeout`, `retry` or `memo`, it gets `{ signal, attempt, idempotencyKey }` too.
   *
   * @example
   * await sc.parallelize([1, 2]).mapAsync(async (n) => n * 2, { concurrency: 4 }).collect(); // => [2, 4]
   */
  mapAsync<U extends Tuple>(
    fn: (record: T, call: CallContext) => U | PromiseLike<U>,
    options: CallOptions<T> & WithCallContext,
  ): RDD<U>;
  mapAsync<U>(
    fn: (record: T, call: CallContext) => U | PromiseLike<U>,
    options: CallOptions<T> & WithCallContext,
  ): RDD<U>;
  mapAsync<U extends Tuple>(fn: (record: T) => U | PromiseLike<U>, options?: CallOptions<T>): RDD<U>;
  mapAsync<U>(fn: (record: T) => U | PromiseLike<U>, options?: CallOptions<T>): RDD<U>;
  mapAsync(fn: unknown, options?: CallOptions<T>): RDD<unknown> {
    const origin = originOf('mapAsync');
    return transform(this, origin, callsOf(this, origin, fn, options));
  }

  /**
   * Passes `fn` up to `size` records of a partition at a time. It gives one result for each, in order. The options
   * are those of `mapAsync`.
   *
   * @example
   * await sc.range(0, 5, 1, 1).mapBatches(2, async (batch) => batch.map(() => batch.length)).collect(); // => [2, 2, 2, 2, 1]
   */
  mapBatches<U extends Tuple>(
    size: number,
    fn: (batch: T[], call: CallContext) => readonly U[] | PromiseLike<readonly U[]>,
    options?: CallOptions<T>,
  ): RDD<U>;
  mapBatches<U>(
    size: number,
    fn: (batch: T[], call: CallContext) => readonly U[] | PromiseLike<readonly U[]>,
    options?: CallOptions<T>,
  ): RDD<U>;
  mapBatches(size: number, fn: unknown, options?: CallOptions<T>): RDD<unknown> {
    const origin = originOf('mapBatches');
    return transform(this, origin, callsOf(this, origin, fn, options, checkInteger(origin, 'size', size, 1)));
  }

  /**
   * Turns each partition into one array.
   *
   * @example
   * await sc.range(0, 4, 1, 2).glom().collect(); // => [[0, 1], [2, 3]]
   */
  glom(): RDD<T[]> {
    return transform(this, originOf('glom'), { kind: 'glom' });
  }

  /**
   * Each partition's records, in arrays of `size`. The last array of a partition may be shorter.
   *
   * @example
   * await sc.range(0, 5, 1, 1).batch(2).collect(); // => [[0, 1], [2, 3], [4]]
   */
  batch(size: number): RDD<T[]> {
    const origin = originOf('batch');
    return transform(this, origin, { kind: 'batch', size: checkInteger(origin, 'size', size, 1) });
  }

  /**
   * Pairs each record with the key that `fn` gives it.
   *
   * @example
   * await sc.parallelize(['ant']).keyBy((word) => word.length).collect(); // => [[3, 'ant']]
   */
  keyBy<K extends Tuple>(fn: (record: T) => K): RDD<[K, T]>;
  keyBy<K>(fn: (record: T) => K): RDD<[K, T]>;
  keyBy(fn: (record: T) => unknown): RDD<[unknown, T]> {
    const origin = originOf('keyBy');
    return addStep(this, origin, { kind: 'keyBy', fn: shipUnary(this, origin, fn) });
  }

  /**
   * The records of both RDDs, duplicates included.
   *
   * @example
   * await sc.parallelize([1, 2]).union(sc.parallelize([2])).collect(); // => [1, 2, 2]
   */
  union<U = T>(other: RDD<U>): RDD<T | U> {
    return derive(this, originOf('union'), { kind: 'union' }, [other]);
  }

  /**
   * Every record paired with every record of `other`.
   *
   * @example
   * await sc.parallelize([1, 2], 1).cartesian(sc.parallelize(['x'], 1)).collect(); // => [[1, 'x'], [2, 'x']]
   */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return derive(this, originOf('cartesian'), { kind: 'cartesian' }, [other]);
  }

  /**
   * Pairs records by position. Both RDDs need the same number of partitions, and of records in each.
   *
   * @example
   * await sc.parallelize([1, 2]).zip(sc.parallelize(['a', 'b'])).collect(); // => [[1, 'a'], [2, 'b']]
   */
  zip<U>(other: RDD<U>): RDD<[T, U]> {
    return transform(this, originOf('zip'), { kind: 'zip' }, [other]);
  }

  /**
   * Applies `fn` to the matching partitions of this RDD and up to three others.
   *
   * @example
   * const [a, b] = [sc.range(0, 2, 1, 2), sc.range(5, 7, 1, 2)];
   * await a.zipPartitions(b, (left, right) => [...left, ...right]).collect(); // => [0, 5, 1, 6]
   */
  zipPartitions<B, U extends Tuple>(
    other: RDD<B>,
    fn: (a: IterableIterator<T>, b: IterableIterator<B>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  zipPartitions<B, U>(
    other: RDD<B>,
    fn: (a: IterableIterator<T>, b: IterableIterator<B>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  zipPartitions<B, C, U>(
    second: RDD<B>,
    third: RDD<C>,
    fn: (a: IterableIterator<T>, b: IterableIterator<B>, c: IterableIterator<C>) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  zipPartitions<B, C, D, U>(
    second: RDD<B>,
    third: RDD<C>,
    fourth: RDD<D>,
    fn: (
      a: IterableIterator<T>,
      b: IterableIterator<B>,
      c: IterableIterator<C>,
      d: IterableIterator<D>,
    ) => PartitionResult<U>,
    options?: PartitionOptions,
  ): RDD<U>;
  zipPartitions(...args: unknown[]): RDD<unknown> {
    const at = args.findIndex((argument) => typeof argument === 'function');
    const others = args.slice(0, at) as object[];
    return mapPartitions(
      this,
      originOf('zipPartitions'),
      args.at(at),
      false,
      args[at + 1] as PartitionOptions,
      others,
    );
  }

  /**
   * Pairs each record with its position in the RDD. Counts the partitions first, in a job of its own.
   *
   * @example
   * await sc.parallelize(['a', 'b']).zipWithIndex().collect(); // => [['a', 0], ['b', 1]]
   */
  zipWithIndex(): RDD<[T, number]> {
    return addStep(this, originOf('zipWithIndex'), { kind: 'zipWithIndex' });
  }

  /**
   * Pairs each record with a unique id, with no extra job: partition `k` of `n` uses `k`, `k + n`, `k + 2n`...
   *
   * @example
   * await sc.parallelize(['a', 'b', 'c'], 2).zipWithUniqueId().values().collect(); // => [0, 1, 3]
   */
  zipWithUniqueId(): RDD<[T, number]> {
    return addStep(this, originOf('zipWithUniqueId'), { kind: 'zipWithUniqueId' });
  }

  /**
   * Joins neighbouring partitions until at most `n` remain. With `shuffle`, it is `repartition`.
   *
   * @example
   * await sc.range(0, 4, 1, 4).coalesce(2).glom().collect(); // => [[0, 1], [2, 3]]
   */
  coalesce(n: number, shuffle = false): RDD<T> {
    const origin = originOf('coalesce');
    const kind = checkBoolean(origin, 'shuffle', shuffle) ? 'repartition' : 'coalesce';
    return derive(this, origin, { kind, numPartitions: checkPartitionCount(origin, n) });
  }

  /**
   * Keeps each record with probability `fraction`; with replacement, `fraction` times on average.
   *
   * @example
   * await sc.range(0, 100).sample(false, 1, 7).count(); // => 100
   */
  sample(withReplacement: boolean, fraction: number, seed?: number): RDD<T> {
    const origin = originOf('sample');
    checkBoolean(origin, 'withReplacement', withReplacement);
    checkNumber(origin, 'fraction', fraction, 0, withReplacement ? Infinity : 1);
    return addStep(
      this,
      origin,
      withReplacement
        ? { kind: 'samplePoisson', mean: fraction, seed: checkSeed(origin, seed) }
        : { kind: 'sampleRange', from: 0, to: fraction, seed: checkSeed(origin, seed) },
    );
  }

  /**
   * Deals every record to exactly one of several RDDs, with odds in proportion to `weights`.
   *
   * @example
   * const [train, test] = sc.range(0, 100).randomSplit([8, 2]);
   * (await train.count()) + (await test.count()); // => 100
   */
  randomSplit(weights: readonly number[], seed?: number): RDD<T>[] {
    const origin = originOf('randomSplit');
    const total = Array.isArray(weights)
      ? weights.reduce((sum: number, weight) => sum + checkNumber(origin, 'each weight', weight, 0), 0)
      : 0;
    if (total === 0)
      throw invalidArgument(origin, 'weights', 'an array of numbers with a positive sum', weights);
    let passed = 0;
    return weights.map((weight) => {
      const from = passed / total;
      passed += weight;
      return addStep(this, origin, {
        kind: 'sampleRange',
        from,
        to: passed / total,
        seed: checkSeed(origin, seed),
      });
    });
  }

  /**
   * Runs a program for each partition, with no shell. Records go to its input a line each, as
   * `String(record)`, and the lines of its output are the new records.
   *
   * @example
   * await sc.parallelize(['a', 'b'], 1).pipe(['tr', 'a-z', 'A-Z']).collect(); // => ['A', 'B']
   */
  pipe(argv: readonly string[], options?: { readonly env?: Readonly<Record<string, string>> }): RDD<string> {
    const origin = originOf('pipe');
    if (!Array.isArray(argv) || !argv[0] || argv.some((word) => typeof word !== 'string')) {
      throw invalidArgument(
        origin,
        'argv',
        "an array of the program and its arguments, such as ['grep', 'x']",
        argv,
      );
    }
    const { env = {} } = checkOptions(origin, options, ['env']);
    return transform(this, origin, { kind: 'pipe', argv: [...argv], env: { ...env } });
  }
}

function mapStep<R>(
  rdd: object,
  origin: Origin,
  kind: 'map' | 'flatMap',
  fn: unknown,
  second: unknown,
  third: unknown,
): R {
  const isFlag = typeof second === 'boolean' || second === undefined;
  return addStep(rdd, origin, {
    kind,
    fn: shipUnary(rdd, origin, fn),
    ...(second === true && { preservesPartitioning: true }),
    ...rejectsIn(rdd, origin, isFlag ? third : second),
  });
}

function transform<R>(rdd: object, origin: Origin, transform: Transform, others?: readonly object[]): R {
  return derive(rdd, origin, { kind: 'transform', transform }, others);
}

function mapPartitions<R>(
  rdd: object,
  origin: Origin,
  fn: unknown,
  withIndex: boolean,
  options: PartitionOptions | undefined,
  others?: readonly object[],
): R {
  const shipped = ship(rdd, origin, fn);
  const { preservesPartitioning = false } = checkOptions(origin, options, ['preservesPartitioning']);
  return transform(
    rdd,
    origin,
    { kind: 'mapPartitions', fn: shipped, withIndex, preservesPartitioning },
    others,
  );
}
