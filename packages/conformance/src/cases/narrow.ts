import { check, CORE, type Case } from '../case.js';
import { costOf, hasPartitions, rejects, same, throws } from '../expect.js';

export const narrowCases: readonly Case[] = [
  check(
    'map',
    'applies the function to each record, in place',
    async ({ sc }) => {
      await hasPartitions(
        sc.range(1, 4, 1, 2).map((n) => [n, n * n]),
        [
          [[1, 1]],
          [
            [2, 4],
            [3, 9],
          ],
        ],
      );
    },
    CORE,
  ),
  check('map', 'passes the record and nothing else', async ({ sc }) => {
    same(await sc.parallelize(['10', '10', '10'], 1).map(parseInt).collect(), [10, 10, 10]);
    same(
      await sc
        .range(0, 1, 1, 1)
        .map((...args) => args.length)
        .collect(),
      [1],
    );
  }),
  check('map', 'is lazy, like every transformation', async ({ sc }) => {
    const cost = await costOf(sc, async () =>
      sc
        .range(0, 4)
        .map((n) => [n, n])
        .sortByKey()
        .zipWithIndex()
        .groupByKey()
        .cache(),
    );
    same([cost.jobs, cost.tasks], [0, 0]);
  }),
  check('map', 'a Promise is an error that names mapAsync', async ({ sc }) => {
    await rejects(
      sc
        .range(0, 1, 1, 1)
        .map(async (n) => n)
        .count(),
      'UNEXPECTED_PROMISE',
      'mapAsync',
    );
  }),
  check(
    'map',
    '10,000 steps can be chained',
    async ({ sc }) => {
      const increment = (n: number): number => n + 1;
      let rdd = sc.range(0, 2, 1, 1);
      for (let i = 0; i < 10_000; i++) rdd = rdd.map(increment);
      same(await rdd.collect(), [10_000, 10_001]);
    },
    { level: 'full' },
  ),
  check('flatMap', 'flattens one level of any iterable', async ({ sc }) => {
    const numbers = sc.range(0, 3, 1, 2);
    await hasPartitions(
      numbers.flatMap((n) => [[n], [n]].slice(0, n)),
      [[], [[1], [2], [2]]],
    );
    await hasPartitions(
      numbers.flatMap((n) => new Set([n, 1])),
      [
        [0, 1],
        [1, 2, 1],
      ],
    );
    await hasPartitions(
      numbers.flatMap(function* (n) {
        if (n > 0) yield -n;
      }),
      [[], [-1, -2]],
    );
  }),
  check('flatMap', 'a result that is not iterable is NOT_ITERABLE', async ({ sc }) => {
    await rejects(
      sc
        .range(0, 1, 1, 1)
        .flatMap((n) => n as never)
        .count(),
      'NOT_ITERABLE',
      'flatMap',
    );
  }),
  check('filter', 'keeps the records whose answer is truthy', async ({ sc }) => {
    await hasPartitions(
      sc.parallelize([0, 'a', null, NaN, [], ''], 2).filter((x) => x),
      [['a'], [[]]],
    );
  }),
  check('filter', 'a Promise is an error that names mapAsync', async ({ sc }) => {
    await rejects(
      sc
        .range(0, 1, 1, 1)
        .filter(async () => false)
        .count(),
      'UNEXPECTED_PROMISE',
      'mapAsync',
    );
  }),
  check('glom', 'gives one array for each partition, even an empty one', async ({ sc }) => {
    same(await sc.parallelize([1, 2], 3).glom().glom().collect(), [[[]], [[1]], [[2]]]);
  }),
  check('keyBy', 'puts the key before the record', async ({ sc }) => {
    await hasPartitions(
      sc.parallelize(['ant', 'be'], 2).keyBy((word) => word.length),
      [[[3, 'ant']], [[2, 'be']]],
    );
  }),
  check('union', 'appends partitions, and keeps duplicates', async ({ sc }) => {
    const [a, b] = [sc.parallelize([1, 2], 2), sc.parallelize([2, 3], 1)];
    await hasPartitions(a.union(b).union(a), [[1], [2], [2, 3], [1], [2]]);
    await hasPartitions(sc.union([b, sc.emptyRDD<number>(), a]), [[2, 3], [1], [2]]);
    await hasPartitions(sc.union([]), []);
  }),
  check('union', 'joins the partitions of inputs that share a partitioner', async ({ sc }) => {
    const a = sc
      .parallelize(
        [
          [0, 'a'],
          [1, 'b'],
        ],
        1,
      )
      .partitionBy(2);
    const b = sc.parallelize([[1, 'c']], 1).partitionBy(2);
    await hasPartitions(sc.union([a, sc.emptyRDD<[number, string]>(), b]).values(), [['a'], ['b', 'c']]);
    await hasPartitions(a.union(b.partitionBy(1)).values(), [['a'], ['b'], ['c']]);
  }),
  check('cartesian', 'partition i·Q + j pairs left i, as the outer loop, with right j', async ({ sc }) => {
    const product = sc.parallelize([1, 2, 3], 2).cartesian(sc.parallelize(['x', 'y', 'z'], 2));
    await hasPartitions(
      product.map(([n, letter]) => n + letter),
      [['1x'], ['1y', '1z'], ['2x', '3x'], ['2y', '2z', '3y', '3z']],
    );
  }),
  check('zip', 'pairs records by position', async ({ sc }) => {
    await hasPartitions(sc.range(1, 4, 1, 2).zip(sc.parallelize(['a', 'b', 'c'], 2)), [
      [[1, 'a']],
      [
        [2, 'b'],
        [3, 'c'],
      ],
    ]);
  }),
  check('zip', 'unequal partition counts or lengths are ZIP_MISMATCH', async ({ sc }) => {
    const [four, five] = [sc.range(1, 5, 1, 2), sc.range(1, 6, 1, 2)];
    await rejects(four.zip(sc.range(1, 5, 1, 1)).collect(), 'ZIP_MISMATCH', 'partitions');
    await rejects(four.zip(five).collect(), 'ZIP_MISMATCH', 'records');
    await rejects(five.zip(four).collect(), 'ZIP_MISMATCH', 'records');
  }),
  check('zipWithIndex', 'numbers the records across partitions, empty ones included', async ({ sc }) => {
    const rdd = sc
      .range(0, 8, 1, 4)
      .filter((n) => n < 1 || n > 3)
      .zipWithIndex();
    await hasPartitions(rdd, [
      [[0, 0]],
      [],
      [
        [4, 1],
        [5, 2],
      ],
      [
        [6, 3],
        [7, 4],
      ],
    ]);
  }),
  check('zipWithUniqueId', 'partition k of n uses k, k + n, k + 2n, in one job', async ({ sc }) => {
    const ids = sc.range(0, 5, 1, 2).zipWithUniqueId().values();
    same(
      (
        await costOf(sc, () =>
          hasPartitions(ids, [
            [0, 2],
            [1, 3, 5],
          ]),
        )
      ).tasks,
      2,
    );
  }),
  check('coalesce', 'joins neighbours with no shuffle, and never adds partitions', async ({ sc }) => {
    const five = sc.range(0, 5, 1, 5);
    same((await costOf(sc, () => hasPartitions(five.coalesce(3), [[0], [1, 2], [3, 4]]))).shuffleRecords, 0);
    same(await five.coalesce(9).getNumPartitions(), 5);
  }),
  check('coalesce', 'earlier steps still see their own partitions', async ({ sc }) => {
    const indexes = sc.range(0, 3, 1, 3).mapPartitionsWithIndex((index) => [index]);
    await hasPartitions(indexes.coalesce(1), [[0, 1, 2]]);
  }),
  check('coalesce', 'with shuffle, it is repartition', async ({ sc }) => {
    await hasPartitions(sc.range(0, 4, 1, 1).coalesce(3, true), [[0, 3], [1], [2]]);
  }),
  check(
    'repartition',
    'record j of partition p goes to (p + j) mod n',
    async ({ sc }) => {
      await hasPartitions(sc.range(0, 8, 1, 2).repartition(3), [
        [0, 3, 6],
        [1, 4, 7],
        [2, 5],
      ]);
      throws(() => sc.range(0, 8).repartition(0), 'INVALID_ARGUMENT', 'partition count');
    },
    CORE,
  ),
];
