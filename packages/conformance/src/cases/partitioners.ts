import { HashPartitioner, Partitioner, RangePartitioner, type Context, type RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { costOf, hasPartitions, rejects, same, throws } from '../expect.js';

class Modulo extends Partitioner<number> {
  readonly shift: number;

  constructor(numPartitions: number, shift = 0) {
    super(numPartitions);
    this.shift = shift;
  }

  getPartition(key: number): number {
    return (key + this.shift) % this.numPartitions;
  }
}

function pairs(sc: Context, n: number): RDD<[number, number]> {
  return sc.range(0, 4, 1, n).keyBy((key) => key);
}

/** Names the RDDs in the comparison, so that a failure says which. */
async function havePartitioner(rdds: Record<string, RDD<unknown>>, expected: unknown): Promise<void> {
  for (const [name, rdd] of Object.entries(rdds))
    same({ [name]: await rdd.getPartitioner() }, { [name]: expected });
}

export const partitionerCases: readonly Case[] = [
  check(
    'partitionBy',
    'moves records to their partitions, in order',
    async ({ sc }) => {
      await hasPartitions(pairs(sc, 2).partitionBy(3).keys(), [[0, 3], [1], [2]]);
      await hasPartitions(pairs(sc, 2).partitionBy(new Modulo(2, 1)).keys(), [
        [1, 3],
        [0, 2],
      ]);
    },
    CORE,
  ),
  check('partitionBy', 'an index out of range is BAD_PARTITION, and names the key', async ({ sc }) => {
    class Fixed extends Modulo {
      override getPartition(): number {
        return this.shift;
      }
    }
    const one = sc.parallelize([[4711, 0]], 1);
    for (const index of [2, -1, 0.5, NaN])
      await rejects(one.partitionBy(new Fixed(2, index)).count(), 'BAD_PARTITION', '4711');
  }),
  check('partitionBy', 'refuses what is neither a count nor a partitioner', async ({ sc }) => {
    for (const part of [0, 1.5, undefined, {}])
      throws(() => pairs(sc, 1).partitionBy(part as never), 'INVALID_ARGUMENT');
  }),
  check('Partitioner', 'by default, equal means the same class and equal fields', async () => {
    class Other extends Modulo {}
    const others = [new Modulo(2), new Modulo(3), new Modulo(2, 1), new Other(2), new HashPartitioner(2)];
    same(
      others.map((other) => new Modulo(2).equals(other)),
      [true, false, false, false, false],
    );
  }),
  check('Partitioner', 'only the inputs that lack an equal partitioner are shuffled', async ({ sc }) => {
    const [a, b, shifted] = [new Modulo(2), new Modulo(2), new Modulo(2, 1)].map((part) =>
      pairs(sc, 1).partitionBy(part),
    );
    await sc.union([a, b, shifted]).count();
    const shuffled = async (rdd: RDD<readonly [number, unknown]>): Promise<number> =>
      (
        await costOf(sc, () =>
          hasPartitions(rdd.keys(), [
            [0, 2],
            [1, 3],
          ]),
        )
      ).shuffleRecords;
    const chain = a
      .join(b)
      .reduceByKey((x) => x)
      .cogroup(b)
      .groupByKey()
      .partitionBy(new Modulo(2))
      .repartitionAndSortWithinPartitions(new Modulo(2));
    same([await shuffled(chain), await shuffled(a.join(shifted))], [0, 4]);
  }),
  check('Partitioner', 'an overridden equals decides', async ({ sc }) => {
    class Unequal extends Modulo {
      override equals(): boolean {
        return false;
      }
    }
    const twice = pairs(sc, 1).partitionBy(new Unequal(2)).partitionBy(new Unequal(2));
    same((await costOf(sc, () => twice.count())).shuffleRecords, 8);
  }),
  check('HashPartitioner', 'takes the hash modulo n, made non-negative', async () => {
    same(
      [7, -7, 'a', null, undefined, true].map((key) => new HashPartitioner(5).getPartition(key)),
      [2, 3, 2, 0, 0, 1],
    );
    throws(() => new HashPartitioner(0), 'INVALID_ARGUMENT');
  }),
  check('RangePartitioner', 'bounds are inclusive upper limits, mirrored when descending', async ({ sc }) => {
    await hasPartitions(
      pairs(sc, 2)
        .partitionBy(new RangePartitioner([0, 2]))
        .keys(),
      [[0], [1, 2], [3]],
    );
    await hasPartitions(
      pairs(sc, 2)
        .partitionBy(new RangePartitioner([0, 2], { ascending: false }))
        .keys(),
      [[3], [1, 2], [0]],
    );
    throws(() => new RangePartitioner([2, 1]), 'INVALID_ARGUMENT', 'bounds');
  }),
  check('RangePartitioner', 'sample finds bounds that balance the keys', async ({ sc }) => {
    same(
      await RangePartitioner.sample(
        sc.range(0, 100, 1, 2).keyBy((n) => n),
        4,
      ),
      new RangePartitioner([24, 49, 74]),
    );
  }),
  check('getNumPartitions', 'a shuffle is as wide as its widest input', async ({ sc }) => {
    same(await pairs(sc, 2).join(pairs(sc, 2000)).getNumPartitions(), 2000);
    same(await pairs(sc, 3).groupByKey().getNumPartitions(), 3);
  }),
  check(
    'getPartitioner',
    "a shuffle takes an input's partitioner, unless another input is ten times as wide",
    async ({ sc }) => {
      const placed = pairs(sc, 1).partitionBy(new Modulo(2));
      same(await pairs(sc, 19).join(placed).getPartitioner(), new Modulo(2));
      same(await pairs(sc, 20).join(placed).getPartitioner(), new HashPartitioner(20));
      same(await placed.join(placed.partitionBy(2)).getPartitioner(), new Modulo(2));
      same(await placed.join(placed.partitionBy(3)).getPartitioner(), new HashPartitioner(3));
      same(await placed.subtractByKey(pairs(sc, 50)).getPartitioner(), new Modulo(2));
    },
  ),
  check('getPartitioner', 'steps that cannot change keys keep it', async ({ sc }) => {
    const rdd = pairs(sc, 1).groupByKey(2);
    const keep = { preservesPartitioning: true };
    await havePartitioner(
      {
        mapValues: rdd.mapValues((values) => values),
        flatMapValues: rdd.flatMapValues((values) => values),
        filter: rdd.filter(() => true),
        sample: rdd.sample(false, 0.5),
        randomSplit: rdd.randomSplit([1])[0],
        sampleByKey: rdd.sampleByKey(false, new Map()),
        distinct: rdd.distinct(2),
        union: rdd.union(rdd),
        filterByRange: rdd.filterByRange(0, 1),
        mapPartitions: rdd.mapPartitions((records) => records, keep),
        zipPartitions: rdd.zipPartitions(rdd, (records) => records, keep),
      },
      new HashPartitioner(2),
    );
  }),
  check('getPartitioner', 'other steps drop it', async ({ sc }) => {
    const rdd = pairs(sc, 1).groupByKey(2);
    await havePartitioner(
      {
        map: rdd.map((pair) => pair),
        mapAsync: rdd.mapAsync((pair) => pair),
        flatMap: rdd.flatMap((pair) => [pair]),
        mapPartitions: rdd.mapPartitions((records) => records),
        keys: rdd.keys(),
        values: rdd.values(),
        keyBy: rdd.keyBy(([key]) => key),
        glom: rdd.glom(),
        zip: rdd.zip(rdd),
        zipWithUniqueId: rdd.zipWithUniqueId(),
        coalesce: rdd.coalesce(2),
        repartition: rdd.repartition(2),
        sortBy: rdd.sortBy(([key]) => key, true, 1),
        distinct: rdd.distinct(3),
        subtract: rdd.subtract(rdd),
        intersection: rdd.intersection(rdd),
      },
      undefined,
    );
  }),
];
