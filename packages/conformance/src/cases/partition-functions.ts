import { check, CORE, type Case } from '../case.js';
import { hasPartitions, rejects, same, throws } from '../expect.js';

export const partitionFunctionCases: readonly Case[] = [
  check('mapPartitions', 'is called once for each partition, even an empty one', async ({ sc }) => {
    await hasPartitions(
      sc.parallelize([1, 2], 3).mapPartitions((numbers) => [[...numbers].length]),
      [[0], [1], [1]],
    );
  }),
  check(
    'mapPartitions',
    'takes generators, async functions and async generators',
    async ({ sc }) => {
      const rdd = sc
        .range(1, 4, 1, 2)
        .mapPartitions(function* (numbers) {
          for (const n of numbers) yield n * 10;
        })
        .mapPartitions(async (numbers) => [await Promise.resolve(0), ...numbers])
        .map((n) => n + 1)
        .mapPartitions(async function* (numbers) {
          for (const n of numbers) yield await Promise.resolve(-n);
        });
      await hasPartitions(rdd, [
        [-1, -11],
        [-1, -21, -31],
      ]);
    },
    CORE,
  ),
  check('mapPartitions', 'may read part of its input, or return the input itself', async ({ sc }) => {
    const numbers = sc.range(0, 6, 1, 2);
    await hasPartitions(
      numbers.mapPartitions((records) => [records.next().value]),
      [[0], [3]],
    );
    await hasPartitions(
      numbers.mapPartitions((records) => (records.next(), records)),
      [
        [1, 2],
        [4, 5],
      ],
    );
  }),
  check('mapPartitions', 'streams, so an endless partition can be read in part', async ({ sc }) => {
    const endless = sc.range(0, 1e15, 1, 1).mapPartitions(function* (numbers) {
      for (const n of numbers) yield n * 2;
    });
    same(await endless.take(3), [0, 2, 4]);
  }),
  check('mapPartitions', 'a result that is not iterable is NOT_ITERABLE', async ({ sc }) => {
    await rejects(
      sc
        .range(0, 1, 1, 1)
        .mapPartitions(() => undefined as never)
        .count(),
      'NOT_ITERABLE',
      'mapPartitions',
    );
  }),
  check('mapPartitionsWithIndex', 'passes the index first', async ({ sc }) => {
    const rdd = sc
      .range(0, 3, 1, 2)
      .mapPartitionsWithIndex((index, numbers) => [`${index}:${[...numbers].join()}`]);
    await hasPartitions(rdd.union(rdd), [['0:0'], ['1:1,2'], ['0:0'], ['1:1,2']]);
  }),
  check('zipPartitions', 'gives the function one iterator for each RDD, of any length', async ({ sc }) => {
    const [a, b, c] = [sc.range(0, 2, 1, 2), sc.range(10, 14, 1, 2), sc.parallelize([20], 2)];
    await hasPartitions(
      a.zipPartitions(b, (x, y) => [...y, ...x]),
      [
        [10, 11, 0],
        [12, 13, 1],
      ],
    );
    await hasPartitions(
      a.zipPartitions(b, c, a, async (w, x, y, z) => [...w, ...x, ...y, ...z]),
      [
        [0, 10, 11, 0],
        [1, 12, 13, 20, 1],
      ],
    );
  }),
  check('zipPartitions', 'unequal partition counts are ZIP_MISMATCH', async ({ sc }) => {
    await rejects(
      sc
        .range(0, 2, 1, 2)
        .zipPartitions(sc.range(0, 2, 1, 1), (a) => a)
        .count(),
      'ZIP_MISMATCH',
    );
  }),
  check(
    'mapAsync',
    'keeps input order when later records finish first',
    async ({ sc }) => {
      const rdd = sc.range(0, 6, 1, 2).mapAsync(async (n) => {
        await new Promise((resolve) => setTimeout(resolve, 6 - n));
        return n * 2;
      });
      await hasPartitions(rdd, [
        [0, 2, 4],
        [6, 8, 10],
      ]);
    },
    CORE,
  ),
  check('mapAsync', 'runs as many at once as concurrency allows, and no more', async ({ sc }) => {
    const state = { running: 0 };
    const seen = sc.range(0, 20, 1, 1).mapAsync(
      async () => {
        const running = ++state.running;
        await new Promise((resolve) => setImmediate(resolve));
        state.running--;
        return running;
      },
      { concurrency: 3 },
    );
    same(await seen.max(), 3);
    throws(() => seen.mapAsync((n) => n, { concurrency: 0 }), 'INVALID_ARGUMENT', 'concurrency');
  }),
  check('mapAsync', 'of several rejections, reports the earliest record', async ({ sc }) => {
    const rdd = sc.range(0, 4, 1, 1).mapAsync(async (n) => {
      if (n === 1) await new Promise((resolve) => setTimeout(resolve, 5));
      if (n > 0) throw new Error(`record ${n}`);
    });
    await rejects(rdd.count(), 'USER_ERROR', 'record 1');
  }),
  check('pipe', 'sends each partition through a program, a line for each record', async ({ sc }) => {
    await hasPartitions(sc.parallelize(['a', 'b é', 3], 2).pipe(['tr', 'ab', 'AB']), [['A'], ['B é', '3']]);
  }),
  check('pipe', 'uses no shell, and passes env', async ({ sc }) => {
    const one = sc.range(0, 1, 1, 1);
    same(await one.pipe(['echo', '$HOME; *']).collect(), ['$HOME; *']);
    same(await one.pipe(['printenv', 'GREETING'], { env: { GREETING: 'hi' } }).collect(), ['hi']);
    throws(() => one.pipe('cat -n' as never), 'INVALID_ARGUMENT', 'argv');
  }),
  check('pipe', 'carries more than a pipe holds, and lets the program stop reading', async ({ sc }) => {
    const numbers = sc.range(0, 50_000, 1, 1);
    same(await numbers.pipe(['cat']).map(Number).sum(), 1_249_975_000);
    same(await numbers.pipe(['head', '-n', '2']).collect(), ['0', '1']);
  }),
  check('pipe', 'a program that fails or is missing is PIPE_FAILED', async ({ sc }) => {
    const one = sc.range(0, 1, 1, 1);
    await rejects(one.pipe(['false']).collect(), 'PIPE_FAILED', 'false');
    await rejects(one.pipe(['tsrdd-absent-program']).collect(), 'PIPE_FAILED', 'tsrdd-absent-program');
  }),
];
