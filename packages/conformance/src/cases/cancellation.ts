import { check, CORE, type Case } from '../case.js';
import { costOf, rejects, same, throws } from '../expect.js';
import { gateIn } from '../gate.js';

export const cancellationCases: readonly Case[] = [
  check('cancellation', 'an aborted signal rejects every action before it runs a task', async ({ sc }) => {
    const options = { signal: AbortSignal.abort() };
    const numbers = sc.range(0, 4, 1, 2);
    const pairs = numbers.keyBy((n) => n);
    const add = (a: number, b: number): number => a + b;
    const { tasks } = await costOf(sc, () =>
      Promise.all(
        [
          numbers.collect(options),
          numbers.count(options),
          numbers.first(options),
          numbers.take(1, options),
          numbers.isEmpty(options),
          numbers.takeSample(false, 1, options),
          numbers.top(1, options),
          numbers.min(options),
          numbers.reduce(add, options),
          numbers.fold(0, add, options),
          numbers.treeReduce(add, options),
          numbers.foreach(() => {}, options),
          numbers.countByValue(options),
          numbers.sum(options),
          numbers.histogram(2, options),
          numbers.countApprox(1000, options),
          numbers.countApproxDistinct(options),
          numbers.toLocalIterator(options).next(),
          pairs.collectAsMap(options),
          pairs.lookup(1, options),
          pairs.sortByKey().count(options),
        ].map((job) => rejects(job, 'CANCELLED')),
      ),
    );
    same(tasks, 0);
  }),
  check(
    'cancellation',
    'aborting rejects a running job, and the RDD can be used again',
    async ({ sc, tempFolder }) => {
      const { wait, reachedBy, open } = gateIn(tempFolder());
      const rdd = sc
        .range(0, 4, 1, 2)
        .mapAsync(async (n) => (n === 3 && (await wait()), n))
        .repartition(2);
      const controller = new AbortController();
      const job = rdd.collect({ signal: controller.signal });
      await reachedBy(job);
      controller.abort();
      await rejects(job, 'CANCELLED');
      open();
      same(await rdd.collect(), [0, 3, 1, 2]);
    },
    CORE,
  ),
  check(
    'cancellation',
    'a job that shares a shuffle with a cancelled one carries on',
    async ({ sc, tempFolder }) => {
      const { wait, reachedBy, open } = gateIn(tempFolder());
      const rdd = sc
        .range(0, 2, 1, 1)
        .mapAsync(async (n) => (await wait(), n))
        .repartition(2);
      const controller = new AbortController();
      const jobs = Promise.all([
        rejects(rdd.count({ signal: controller.signal }), 'CANCELLED'),
        rdd.collect(),
      ]);
      await reachedBy(jobs);
      controller.abort();
      open();
      same((await jobs)[1], [0, 1]);
    },
  ),
  check(
    'cancellation',
    'aborting ends a task that never yields',
    async ({ sc, tempFolder }) => {
      const { signal, reachedBy } = gateIn(tempFolder());
      const controller = new AbortController();
      const job = sc.range(0, 1, 1, 1).foreach(
        () => {
          for (signal(); ;);
        },
        { signal: controller.signal },
      );
      await reachedBy(job);
      controller.abort();
      await rejects(job, 'CANCELLED');
      same(await sc.range(0, 8, 1, 8).count(), 8);
    },
    { needs: 'interruptsTasks' },
  ),
  check(
    'stop',
    'ends running jobs, refuses new ones, and leaves other contexts alone',
    async ({ sc, startContext, tempFolder }) => {
      const { wait, reachedBy } = gateIn(tempFolder());
      const other = await startContext();
      const rdd = other.range(0, 1, 1, 1);
      throws(() => sc.range(0, 1).union(rdd), 'INVALID_ARGUMENT', 'different contexts');
      const running = rejects(rdd.foreach(wait), 'CONTEXT_STOPPED');
      await reachedBy(running);
      await Promise.all([other.stop(), running]);
      await other[Symbol.asyncDispose]();
      await rejects(rdd.count(), 'CONTEXT_STOPPED');
      same(await sc.range(0, 3, 1, 1).count(), 3);
    },
  ),
];
