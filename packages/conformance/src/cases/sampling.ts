import type { Context, RDD } from '@tsrdd/api';
import { agrees, matchesModel } from '../agree.js';
import { check, CORE, type Case } from '../case.js';
import { holds, rejects, same, throws } from '../expect.js';

function thirds(sc: Context): RDD<[string, number]> {
  return sc.range(0, 90, 1, 3).keyBy((n) => 'abc'[n % 3]);
}

export const samplingCases: readonly Case[] = [
  check(
    'sample',
    'draws once for each record, from a generator for each partition',
    async ({ sc }) => {
      const { length } = await matchesModel(sc, (sc) => sc.range(0, 2000, 1, 3).sample(false, 0.25, 42));
      holds(length > 420 && length < 580, `${length} is near a quarter of 2,000`);
    },
    CORE,
  ),
  check('sample', 'with replacement, repeats records a Poisson number of times', async ({ sc }) => {
    await matchesModel(sc, (sc) => sc.range(0, 50, 1, 2).sample(true, 1.5, -3));
    await matchesModel(sc, (sc) => sc.range(0, 4, 1, 2).sample(true, 70, 2 ** 45));
  }),
  check('sample', 'keeps none at 0 and all at 1, and refuses more', async ({ sc }) => {
    const numbers = sc.range(0, 50, 1, 2);
    same(await numbers.sample(false, 0).union(numbers.sample(true, 0)).count(), 0);
    same(await numbers.sample(false, 1).count(), 50);
    throws(() => numbers.sample(false, 1.1), 'INVALID_ARGUMENT', 'fraction');
  }),
  check('randomSplit', 'deals each record to exactly one split', async ({ sc }) => {
    const records = await matchesModel(sc, (sc) =>
      sc.union(sc.range(0, 100, 1, 2).randomSplit([2, 0, 1, 4], 5)),
    );
    same([records.length, new Set(records).size], [100, 100]);
    throws(() => sc.range(0, 1).randomSplit([0]), 'INVALID_ARGUMENT', 'weights');
  }),
  check('takeSample', 'gives n records, or without replacement at most all', async ({ sc }) => {
    await agrees(sc, (sc) => sc.range(0, 50, 1, 3).takeSample(false, 5, 9));
    await agrees(sc, (sc) => sc.range(0, 5, 1, 3).takeSample(false, 9));
    await agrees(sc, (sc) => sc.range(0, 5, 1, 3).takeSample(true, 9, 1));
    same(await sc.parallelize([], 2).takeSample(true, 3), []);
  }),
  check('sampleByKey', "uses each key's own rate", async ({ sc }) => {
    await matchesModel(sc, (sc) => thirds(sc).sampleByKey(false, { a: 0.5, b: 1, c: 0 }, 3));
    await matchesModel(sc, (sc) =>
      thirds(sc).sampleByKey(
        true,
        new Map([
          ['a', 2],
          ['b', 0],
          ['c', 0.3],
        ]),
      ),
    );
  }),
  check('sampleByKey', 'a key with no rate is an error that names it', async ({ sc }) => {
    const pairs = sc.parallelize([['unlisted', 1]], 1);
    await rejects(pairs.sampleByKey(false, { a: 1 }).count(), 'INVALID_ARGUMENT', 'unlisted');
    await rejects(pairs.sampleByKeyExact(false, { a: 1 }).count(), 'INVALID_ARGUMENT', 'unlisted');
    throws(() => pairs.sampleByKey(false, { a: -1 }), 'INVALID_ARGUMENT', 'fraction');
  }),
  check('sampleByKeyExact', 'gives ceil(count × rate) records of each key', async ({ sc }) => {
    for (const withReplacement of [false, true]) {
      const pairs = await matchesModel(sc, (sc) =>
        thirds(sc).sampleByKeyExact(withReplacement, { a: 0.25, b: 0, c: 1 }, 8),
      );
      same(
        ['a', 'b', 'c'].map((key) => pairs.filter(([other]) => other === key).length),
        [8, 0, 30],
      );
    }
  }),
];
