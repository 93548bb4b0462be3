import type { Context, RDD } from '@tsrdd/api';
import { matchesModel } from '../agree.js';
import { check, CORE, TIGHT, type Case, type Traits } from '../case.js';
import { costOf, holds, same } from '../expect.js';

/** 3 MB of pairs, against a budget of one. Keys recur far apart, so each has records before and after a spill. */
function bulky(sc: Context): RDD<[string, string]> {
  return sc
    .range(0, 6000, 1, 2)
    .map((n) => [`key ${(n * 7919) % 2503}`.padEnd(250, '.'), `${n}`.padEnd(250, '-')]);
}

function spilling(operation: string, build: (sc: Context) => RDD<unknown>): Case {
  return check(
    'spilling',
    `${operation} keeps its order and its folds when memory is short`,
    async ({ sc }) => {
      const { spilledBytes } = await costOf(sc, () => matchesModel(sc, build));
      holds(spilledBytes > 0, 'something was spilled');
    },
    { settings: TIGHT },
  );
}

const HEAVY: Traits = { level: 'full', weight: 10 };

export const scaleCases: readonly Case[] = [
  spilling('aggregateByKey', (sc) =>
    bulky(sc).aggregateByKey(
      'z',
      (a, b) => `(${a} ${b})`,
      (a, b) => `[${a} ${b}]`,
      1,
    ),
  ),
  spilling('groupByKey', (sc) => bulky(sc).groupByKey(1)),
  spilling('fullOuterJoin', (sc) => bulky(sc).sample(false, 0.2).fullOuterJoin(bulky(sc), 1)),
  spilling('sortByKey', (sc) => bulky(sc).sortByKey(false, 1)),
  check(
    'spilling',
    'a cache may be larger than memory',
    async ({ sc }) => {
      await matchesModel(sc, (sc) => {
        const cached = bulky(sc).cache();
        return cached.keys().zip(cached.values());
      });
    },
    { settings: TIGHT },
  ),
  check(
    'scale',
    'a shuffle of many blocks keeps every record in order',
    async ({ sc }) => {
      const moved = sc
        .range(0, 60_000, 1, 3)
        .map((n) => [n % 2, [n, 'padding to fill more blocks']] as const)
        .partitionBy(2);
      const summaries = moved.mapPartitionsWithIndex((index, pairs) => {
        const numbers = Array.from(pairs, ([, [n]]) => n);
        return [[numbers.length, numbers.findIndex((n, i) => n !== index + 2 * i)]];
      });
      same(await summaries.collect(), [
        [30_000, -1],
        [30_000, -1],
      ]);
    },
    CORE,
  ),
  check('scale', 'a shuffle may have far more partitions than records', async ({ sc }) => {
    await matchesModel(sc, (sc) =>
      sc
        .range(0, 9, 1, 3)
        .keyBy((n) => n * 37)
        .groupByKey(300)
        .coalesce(2),
    );
  }),
  check(
    'scale',
    'one record of 101 MiB crosses a shuffle and reaches the driver',
    async ({ sc }) => {
      const size = 101 * 2 ** 20;
      const [record] = await sc
        .range(0, 1, 1, 1)
        .map(() => Buffer.alloc(size, 'pattern'))
        .repartition(2)
        .collect();
      holds(record.equals(Buffer.alloc(size, 'pattern')), 'the record is unchanged');
    },
    HEAVY,
  ),
  check(
    'scale',
    '17 million keys fit in one partition',
    async ({ sc }) => {
      const ones = sc.range(0, 17_000_000, 1, 1).map((n) => [n, 1]);
      same(await ones.reduceByKey((a, b) => a + b, 1).count(), 17_000_000);
    },
    HEAVY,
  ),
];
