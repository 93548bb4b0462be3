import type { Context, RDD } from '@tsrdd/api';
import { check, CORE, TIGHT, type Case } from '../case.js';
import { costOf, hasPartitions, holds, rejects, same, throws, warningsOf } from '../expect.js';

const PROBABILITIES = [0.99, 0, 0.5, 0.25, 1, 0.5];

function scores(sc: Context): RDD<[string, number]> {
  const keys = ['b', 'a', 'b', 'b', 'a', 'c', 'b'];
  return sc.parallelize(
    [3, 10, 9, 5, 20, 7, 1].map((score, i) => [keys[i], score]),
    3,
  );
}

/** Numbers in no order, with repeats. Key 0 has half of them, and the other keys share the rest. */
function scattered(sc: Context, count: number, keys: number): RDD<[number, number]> {
  return sc.range(0, count, 1, 3).map((n) => [n % 2 === 0 ? 0 : n % keys, ((n * 7919) % 30_011) / 7 - 900]);
}

/** The definition, by a sort. */
function quantilesOf(numbers: readonly number[]): number[] {
  const sorted = Float64Array.from(numbers).sort();
  return PROBABILITIES.map((p) => {
    const position = (sorted.length - 1) * p;
    const [low, high, share] = [sorted[Math.floor(position)], sorted[Math.ceil(position)], position % 1];
    return share < 0.5 ? low + (high - low) * share : high - (high - low) * (1 - share);
  });
}

/** Each key's values, with the keys in order of first appearance. */
async function groupsOf<K, V>(pairs: RDD<[K, V]>): Promise<[K, V[]][]> {
  const groups = new Map<K, V[]>();
  for await (const [key, value] of pairs) {
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(value);
  }
  return [...groups];
}

