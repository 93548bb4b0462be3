import { checkBoolean, checkFunction, checkInteger, checkSeed, precisionFor } from '../checks.js';
import type { Origin } from '../events.js';
import type { Compare } from '../keys/order.js';
import { originOf } from '../origin.js';
import { act, only, planOf, ship, signalOf, snapshot, splitOptions } from '../plan/plumbing.js';
import type { Estimate, JobOptions, PartialResult, Tuple } from '../types.js';
import { approximate, type FromEmpty, type TimedArguments, type Untyped } from './arguments.js';
import { shipCompare, shipUnary } from './function-arguments.js';
import { asKeys } from './shuffles.js';

/** The actions of any RDD. */
export abstract class Actions<T> {
  /**
   * Every record, in order. The total must fit `maxResultSize`.
   *
   * @example
   * await sc.range(0, 3).collect(); // => [0, 1, 2]
   */
  async collect(options?: JobOptions): Promise<T[]> {
    return act(this, originOf('collect'), { kind: 'collect' }, options);
  }

  /**
   * Every record, in order, computed a partition at a time as the loop asks for it. An RDD is itself async
   * iterable in this way.
   *
   * @example
   * let total = 0;
   * for await (const n of sc.range(0, 4).toLocalIterator()) total += n;
   * total; // => 6
   */
  toLocalIterator(options?: JobOptions): AsyncIterableIterator<T> {
    return iterate(this, originOf('toLocalIterator'), options);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return iterate(this, originOf('toLocalIterator'));
  }

  /**
   * The number of records.
   *
   * @example
   * await sc.range(0, 5).count(); // => 5
   */
  async count(options?: JobOptions): Promise<number> {
    return act(this, originOf('count'), { kind: 'count' }, options);
  }

  /**
   * The first record. Rejects with `EMPTY_RDD` when there is none.
   *
   * @example
   * await sc.range(7, 9).first(); // => 7
   */
  async first(options?: JobOptions): Promise<T> {
    const origin = originOf('first');
    return only(origin, await act<T[]>(this, origin, { kind: 'take', n: 1 }, options));
  }

  /**
   * The first `n` records. Reads only as far as it must.
   *
   * @example
   * await sc.range(0, 1e12).take(2); // => [0, 1]
   */
  async take(n: number, options?: JobOptions): Promise<T[]> {
    const origin = originOf('take');
    return act(this, origin, { kind: 'take', n: checkInteger(origin, 'n', n, 0) }, options);
  }

  /**
   * Prints the first `n` records as a table on standard output. Long cells are cut short, and control characters
   * are spelt out.
   *
   * @example
   * await sc.parallelize([{ item: 'tea', price: 2.5 }]).show();
   */
  async show(n?: number | JobOptions, options?: JobOptions): Promise<void> {
    const origin = originOf('show');
    const [count = 20, jobOptions] = splitOptions<number>(n, options);
    await act(this, origin, { kind: 'show', n: checkInteger(origin, 'n', count, 0) }, jobOptions);
  }

  /**
   * `n` records chosen at random, in random order. Without replacement, at most all of them.
   *
   * @example
   * (await sc.range(0, 100).takeSample(false, 3, 7)).length; // => 3
   */
  async takeSample(
    withReplacement: boolean,
    n: number,
    seed?: number | JobOptions,
    options?: JobOptions,
  ): Promise<T[]> {
    const origin = originOf('takeSample');
    const [givenSeed, jobOptions] = splitOptions<number>(seed, options);
    checkBoolean(origin, 'withReplacement', withReplacement);
    checkInteger(origin, 'n', n, 0);
    return act(
      this,
      origin,
      { kind: 'takeSample', withReplacement, n, seed: checkSeed(origin, givenSeed) },
      jobOptions,
    );
  }

  /**
   * The `n` greatest records, greatest first. Of equal ones, the earlier comes first.
   *
   * @example
   * await sc.parallelize([3, 9, 5]).top(2); // => [9, 5]
   */
  async top(n: number, compare?: Compare<T> | JobOptions, options?: JobOptions): Promise<T[]> {
    return takeOrdered(this, originOf('top'), n, false, compare, options);
  }

  /**
   * The `n` least records, least first. Of equal ones, the earlier comes first.
   *
   * @example
   * await sc.parallelize(['bb', 'c', 'aaa']).takeOrdered(2, (a, b) => a.length - b.length); // => ['c', 'bb']
   */
  async takeOrdered(n: number, compare?: Compare<T> | JobOptions, options?: JobOptions): Promise<T[]> {
    return takeOrdered(this, originOf('takeOrdered'), n, true, compare, options);
  }

  /**
   * The first of the least records. Rejects with `EMPTY_RDD` when there is none.
   *
   * @example
   * await sc.parallelize([3, 1, 2]).min(); // => 1
   */
  async min(compare?: Compare<T> | JobOptions, options?: JobOptions): Promise<T> {
    const origin = originOf('min');
    return only(origin, await takeOrdered(this, origin, 1, true, compare, options));
  }

