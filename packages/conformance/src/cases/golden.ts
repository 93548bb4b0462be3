import { HashPartitioner, type Context, type RangePartitioner, type RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { same } from '../expect.js';

// These pin docs/placement.md. Users' stored results depend on them, so they never change.

/** Each hash is Java 17's `hashCode` of the counterpart that the page names. */
export const HASHES: readonly (readonly [key: unknown, hash: number])[] = [
  [undefined, 0],
  [null, 0],
  [new Date(NaN), 0],
  [true, 1231],
  [false, 1237],
  ['', 0],
  ['a', 97],
  ['hello world', 1794106052],
  ['polygenelubricants', -2147483648],
  ['\u00e9\u4e16\u{1f600}', 27924592],
  ['\ud800', 55296],
  [-0, 0],
  [-1, -1],
  [2 ** 31 - 1, 2147483647],
  [-(2 ** 31), -2147483648],
  [2 ** 31, -2147483648],
  [-(2 ** 31) - 1, -2147483648],
  [1234567890123, 1912276436],
  [2 ** 53 - 1, -2097152],
  [2 ** 53, 1128267776],
  [0.1, -1507852285],
  [-1.5, -1074266112],
  [NaN, 2146959360],
  [-Infinity, -1048576],
  [-1n, 0],
  [5n, 5],
  [2n ** 63n - 1n, -2147483648],
  [-(2n ** 63n), -2147483648],
  [2n ** 63n, -1773151197],
  [new Date(1700000000000), -807048821],
  [new Date(-5), 4],
  [[], 1],
  [[1, 'a', null, [true, 0.5]], 1072730323],
  [Buffer.of(1, 200, 255), 29015],
  [Int32Array.of(-7, 9), 753],
  [Float64Array.of(0.5, 2), -1138752573],
  [{ id: 7, tags: ['x'] }, 3555754],
  [
    new Map([
      [1, 'one'],
      [2, 'two'],
    ]),
    225461,
  ],
  [new Set(['a', 3]), 100],
  [/a+/gi, 1436481112],
  [new Error('failed'), -1281977283],
];

function keyed(sc: Context): RDD<[string, number]> {
  return sc.range(0, 16, 1, 2).keyBy((n): string => (n % 3 === 0 ? 'a' : 'b'));
}

function scattered(sc: Context, count: number, n: number): RDD<[number, number]> {
  return sc.range(0, count, 1, n).keyBy((k) => (k * 7919) % 10_007);
}

async function boundsOf(rdd: RDD<unknown>): Promise<unknown> {
  return ((await rdd.getPartitioner()) as RangePartitioner).bounds;
}

export const VECTORS: readonly (readonly [
  name: string,
  program: (sc: Context) => Promise<unknown>,
  result: unknown,
])[] = [
  [
    'sample with the default seed',
    (sc) => sc.range(0, 24, 1, 2).sample(false, 0.4).glom().collect(),
    [
      [1, 2, 4, 6, 7, 9, 11],
      [15, 18, 19],
    ],
  ],
  [
    'sample with a seed over 32 bits',
    (sc) =>
      sc
        .range(0, 24, 1, 2)
        .sample(false, 0.4, 2 ** 40 + 1)
        .glom()
        .collect(),
    [
      [0, 1, 2, 4, 5, 7, 9],
      [17, 20],
    ],
  ],
  [
    'sample with a negative seed',
    (sc) => sc.range(0, 24, 1, 2).sample(false, 0.4, -5).glom().collect(),
    [
      [2, 3, 4, 5, 6, 7, 10, 11],
      [12, 15, 20, 21, 22],
    ],
  ],
  [
    'sample with replacement',
    (sc) => sc.range(0, 8, 1, 2).sample(true, 1.5, 7).glom().collect(),
    [
      [2, 2],
      [4, 4, 5, 7, 7],
    ],
  ],
  [
    'sample with a mean over 30',
    (sc) =>
      sc
        .range(0, 3, 1, 3)
        .sample(true, 75, 7)
        .glom()
        .map((copies) => copies.length)
        .collect(),
    [87, 70, 69],
  ],
  [
    'randomSplit',
    (sc) =>
      sc
        .union(sc.range(0, 12, 1, 2).randomSplit([1, 2], 7))
        .glom()
        .collect(),
    [
      [0, 1, 5],
      [8, 10, 11],
      [2, 3, 4],
      [6, 7, 9],
    ],
  ],
  ['takeSample', (sc) => sc.range(0, 1000, 1, 3).takeSample(false, 5, 7), [757, 932, 667, 986, 622]],
  [
    'takeSample with replacement',
    (sc) => sc.range(0, 1000, 1, 3).takeSample(true, 5, 7),
    [491, 542, 277, 879, 315],
  ],
  [
    'sampleByKey',
    (sc) => keyed(sc).sampleByKey(false, { a: 0.7, b: 0.3 }, 7).values().glom().collect(),
    [
      [0, 1, 3, 5],
      [9, 10, 12, 13],
    ],
  ],
  [
    'sampleByKeyExact',
    (sc) => keyed(sc).sampleByKeyExact(false, { a: 0.5, b: 0.3 }, 7).values().glom().collect(),
    [
      [0, 1, 6],
      [10, 12, 13],
    ],
  ],
  [
    'sampleByKeyExact with replacement',
    (sc) => keyed(sc).sampleByKeyExact(true, { a: 1.5, b: 0.3 }, 7).values().glom().collect(),
    [
      [0, 0, 4, 6],
      [9, 9, 9, 12, 13, 13, 15, 15],
    ],
  ],
  ['sort bounds', (sc) => boundsOf(scattered(sc, 5000, 3).sortByKey(true, 5)), [2155, 4117, 5896, 8165]],
  [
    'sort bounds with a partition sampled again',
    (sc) =>
      boundsOf(
        scattered(sc, 12, 6)
          .union(scattered(sc, 5000, 1))
          .sortByKey(false, 4),
      ),
    [3001, 5019, 7387],
  ],
  [
    'the floats of stats',
    (sc) =>
      sc
        .range(1, 11, 1, 3)
        .map((n) => 1 / n)
        .stats()
        .then(({ sum, mean, variance }) => [sum, mean, variance]),
    [2.928968253968254, 0.2928968253968254, 0.06918822278911566],
  ],
  [
    'the edges of histogram',
    (sc) => sc.parallelize([0.1, 0.35, 0.8], 2).histogram(3),
    [
      [0.1, 0.33333333333333337, 0.5666666666666668, 0.8],
      [1, 1, 1],
    ],
  ],
];

function placesAmong(n: number): number[] {
  return HASHES.map(([, hash]) => ((hash % n) + n) % n);
}

export const goldenCases: readonly Case[] = [
  check('placement', 'HashPartitioner has the pinned hashes', async () => {
    // Two coprime counts whose product is over 2^32 fix every bit.
    for (const n of [999_983, 1_000_000])
      same(
        HASHES.map(([key]) => new HashPartitioner(n).getPartition(key)),
        placesAmong(n),
      );
  }),
  check(
    'placement',
    'shuffles place keys by the pinned hashes',
    async ({ sc }) => {
      const pairs = sc.parallelize(
        HASHES.map(([key], i) => [key, i] as const),
        1,
      );
      const moved = [
        pairs.partitionBy(7).values(),
        pairs
          .aggregateByKey<unknown, number, number[]>(
            [],
            (list, i) => [...list, i],
            (a) => a,
            5,
          )
          .flatMap(([, list]) => list),
      ];
      for (const rdd of moved) {
        const partitions = await rdd.glom().collect();
        same(
          HASHES.map((_, i) => partitions.findIndex((members) => members.includes(i))),
          placesAmong(partitions.length),
        );
      }
    },
    CORE,
  ),
  ...VECTORS.map(([name, program, result]) =>
    check('placement', `${name} gives the pinned result`, async ({ sc }) => same(await program(sc), result)),
  ),
];
