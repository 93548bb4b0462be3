import { expect, test } from 'vitest';
import { node, project, TSRDD } from './helpers.js';

/** In each job, the step on the line with `slow` does far more than any other. */
const PROGRAM = `import { setTimeout as sleep } from 'node:timers/promises';
import { createContext } from 'tsrdd';
const sc = await createContext({ backend: 'sync', parallelism: 2, optimize: true });
function slow(n) { let sum = 0; for (let i = 0; i < 200_000; i++) sum += Math.sqrt(i + n); return sum; }
const [numbers, limit] = [sc.range(0, 600), slow(598)];
const jobs = {
  plain: () => numbers.map((n) => n + 1)
    .map(slow)
    .keyBy((n) => n > 0).reduceByKey((a, b) => a + b),
  compiled: () => sc.csvFile('rows.csv').map((row) => +row.n)
    .map(slow)
    .keyBy((n) => n > 0).reduceByKey((a, b) => a + b),
  generator: () => numbers
    .flatMap(function* slowly(n) { yield slow(n); })
    .map((n) => n + 1),
  partitions: () => numbers.map((n) => n + 1)
    .mapPartitions(function* slowly(all) { for (const n of all) yield slow(n); })
    .map((n) => n + 1),
  waiting: () => sc.range(0, 2)
    .mapAsync(async function slowly(n) { await sleep(400); return n; })
    .map((n) => n + 1),
  failing: () => numbers
    .map(slow)
    .map((n) => { if (n > limit) throw new Error('last'); }),
};
console.log(await jobs[process.argv[2]]().count());`;

test.each([
  ['plain', 'map (slow) at job.mjs:8:', 0],
  ['compiled', 'map (slow) at job.mjs:11:', 0],
  ['generator', 'flatMap (slowly) at job.mjs:14:', 0],
  ['partitions', 'mapPartitions (slowly) at job.mjs:17:', 0],
  ['waiting', 'mapAsync (slowly) at job.mjs:20:', 0],
  ['failing', 'map (slow) at job.mjs:23:', 1],
])('--profile puts the slow step of a %s job first', async (job, step, status) => {
  const cwd = project({ 'job.mjs': PROGRAM, 'rows.csv': `n\n${'7\n'.repeat(600)}` });
  const ended = await node(cwd, [TSRDD, 'run', '--profile', 'job.mjs', job]);
  expect(ended.status).toBe(status);
  expect(/^tsrdd: time by step.*\n +\d+% +\S+ m?s {2}(.*)$/m.exec(ended.stderr)?.[1], ended.stderr).toContain(
    step,
  );
});
