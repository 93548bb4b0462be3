import type { Context, RDD } from '@tsrdd/api';
import { agrees } from '../agree.js';
import { check, CORE, type Case } from '../case.js';
import { rejects, same } from '../expect.js';

/** Numbers whose statistics depend on the order of operations. */
function awkward(sc: Context): RDD<number> {
  return sc.range(1, 40, 1, 3).map((n) => 1e6 + (n * n) / 7);
}

const STATS = [
  'count',
  'sum',
  'mean',
  'min',
  'max',
  'variance',
  'stdev',
  'sampleVariance',
  'sampleStdev',
] as const;

async function statsOf(rdd: RDD<number>): Promise<number[]> {
  const stats = await rdd.stats();
  return STATS.map((name) => stats[name]);
}

export const numericCases: readonly Case[] = [
  check('sum', 'adds within partitions, then across them', async ({ sc }) => {
    same(await sc.parallelize([1e16, 1, 1, 1], 1).sum(), 1e16);
    same(await sc.parallelize([1e16, 1, 1, 1], 2).sum(), 10000000000000002);
    same(await sc.emptyRDD<number>().sum(), 0);
  }),
  check('sum', 'a record that is not a number is NOT_A_NUMBER', async ({ sc }) => {
    const mixed = sc.parallelize([1, '2'], 1) as RDD<number>;
    await rejects(mixed.sum(), 'NOT_A_NUMBER');
    await rejects(mixed.stats(), 'NOT_A_NUMBER');
    await rejects(mixed.histogram([0, 9]), 'NOT_A_NUMBER');
  }),
  check(
    'stats',
    'has the bits of the documented formulas',
    async ({ sc }) => {
      await agrees(sc, (sc) => statsOf(awkward(sc)));
    },
    CORE,
  ),
  check('stats', 'of no records, and of one', async ({ sc }) => {
    same(await statsOf(sc.parallelize<number>([], 2)), [0, 0, 0, Infinity, -Infinity, NaN, NaN, NaN, NaN]);
    const { count, mean, variance, sampleVariance } = await sc.parallelize([5], 3).stats();
    same([count, mean, variance, sampleVariance], [1, 5, 0, NaN]);
  }),
  check('mean', 'is the running mean, merged in partition order', async ({ sc }) => {
    same(await sc.parallelize([1, 2, 6], 2).mean(), 3);
    await agrees(sc, (sc) => awkward(sc).mean());
  }),
  check('variance', 'divides by n, and survives a large offset', async ({ sc }) => {
    same(await sc.parallelize([1e9 + 1, 1e9 + 5], 2).variance(), 4);
  }),
  check('stdev', 'is the root of the variance', async ({ sc }) => {
    same(await sc.parallelize([1, 7], 2).stdev(), 3);
  }),
  check('sampleVariance', 'divides by n - 1', async ({ sc }) => {
    same(await sc.parallelize([1, 5], 2).sampleVariance(), 8);
  }),
  check('sampleStdev', 'is the root of the sample variance', async ({ sc }) => {
    same(await sc.parallelize([1, 3, 5], 2).sampleStdev(), 2);
  }),
  check('histogram', 'buckets include their lower edge, and the last its upper one too', async ({ sc }) => {
    const numbers = sc.parallelize([-1, 0, 4.9, 5, 10, 10.1, NaN], 2);
    same(await numbers.histogram([0, 5, 10]), [2, 2]);
    same(await numbers.histogram([-Infinity, 0, Infinity]), [1, 5]);
    await rejects(numbers.histogram([5, 0]), 'INVALID_ARGUMENT');
  }),
  check('histogram', 'a count spaces the edges evenly from least to greatest', async ({ sc }) => {
    same(await sc.parallelize([0, 1, 4, 2], 2).histogram(2), [
      [0, 2, 4],
      [2, 2],
    ]);
    same(await sc.parallelize([3, 3], 2).histogram(5), [[3, 3], [2]]);
    await agrees(sc, (sc) => sc.range(0, 1.05, 0.1, 2).histogram(10));
  }),
  check('histogram', 'a count needs records, and finite ones', async ({ sc }) => {
    await rejects(sc.parallelize<number>([], 1).histogram(2), 'EMPTY_RDD');
    await rejects(sc.parallelize([1, Infinity], 1).histogram(2), 'INVALID_ARGUMENT');
  }),
];
