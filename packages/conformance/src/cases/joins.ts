import type { Context, RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { hasPartitions, same, throws } from '../expect.js';

function left(sc: Context): RDD<[string, number]> {
  return sc.parallelize(
    [
      ['b', 1],
      ['a', 2],
      ['l', 3],
      ['b', 4],
    ],
    2,
  );
}

function right(sc: Context): RDD<[string, string]> {
  return sc.parallelize(
    [
      ['r', 'u'],
      ['a', 'v'],
      ['b', 'w'],
      ['s', 'x'],
      ['b', 'y'],
      ['r', 'z'],
    ],
    3,
  );
}

const BEFORE_L = [
  ['b', [1, 'w']],
  ['b', [1, 'y']],
  ['a', [2, 'v']],
];
const L = ['l', [3, undefined]];
const AFTER_L = [
  ['b', [4, 'w']],
  ['b', [4, 'y']],
];
const ONLY_RIGHT = [
  ['r', [undefined, 'u']],
  ['s', [undefined, 'x']],
  ['r', [undefined, 'z']],
];

export const joinCases: readonly Case[] = [
  check(
    'join',
    'gives left records in order, each with its matches in order',
    async ({ sc }) => {
      await hasPartitions(left(sc).join(right(sc), 1), [[...BEFORE_L, ...AFTER_L]]);
    },
    CORE,
  ),
  check('join', 'matches keys by value, and an RDD with itself', async ({ sc }) => {
    const pairs = sc.parallelize(
      [
        [{ id: [NaN] }, 1],
        [{ id: [NaN] }, 2],
      ],
      2,
    );
    same(await pairs.join(pairs).values().collect(), [
      [1, 1],
      [1, 2],
      [2, 1],
      [2, 2],
    ]);
  }),
  check('join', 'refuses what is not an RDD', async ({ sc }) => {
    throws(() => left(sc).join([['a', 1]] as never), 'INVALID_ARGUMENT', 'an RDD');
  }),
  check('leftOuterJoin', 'keeps unmatched left records in their places', async ({ sc }) => {
    await hasPartitions(left(sc).leftOuterJoin(right(sc), 1), [[...BEFORE_L, L, ...AFTER_L]]);
  }),
  check('rightOuterJoin', 'puts unmatched right records last, in record order', async ({ sc }) => {
    await hasPartitions(left(sc).rightOuterJoin(right(sc), 1), [[...BEFORE_L, ...AFTER_L, ...ONLY_RIGHT]]);
  }),
  check(
    'fullOuterJoin',
    'keeps the unmatched records of both sides',
    async ({ sc }) => {
      await hasPartitions(left(sc).fullOuterJoin(right(sc), 1), [
        [...BEFORE_L, L, ...AFTER_L, ...ONLY_RIGHT],
      ]);
    },
    CORE,
  ),
  check('fullOuterJoin', 'works with an empty side, and with undefined values', async ({ sc }) => {
    const [some, none] = [sc.parallelize([['a', undefined]], 1), sc.emptyRDD<[string, number]>()];
    for (const rdd of [some.fullOuterJoin(none), none.fullOuterJoin(some), some.fullOuterJoin(some)])
      await hasPartitions(rdd, [[['a', [undefined, undefined]]]]);
  }),
  check(
    'cogroup',
    'keys leave by first appearance across the inputs, left to right',
    async ({ sc }) => {
      await hasPartitions(left(sc).cogroup(right(sc), 1), [
        [
          [
            'b',
            [
              [1, 4],
              ['w', 'y'],
            ],
          ],
          ['a', [[2], ['v']]],
          ['l', [[3], []]],
          ['r', [[], ['u', 'z']]],
          ['s', [[], ['x']]],
        ],
      ]);
    },
    CORE,
  ),
  check('cogroup', 'takes any number of others', async ({ sc }) => {
    const one = (key: string, value: number): RDD<[string, number]> => sc.parallelize([[key, value]], 1);
    same(await one('a', 1).cogroup(one('b', 2), one('a', 3), one('b', 4), one('c', 5)).collect(), [
      ['a', [[1], [], [3], [], []]],
      ['b', [[], [2], [], [4], []]],
      ['c', [[], [], [], [], [5]]],
    ]);
    same(await one('a', 1).cogroup().collect(), [['a', [[1]]]]);
  }),
  check('groupWith', 'is cogroup', async ({ sc }) => {
    await hasPartitions(left(sc).groupWith(right(sc), 2).keys(), [
      ['b', 'l', 'r'],
      ['a', 's'],
    ]);
  }),
  check('subtractByKey', 'keeps left order and duplicates, over the left count', async ({ sc }) => {
    const rest = left(sc).subtractByKey(sc.parallelize([['a', null]], 5));
    await hasPartitions(rest, [
      [
        ['b', 1],
        ['l', 3],
        ['b', 4],
      ],
      [],
    ]);
  }),
  check('subtract', 'keeps duplicates, and compares records by value', async ({ sc }) => {
    await hasPartitions(sc.parallelize([[2], [1], [3], [2]], 2).subtract(sc.parallelize([[1], [4]], 3), 1), [
      [[2], [3], [2]],
    ]);
    await hasPartitions(sc.parallelize([1, 2, 3, 1], 2).subtract(sc.parallelize([3], 3)), [[2], [1, 1]]);
  }),
  check('intersection', 'gives each shared record once, in the left order', async ({ sc }) => {
    await hasPartitions(
      sc.parallelize([[3], [1], [3], [2]], 2).intersection(sc.parallelize([[2], [3], [3]], 1), 1),
      [[[3], [2]]],
    );
    await hasPartitions(sc.parallelize([1, 2, 3], 1).intersection(sc.parallelize([3, 2], 3)), [[3], [], [2]]);
  }),
];
