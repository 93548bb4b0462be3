import { basename } from 'node:path';
import { check, CORE, type Case } from '../case.js';
import { hasPartitions, same, throws } from '../expect.js';

export const isolationCases: readonly Case[] = [
  check(
    'isolation',
    'each task has its own copy of captured state, and the driver keeps its own',
    async ({ sc }) => {
      const seen: number[] = [];
      const rdd = sc.range(0, 12, 1, 6).map((n) => seen.push(n));
      for (let run = 0; run < 2; run++)
        await hasPartitions(
          rdd,
          Array.from({ length: 6 }, () => [1, 2]),
        );
      same(seen, []);
    },
    CORE,
  ),
  check('isolation', "assigning to a captured variable changes only the task's copy", async ({ sc }) => {
    let calls = 0;
    await hasPartitions(
      sc.range(0, 4, 1, 2).map(() => ++calls),
      [
        [1, 2],
        [1, 2],
      ],
    );
    same(calls, 0);
  }),
  check(
    'isolation',
    'mutating input, cached or shuffled records changes nothing for later tasks',
    async ({ sc }) => {
      const source = sc.parallelize([{ n: 0, bytes: Buffer.of(0) }], 1);
      for (const rdd of [source, source.map((record) => record).cache(), source.repartition(1)]) {
        const bumped = rdd.map((record) => [++record.n, ++record.bytes[0]]);
        same(await sc.union([bumped, bumped, bumped]).collect(), [
          [1, 1],
          [1, 1],
          [1, 1],
        ]);
        same(await rdd.collect(), [{ n: 0, bytes: Buffer.of(0) }]);
      }
    },
    CORE,
  ),
  check('isolation', 'mutating a result changes nothing for later actions', async ({ sc }) => {
    const cached = sc.parallelize([Float64Array.of(1)], 1).cache();
    (await cached.first())[0] = 2;
    same(await cached.collect(), [Float64Array.of(1)]);
  }),
  check('isolation', 'a record is encoded as it enters a shuffle or a cache', async ({ sc }) => {
    const reused = sc.range(0, 1, 1, 1).mapPartitions(function* () {
      const record: [number[], { n: number }] = [[0], { n: 0 }];
      for (let n = 1; n <= 3; n++) {
        record[0][0] = record[1].n = n;
        yield record;
      }
    });
    const expected = [1, 2, 3].map((n) => [[n], { n }]);
    same(await reused.partitionBy(1).collect(), expected);
    same(await reused.sortByKey().collect(), expected);
    same(
      await reused
        .groupByKey()
        .mapValues(([value]) => value)
        .collect(),
      expected,
    );
    same(await reused.cache().collect(), expected);
  }),
  check(
    'closures',
    'captured values are read when the transformation is called',
    async ({ sc }) => {
      const options = { suffix: '!' };
      let digit = 0;
      let rdd = sc.parallelize([''], 1);
      while (++digit <= 3) rdd = rdd.map((text) => text + digit + options.suffix);
      options.suffix = '?';
      same(await rdd.collect(), ['1!2!3!']);
    },
    CORE,
  ),
  check(
    'closures',
    'variables, helpers, classes and imports reach the workers',
    async ({ sc }) => {
      const stop = new Set(['the']);
      const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
      class Label {
        static separator = ':';
        static of(word: string): string {
          return word + Label.separator + factorial(word.length);
        }
      }
      const words = sc.parallelize(['a/the', 'b/word'], 2).map((path) => basename(path));
      same(
        await words
          .filter((word) => !stop.has(word))
          .map((word) => Label.of(word))
          .collect(),
        ['word:24'],
      );
    },
    CORE,
  ),
  check('closures', 'a function may declare named functions of its own', async ({ sc }) => {
    const rdd = sc.range(1, 3, 1, 1).map((x) => {
      const f = (y: number): number => y;
      return f(x);
    });
    same(await rdd.collect(), [1, 2]);
  }),
  check('closures', 'one source text with different captures gives different functions', async ({ sc }) => {
    const one = sc.range(1, 2, 1, 1);
    same(await sc.union([2, 3, 4].map((factor) => one.map((n) => n * factor))).collect(), [2, 3, 4]);
  }),
  check(
    'closures',
    'what cannot be shipped is an error at the call, which names the variable',
    async ({ sc }) => {
      const numbers = sc.range(0, 2);
      const pending = Promise.resolve(1);
      const registry = new WeakMap<object, number>();
      throws(() => numbers.map(() => [pending]), 'UNSHIPPABLE_CLOSURE', 'pending');
      throws(() => numbers.map(() => registry.get({})), 'UNSHIPPABLE_CLOSURE', 'registry');
      throws(() => numbers.map(() => numbers.count()), 'UNSHIPPABLE_CLOSURE', 'numbers', 'broadcast');
      throws(() => numbers.map(() => sc.metrics()), 'UNSHIPPABLE_CLOSURE', 'context');
    },
  ),
  check('isolation', 'a fold sees each value as it was when the record was made', async ({ sc }) => {
    const reused = sc.range(0, 300, 1, 1).mapPartitions(function* (numbers) {
      const [key, value] = [[0], { n: 0 }];
      for (value.n of numbers) {
        key[0] = value.n % 2;
        yield [key, value];
      }
    });
    same(
      await reused
        .aggregateByKey(
          0,
          (sum, { n }) => sum + n,
          (a, b) => a + b,
        )
        .collect(),
      [
        [[0], 22_350],
        [[1], 22_500],
      ],
    );
  }),
];
