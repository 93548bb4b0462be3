import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import type { CallContext, RDD } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { hasPartitions, holds, rejects, same, throws, warningsOf } from '../expect.js';

/** Notes what tasks do, wherever they run. */
function billIn(folder: string): { add: (entry: unknown) => void; take: () => unknown[] } {
  const path = join(folder, 'bill');
  return {
    add: (entry) => appendFileSync(path, `${JSON.stringify(entry)}\n`),
    take() {
      const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
      if (lines.length > 0) truncateSync(path);
      return lines.map((line): unknown => JSON.parse(line));
    },
  };
}

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

class Price {
  readonly cents: number;

  constructor(cents: number) {
    this.cents = cents;
  }
}

export const callCases: readonly Case[] = [
  check(
    'mapBatches',
    'passes batches of one partition, and keeps the order',
    async ({ sc }) => {
      const sizes = sc.range(0, 10, 1, 2).mapBatches(2, async (batch) => {
        await sleep(10 - batch[0]);
        return batch.map((n) => `${n}/${batch.length}`);
      });
      await hasPartitions(sizes, [
        ['0/2', '1/2', '2/2', '3/2', '4/1'],
        ['5/2', '6/2', '7/2', '8/2', '9/1'],
      ]);
    },
    CORE,
  ),
  check(
    'mapBatches',
    'a wrong number of results is an error, even with retry and rejects',
    async ({ sc }) => {
      const short = sc
        .range(0, 3, 1, 1)
        .mapBatches(3, (batch) => batch.slice(1), { retry: 2, rejects: sc.rejects() });
      same((await rejects(short.count(), 'INVALID_ARGUMENT', '2 results for 3 records')).record, [0, 1, 2]);
    },
  ),
  check(
    'mapAsync',
    'wrong options are refused, and only the new ones bring a second argument',
    async ({ sc }) => {
      const numbers = sc.range(0, 1, 1, 1);
      const count = async (...args: unknown[]): Promise<number> => args.length;
      same(await numbers.mapAsync(count, { concurrency: 2 }).collect(), [1]);
      same(await numbers.mapAsync(count, { retry: 1 }).collect(), [2]);
      const wrong = { timeout: 'soon', retry: 0, limit: { perSecond: 1 }, memo: true, retries: 2 };
      for (const [name, value] of Object.entries(wrong))
        throws(() => numbers.mapAsync(count, { [name]: value }), 'INVALID_ARGUMENT', name);
      throws(() => numbers.mapBatches(0, (batch) => batch), 'INVALID_ARGUMENT', 'size');
      throws(() => sc.rateLimit({}), 'INVALID_ARGUMENT', 'perSecond');
    },
  ),
  check(
    'mapAsync',
    'one action calls the function once for each record',
    async ({ sc, tempFolder }) => {
      const bill = billIn(tempFolder());
      const actions: ((paid: RDD<number>) => Promise<unknown>)[] = [
        (paid) => paid.sortBy((n) => -n).count(),
        (paid) =>
          paid
            .map((n) => n + 1)
            .zipWithIndex()
            .count(),
        (paid) =>
          paid
            .keyBy((n) => n % 2)
            .sampleByKeyExact(
              false,
              new Map([
                [0, 0.5],
                [1, 0.5],
              ]),
            )
            .count(),
        (paid) => paid.union(paid.filter((n) => n > 3)).count(),
        (paid) => paid.cartesian(sc.range(0, 2, 1, 2)).count(),
        (paid) => paid.histogram(2),
        (paid) => paid.takeSample(true, 2),
        (paid) => paid.map((n) => ({ n })).saveAsCsvFile(join(tempFolder(), 'out')),
        async (paid) => {
          for await (const [n, index] of paid.zipWithIndex()) same(n, index);
        },
      ];
      const paid = sc.range(0, 12, 1, 3).mapAsync(async (n) => (bill.add(n), n));
      for (const action of actions) {
        await action(paid);
        same([String(action), bill.take().length], [String(action), 12]);
      }
    },
    { weight: 3 },
  ),
  check('mapAsync', 'records that cannot be stored are computed again, with a warning', async ({ sc }) => {
    const live = sc.range(0, 4, 1, 2).mapAsync(async (n) => () => n);
    const indexes = live.zipWithIndex().map(([get, index]) => get() - index);
    const [warning] = await warningsOf(sc, async () => same(await indexes.collect(), [0, 0, 0, 0]));
    holds(/twice/.test(warning), `it warns, and not only ${warning}`);
  }),
  check('timeout', 'aborts the signal, and fails a call that never returns', async ({ sc, tempFolder }) => {
    const bill = billIn(tempFolder());
    const hang = (n: number, { signal }: CallContext): Promise<number> => {
      signal.addEventListener('abort', () => bill.add((signal.reason as Error).name));
      return n === 1 ? new Promise(() => {}) : Promise.resolve(n);
    };
    const error = await rejects(
      sc.range(0, 3, 1, 1).mapAsync(hang, { timeout: '20ms' }).count(),
      'USER_ERROR',
    );
    same([(error.cause as Error).name, error.record, bill.take()], ['TimeoutError', 1, ['TimeoutError']]);
  }),
  check('retry', 'tries again while `when` agrees, and waits as `after` says', async ({ sc, tempFolder }) => {
    const bill = billIn(tempFolder());
    const bad = sc.rejects();
    const flaky = async (status: number, { attempt }: CallContext): Promise<number> => {
      bill.add([status, Date.now()]);
      if (status === 429 && attempt === 2) return attempt;
      throw Object.assign(new Error('refused'), { status });
    };
    const retry = {
      attempts: 3,
      delay: 1,
      when: ({ status }: { status: number }) => status !== 404,
      after: ({ status }: { status: number }) => (status === 429 ? 80 : undefined),
    };
    same(await sc.parallelize([404, 429, 500], 1).mapAsync(flaky, { retry, rejects: bad }).collect(), [2]);
    const calls = bill.take() as [number, number][];
    const times = [404, 429, 500].map((status) =>
      calls.filter(([own]) => own === status).map(([, time]) => time),
    );
    same([times.map(({ length }) => length), bad.count], [[1, 2, 3], 2]);
    holds(times[1][1] - times[1][0] >= 78, 'the second attempt waited');
  }),
  check(
    'retry',
    'the idempotency key is that of the step, the record and its occurrence',
    async ({ sc, tempFolder }) => {
      const bill = billIn(tempFolder());
      const send = async (_: string, { attempt, idempotencyKey }: CallContext): Promise<string> => {
        bill.add(idempotencyKey);
        if (attempt === 1) throw new Error('once more');
        return idempotencyKey;
      };
      const options = { retry: { attempts: 2, delay: 0 } };
      const records = sc.parallelize(['a', 'a', 'a'], 2);
      const run = (): Promise<string[]> => records.mapAsync(send, options).collect();
      const keys = await run();
      same((bill.take() as string[]).sort(), [...keys, ...keys].sort());
      same(await run(), keys);
      same(new Set([...keys, ...(await records.mapAsync(send, options).collect())]).size, 6);
    },
  ),
  check(
    'rateLimit',
    'holds over workers, steps and retries',
    async ({ sc, tempFolder }) => {
      const bill = billIn(tempFolder());
      const options = {
        limit: sc.rateLimit({ perSecond: 48, concurrent: 16 }),
        retry: { attempts: 2, delay: 0 },
      };
      const call = async (n: number, { attempt }: CallContext): Promise<number> => {
        bill.add(Date.now());
        if (n % 4 === 0 && attempt === 1) throw new Error('once more');
        return n;
      };
      same(await sc.range(0, 24, 1, 4).mapAsync(call, options).mapAsync(call, options).sum(), 276);
      const starts = (bill.take() as number[]).sort((a, b) => a - b);
      same(starts.length, 60);
      holds(
        starts.slice(48).every((time, i) => time - starts[i] >= 1000),
        `at most 48 start in a second: ${starts.join()}`,
      );
    },
    CORE,
  ),
  check('rateLimit', 'concurrent bounds the calls in flight', async ({ sc, tempFolder }) => {
    const bill = billIn(tempFolder());
    const call = async (): Promise<void> => {
      bill.add(1);
      await sleep(10);
      bill.add(-1);
    };
    const limit = sc.rateLimit({ concurrent: 16 });
    same(await sc.range(0, 120, 1, 4).mapAsync(call, { limit, concurrency: 30 }).count(), 120);
    let inFlight = 0;
    holds(
      bill.take().every((change) => (inFlight += change as number) <= 16),
      'at most 16 are in flight',
    );
  }),
  check(
    'memo',
    'a remembered record is not passed again, and a failure is not remembered',
    async ({ sc, tempFolder }) => {
      const [bill, memo] = [billIn(tempFolder()), join(tempFolder(), 'paid')];
      const price = async (batch: { id: number }[]): Promise<Price[]> => {
        bill.add(batch.map(({ id }) => id));
        if (batch[0].id < 0) throw new Error('no such item');
        return batch.map(({ id }) => new Price(100 * id));
      };
      const run = (...ids: number[]): Promise<Price[]> =>
        sc
          .parallelize(
            ids.map((id) => ({ id })),
            1,
          )
          .mapBatches(2, price, { memo, rejects: sc.rejects(), concurrency: 1 })
          .collect();
      same(
        await run(1, 1, 2, -1),
        [100, 100, 200].map((cents) => new Price(cents)),
      );
      same(bill.take(), [[1, 2], [-1]]);
      same(
        await run(3, 2, 4, 1, -1),
        [300, 200, 400, 100].map((cents) => new Price(cents)),
      );
      same(bill.take(), [[3, 4], [-1]]);
    },
    CORE,
  ),
  check(
    'memo',
    'takes a key, and loses only the end of a file that was cut off',
    async ({ sc, tempFolder }) => {
      const [bill, path] = [billIn(tempFolder()), tempFolder()];
      const upper = async (word: string): Promise<string> => (bill.add(word), word.toUpperCase());
      const options = { memo: { path, key: (word: string) => word[0] }, concurrency: 1 };
      const run = (...words: string[]): Promise<string[]> =>
        sc.parallelize(words, 1).mapAsync(upper, options).collect();
      await run('ant', 'bee', 'cat');
      const file = join(path, readdirSync(path)[0]);
      truncateSync(file, statSync(file).size - 3);
      bill.take();
      same([await run('ape', 'bat', 'cow'), bill.take()], [['ANT', 'BEE', 'COW'], ['cow']]);
      const other = sc.parallelize(['ant']).mapAsync(async (word) => word.length, { memo: path });
      await rejects(other.count(), 'INVALID_ARGUMENT', 'another function');
    },
  ),
];
