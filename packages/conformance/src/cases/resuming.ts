import { check, type Case } from '../case.js';
import { holds, same } from '../expect.js';

export const resumeCases: Case[] = [
  check(
    'resume',
    'a second run reuses the tasks before an edit, with their accumulators',
    async ({ startContext, tempFolder }) => {
      const resume = tempFolder();
      const run = async (
        factor: number,
      ): Promise<[results: unknown, reused: number, keepsNothing: boolean]> => {
        const sc = await startContext({ resume });
        let keepsNothing = false;
        sc.on(
          'warning',
          ({ message }) => (keepsNothing ||= message.includes('keeps nothing on this backend')),
        );
        const seen = sc.accumulator(0);
        const pairs = sc.range(0, 100, 1, 4).map((n): [number, number] => (seen.add(1), [n % 2, n]));
        const sums = await pairs
          .reduceByKey((a, b) => a + b, 1)
          .map(([, sum]) => sum * factor)
          .collect();
        await sc.stop();
        return [[sums, seen.value], sc.metrics().reusedTasks, keepsNothing];
      };
      same((await run(1))[0], [[2450, 2500], 100]);
      const [results, reused, keepsNothing] = await run(2);
      same(results, [[4900, 5000], 100]);
      // `TaskHost.ask` is optional.
      holds(reused === (keepsNothing ? 0 : 4), `the map tasks are reused, not ${reused} tasks`);
    },
    { weight: 2 },
  ),
];
