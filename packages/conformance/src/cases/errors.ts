import { Partitioner, type RDD } from '@tsrdd/api';
import { check, CORE, TIGHT, type Case } from '../case.js';
import { costOf, holds, rejects, same, throws } from '../expect.js';

function fail(): never {
  throw new Error('on purpose');
}

class Failing extends Partitioner {
  getPartition(): number {
    return fail();
  }
}

export const errorCases: readonly Case[] = [
  check(
    'errors',
    "a user's exception is the cause, with the operation, call site and partition",
    async ({ sc }) => {
      const rdd = sc
        .range(0, 3, 1, 3)
        .filter(() => true)
        .map((n) => {
          if (n === 1) throw Object.assign(new RangeError('bad record'), { record: { n } });
          return n;
        });
      const error = await rejects(rdd.filter(() => true).collect(), 'USER_ERROR', 'map', 'bad record');
      same([error.operation, error.partition], ['map', 1]);
      same(error.cause, Object.assign(new RangeError('bad record'), { record: { n: 1 } }));
      const here = /cases[/\\]errors\.[jt]s:\d+/;
      holds(here.test(error.callSite ?? ''), `the call site is in this file: ${error.callSite}`);
      holds(
        here.test((error.cause as Error).stack ?? ''),
        `the stack points into this file: ${(error.cause as Error).stack}`,
      );
      same(await sc.range(0, 3, 1, 1).count(), 3);
    },
    CORE,
  ),
  check('errors', "a user's exception fails the job with no retry", async ({ sc }) => {
    const cost = await costOf(sc, () => rejects(sc.range(0, 1, 1, 1).map(fail).count(), 'USER_ERROR'));
    same([cost.tasks, cost.failedTasks], [1, 1]);
  }),
  check('errors', 'anything may be thrown', async ({ sc }) => {
    for (const thrown of ['text', undefined, { status: 500 }]) {
      const error = await rejects(
        sc.range(0, 1, 1, 1).foreach(() => Promise.reject(thrown)),
        'USER_ERROR',
      );
      same(error.cause, thrown);
    }
  }),
  check('errors', 'an exception with a field that cannot travel still arrives', async ({ sc }) => {
    const job = sc.range(0, 1, 1, 1).foreach(() => {
      throw Object.assign(new Error('awkward'), { retry: () => 1, status: 7 });
    });
    const { message, status } = (await rejects(job, 'USER_ERROR')).cause as Error & { status: number };
    same([message, status], ['awkward', 7]);
  }),
  check('errors', 'the operation is named wherever its function runs', async ({ sc }) => {
    const pairs = sc.parallelize(
      [
        ['k', 1],
        ['k', 2],
      ],
      2,
    );
    const jobs: Record<string, () => Promise<unknown>> = {
      flatMap: () =>
        pairs
          .flatMap(function* () {
            yield fail();
          })
          .count(),
      mapPartitions: () =>
        pairs
          .mapPartitions(async function* () {
            yield fail();
          })
          .map((x) => x)
          .count(),
      filter: () =>
        pairs
          .filter(fail)
          .mapPartitions((records) => [...records])
          .count(),
      reduceByKey: () => pairs.reduceByKey(fail).count(),
      aggregateByKey: () => pairs.aggregateByKey(0, fail, fail).count(),
      partitionBy: () => pairs.partitionBy(new Failing(2)).count(),
      sortByKey: () => pairs.sortByKey({ compare: fail }).collect(),
      reduce: () => pairs.reduce(fail),
      top: () => pairs.top(1, fail),
    };
    for (const [operation, job] of Object.entries(jobs))
      same((await rejects(job(), 'USER_ERROR', 'on purpose')).operation, operation);
  }),
  check('errors', 'a pair method on other records is NOT_A_PAIR', async ({ sc }) => {
    const asPairs = (record: unknown): RDD<[unknown, unknown]> =>
      sc.parallelize([record as [unknown, unknown]], 1);
    for (const record of [1, 'ab', null, [1], [1, 2, 3], { 0: 1, 1: 2, length: 2 }])
      await rejects(
        asPairs(record)
          .reduceByKey((a) => a)
          .count(),
        'NOT_A_PAIR',
        'reduceByKey',
      );
    const word = asPairs('ab');
    for (const rdd of [
      word.keys(),
      word.mapValues((x) => x),
      word.groupByKey(),
      word.sortByKey(),
      asPairs([1, 2]).join(word),
    ])
      await rejects(rdd.collect(), 'NOT_A_PAIR');
    await rejects(word.collectAsMap(), 'NOT_A_PAIR');
    await rejects(word.countByKey(), 'NOT_A_PAIR');
  }),
  check('errors', 'a transformation throws for a bad argument, and an action rejects', async ({ sc }) => {
    const numbers = sc.range(0, 1);
    same(throws(() => numbers.map(1 as never), 'INVALID_ARGUMENT', 'function').operation, 'map');
    await rejects(numbers.reduce(1 as never), 'INVALID_ARGUMENT', 'function');
    await rejects(numbers.count({ sginal: 1 } as never), 'INVALID_ARGUMENT', 'sginal');
  }),
  check('errors', 'a job that fails leaves one beside it alone', async ({ sc }) => {
    const moved = sc.range(0, 4, 1, 2).repartition(2);
    same(
      (await Promise.all([rejects(moved.map(fail).count(), 'USER_ERROR'), moved.collect()]))[1],
      [0, 3, 1, 2],
    );
  }),
  check(
    'limits',
    'collecting too much names maxResultSize and toLocalIterator, which works',
    async ({ sc }) => {
      const large = sc.range(0, 12, 1, 4).map((n) => Buffer.alloc(2 ** 20, n));
      await rejects(large.collect(), 'RESULT_TOO_LARGE', 'maxResultSize', 'toLocalIterator');
      const seen: number[] = [];
      for await (const bytes of large) seen.push(bytes[bytes.length - 1]);
      same(seen, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
    },
    { settings: TIGHT },
  ),
  check(
    'limits',
    'a record or closure over its limit is an error that names the setting',
    async ({ sc }) => {
      const one = sc.range(0, 1, 1, 1);
      await rejects(
        one
          .map(() => Buffer.alloc(3 * 2 ** 20))
          .repartition(1)
          .count(),
        'LIMIT_EXCEEDED',
        'maxRecordSize',
      );
      const deep = one.map(() => JSON.parse('['.repeat(60) + ']'.repeat(60)) as unknown);
      await rejects(deep.collect(), 'LIMIT_EXCEEDED', 'maxDepth');
      const table = Buffer.alloc(2 ** 21);
      throws(() => one.map((n) => table[n]), 'LIMIT_EXCEEDED', 'maxClosureSize', 'broadcast');
    },
    { settings: TIGHT },
  ),
];