  /**
   * The first of the greatest records. Rejects with `EMPTY_RDD` when there is none.
   *
   * @example
   * await sc.parallelize([3, 1, 2]).max(); // => 3
   */
  async max(compare?: Compare<T> | JobOptions, options?: JobOptions): Promise<T> {
    const origin = originOf('max');
    return only(origin, await takeOrdered(this, origin, 1, false, compare, options));
  }

  /**
   * Whether there are no records. Stops at the first one.
   *
   * @example
   * await sc.emptyRDD().isEmpty(); // => true
   */
  async isEmpty(options?: JobOptions): Promise<boolean> {
    return act(this, originOf('isEmpty'), { kind: 'isEmpty' }, options);
  }

  /**
   * Folds each partition with `fn`, then the results in partition order. `fn` may mutate its first argument.
   * Rejects with `EMPTY_RDD` when there are no records.
   *
   * @example
   * await sc.parallelize(['a', 'b', 'c']).reduce((a, b) => a + b); // => 'abc'
   */
  async reduce(fn: (a: T, b: T) => T, options?: JobOptions): Promise<T> {
    return reduce(this, originOf('reduce'), fn, 1, options);
  }

  /**
   * Like `reduce`, but workers merge neighbouring results first, in a tree of `depth` levels (2 by default).
   *
   * @example
   * await sc.range(0, 100).treeReduce((a, b) => a + b); // => 4950
   */
  async treeReduce(fn: (a: T, b: T) => T, depth?: number | JobOptions, options?: JobOptions): Promise<T> {
    const [levels = 2, jobOptions] = splitOptions<number>(depth, options);
    return reduce(this, originOf('treeReduce'), fn, levels, jobOptions);
  }

  /**
   * Like `reduce`, starting from a fresh copy of `zero` in each partition and once more on the driver.
   *
   * @example
   * await sc.range(1, 4).fold(1, (a, b) => a * b); // => 6
   */
  async fold(zero: T, fn: (a: T, b: T) => T, options?: JobOptions): Promise<T> {
    const origin = originOf('fold');
    return aggregate(
      this,
      origin,
      zero,
      checkFunction(origin, 'the argument after the zero value', fn),
      fn,
      1,
      options,
    );
  }

