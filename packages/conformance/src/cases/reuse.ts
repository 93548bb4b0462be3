import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RDD } from '@tsrdd/api';
import { check, CORE, type Case, type Fixture } from '../case.js';
import { costOf, hasPartitions, holds, same } from '../expect.js';

/** The numbers 0 to 3 in two partitions, and how many times one of them has been computed. */
function watched({ sc, tempFolder }: Fixture): [RDD<number>, () => number] {
  const log = join(tempFolder(), 'log');
  writeFileSync(log, '');
  return [sc.range(0, 4, 1, 2).map((n) => (appendFileSync(log, '.'), n)), () => readFileSync(log).length];
}

export const reuseCases: readonly Case[] = [
  check(
    'cache',
    'computes each partition once, for all later actions',
    async (fixture) => {
      const [rdd, computed] = watched(fixture);
      holds(rdd.cache() === rdd, 'cache returns its RDD');
      await hasPartitions(rdd, [
        [0, 1],
        [2, 3],
      ]);
      await hasPartitions(rdd.zip(rdd).values(), [
        [0, 1],
        [2, 3],
      ]);
      same(computed(), 4);
    },
    CORE,
  ),
  check('cache', 'a partition that take read in part is not kept as if whole', async ({ sc }) => {
    const rdd = sc
      .range(0, 6, 1, 2)
      .map((n) => n)
      .cache();
    same(await rdd.take(1), [0]);
    await hasPartitions(rdd, [
      [0, 1, 2],
      [3, 4, 5],
    ]);
  }),
  check('persist', 'is cache, and may come after the RDD was used', async (fixture) => {
    const [rdd, computed] = watched(fixture);
    const doubled = rdd.map((n) => n * 2);
    await doubled.count();
    rdd.persist();
    same([await doubled.sum(), await doubled.sum(), computed()], [12, 12, 8]);
  }),
  check('unpersist', 'the RDD is computed again', async (fixture) => {
    const [rdd, computed] = watched(fixture);
    await rdd.cache().count();
    same([await rdd.unpersist().sum(), await rdd.sum(), computed()], [6, 6, 12]);
  }),
  check(
    'metrics',
    'counts jobs, stages, tasks and what the shuffle wrote',
    async ({ sc }) => {
      const cost = await costOf(sc, () =>
        sc
          .range(0, 10, 1, 2)
          .keyBy((n) => n)
          .groupByKey(3)
          .count(),
      );
      same([cost.jobs, cost.stages, cost.tasks, cost.failedTasks, cost.shuffleRecords], [1, 2, 5, 0, 10]);
      holds(cost.shuffleBytes > 0 && cost.spilledBytes >= 0, 'the shuffle has a size');
    },
    CORE,
  ),
  check('metrics', 'later actions reuse the output of a shuffle', async (fixture) => {
    const [rdd, computed] = watched(fixture);
    const moved = rdd.repartition(3);
    await moved.count();
    const before = fixture.sc.metrics();
    await hasPartitions(moved, [[0], [1, 2], [3]]);
    const after = fixture.sc.metrics();
    same([after.tasks - before.tasks, after.shuffleRecords - before.shuffleRecords, computed()], [3, 0, 4]);
  }),
  check('on', 'reports a job, its stages and its tasks in order, until told to stop', async ({ sc }) => {
    const seen: string[] = [];
    const events = ['jobStart', 'stageStart', 'taskEnd', 'stageEnd', 'jobEnd'] as const;
    const offs = events.map((event) => sc.on(event, () => seen.push(event)));
    await sc.range(0, 2, 1, 2).repartition(1).count();
    for (const off of offs) off();
    await sc.range(0, 1, 1, 1).count();
    same(seen.join(' '), 'jobStart stageStart taskEnd taskEnd stageEnd stageStart taskEnd stageEnd jobEnd');
  }),
  check('toDebugString', 'shows each step and where it was called, and runs nothing', async ({ sc }) => {
    const rdd = sc
      .range(0, 4, 1, 2)
      .keyBy((n) => n)
      .groupByKey(3);
    const { tasks } = await costOf(sc, async () => {
      const text = await rdd.toDebugString();
      for (const word of ['range', 'keyBy', 'groupByKey', 'reuse.'])
        holds(text.includes(word), `${word} is in ${text}`);
    });
    same(tasks, 0);
  }),
  check('setName', 'names the RDD in toDebugString', async ({ sc }) => {
    const text = await sc.range(0, 4).setName('four digits').glom().toDebugString();
    holds(text.includes('four digits'), `the name is in ${text}`);
  }),
];
