import type { Context, RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { costOf, holds, rejects, same, warningsOf } from '../expect.js';

const nest = (a: string, b: string): string => `(${a} ${b})`;
const byLength = (a: string, b: string): number => a.length - b.length;

function letters(sc: Context, text: string, n: number): RDD<string> {
  return sc.parallelize(text.split(''), n);
}

function words(sc: Context): RDD<string> {
  return sc.parallelize(['bb', 'c', 'ddd', 'a', 'aaa', 'aa'], 3);
}

/** The numbers 0 to 7 in four partitions, of which all but the first fail. */
function failingAfterFirst(sc: Context): RDD<number> {
  return sc.range(0, 8, 1, 4).map((n) => {
    if (n >= 2) throw new Error('read too far');
    return n;
  });
}

export const actionCases: readonly Case[] = [
  check(
    'collect',
    'gives partition order when the first partition finishes last',
    async ({ sc }) => {
      const late = sc
        .range(0, 3, 1, 3)
        .mapAsync((n) => new Promise((resolve) => setTimeout(resolve, n === 0 ? 50 : 0, n)));
      same(await late.collect(), [0, 1, 2]);
    },
    CORE,
  ),
  check(
    'collect',
    'actions may run at once, over a shared shuffle',
    async ({ sc }) => {
      const sums = sc
        .range(0, 6, 1, 2)
        .keyBy((n) => n % 2)
        .reduceByKey((a, b) => a + b);
      same(await Promise.all([sums.collect(), sums.count(), sums.values().sum(), sums.lookup(1)]), [
        [
          [0, 6],
          [1, 9],
        ],
        2,
        15,
        [9],
      ]);
    },
    CORE,
  ),
  check('count', 'counts every record, undefined too', async ({ sc }) => {
    same(await sc.parallelize([undefined, null, 0], 4).count(), 3);
  }),
  check('toLocalIterator', 'gives every record in order, as does for await', async ({ sc }) => {
    const rdd = sc.parallelize([1, undefined, 3], 4);
    const seen: unknown[] = [];
    for await (const record of rdd.toLocalIterator()) seen.push(record);
    for await (const record of rdd) seen.push(record);
    same(seen, [1, undefined, 3, 1, undefined, 3]);
  }),
  check('toLocalIterator', 'computes little beyond what the loop asks for', async ({ sc }) => {
    const { tasks } = await costOf(sc, async () => {
      for await (const n of sc.range(0, 100, 1, 100).toLocalIterator()) if (n === 1) break;
    });
    holds(tasks <= 4, `two partitions of 100 need at most 4 tasks, not ${tasks}`);
  }),
  check('toLocalIterator', 'gives the records before a failed partition, then its error', async ({ sc }) => {
    const records = failingAfterFirst(sc).toLocalIterator();
    same([(await records.next()).value, (await records.next()).value], [0, 1]);
    await rejects(records.next(), 'USER_ERROR', 'read too far');
  }),
  check('take', 'gives the first n, across empty partitions', async ({ sc }) => {
    const sparse = sc.range(0, 12, 1, 6).filter((n) => n % 5 === 4);
    same([await sparse.take(0), await sparse.take(1), await sparse.take(9)], [[], [4], [4, 9]]);
    await rejects(sparse.take(-1), 'INVALID_ARGUMENT');
  }),
  check(
    'take',
    'reads only the partitions and records that it needs',
    async ({ sc }) => {
      same((await costOf(sc, async () => same(await failingAfterFirst(sc).take(2), [0, 1]))).tasks, 1);
      same(await failingAfterFirst(sc).coalesce(1).take(2), [0, 1]);
      same(await sc.range(0, 1e15, 1, 2).take(2), [0, 1]);
    },
    CORE,
  ),
  check('first', 'gives the first record, even undefined', async ({ sc }) => {
    same(await sc.parallelize([undefined, 1], 3).first(), undefined);
    await rejects(sc.parallelize([], 2).first(), 'EMPTY_RDD');
  }),
  check('isEmpty', 'stops at the first record', async ({ sc }) => {
    const rdds = [
      sc.emptyRDD(),
      sc.parallelize([], 2),
      sc.parallelize([undefined], 2),
      failingAfterFirst(sc),
    ];
    same(await Promise.all(rdds.map((rdd) => rdd.isEmpty())), [true, true, false, false]);
  }),
  check('top', 'gives the greatest first, and of ties the earlier', async ({ sc }) => {
    same(await words(sc).top(2), ['ddd', 'c']);
    same(await words(sc).top(3, byLength), ['ddd', 'aaa', 'bb']);
    same(await words(sc).top(0), []);
  }),
  check('top', 'warns of a comparison that returns NaN, even if no such record is kept', async ({ sc }) => {
    const numbers = sc.parallelize([1, 9, 5, 7, 3, NaN], 1);
    const warnings = await warningsOf(sc, () => numbers.top(2, (a, b) => a - b));
    same(
      warnings.map((warning) => warning.includes('compare returned NaN')),
      [true],
    );
  }),
  check('takeOrdered', 'gives the least first, and of ties the earlier', async ({ sc }) => {
    same(await words(sc).takeOrdered(9), ['a', 'aa', 'aaa', 'bb', 'c', 'ddd']);
    same(await words(sc).takeOrdered(3, byLength), ['c', 'a', 'bb']);
    same(await sc.parallelize([1, undefined, null], 2).takeOrdered(3), [undefined, null, 1]);
  }),
  check('min', 'gives the first of the least', async ({ sc }) => {
    same([await words(sc).min(byLength), await sc.parallelize([NaN, 0, -0], 3).min()], ['c', 0]);
    await rejects(sc.parallelize([], 1).min(), 'EMPTY_RDD');
  }),
  check('max', 'gives the first of the greatest', async ({ sc }) => {
    same([await words(sc).max(byLength), await sc.parallelize([-1, -0, 0], 3).max()], ['ddd', -0]);
    await rejects(sc.emptyRDD().max(), 'EMPTY_RDD');
  }),
  check(
    'reduce',
    'folds each partition, then the results in order, passing over empty ones',
    async ({ sc }) => {
      same(await letters(sc, 'abcdefg', 3).reduce(nest), '(((a b) (c d)) ((e f) g))');
      same(await letters(sc, 'ab', 4).reduce(nest), '(a b)');
      await rejects(letters(sc, '', 2).reduce(nest), 'EMPTY_RDD');
    },
    CORE,
  ),
  check('fold', 'uses zero in each partition, even an empty one, and on the driver', async ({ sc }) => {
    same(await letters(sc, 'ab', 3).fold('z', nest), '(((z z) (z a)) (z b))');
    same(await sc.emptyRDD<string>().fold('z', nest), 'z');
  }),
  check('aggregate', 'gives each partition and the driver a copy of zero to mutate', async ({ sc }) => {
    const zero = ['z'];
    const result = await letters(sc, 'abc', 2).aggregate(
      zero,
      (list, letter) => (list.push(letter), list),
      (a, b) => (a.push('|', ...b), a),
    );
    same([result.join(''), zero], ['z|za|zbc', ['z']]);
  }),
  check('treeReduce', 'merges runs of neighbours, level by level', async ({ sc }) => {
    same(await letters(sc, 'abcdefghi', 9).treeReduce(nest), '((((a b) c) ((d e) f)) ((g h) i))');
    same(await letters(sc, 'abcdefg', 7).treeReduce(nest, 3), '((((a b) (c d)) (e f)) g)');
    await rejects(letters(sc, '', 7).treeReduce(nest), 'EMPTY_RDD');
  }),
  check('treeAggregate', 'adds no zero between the partitions and the driver', async ({ sc }) => {
    same(
      await letters(sc, 'abcdefg', 7).treeAggregate('z', (a, b) => a + b, nest),
      '(((z ((za zb) zc)) ((zd ze) zf)) zg)',
    );
  }),
  check('foreach', 'awaits an async function, record by record', async ({ sc }) => {
    const log = sc.accumulator('', (a, b) => a + b);
    const result = await sc.range(0, 3, 1, 2).foreach(async (n) => {
      log.add('<');
      await new Promise((resolve) => setImmediate(resolve));
      log.add(`${n}>`);
    });
    same([result, log.value], [undefined, '<0><1><2>']);
  }),
  check('foreachPartition', 'is called and awaited once for each partition', async ({ sc }) => {
    const log = sc.accumulator('', (a, b) => a + b);
    await sc.range(0, 2, 1, 3).foreachPartition(async (numbers) => {
      await new Promise((resolve) => setImmediate(resolve));
      log.add(`[${[...numbers].join()}]`);
    });
    same(log.value, '[][0][1]');
  }),
  check('countByValue', 'counts by value, in order of first appearance', async ({ sc }) => {
    const counts = await sc.parallelize([[2], [1], [2], [NaN], [NaN]], 3).countByValue();
    same(
      counts,
      new Map([
        [[2], 2],
        [[1], 1],
        [[NaN], 2],
      ]),
    );
    same([counts.get([NaN]), counts.has([1]), counts.has([3])], [2, true, false]);
  }),
  check('countByKey', 'counts by value, in order of first appearance', async ({ sc }) => {
    const counts = await sc
      .parallelize([5, 1, 5], 2)
      .keyBy((id) => ({ id }))
      .countByKey();
    same(
      [[...counts], counts.get({ id: 5 })],
      [
        [
          [{ id: 5 }, 2],
          [{ id: 1 }, 1],
        ],
        2,
      ],
    );
  }),
  check('countByKey', 'combines first: 10,000 keys in runs of 100', async ({ sc }) => {
    const { shuffleRecords } = await costOf(sc, async () => {
      const counts = await sc
        .range(0, 1_000_000, 1, 4)
        .keyBy((n) => Math.floor(n / 100))
        .countByKey();
      same(
        [...counts],
        Array.from({ length: 10_000 }, (_, key) => [key, 100]),
      );
    });
    holds(shuffleRecords <= 10_000, `at most 10,000 records are shuffled, not ${shuffleRecords}`);
  }),
  check('collectAsMap', "keeps a key's first place and its last value", async ({ sc }) => {
    const map = await sc
      .parallelize(
        [
          [[1], 'a'],
          [[2], 'b'],
          [[1], 'c'],
        ],
        3,
      )
      .collectAsMap();
    same(
      [map, map.get([2])],
      [
        new Map([
          [[1], 'c'],
          [[2], 'b'],
        ]),
        'b',
      ],
    );
  }),
  check('reduceByKeyLocally', 'merges on the driver in partition order, with no shuffle', async ({ sc }) => {
    const pairs = letters(sc, 'aBcdef', 2).keyBy((letter) => [letter < 'a']);
    const { shuffleRecords } = await costOf(sc, async () => {
      const map = await pairs.reduceByKeyLocally(nest);
      same([[...map.values()], map.get([true])], [['((a c) ((d e) f))', 'B'], 'B']);
    });
    same(shuffleRecords, 0);
  }),
  check(
    'lookup',
    "gives a key's values in order, with one task when the partitioner is known",
    async ({ sc }) => {
      const pairs = sc.range(0, 6, 1, 3).keyBy((n) => [n % 2]);
      same([await pairs.lookup([1]), await pairs.lookup([7])], [[1, 3, 5], []]);
      const placed = pairs.partitionBy(3);
      await placed.count();
      same((await costOf(sc, async () => same(await placed.lookup([0]), [0, 2, 4]))).tasks, 1);
    },
  ),
];
