import type { Estimate, PartialResult, RDD } from '@tsrdd/api';
import { check, type Case, type Fixture } from '../case.js';
import { holds, rejects, same } from '../expect.js';
import { gateIn } from '../gate.js';

function figures({ mean, low, high, confidence }: Estimate): number[] {
  return [mean, low, high, confidence];
}

function exactly(value: number): number[] {
  return [value, value, value, 1];
}

function byKey(estimates: Map<unknown, Estimate>): unknown[] {
  return [...estimates].map(([key, estimate]) => [key, figures(estimate)]);
}

/** Estimates over 0 to 5, of which the last is held up until the early answer is in. Returns the final value. */
async function answersEarly<R>(
  { sc, tempFolder }: Fixture,
  estimate: (rdd: RDD<number>) => Promise<PartialResult<R>>,
): Promise<R> {
  const { wait, open } = gateIn(tempFolder());
  const result = await estimate(
    sc.range(0, 6, 1, 2).mapAsync(async (n) => {
      if (n === 5) await wait();
      return n;
    }),
  );
  same(result.isInitialValueFinal, false);
  open();
  return result.getFinalValue();
}

export const approximationCases: readonly Case[] = [
  check('countApprox', 'answers on time, and the job runs on to the exact count', async (fixture) => {
    same(figures(await answersEarly(fixture, (rdd) => rdd.countApprox(10))), exactly(6));
  }),
  check('countApprox', 'is exact at once when the job ends in time', async ({ sc }) => {
    const { initialValue, isInitialValueFinal } = await sc.range(0, 7, 1, 2).countApprox(Infinity, 0.5);
    same([figures(initialValue), isInitialValueFinal], [exactly(7), true]);
    await rejects(sc.range(0, 7).countApprox(10, 1.5), 'INVALID_ARGUMENT', 'confidence');
  }),
  check('countApprox', 'knows nothing before a partition is done', async ({ sc, tempFolder }) => {
    const { wait, open } = gateIn(tempFolder());
    const result = await sc.range(0, 1, 1, 1).mapAsync(wait).countApprox(0);
    same(figures(result.initialValue), [0, 0, Infinity, 0]);
    open();
    same(figures(await result.getFinalValue()), exactly(1));
  }),
  check('countApprox', 'a failure after the timeout rejects the final value', async ({ sc, tempFolder }) => {
    const { wait, open } = gateIn(tempFolder());
    const result = await sc
      .range(0, 1, 1, 1)
      .mapAsync(wait)
      .map(() => {
        throw new Error('late');
      })
      .countApprox(0);
    open();
    await rejects(result.getFinalValue(), 'USER_ERROR', 'late');
  }),
  check('countByKeyApprox', 'answers on time, and the job runs on to the exact counts', async (fixture) => {
    const counts = await answersEarly(fixture, (rdd) => rdd.keyBy((n) => [n < 2]).countByKeyApprox(10));
    same(
      [byKey(counts), counts.has([true])],
      [
        [
          [[true], exactly(2)],
          [[false], exactly(4)],
        ],
        true,
      ],
    );
  }),
  check('countByValueApprox', 'answers on time, and the job runs on to the exact counts', async (fixture) => {
    same(byKey(await answersEarly(fixture, (rdd) => rdd.map((n) => n % 2).countByValueApprox(10))), [
      [0, exactly(3)],
      [1, exactly(3)],
    ]);
  }),
  check('sumApprox', 'answers on time, and the job runs on to the exact sum', async (fixture) => {
    same(figures(await answersEarly(fixture, (rdd) => rdd.sumApprox(10))), exactly(15));
  }),
  check('meanApprox', 'answers on time, and the job runs on to the exact mean', async (fixture) => {
    same(figures(await answersEarly(fixture, (rdd) => rdd.meanApprox(10))), exactly(2.5));
  }),
  check(
    'countApproxDistinct',
    'is within three deviations, however the records are partitioned',
    async ({ sc }) => {
      const estimate = (n: number, deviation?: number): Promise<number> =>
        sc
          .range(0, 30_000, 1, n)
          .map((i) => `user ${i % 10_000}`)
          .countApproxDistinct(deviation);
      const [rough, fine] = [await estimate(1), await estimate(2, 0.01)];
      holds(
        Math.abs(rough - 10_000) <= 1500 && Math.abs(fine - 10_000) <= 300,
        `${rough} and ${fine} are near 10,000`,
      );
      same(await estimate(3), rough);
    },
  ),
  check('countApproxDistinct', 'uses key equality, and not the placement hash', async ({ sc }) => {
    const records = [0, -0, { a: 1, b: 2 }, { b: 2, a: 1 }, 'Aa', 'BB', 1, 1n, '1'];
    same(await sc.parallelize(records, 2).countApproxDistinct(0.01), 7);
    same(await sc.emptyRDD().countApproxDistinct(), 0);
  }),
  check('countApproxDistinctByKey', "estimates each key's distinct values", async ({ sc }) => {
    const pairs = sc.range(0, 4000, 1, 2).map((n) => (n % 2 ? ['a', n] : ['b', n % 6]));
    const [[few], [[key, many]]] = await pairs.countApproxDistinctByKey(0.02, 2).glom().collect();
    same([few, key], [['b', 3], 'a']);
    holds(Math.abs(many - 2000) <= 120, `${many} is near 2,000`);
  }),
];
