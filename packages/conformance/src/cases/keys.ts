import { check, CORE, type Case } from '../case.js';
import { rejects, same } from '../expect.js';

class Point {
  readonly x: number;
  constructor(x: number) {
    this.x = x;
  }
}

class Pixel extends Point {}

/** The keys in a row are equal, and no two rows are. */
const EQUAL_ROWS: readonly (readonly unknown[])[] = [
  [-0, 0],
  [NaN, Math.sqrt(-1)],
  [1, 1],
  ['1'],
  [1n, 1n],
  [true],
  [null, null],
  [undefined, undefined],
  ['null'],
  [''],
  [false],
  [0n],
  [2 ** 64],
  [2n ** 64n],
  ['Aa'],
  ['BB'],
  ['\ud800'],
  ['\ud801'],
  ['\ufffd'],
  ['\u00e9'],
  ['e\u0301'],
  ['__proto__', '__proto__'],
  [
    [1, 2],
    [1, 2],
  ],
  [[2, 1]],
  ['1,2'],
  [['1', '2']],
  [['12']],
  [[[1], 2]],
  [
    [0, NaN],
    [-0, NaN],
  ],
  [[], []],
  [[undefined]],
  [[null]],
  [new Date(1), new Date(1)],
  [new Date(NaN), new Date(NaN)],
  [Buffer.of(1, 2), Buffer.of(1, 2), Uint8Array.of(1, 2)],
  [Int8Array.of(1, 2)],
  [Float64Array.of(0, NaN), Float64Array.of(-0, NaN)],
  [
    { a: 1, b: [2] },
    { b: [2], a: 1 },
  ],
  [{ a: [2], b: 1 }],
  [{}, {}],
  [{ a: undefined }],
  [{ x: 1 }],
  [new Point(1), new Point(1)],
  [new Pixel(1)],
  [new Point(2)],
  [
    new Map([
      ['x', 1],
      ['y', 2],
    ]),
    new Map([
      ['y', 2],
      ['x', 1],
    ]),
  ],
  [new Map([['x', 1]])],
  [new Map()],
  [new Set([[1], [2]]), new Set([[2], [1]])],
  [new Set([1, 2])],
  [new Set()],
];

/** Each row's first key comes in the first round, and the others in later ones. */
const KEYS = [0, 1, 2].flatMap((round) =>
  EQUAL_ROWS.filter((row) => round < row.length).map((row) => row[round]),
);
const FIRSTS = EQUAL_ROWS.map(([first]) => first);
const SIZES = EQUAL_ROWS.map((row) => row.length);

const ASCENDING: readonly unknown[] = [
  undefined,
  null,
  false,
  true,
  -Infinity,
  -(10n ** 400n),
  -1.5,
  -1,
  -1n,
  0,
  0n,
  5e-324,
  2,
  10,
  2 ** 53,
  2n ** 53n,
  2n ** 53n + 1n,
  2 ** 53 + 2,
  10n ** 400n,
  Infinity,
  NaN,
  '',
  '\0',
  '10',
  '2',
  'Z',
  'a',
  'a\0',
  'ab',
  'é',
  '\ud800',
  '\u{1f600}',
  '\uffff',
  new Date(-1),
  new Date(0),
  new Date(1e12),
  Buffer.of(),
  Buffer.of(1),
  Uint8Array.of(1, 0),
  Buffer.of(127),
  Buffer.of(128),
  [],
  [undefined],
  [1],
  [1, 2],
  [1, 'a'],
  [2],
  [10],
  ['a'],
  [[]],
  [[0]],
];

/** 7 shares no factor with the length, so this visits every key once. */
const SCRAMBLED = ASCENDING.map((_, i) => ASCENDING[(i * 7 + 3) % ASCENDING.length]);

export const keyCases: readonly Case[] = [
  check(
    'values and keys',
    'keys are equal by value, and the first of equal keys is kept',
    async ({ sc }) => {
      const ones = sc.parallelize(KEYS, 3).map((key) => [key, 1]);
      const expected = FIRSTS.map((key, i) => [key, SIZES[i]]);
      same(await ones.reduceByKey((a, b) => a + b, 1).collect(), expected);
      same(
        await ones
          .groupByKey(1)
          .mapValues((group) => group.length)
          .collect(),
        expected,
      );
    },
    CORE,
  ),
  check('values and keys', 'equal keys meet in one partition, whatever the count', async ({ sc }) => {
    same(await sc.parallelize(KEYS, 2).distinct(7).count(), FIRSTS.length);
  }),
  check('values and keys', 'joins and set operations use the same equality', async ({ sc }) => {
    const firsts = sc.parallelize(FIRSTS, 2);
    const seconds = sc.parallelize(KEYS.slice(FIRSTS.length), 2);
    same(
      await firsts.intersection(seconds, 1).collect(),
      FIRSTS.filter((_, i) => SIZES[i] > 1),
    );
    same(
      await firsts.subtract(seconds, 1).collect(),
      FIRSTS.filter((_, i) => SIZES[i] === 1),
    );
    const matched = firsts
      .zipWithIndex()
      .join(
        seconds.map((key) => [key, 0]),
        1,
      )
      .map(([key]) => key);
    same(
      await matched.collect(),
      EQUAL_ROWS.flatMap(([first, ...rest]) => rest.map(() => first)),
    );
  }),
  check('values and keys', 'returned maps use the same equality', async ({ sc }) => {
    const counts = await sc.parallelize(KEYS, 3).countByValue();
    same([counts.size, EQUAL_ROWS.map((row) => counts.get(row.at(-1)))], [SIZES.length, SIZES]);
  }),
  check(
    'values and keys',
    'keys of every kind have one total order',
    async ({ sc }) => {
      const keys = sc.parallelize(SCRAMBLED, 3);
      same(await keys.sortBy((key) => key).collect(), ASCENDING);
      same(await keys.sortBy((key) => key, false, 1).collect(), ASCENDING.toReversed());
      same(await keys.takeOrdered(99), ASCENDING);
    },
    CORE,
  ),
  check('values and keys', '0 and -0 tie in a sort, so they keep their order', async ({ sc }) => {
    const zeros = sc.parallelize([0, -0, -1, 0, -0], 2).keyBy((n) => n);
    same(await zeros.sortByKey().keys().collect(), [-1, 0, -0, 0, -0]);
    same(await zeros.sortByKey(false).keys().collect(), [0, -0, 0, -0, -1]);
  }),
  check('values and keys', 'other keys need compare or keyFunc, and the error says so', async ({ sc }) => {
    const points = sc.parallelize([new Point(2), new Point(1)], 1);
    await rejects(points.sortBy((point) => point, true, 2).count(), 'UNORDERED_KEY', 'compare', 'keyFunc');
    await rejects(points.sortBy((point) => [point]).collect(), 'UNORDERED_KEY');
    await rejects(points.max(), 'UNORDERED_KEY');
  }),
  check('values and keys', 'a function or symbol cannot be a key', async ({ sc }) => {
    const one = sc.range(0, 1, 1, 1);
    await rejects(
      one
        .keyBy(() => Symbol('key'))
        .reduceByKey((a) => a)
        .count(),
      'UNSUPPORTED_VALUE',
    );
    await rejects(
      one
        .keyBy(() => [() => 1])
        .groupByKey()
        .count(),
      'UNSUPPORTED_VALUE',
    );
  }),
];