  /**
   * Like `fold`, with a result of another type: `seqOp` adds a record, and `combOp` merges two results.
   *
   * @example
   * await sc.range(1, 4).aggregate([0, 0], ([sum, n], x) => [sum + x, n + 1], (a, b) => [a[0] + b[0], a[1] + b[1]]); // => [6, 3]
   */
  aggregate<U extends Tuple>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    options?: JobOptions,
  ): Promise<U>;
  aggregate<U = Untyped[]>(
    zero: never[] & NoInfer<U>,
    seqOp: (total: U, record: T) => NoInfer<U>,
    combOp: (a: U, b: U) => NoInfer<U>,
    options?: JobOptions,
  ): Promise<FromEmpty<U>>;
  aggregate<U>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    options?: JobOptions,
  ): Promise<U>;
  async aggregate(zero: unknown, seqOp: unknown, combOp: unknown, options?: JobOptions): Promise<unknown> {
    return aggregate(this, originOf('aggregate'), zero, seqOp, combOp, 1, options);
  }

  /**
   * Like `aggregate`, but workers merge neighbouring results first, in a tree of `depth` levels (2 by default).
   *
   * @example
   * await sc.parallelize(['a', 'bc']).treeAggregate(0, (n, word) => n + word.length, (a, b) => a + b); // => 3
   */
  treeAggregate<U extends Tuple>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    depth?: number | JobOptions,
    options?: JobOptions,
  ): Promise<U>;
  treeAggregate<U = Untyped[]>(
    zero: never[] & NoInfer<U>,
    seqOp: (total: U, record: T) => NoInfer<U>,
    combOp: (a: U, b: U) => NoInfer<U>,
    depth?: number | JobOptions,
    options?: JobOptions,
  ): Promise<FromEmpty<U>>;
  treeAggregate<U>(
    zero: U,
    seqOp: (total: U, record: T) => U,
    combOp: (a: U, b: U) => U,
    depth?: number | JobOptions,
    options?: JobOptions,
  ): Promise<U>;
  async treeAggregate(
    zero: unknown,
    seqOp: unknown,
    combOp: unknown,
    depth?: number | JobOptions,
    options?: JobOptions,
  ): Promise<unknown> {
    const [levels = 2, jobOptions] = splitOptions<number>(depth, options);
    return aggregate(this, originOf('treeAggregate'), zero, seqOp, combOp, levels, jobOptions);
  }

  /**
   * Calls `fn` on the workers, at least once for each record, and awaits any Promise that it returns.
   *
   * @example
   * const total = sc.accumulator(0);
   * await sc.range(0, 4).foreach((n) => total.add(n));
   * total.value; // => 6
   */
  async foreach(fn: (record: T) => unknown, options?: JobOptions): Promise<void> {
    const origin = originOf('foreach');
    return act(this, origin, { kind: 'foreach', fn: shipUnary(this, origin, fn) }, options);
  }

  /**
   * Like `foreach`, with one call for each partition: the place to open a connection.
   *
   * @example
   * const partitions = sc.accumulator(0);
   * await sc.range(0, 9, 1, 3).foreachPartition(() => partitions.add(1));
   * partitions.value; // => 3
   */
  async foreachPartition(fn: (records: IterableIterator<T>) => unknown, options?: JobOptions): Promise<void> {
    const origin = originOf('foreachPartition');
    return act(this, origin, { kind: 'foreachPartition', fn: ship(this, origin, fn) }, options);
  }

  /**
   * How often each record occurs, in order of first appearance. The map compares keys by value.
   *
   * @example
   * (await sc.parallelize([[1, 2], [1, 2]]).countByValue()).get([1, 2]); // => 2
   */
  async countByValue(options?: JobOptions): Promise<Map<T, number>> {
    const origin = originOf('countByValue');
    return act(
      asKeys(this, origin),
      origin,
      { kind: 'combineLocally', combiner: { kind: 'count' } },
      options,
    );
  }

  /**
   * Estimates `count` from the partitions that finish within `timeoutMs`. `confidence` is 0.95 by default.
   *
   * @example
   * const count = await sc.range(0, 50).countApprox(100);
   * (await count.getFinalValue()).mean; // => 50
   */
  async countApprox(...args: TimedArguments): Promise<PartialResult<Estimate>> {
    return approximate(this, originOf('countApprox'), 'countApprox', args);
  }

  /**
   * Estimates `countByValue` from the partitions that finish within `timeoutMs`.
   *
   * @example
   * const counts = await sc.parallelize(['a', 'a']).countByValueApprox(100);
   * (await counts.getFinalValue()).get('a')?.mean; // => 2
   */
  async countByValueApprox(...args: TimedArguments): Promise<PartialResult<Map<T, Estimate>>> {
    const origin = originOf('countByValueApprox');
    return approximate(asKeys(this, origin), origin, 'countByKeyApprox', args);
  }

  /**
   * Estimates the number of distinct records with HyperLogLog, to within `relativeSD` (0.05 by default).
   *
   * @example
   * await sc.parallelize(['a', 'b', 'a']).countApproxDistinct(); // => 2
   */
  async countApproxDistinct(relativeSD?: number | JobOptions, options?: JobOptions): Promise<number> {
    const origin = originOf('countApproxDistinct');
    const [deviation = 0.05, jobOptions] = splitOptions<number>(relativeSD, options);
    return act(
      this,
      origin,
      { kind: 'countApproxDistinct', precision: precisionFor(origin, deviation) },
      jobOptions,
    );
  }
}

function iterate<T>(rdd: object, origin: Origin, options?: JobOptions): AsyncIterableIterator<T> {
  const { driver, node } = planOf(rdd, origin);
  return driver.iterate(node, origin, signalOf(origin, options)) as AsyncIterableIterator<T>;
}

function takeOrdered<T>(
  rdd: object,
  origin: Origin,
  n: number,
  ascending: boolean,
  compareOrOptions: Compare<T> | JobOptions | undefined,
  last: JobOptions | undefined,
): Promise<T[]> {
  const [fn, options] = splitOptions<Compare<T>>(compareOrOptions, last);
  const compare = shipCompare(rdd, origin, fn);
  return act(
    rdd,
    origin,
    { kind: 'takeOrdered', n: checkInteger(origin, 'n', n, 0), ascending, compare },
    options,
  );
}

async function reduce<T>(
  rdd: object,
  origin: Origin,
  fn: unknown,
  depth: number,
  options?: JobOptions,
): Promise<T> {
  checkInteger(origin, 'depth', depth, 1);
  return only(
    origin,
    await act<T[]>(rdd, origin, { kind: 'reduce', fn: ship(rdd, origin, fn), depth }, options),
  );
}

function aggregate<U>(
  rdd: object,
  origin: Origin,
  zero: U,
  seqOp: unknown,
  combOp: unknown,
  depth: number,
  options?: JobOptions,
): Promise<U> {
  const fold = {
    zero: snapshot(rdd, origin, zero),
    seqOp: ship(rdd, origin, seqOp, 'seqOp'),
    combOp: ship(rdd, origin, combOp, 'combOp'),
  };
  return act(
    rdd,
    origin,
    { kind: 'aggregate', ...fold, depth: checkInteger(origin, 'depth', depth, 1) },
    options,
  );
}