export const everydayCases: readonly Case[] = [
  check(
    'topByKey',
    "gives each key's greatest values, greatest first",
    async ({ sc }) => {
      await hasPartitions(scores(sc).topByKey(2, 1), [
        [
          ['b', [9, 5]],
          ['a', [20, 10]],
          ['c', [7]],
        ],
      ]);
    },
    CORE,
  ),
  check('topByKey', 'keeps the earlier of equal values, in short lists and in long ones', async ({ sc }) => {
    const rows = sc.range(0, 600, 1, 4).map((id) => [id % 3, { id, score: (id * 31) % 17 }]);
    const groups = await groupsOf(rows);
    for (const n of [0, 1, 5, 40, 1000]) {
      same(
        await rows.topByKey(n, (a, b) => a.score - b.score, 1).collect(),
        groups.map(([key, all]) => [key, all.toSorted((a, b) => b.score - a.score).slice(0, n)]),
      );
    }
  }),
  check('topByKey', 'uses the natural order, and needs no shuffle after partitionBy', async ({ sc }) => {
    const mixed = sc.parallelize<unknown>([1, undefined, 'x', NaN, null, 2], 2).keyBy(() => 'k');
    for (const n of [6, 20]) same(await mixed.topByKey(n).lookup('k'), [['x', NaN, 2, 1, null, undefined]]);
    const placed = scores(sc).partitionBy(2);
    const cost = await costOf(sc, async () => same(await placed.topByKey(1).lookup('b'), [[9]]));
    same(cost.shuffleRecords, 7);
  }),
  check(
    'topByKey',
    'warns of a comparison that returns NaN, but not for equal infinities',
    async ({ sc }) => {
      const timed = (times: (number | undefined)[]): RDD<[string, { ms: number }]> =>
        sc.parallelize(times, 1).map((ms) => ['a', { ms: ms! }]);
      const bySpeed = (a: { ms: number }, b: { ms: number }): number => a.ms - b.ms;
      for (const job of [
        () => timed([1, NaN, 9, 5, 7]).topByKey(2, bySpeed).collect(),
        () => timed([undefined, undefined]).topByKey(1, bySpeed).collect(),
        () =>
          timed([...Array(40).keys(), NaN])
            .topByKey(20, bySpeed)
            .collect(),
        () =>
          timed([1, NaN, 9])
            .map(([key, time]): [{ ms: number }, string] => [time, key])
            .sortByKey({ compare: bySpeed })
            .collect(),
      ]) {
        const warnings = await warningsOf(sc, job);
        same(
          warnings.map((warning) => warning.includes('compare returned NaN')),
          [true],
        );
      }
      const ties = await warningsOf(sc, async () => {
        same(await timed([Infinity, 1, Infinity]).topByKey(2, bySpeed).lookup('a'), [
          [{ ms: Infinity }, { ms: Infinity }],
        ]);
        await timed([undefined, undefined, 1])
          .topByKey(2, (a, b) => (a.ms ?? Infinity) - (b.ms ?? Infinity))
          .collect();
      });
      same(ties, []);
    },
  ),
  check('topByKey', 'refuses a key function, and values that have no order', async ({ sc }) => {
    throws(() => scores(sc).topByKey(1, (n) => n), 'INVALID_ARGUMENT', 'two arguments');
    throws(() => scores(sc).topByKey(-1), 'INVALID_ARGUMENT');
    const objects = scores(sc).mapValues((score) => ({ score }));
    await rejects(objects.topByKey(1).collect(), 'UNORDERED_KEY');
  }),
  check(
    'topByKey',
    'is the same when it spills',
    async ({ sc }) => {
      const pairs = scattered(sc, 24_000, 20_001);
      const groups = await groupsOf(pairs);
      for (const n of [3, 20]) {
        same(
          await pairs.topByKey(n, 1).collect(),
          groups.map(([key, all]) => [key, all.toSorted((a, b) => b - a).slice(0, n)]),
        );
      }
    },
    { settings: TIGHT },
  ),
  check('distinctBy', 'keeps the first record of each key, and compares keys by value', async ({ sc }) => {
    const rows = sc.range(0, 50, 1, 4).map((id) => ({ id, place: [id % 2, id % 3] }));
    same(await rows.distinctBy((row) => row.place, 1).collect(), await rows.take(6));
    const words = sc.parallelize(['Tea', 'cake', 'TEA', 'Cake', 'jam'], 3);
    await hasPartitions(
      words.distinctBy((word) => word.toLowerCase(), 1),
      [['Tea', 'cake', 'jam']],
    );
    same(await words.distinctBy((word) => word.length).getNumPartitions(), 3);
  }),
  check('statsByKey', "has the bits of each key's own stats", async ({ sc }) => {
    const pairs = sc.range(1, 40, 1, 3).map((n) => [n < 39 ? n % 2 : 2, 1e6 + (n * n) / 7]);
    const statsOf = async (key: number): Promise<unknown> => [
      key,
      await pairs
        .filter((pair) => pair[0] === key)
        .values()
        .stats(),
    ];
    same(await pairs.statsByKey(1).collect(), [await statsOf(1), await statsOf(0), await statsOf(2)]);
    const counts = pairs.partitionBy(2).statsByKey();
    same(await counts.mapValues(({ count }) => count).lookup(0), [19]);
  }),
  check('statsByKey', 'a value that is not a number is NOT_A_NUMBER', async ({ sc }) => {
    const pairs = sc.parallelize([['a', null]], 1) as unknown as RDD<[string, number]>;
    await rejects(pairs.statsByKey().collect(), 'NOT_A_NUMBER', 'null');
  }),
  check('quantiles', 'interpolates between the two nearest numbers', async ({ sc }) => {
    same(await sc.parallelize([40, 10, 30, 20], 3).quantiles([0.5, 0, 1, 0.25]), [25, 10, 40, 17.5]);
    same(await sc.parallelize([7], 2).quantiles([0.3]), [7]);
  }),
  check('quantiles', 'of NaN, infinities and both zeros', async ({ sc }) => {
    same(await sc.parallelize([1, NaN, 2], 2).quantiles([0, 1]), [NaN, NaN]);
    const wide = sc.parallelize([Infinity, 1, -Infinity, Infinity], 2);
    same(await wide.quantiles([0, 0.1, 0.5, 0.9]), [-Infinity, -Infinity, Infinity, Infinity]);
    same(await sc.parallelize([-1e308, 1e308], 2).quantiles([0.5]), [0]);
    same(await sc.parallelize([0, -0, -0], 2).quantiles([0, 1]), [0, 0]);
  }),
  check('quantiles', 'needs numbers, at least one, and probabilities from 0 to 1', async ({ sc }) => {
    await rejects(sc.parallelize<number>([], 2).quantiles([0.5]), 'EMPTY_RDD');
    await rejects(sc.emptyRDD<number>().quantiles([0.5]), 'EMPTY_RDD');
    await rejects(sc.range(0, 9).quantiles([50]), 'INVALID_ARGUMENT', 'from 0 to 1');
    for (const other of ['2', null, new Date(0), [3]])
      await rejects((sc.parallelize([other], 1) as unknown as RDD<number>).quantiles([1]), 'NOT_A_NUMBER');
  }),
  check('quantilesByKey', 'refuses a null, as statsByKey does, and names the cure', async ({ sc }) => {
    const pairs = sc.parallelize(
      [
        ['here', 1],
        ['gone', null],
      ],
      1,
    ) as RDD<[string, number]>;
    await rejects(pairs.quantilesByKey([1]).collect(), 'NOT_A_NUMBER', 'gone', 'Filter out');
    await rejects(pairs.statsByKey().collect(), 'NOT_A_NUMBER', 'Filter out');
  }),
  check(
    'quantiles',
    'is exact for more numbers than fit in memory',
    async ({ sc }) => {
      const numbers = scattered(sc, 200_000, 2).values();
      const expected = quantilesOf(await numbers.collect());
      const cost = await costOf(sc, async () => same(await numbers.quantiles(PROBABILITIES), expected));
      holds(cost.spilledBytes > 0, 'it spilled');
    },
    { settings: TIGHT },
  ),
  check(
    'quantilesByKey',
    'gives the quantiles of each key, in order of first appearance',
    async ({ sc }) => {
      await hasPartitions(scores(sc).quantilesByKey([0.5, 1], 1), [
        [
          ['b', [4, 9]],
          ['a', [15, 20]],
          ['c', [7, 7]],
        ],
      ]);
    },
    CORE,
  ),
  check('quantilesByKey', 'agrees with a sort, and keeps its partitioner', async ({ sc }) => {
    const pairs = scattered(sc, 5000, 41);
    const expected = (await groupsOf(pairs)).map(([key, all]) => [key, quantilesOf(all)]);
    same(await pairs.quantilesByKey(PROBABILITIES, 1).collect(), expected);
    const placed = pairs.partitionBy(2);
    same(await placed.quantilesByKey(PROBABILITIES).lookup(0), [expected[0][1]]);
    same(await placed.quantilesByKey([0.5]).getPartitioner(), await placed.getPartitioner());
  }),
  check(
    'quantilesByKey',
    'is exact when neither the keys nor the numbers of one key fit in memory',
    async ({ sc }) => {
      const pairs = scattered(sc, 60_000, 10_001).mapValues((n) => (n === -900 + 1 / 7 ? NaN : n));
      const expected = (await groupsOf(pairs)).map(([key, all]) => [
        key,
        all.includes(NaN) ? PROBABILITIES.map(() => NaN) : quantilesOf(all),
      ]);
      same(await pairs.quantilesByKey(PROBABILITIES, 1).collect(), expected);
    },
    { settings: TIGHT },
  ),
  check('batch', 'cuts each partition into arrays, and gives none for an empty one', async ({ sc }) => {
    await hasPartitions(sc.range(0, 7, 1, 2).batch(2), [
      [[0, 1], [2]],
      [
        [3, 4],
        [5, 6],
      ],
    ]);
    await hasPartitions(sc.parallelize([1], 2).batch(5), [[], [[1]]]);
    throws(() => sc.range(0, 7).batch(0), 'INVALID_ARGUMENT', 'size');
  }),
  check('batch', 'streams, after a step that waits and within an endless partition', async ({ sc }) => {
    const waited = sc.range(0, 3, 1, 1).mapAsync(async (n) => n);
    same(await waited.batch(2).collect(), [[0, 1], [2]]);
    const endless = sc.range(0, 1, 1, 1).mapPartitions(function* () {
      for (let n = 0; ; n++) yield n;
    });
    same(await endless.batch(2).first(), [0, 1]);
  }),
];
