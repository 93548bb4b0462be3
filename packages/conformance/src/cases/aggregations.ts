import type { Context, RDD } from '@tsrdd/api';
import { matchesModel } from '../agree.js';
import { check, CORE, type Case } from '../case.js';
import { costOf, hasPartitions, holds, rejects, same } from '../expect.js';

/** Partitions [b1 a2 b3] [c4 a5 b6] [b7 a8 a9]. Of two hashed partitions, b lands in the first. */
function letters(sc: Context): RDD<[string, string]> {
  return sc.parallelize(
    'babcabbaa'.split('').map((key, i): [string, string] => [key, `${i + 1}`]),
    3,
  );
}

const nest = (a: string, b: string): string => `(${a} ${b})`;

export const aggregationCases: readonly Case[] = [
  check(
    'groupByKey',
    'keys leave in order of first appearance, and groups keep record order',
    async ({ sc }) => {
      await hasPartitions(letters(sc).groupByKey(2), [
        [['b', ['1', '3', '6', '7']]],
        [
          ['a', ['2', '5', '8', '9']],
          ['c', ['4']],
        ],
      ]);
    },
    CORE,
  ),
  check(
    'groupByKey',
    'order holds when the first partition finishes last',
    async ({ sc }) => {
      const late = sc.range(0, 6, 1, 3).mapPartitionsWithIndex(async (index, numbers) => {
        if (index === 0) await new Promise((resolve) => setTimeout(resolve, 150));
        return [...numbers].map((n) => ['k', n] as const);
      });
      same(await late.groupByKey(1).collect(), [['k', [0, 1, 2, 3, 4, 5]]]);
    },
    CORE,
  ),
  check('groupByKey', 'integer keys are not put in numeric order', async ({ sc }) => {
    same(
      await sc
        .parallelize([9, 1, 5, '2', '1', 1], 2)
        .keyBy((key) => key)
        .groupByKey(1)
        .keys()
        .collect(),
      [9, 1, 5, '2', '1'],
    );
  }),
  check('groupBy', 'groups whole records by the key that the function gives', async ({ sc }) => {
    await hasPartitions(
      sc.range(1, 7, 1, 2).groupBy((n) => n % 3),
      [
        [
          [2, [2, 5]],
          [0, [3, 6]],
        ],
        [[1, [1, 4]]],
      ],
    );
  }),
  check(
    'reduceByKey',
    'folds in record order, then merges in partition order',
    async ({ sc }) => {
      await hasPartitions(letters(sc).reduceByKey(nest, 2), [
        [['b', '(((1 3) 6) 7)']],
        [
          ['a', '((2 5) (8 9))'],
          ['c', '4'],
        ],
      ]);
    },
    CORE,
  ),
  check('reduceByKey', 'sums floats in the promised order', async ({ sc }) => {
    const sumIn = (n: number): Promise<number[]> =>
      sc
        .parallelize([0.1, 0.2, 0.3], n)
        .keyBy(() => 'k')
        .reduceByKey((a, b) => a + b)
        .values()
        .collect();
    same([await sumIn(1), await sumIn(2)], [[0.6000000000000001], [0.6]]);
  }),
  check('reduceByKey', 'a total may change its type midway', async ({ sc }) => {
    const pairs = sc.parallelize<[string, unknown]>(
      [
        ['a', 1],
        ['b', 2],
        ['a', 0.5],
        ['b', 3],
        ['a', 'x'],
        ['b', undefined],
      ],
      1,
    );
    same(await pairs.reduceByKey((a, b) => (typeof b === 'number' ? Number(a) + b : b && [a, b])).collect(), [
      ['a', [1.5, 'x']],
      ['b', undefined],
    ]);
  }),
  check('reduceByKey', 'combines before the shuffle: 10,000 keys in runs of 100', async ({ sc }) => {
    const pairs = sc.range(0, 1_000_000, 1, 4).map((n) => [Math.floor(n / 100), 1]);
    const cost = await costOf(sc, async () => {
      same(
        await pairs
          .reduceByKey((a, b) => a + b)
          .filter(([, n]) => n === 100)
          .count(),
        10_000,
      );
    });
    holds(cost.shuffleRecords <= 10_000, `at most 10,000 records are shuffled, not ${cost.shuffleRecords}`);
  }),
  check(
    'foldByKey',
    'starts from zero for each key in each partition, and not in the merge',
    async ({ sc }) => {
      same(await letters(sc).foldByKey('z', nest, 1).lookup('a'), ['(((z 2) (z 5)) ((z 8) 9))']);
    },
  ),
  check(
    'aggregateByKey',
    'each key in each partition may mutate its own copy of zero',
    async ({ sc }) => {
      const zero = { seen: ['z'] };
      const rdd = letters(sc).aggregateByKey(
        zero,
        (total, value) => (total.seen.push(value), total),
        (a, b) => (a.seen.push('|', ...b.seen), a),
        1,
      );
      zero.seen.push('too late');
      same(await rdd.mapValues(({ seen }) => seen.join('')).collect(), [
        ['b', 'z13|z6|z7'],
        ['a', 'z2|z5|z89'],
        ['c', 'z4'],
      ]);
    },
    CORE,
  ),
  check('aggregateByKey', 'a zero keeps its class', async ({ sc }) => {
    class Tally {
      n = 0;
      add(n: number): this {
        this.n += n;
        return this;
      }
    }
    const rdd = letters(sc).aggregateByKey(
      new Tally(),
      (tally) => tally.add(1),
      (a, b) => a.add(b.n),
      1,
    );
    same(await rdd.values().collect(), [new Tally().add(4), new Tally().add(4), new Tally().add(1)]);
  }),
  check('combineByKey', 'creates, merges values, then merges combiners', async ({ sc }) => {
    const rdd = letters(sc).combineByKey(
      (v) => `<${v}`,
      (c, v) => `${c},${v}`,
      (a, b) => `${a};${b}`,
      1,
    );
    same(await rdd.collect(), [
      ['b', '<1,3;<6;<7'],
      ['a', '<2;<5;<8,9'],
      ['c', '<4'],
    ]);
  }),
  check(
    'combineByKey',
    'merges no combiners without mapSideCombine, or on partitioned input',
    async ({ sc }) => {
      const fns = [
        (v: string) => `<${v}`,
        (c: string, v: string) => `${c},${v}`,
        (): string => 'merged',
      ] as const;
      const expected = [
        ['b', '<1,3,6,7'],
        ['a', '<2,5,8,9'],
        ['c', '<4'],
      ];
      same(
        await letters(sc)
          .combineByKey(...fns, 1, { mapSideCombine: false })
          .collect(),
        expected,
      );
      same(
        await letters(sc)
          .partitionBy(1)
          .combineByKey(...fns)
          .collect(),
        expected,
      );
    },
  ),
  check('distinct', 'keeps the first of equal records', async ({ sc }) => {
    const records = sc.parallelize([3, -0, { a: 1, b: 2 }, 0, 3, { b: 2, a: 1 }, '3'], 2);
    await hasPartitions(records.distinct(1), [[3, -0, { a: 1, b: 2 }, '3']]);
    await hasPartitions(sc.parallelize([3, 2, 3, 1, 2], 2).distinct(), [[2], [3, 1]]);
  }),
  check('distinct', 'needs no shuffle on partitioned input', async ({ sc }) => {
    const placed = sc
      .parallelize(
        [
          [1, 'a'],
          [2, 'b'],
          [1, 'a'],
          [1, 'c'],
        ],
        2,
      )
      .partitionBy(2);
    const cost = await costOf(sc, () =>
      hasPartitions(placed.distinct(), [
        [[2, 'b']],
        [
          [1, 'a'],
          [1, 'c'],
        ],
      ]),
    );
    same(cost.shuffleRecords, 4);
  }),
  check('mapValues', 'changes values and leaves keys', async ({ sc }) => {
    await hasPartitions(
      sc
        .parallelize(
          [
            [[1], 2],
            [[3], 4],
          ],
          2,
        )
        .mapValues((n) => [n]),
      [[[[1], [2]]], [[[3], [4]]]],
    );
  }),
  check('flatMapValues', 'repeats the key for each value', async ({ sc }) => {
    await hasPartitions(
      sc
        .parallelize(
          [
            ['a', 'xy'],
            ['b', ''],
          ],
          2,
        )
        .flatMapValues((text) => new Set(text)),
      [
        [
          ['a', 'x'],
          ['a', 'y'],
        ],
        [],
      ],
    );
    await rejects(
      sc
        .parallelize([['a', 1]], 1)
        .flatMapValues((n) => n as never)
        .count(),
      'NOT_ITERABLE',
    );
  }),
  check('keys', 'keeps duplicates and partitions', async ({ sc }) => {
    await hasPartitions(letters(sc).keys(), [
      ['b', 'a', 'b'],
      ['c', 'a', 'b'],
      ['b', 'a', 'a'],
    ]);
  }),
  check('values', 'keeps order and partitions', async ({ sc }) => {
    await hasPartitions(letters(sc).values(), [
      ['1', '2', '3'],
      ['4', '5', '6'],
      ['7', '8', '9'],
    ]);
  }),
  check('reduceByKey', 'keys whose hashes all collide stay apart', async ({ sc }) => {
    const collide = (n: number): string =>
      (256 + (n % 256)).toString(2).replaceAll('0', 'Aa').replaceAll('1', 'BB');
    await matchesModel(sc, (sc) =>
      sc
        .range(0, 700, 1, 2)
        .keyBy(collide)
        .reduceByKey((a, b) => a * 3 - b),
    );
  }),
  check('aggregateByKey', 'a state of numbers may change its form at any record', async ({ sc }) => {
    const oddOnes = [
      'text',
      null,
      -0,
      NaN,
      [1],
      [1, 'x'],
      [1, 2, 3],
      { b: 1, a: 2 },
      { a: 1 },
      { a: 1, b: 2, c: 3 },
    ];
    for (const zero of [0, [0, 0], { a: 0, b: 0 }]) {
      await matchesModel(sc, (sc) =>
        sc
          .range(0, 6 * oddOnes.length, 1, oddOnes.length)
          .keyBy((n) => Math.floor(n / 2))
          .aggregateByKey<number, number, unknown>(
            zero,
            (state, n) => (n % 6 === 3 ? oddOnes[Math.floor(n / 6)] : state),
            (a) => a,
            2,
          ),
      );
    }
  }),
];
