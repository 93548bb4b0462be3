import { checkInteger, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { originOf } from '../origin.js';
import { act, addStep, derive, only } from '../plan/plumbing.js';
import type { Estimate, JobOptions, PartialResult, Stats } from '../types.js';
import { approximate, checkProbabilities, type TimedArguments } from './arguments.js';
import type { RDD } from './rdd.js';

/** The actions of an RDD of numbers. */
export abstract class NumericRDDFunctions {
  /**
   * The total; 0 for no records.
   *
   * @example
   * await sc.range(1, 5).sum(); // => 10
   */
  async sum(this: RDD<number>, options?: JobOptions): Promise<number> {
    return act(this, originOf('sum'), { kind: 'sum' }, options);
  }

  /**
   * The count, sum, mean, extremes and spread, from one pass.
   *
   * @example
   * const { count, min, max } = await sc.range(1, 5).stats();
   * [count, min, max]; // => [4, 1, 4]
   */
  async stats(this: RDD<number>, options?: JobOptions): Promise<Stats> {
    return stats(this, originOf('stats'), options);
  }

  /**
   * The mean; 0 for no records, as in Spark.
   *
   * @example
   * await sc.parallelize([1, 3]).mean(); // => 2
   */
  async mean(this: RDD<number>, options?: JobOptions): Promise<number> {
    return (await stats(this, originOf('mean'), options)).mean;
  }

  /**
   * The population variance; `NaN` for no records.
   *
   * @example
   * await sc.parallelize([1, 5]).variance(); // => 4
   */
  async variance(this: RDD<number>, options?: JobOptions): Promise<number> {
    return (await stats(this, originOf('variance'), options)).variance;
  }

  /**
   * The population standard deviation.
   *
   * @example
   * await sc.parallelize([1, 5]).stdev(); // => 2
   */
  async stdev(this: RDD<number>, options?: JobOptions): Promise<number> {
    return (await stats(this, originOf('stdev'), options)).stdev;
  }

  /**
   * The variance with n - 1 as divisor; `NaN` for fewer than two records.
   *
   * @example
   * await sc.parallelize([1, 5]).sampleVariance(); // => 8
   */
  async sampleVariance(this: RDD<number>, options?: JobOptions): Promise<number> {
    return (await stats(this, originOf('sampleVariance'), options)).sampleVariance;
  }

  /**
   * The square root of `sampleVariance`.
   *
   * @example
   * await sc.parallelize([1, 3, 5]).sampleStdev(); // => 2
   */
  async sampleStdev(this: RDD<number>, options?: JobOptions): Promise<number> {
    return (await stats(this, originOf('sampleStdev'), options)).sampleStdev;
  }

  /**
   * The exact quantile for each of `probabilities`, interpolated between the two nearest records as NumPy does by
   * default. The records need not fit in memory. If a record is `NaN`, so is every quantile. Rejects with
   * `EMPTY_RDD` when there are no records, and with `NOT_A_NUMBER` for any that is not a number, even `null`.
   *
   * @example
   * await sc.parallelize([40, 10, 30, 20]).quantiles([0.5, 1]); // => [25, 40]
   */
  async quantiles(
    this: RDD<number>,
    probabilities: readonly number[],
    options?: JobOptions,
  ): Promise<number[]> {
    const origin = originOf('quantiles');
    const op = {
      kind: 'quantiles',
      probabilities: checkProbabilities(origin, probabilities),
      part: 1,
    } as const;
    const ofOneKey = derive<object>(addStep(this, origin, { kind: 'asValue' }), origin, op);
    return only(origin, await act<[null, number[]][]>(ofOneKey, origin, { kind: 'collect' }, options))[1];
  }

  /**
   * Counts records by bucket. A bucket includes its lower edge, and the last its upper edge too. Given a
   * number of buckets, spaces them evenly from the least record to the greatest, and returns the edges as well.
   *
   * @example
   * await sc.parallelize([1, 5, 10, 99]).histogram([0, 5, 10]); // => [1, 2]
   * await sc.parallelize([0, 1, 4]).histogram(2); // => [[0, 2, 4], [2, 1]]
   */
  histogram(
    this: RDD<number>,
    buckets: number,
    options?: JobOptions,
  ): Promise<[edges: number[], counts: number[]]>;
  histogram(this: RDD<number>, edges: readonly number[], options?: JobOptions): Promise<number[]>;
  async histogram(
    this: RDD<number>,
    buckets: number | readonly number[],
    options?: JobOptions,
  ): Promise<unknown> {
    const origin = originOf('histogram');
    const checked =
      typeof buckets === 'number' ? checkInteger(origin, 'buckets', buckets, 1) : checkEdges(origin, buckets);
    return act(this, origin, { kind: 'histogram', buckets: checked }, options);
  }

  /**
   * Estimates `sum` from the partitions that finish within `timeoutMs`. `confidence` is 0.95 by default.
   *
   * @example
   * const sum = await sc.range(1, 5).sumApprox(100);
   * (await sum.getFinalValue()).mean; // => 10
   */
  async sumApprox(this: RDD<number>, ...args: TimedArguments): Promise<PartialResult<Estimate>> {
    return approximate(this, originOf('sumApprox'), 'sumApprox', args);
  }

  /**
   * Estimates `mean` from the partitions that finish within `timeoutMs`. `confidence` is 0.95 by default.
   *
   * @example
   * const mean = await sc.parallelize([1, 3]).meanApprox(100);
   * (await mean.getFinalValue()).mean; // => 2
   */
  async meanApprox(this: RDD<number>, ...args: TimedArguments): Promise<PartialResult<Estimate>> {
    return approximate(this, originOf('meanApprox'), 'meanApprox', args);
  }
}

function stats(rdd: object, origin: Origin, options: JobOptions | undefined): Promise<Stats> {
  return act(rdd, origin, { kind: 'stats' }, options);
}

function checkEdges(origin: Origin, edges: readonly number[]): number[] {
  const rises = (edge: number, i: number): boolean =>
    typeof edge === 'number' && (i === 0 || edge > edges[i - 1]);
  if (Array.isArray(edges) && edges.length >= 2 && edges.every(rises)) return [...edges];
  throw invalidArgument(origin, 'buckets', 'a count, or at least two edges in ascending order', edges);
}
