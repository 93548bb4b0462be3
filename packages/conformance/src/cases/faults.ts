import { matchesModel } from '../agree.js';
import { check, TIGHT, type Case, type Traits } from '../case.js';
import { costOf, hasPartitions, holds, rejects, same } from '../expect.js';
import { onceIn } from '../gate.js';
import { modelContext } from '../model/context.js';

const CRASHES: Traits = { needs: 'containsCrashes' };

export const faultCases: readonly Case[] = [
  check(
    'faults',
    'a retried task counts once, in its shuffle and its accumulators',
    async ({ sc, tempFolder }) => {
      const isFirstTime = onceIn(tempFolder());
      const count = sc.accumulator(0);
      const flaky = sc.range(0, 20_000, 1, 2).map((n) => {
        count.add(1);
        if (n === 9999 && isFirstTime()) throw new Error('passing fault');
        return [n % 2, n];
      });
      const sizes = flaky.groupByKey().mapValues((group) => group.length);
      const { failedTasks } = await costOf(sc, () => hasPartitions(sizes, [[[0, 10_000]], [[1, 10_000]]]));
      same([failedTasks, count.value], [1, 20_000]);
    },
    { settings: TIGHT },
  ),
  check(
    'faults',
    'retryUserErrors gives up after maxTaskAttempts',
    async ({ sc }) => {
      const job = (): Promise<void> =>
        sc.range(0, 1, 1, 1).foreach(() => {
          throw new Error('lasting fault');
        });
      same(
        (await costOf(sc, () => rejects(job(), 'USER_ERROR', 'lasting fault'))).failedTasks,
        TIGHT.maxTaskAttempts,
      );
    },
    { settings: TIGHT },
  ),
  check(
    'faults',
    'a worker lost between two repartitions loses and repeats no row',
    async ({ sc, tempFolder }) => {
      const isFirstTime = onceIn(tempFolder());
      const count = sc.accumulator(0);
      const rows = sc
        .range(0, 600, 1, 3)
        .map((n) => (count.add(1), n))
        .repartition(4)
        .map((n) => {
          if (n === 301 && isFirstTime()) process.exit(1);
          return n;
        });
      const expected = await modelContext()
        .range(0, 600, 1, 3)
        .repartition(4)
        .repartition(3)
        .glom()
        .collect();
      await hasPartitions(rows.repartition(3), expected);
      same([isFirstTime(), count.value], [false, 600]);
    },
    { ...CRASHES, level: 'core' },
  ),
  check(
    'faults',
    'a cache and a broadcast outlive a lost worker',
    async ({ sc, tempFolder }) => {
      const isFirstTime = onceIn(tempFolder());
      const offset = sc.broadcast(10);
      const cached = sc
        .range(0, 4, 1, 2)
        .map((n) => n + offset.value)
        .cache();
      await cached.count();
      await hasPartitions(
        cached.map((n) => (n === 13 && isFirstTime() ? process.exit(1) : n + offset.value)),
        [
          [20, 21],
          [22, 23],
        ],
      );
    },
    CRASHES,
  ),
  check(
    'faults',
    'process.exit in a task fails the job, and the context lives',
    async ({ sc }) => {
      await rejects(
        sc.range(0, 1, 1, 1).foreach(() => process.exit(3)),
        'TASK_CRASHED',
      );
      await matchesModel(sc, (sc) => sc.range(0, 6, 1, 3).repartition(2));
    },
    { ...CRASHES, settings: TIGHT },
  ),
  check(
    'faults',
    'running out of heap fails the job with the cause, and the context lives',
    async ({ sc }) => {
      const job = sc.range(0, 1, 1, 1).foreach(() => {
        for (const hoard = []; ;) hoard.push(Array.from({ length: 2 ** 16 }).fill(0.5));
      });
      const { message } = await rejects(job, 'TASK_CRASHED');
      holds(/memory|heap/i.test(message), `the message names the cause: ${message}`);
      same(await sc.range(0, 6, 1, 3).count(), 6);
    },
    { ...CRASHES, settings: TIGHT, level: 'full', weight: 5 },
  ),
];
