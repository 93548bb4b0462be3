import { HashPartitioner, RangePartitioner } from '@tsrdd/api';
import { matchesModel } from '../agree.js';
import { check, CORE, type Case } from '../case.js';
import { costOf, hasPartitions, holds, same, throws } from '../expect.js';

const TIES: [number, string][] = [
  [2, 'a'],
  [1, 'b'],
  [2, 'c'],
  [1, 'd'],
  [3, 'e'],
  [2, 'f'],
];

export const sortCases: readonly Case[] = [
  check(
    'sortByKey',
    'is stable in both directions',
    async ({ sc }) => {
      const pairs = sc.parallelize(TIES, 2);
      await hasPartitions(pairs.sortByKey().values(), [['b', 'd', 'a', 'c', 'f'], ['e']]);
      await hasPartitions(pairs.sortByKey(false).values(), [['e'], ['a', 'c', 'f', 'b', 'd']]);
    },
    CORE,
  ),
  check('sortByKey', 'yields exactly n partitions, some perhaps empty', async ({ sc }) => {
    await hasPartitions(
      sc
        .parallelize(
          [
            [2, 0],
            [1, 0],
          ],
          1,
        )
        .sortByKey(true, 4)
        .keys(),
      [[1], [2], [], []],
    );
    await hasPartitions(sc.parallelize<[number, number]>([], 2).sortByKey(false, 3), [[], [], []]);
  }),
  check('sortByKey', 'sets a RangePartitioner, unless it has keyFunc or compare', async ({ sc }) => {
    const pairs = sc.parallelize(TIES, 2);
    same(
      await pairs.sortByKey(false, 3).getPartitioner(),
      new RangePartitioner([1, 2], { ascending: false }),
    );
    same(await pairs.sortByKey({ keyFunc: (key) => key }).getPartitioner(), undefined);
    same(await pairs.sortByKey({ compare: (a, b) => a - b }).getPartitioner(), undefined);
  }),
  check('sortByKey', 'compare sees the results of keyFunc, and keys stay as they were', async ({ sc }) => {
    const pairs = sc.parallelize(['bb', 'A', 'cc', 'ddd', 'e'], 2).keyBy((name) => ({ name }));
    const rdd = pairs.sortByKey({
      keyFunc: ({ name }) => name,
      compare: (a, b) => a.length - b.length,
      ascending: false,
      numPartitions: 1,
    });
    same(
      await rdd.keys().collect(),
      ['ddd', 'bb', 'cc', 'A', 'e'].map((name) => ({ name })),
    );
    throws(() => pairs.sortByKey({ descending: true } as never), 'INVALID_ARGUMENT', 'descending');
  }),
  check(
    'sortByKey',
    'keys 1 to 1000 in 4 partitions have 101 to 399 rows each, either way',
    async ({ sc }) => {
      for (const ascending of [true, false]) {
        const sorted = sc
          .range(1, 1001, 1, 4)
          .keyBy((n) => n)
          .sortByKey(ascending);
        const sizes = await sorted
          .glom()
          .map((pairs) => pairs.length)
          .collect();
        holds(
          sizes.length === 4 && sizes.every((size) => size > 100 && size < 400),
          `${sizes.join()} are balanced`,
        );
      }
    },
  ),
  check('sortByKey', 'samples a skewed partition again, as documented', async ({ sc }) => {
    await matchesModel(sc, (sc) =>
      sc
        .range(0, 9, 1, 5)
        .union(sc.range(0, 2000, 1, 1))
        .keyBy((n) => (n * 7919) % 1009)
        .sortByKey(true, 3),
    );
  }),
  check('sortByKey', 'tells apart keys with a long common prefix', async ({ sc }) => {
    const prefix = 'p'.repeat(40);
    await matchesModel(sc, (sc) =>
      sc
        .range(0, 300, 1, 2)
        .keyBy((n) => prefix + '\0'.repeat(n % 3) + String.fromCharCode((n % 50) * 1300))
        .sortByKey(false),
    );
    await matchesModel(sc, (sc) =>
      sc
        .range(0, 300, 1, 2)
        .keyBy((n) => (n % 2 ? 2n ** 70n + BigInt((n * 7) % 31) : 1 + ((n * 7) % 31) * Number.EPSILON))
        .sortByKey(),
    );
  }),
  check('sortBy', 'sorts records by the key that the function gives, stably', async ({ sc }) => {
    const words = sc.parallelize(['bb', 'a', 'ccc', 'aa', 'b'], 2);
    await hasPartitions(
      words.sortBy((word) => word.length),
      [['a', 'b', 'bb', 'aa'], ['ccc']],
    );
    await hasPartitions(
      words.sortBy((word) => [word.length], false, 1),
      [['ccc', 'bb', 'aa', 'a', 'b']],
    );
  }),
  check(
    'repartitionAndSortWithinPartitions',
    'places by the partitioner, and sorts each partition stably',
    async ({ sc }) => {
      const pairs = sc.parallelize(TIES, 2);
      await hasPartitions(pairs.repartitionAndSortWithinPartitions(2).values(), [
        ['a', 'c', 'f'],
        ['b', 'd', 'e'],
      ]);
      const descending = pairs.repartitionAndSortWithinPartitions(new HashPartitioner(2), {
        keyFunc: (key) => `${key}`,
        ascending: false,
      });
      await hasPartitions(descending.values(), [
        ['a', 'c', 'f'],
        ['e', 'b', 'd'],
      ]);
      same(await descending.getPartitioner(), new HashPartitioner(2));
    },
  ),
  check('filterByRange', 'includes both ends', async ({ sc }) => {
    await hasPartitions(sc.parallelize(TIES, 2).filterByRange(2, 3).values(), [
      ['a', 'c'],
      ['e', 'f'],
    ]);
  }),
  check('filterByRange', 'under a RangePartitioner, reads only the partitions in range', async ({ sc }) => {
    const placed = sc
      .range(0, 8, 1, 1)
      .keyBy((n) => n)
      .partitionBy(new RangePartitioner([1, 3, 5]));
    await placed.count();
    const middle = placed.filterByRange(3, 4);
    same((await costOf(sc, () => hasPartitions(middle.keys(), [[3], [4]]))).tasks, 2);
    same(await middle.getPartitioner(), undefined);
  }),
  check(
    'filterByRange',
    'keys 1 to 1000 in 10 descending partitions give 800 down to 200',
    async ({ sc }) => {
      const pairs = await matchesModel(sc, (sc) =>
        sc
          .range(1, 1001, 1, 10)
          .keyBy((n) => n)
          .sortByKey(false)
          .filterByRange(200, 800),
      );
      same(
        pairs.map(([key]) => key),
        Array.from({ length: 601 }, (_, i) => 800 - i),
      );
    },
  ),
];
