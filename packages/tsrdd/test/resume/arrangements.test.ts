// What is kept of a shuffle serves other numbers of buckets, and other fields if it has those.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createContext, Partitioner } from '../../src/index.js';
import { project } from '../helpers.js';

async function run(job, options = {}) {
  await using sc = await createContext({ backend: 'sync', workers: 2, progress: false, ...options });
  const changes: string[] = [];
  sc.on('stageStart', ({ reuse }) => changes.push(...(reuse?.changes ?? [])));
  return { result: await job(sc), reused: sc.metrics().reusedTasks, changes };
}

const pairs = (sc) =>
  sc
    .range(0, 1200, 1, 2)
    .map((n) => [`key ${(n * 7919) % 500}`, n % 599 === 550 ? { long: 'x'.repeat(100_000) } : n / 3]);
const SHUFFLES = {
  rows: (sc, buckets) => pairs(sc).partitionBy(buckets),
  'states, and rows after them': (sc, buckets) =>
    pairs(sc).reduceByKey((a, b) => (typeof b === 'object' ? new Set([a]) : a / 2 + b), buckets),
  'records dealt in turn': (sc, buckets) => pairs(sc).repartition(buckets),
};

test.each(Object.keys(SHUFFLES))('%s are placed again in their first order', async (name) => {
  const resume = project({});
  const job = (buckets, edit) => (sc) =>
    SHUFFLES[name](sc, buckets)
      .mapPartitions((all) => [[edit, ...all]])
      .collect();
  await run(job(260, 'first'), { resume, memory: '64KB' });
  for (const buckets of [260, 3]) {
    const { result, reused } = await run(job(buckets, 'second'), { resume });
    expect(reused).toBe(2);
    expect(result).toEqual((await run(job(buckets, 'second'))).result);
  }
});

test('fields that no step reads are left out, and computed again once one does', async () => {
  const folder = project({ 'in.csv': `k,a,b,c\nx,1,2,\ny,3,4,\nx,5,6,${'c'.repeat(2 ** 21)}\n` });
  const job = (step) => (sc) =>
    sc
      .csvFile(join(folder, 'in.csv'), { minPartitions: 1 })
      .keyBy((row) => row.k)
      .groupByKey(1)
      .map(step)
      .collect();
  const seen = (step, optimize?) => run(job(step), { resume: join(folder, 'kept'), optimize });
  await seen(([, rows]) => rows.map((row) => row.a).join());
  expect(await seen(([, rows]) => rows.map((row) => row.a).join(' '), false)).toMatchObject({
    result: ['1 5', '3'],
    reused: 1,
  });
  expect(await seen(([, rows]) => rows.map((row) => row.b).join())).toMatchObject({
    result: ['2,6', '4'],
    reused: 0,
    changes: expect.arrayContaining(['a later step reads fields that were not kept']),
  });
  expect(await seen(([, rows]) => rows[0])).toMatchObject({
    result: [
      { k: 'x', a: '1', b: '2', c: '' },
      { k: 'y', a: '3', b: '4', c: '' },
    ],
    reused: 0,
  });
  expect(await seen(([, rows]) => rows[0].a)).toMatchObject({ result: ['1', '3'], reused: 1 });
});

test('a partitioner that adds to an accumulator does so in every run', async () => {
  const job = async (sc) => {
    const placed = sc.accumulator(0);
    class Counting extends Partitioner {
      getPartition(key) {
        placed.add(1);
        return key % 2;
      }
    }
    await sc
      .range(0, 10, 1, 2)
      .map((n) => [n, n])
      .partitionBy(new Counting(2))
      .count();
    return placed.value;
  };
  const resume = project({});
  await run(job, { resume });
  expect(await run(job, { resume })).toMatchObject({ result: 10, reused: 0 });
});
