import { check, CORE, TIGHT, type Case } from '../case.js';
import { hasPartitions, same, throws } from '../expect.js';

export const sourceCases: readonly Case[] = [
  check(
    'parallelize',
    'cuts at floor(i·L/n), and keeps empty slices',
    async ({ sc }) => {
      await hasPartitions(sc.parallelize([1, 2, 3, 4, 5, 6, 7], 3), [
        [1, 2],
        [3, 4],
        [5, 6, 7],
      ]);
      await hasPartitions(sc.parallelize(['a', 'b'], 4), [[], ['a'], [], ['b']]);
    },
    CORE,
  ),
  check('parallelize', 'takes any iterable, or an empty one', async ({ sc }) => {
    await hasPartitions(
      sc.parallelize(
        new Map([
          ['a', 1],
          ['b', 2],
        ]),
        1,
      ),
      [
        [
          ['a', 1],
          ['b', 2],
        ],
      ],
    );
    await hasPartitions(sc.parallelize(new Set([3, 1]).values(), 2), [[3], [1]]);
    await hasPartitions(sc.parallelize([], 2), [[], []]);
  }),
  check(
    'parallelize',
    'defaults to parallelism, whatever the number of workers',
    async ({ sc }) => {
      same(await sc.parallelize([1]).getNumPartitions(), 16);
      same(await sc.range(0, 1).getNumPartitions(), 16);
    },
    CORE,
  ),
  check(
    'parallelize',
    'follows the parallelism setting',
    async ({ sc }) => {
      await hasPartitions(sc.parallelize([1, 2, 3, 4]), [[1], [2], [3, 4]]);
      await hasPartitions(sc.range(0, 3), [[0], [1], [2]]);
    },
    { settings: TIGHT },
  ),
  check('parallelize', 'copies the records as they are at the call', async ({ sc }) => {
    const records = [{ n: 1 }];
    const rdd = sc.parallelize(records, 1);
    records[0].n = 2;
    records.push({ n: 3 });
    same(await rdd.collect(), [{ n: 1 }]);
  }),
  check('parallelize', 'refuses a bad partition count or source', async ({ sc }) => {
    for (const n of [0, -1, 1.5, NaN])
      throws(() => sc.parallelize([1], n), 'INVALID_ARGUMENT', 'partition count');
    throws(() => sc.parallelize(7 as never), 'INVALID_ARGUMENT', 'iterable');
  }),
  check(
    'range',
    'counts up or down, and leaves out the end',
    async ({ sc }) => {
      await hasPartitions(sc.range(0, 5, 1, 2), [
        [0, 1],
        [2, 3, 4],
      ]);
      await hasPartitions(sc.range(10, 0, -4, 2), [[10], [6, 2]]);
      await hasPartitions(sc.range(5, 0, 1, 2), [[], []]);
    },
    CORE,
  ),
  check('range', 'record k is start + k·step, with no drift', async ({ sc }) => {
    same(
      await sc.range(0, 0.85, 0.1, 2).collect(),
      [0, 0.1, 0.2, 0.30000000000000004, 0.4, 0.5, 0.6000000000000001, 0.7000000000000001, 0.8],
    );
    same(await sc.range(2 ** 32 - 1, 2 ** 32 + 1, 1, 1).collect(), [4294967295, 4294967296]);
  }),
  check('range', 'refuses a step of 0 and an endless range', async ({ sc }) => {
    throws(() => sc.range(0, 1, 0), 'INVALID_ARGUMENT', 'step');
    throws(() => sc.range(0, Infinity), 'INVALID_ARGUMENT', 'end');
  }),
  check('emptyRDD', 'has no partitions, and nor has a shuffle of it', async ({ sc }) => {
    const none = sc.emptyRDD<[string, number]>();
    const derived = [
      none,
      none.groupByKey(),
      none.join(none),
      none.sortByKey(),
      none.distinct(),
      none.coalesce(2),
    ];
    for (const rdd of derived) await hasPartitions(rdd, []);
    same(await none.count(), 0);
  }),
  check('emptyRDD', 'a shuffle with a count still has that many partitions', async ({ sc }) => {
    const none = sc.emptyRDD<[string, number]>();
    for (const rdd of [none.groupByKey(2), none.repartition(2), none.sortByKey(true, 2)])
      await hasPartitions(rdd, [[], []]);
  }),
];
