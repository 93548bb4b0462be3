import type { Context, RDD } from '@tsrdd/api';
import { check, type Case } from '../case.js';
import { hasPartitions, same } from '../expect.js';

// Programs that Spark's tutorials and tests made familiar, with their answers in tsrdd's exact order.

function p(sc: Context): RDD<[string, number]> {
  return sc.parallelize(
    [
      ['a', 1],
      ['b', 2],
      ['a', 3],
      ['c', 4],
    ],
    2,
  );
}

function q(sc: Context): RDD<[string, string]> {
  return sc.parallelize(
    [
      ['a', 'x'],
      ['b', 'y'],
      ['d', 'z'],
    ],
    2,
  );
}

function byLength(sc: Context, words: string): RDD<[number, string]> {
  return sc.parallelize(words.split(' '), 2).keyBy((word) => word.length);
}

const add = (a: number, b: number): number => a + b;
const concatenate = (a: string, b: string): string => a + b;

export const tutorialCases: readonly Case[] = [
  check('tutorials', 'grouping, summing and averaging by key', async ({ sc }) => {
    await hasPartitions(p(sc).groupByKey(), [
      [['b', [2]]],
      [
        ['a', [1, 3]],
        ['c', [4]],
      ],
    ]);
    await hasPartitions(p(sc).reduceByKey(add), [
      [['b', 2]],
      [
        ['a', 4],
        ['c', 4],
      ],
    ]);
    const totals = p(sc).aggregateByKey(
      [0, 0],
      ([sum, n], x) => [sum + x, n + 1],
      (a, b) => [a[0] + b[0], a[1] + b[1]],
    );
    await hasPartitions(
      totals.mapValues(([sum, n]) => sum / n),
      [
        [['b', 2]],
        [
          ['a', 2],
          ['c', 4],
        ],
      ],
    );
  }),
  check('tutorials', 'the four joins', async ({ sc }) => {
    const [a, b] = [
      [
        ['a', [1, 'x']],
        ['a', [3, 'x']],
      ],
      [['b', [2, 'y']]],
    ];
    const [c, d] = [
      ['c', [4, undefined]],
      ['d', [undefined, 'z']],
    ];
    await hasPartitions(p(sc).join(q(sc)), [b, a]);
    await hasPartitions(p(sc).leftOuterJoin(q(sc)), [b, [...a, c]]);
    await hasPartitions(p(sc).rightOuterJoin(q(sc)), [[...b, d], a]);
    await hasPartitions(p(sc).fullOuterJoin(q(sc)), [
      [...b, d],
      [...a, c],
    ]);
  }),
  check('tutorials', 'keys, values and mapValues', async ({ sc }) => {
    same(await p(sc).keys().collect(), ['a', 'b', 'a', 'c']);
    same(await p(sc).values().collect(), [1, 2, 3, 4]);
    same(
      await p(sc)
        .mapValues((n) => n * 2)
        .collect(),
      [
        ['a', 2],
        ['b', 4],
        ['a', 6],
        ['c', 8],
      ],
    );
  }),
  check('tutorials', 'collectAsMap, countByKey and lookup', async ({ sc }) => {
    same(
      await p(sc).collectAsMap(),
      new Map([
        ['a', 3],
        ['b', 2],
        ['c', 4],
      ]),
    );
    same(
      await p(sc).countByKey(),
      new Map([
        ['a', 2],
        ['b', 1],
        ['c', 1],
      ]),
    );
    same(await p(sc).lookup('a'), [1, 3]);
  }),
  check('tutorials', 'animals concatenated by length', async ({ sc }) => {
    const examples = {
      'dog cat owl gnu ant': [[], [[3, 'dogcatowlgnuant']]],
      'dog tiger lion cat panther eagle': [
        [[4, 'lion']],
        [
          [3, 'dogcat'],
          [5, 'tigereagle'],
          [7, 'panther'],
        ],
      ],
    };
    for (const [words, expected] of Object.entries(examples)) {
      await hasPartitions(byLength(sc, words).reduceByKey(concatenate), expected);
      await hasPartitions(byLength(sc, words).foldByKey('', concatenate), expected);
    }
  }),
  check('tutorials', 'animals grouped by length', async ({ sc }) => {
    await hasPartitions(byLength(sc, 'dog tiger lion cat spider eagle').groupByKey(), [
      [
        [4, ['lion']],
        [6, ['spider']],
      ],
      [
        [3, ['dog', 'cat']],
        [5, ['tiger', 'eagle']],
      ],
    ]);
  }),
  check('tutorials', 'zipped animals combined into lists', async ({ sc }) => {
    const animals = sc.parallelize('dog cat gnu salmon rabbit turkey wolf bear bee'.split(' '), 3);
    const lists = sc
      .parallelize([1, 1, 2, 2, 2, 1, 2, 2, 2], 3)
      .zip(animals)
      .combineByKey(
        (name) => [name],
        (list, name) => [name, ...list],
        (a, b) => [...a, ...b],
      );
    await hasPartitions(lists, [
      [],
      [[1, ['cat', 'dog', 'turkey']]],
      [[2, ['gnu', 'rabbit', 'salmon', 'bee', 'bear', 'wolf']]],
    ]);
  }),
  check('tutorials', 'a maximum within partitions and a sum across them', async ({ sc }) => {
    const over = (n: number): Promise<unknown> =>
      sc
        .parallelize(
          [
            [1, 3],
            [1, 2],
            [1, 4],
            [2, 3],
            [2, 5],
          ],
          n,
        )
        .aggregateByKey(1, Math.max, add, 1)
        .collect();
    same(
      [await over(1), await over(2), await over(5)],
      [
        [
          [1, 4],
          [2, 5],
        ],
        [
          [1, 7],
          [2, 5],
        ],
        [
          [1, 9],
          [2, 8],
        ],
      ],
    );
  }),
  check('tutorials', 'a zero of 1 counts once for each partition that has the key', async ({ sc }) => {
    const over = (n: number): Promise<unknown> =>
      sc
        .parallelize(['hello', 'world', 'xiaomi', 'meizu', 'meizu'], n)
        .map((word) => [word, 1])
        .foldByKey(1, add, 1)
        .collect();
    const others = [
      ['hello', 2],
      ['world', 2],
      ['xiaomi', 2],
    ];
    same(
      [await over(2), await over(5)],
      [
        [...others, ['meizu', 3]],
        [...others, ['meizu', 4]],
      ],
    );
  }),
  check('tutorials', 'values joined by commas, and partial results by semicolons', async ({ sc }) => {
    const over = (n: number): Promise<unknown> =>
      sc
        .parallelize(
          [
            ['a', 1],
            ['b', 2],
            ['a', 3],
          ],
          n,
        )
        .aggregateByKey(
          '',
          (text, value) => (text ? `${text},${value}` : `${value}`),
          (a, b) => `${a};${b}`,
        )
        .lookup('a');
    same([await over(1), await over(2)], [['1,3'], ['1;3']]);
  }),
  check('tutorials', 'flatMapValues from 1 to each value', async ({ sc }) => {
    const rows = sc
      .parallelize(
        [
          [1, 2],
          [3, 4],
          [5, 6],
        ],
        2,
      )
      .flatMapValues((x) => Array.from({ length: x }, (_, i) => i + 1));
    same(await rows.collect(), [
      [1, 1],
      [1, 2],
      [3, 1],
      [3, 2],
      [3, 3],
      [3, 4],
      [5, 1],
      [5, 2],
      [5, 3],
      [5, 4],
      [5, 5],
      [5, 6],
    ]);
  }),
  check('tutorials', 'an RDD cogrouped with itself', async ({ sc }) => {
    const r = sc.parallelize([1, 2, 1, 2, 1, 2, 3, 4, 5], 2).map((key) => [key, 1]);
    const [thrice, once] = [
      [
        [1, 1, 1],
        [1, 1, 1],
      ],
      [[1], [1]],
    ];
    await hasPartitions(r.cogroup(r), [
      [
        [2, thrice],
        [4, once],
      ],
      [
        [1, thrice],
        [3, once],
        [5, once],
      ],
    ]);
  }),
  check('tutorials', 'a right outer join of overlapping ranges', async ({ sc }) => {
    const joined = sc
      .range(1, 6, 1, 1)
      .map((key) => [key, 1])
      .rightOuterJoin(sc.range(3, 9, 1, 1).map((key) => [key, 2]));
    same(await joined.collect(), [
      [3, [1, 2]],
      [4, [1, 2]],
      [5, [1, 2]],
      [6, [undefined, 2]],
      [7, [undefined, 2]],
      [8, [undefined, 2]],
    ]);
  }),
  check('tutorials', 'fruit grouped, then summed', async ({ sc }) => {
    const fruit = sc
      .parallelize(['Apple', 'Banana', 'Apple', 'Apple', 'Orange', 'Orange'], 2)
      .map((name) => [name, 1]);
    same(
      await fruit
        .groupByKey(1)
        .mapValues((ones) => ones.reduce(add))
        .collect(),
      [
        ['Apple', 3],
        ['Banana', 1],
        ['Orange', 2],
      ],
    );
  }),
  check('tutorials', 'a set or a list as zero, changed in place', async ({ sc }) => {
    const sets = sc
      .parallelize(
        [
          [1, 1],
          [1, 1],
          [3, 2],
          [5, 1],
          [5, 3],
        ],
        2,
      )
      .aggregateByKey(
        new Set<number>(),
        (set, n) => set.add(n),
        (a, b) => new Set([...a, ...b]),
      );
    await hasPartitions(sets, [
      [],
      [
        [1, new Set([1])],
        [3, new Set([2])],
        [5, new Set([1, 3])],
      ],
    ]);
    const lists = sc
      .parallelize(
        [
          ['a', 1],
          ['b', 2],
          ['a', 3],
        ],
        1,
      )
      .aggregateByKey<string, number, number[]>(
        [],
        (list, n) => (list.push(n), list),
        (a, b) => a.concat(b),
      );
    same(await lists.collect(), [
      ['a', [1, 3]],
      ['b', [2]],
    ]);
  }),
  check('tutorials', 'a join gives all combinations', async ({ sc }) => {
    const joined = sc
      .parallelize(
        [
          [1, 1],
          [1, 2],
          [1, 3],
        ],
        2,
      )
      .join(
        sc.parallelize(
          [
            [1, 'x'],
            [1, 'y'],
          ],
          2,
        ),
      );
    same(await joined.values().collect(), [
      [1, 'x'],
      [1, 'y'],
      [2, 'x'],
      [2, 'y'],
      [3, 'x'],
      [3, 'y'],
    ]);
  }),
];
