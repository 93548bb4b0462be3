import type { ContextOptions } from 'tsrdd';
import { expect } from 'vitest';
import { watch } from './watched-program.js';

const PROGRAM = `
  const seen = sc.accumulator(0, { name: '<b>seen</b>' });
  await sc.range(0, 400, 1, 2)
    .map(function score(n) { spin('scored', 100); seen.add(1); return n; })
    .keyBy((n) => n % 3).reduceByKey((a, b) => a + b, 2).count();
  await sc.range(0, 100_000, 1, 2).keyBy((n) => (n % 20 < 9 ? '<img src=x>' : 'k' + n))
    .leftOuterJoin(sc.parallelize([['<img src=x>', 1]], 1), 8)
    .mapPartitions(async (pairs) => { const all = [...pairs]; if (all.some(([key]) => key[0] === '<')) await until('joined'); return all; })
    .count();
  await sc.range(0, 2000, 1, 2).mapAsync(async (n) => void (await until('called')), { limit: sc.rateLimit({ concurrent: 3 }) }).take(1);
  await sc.parallelize([{ id: 7 }], 1).map((order) => {
    throw new Error('no price', { cause: new RangeError('the root') });
  }).count();`;

/** Follows one program, on the live page and then in its report, through all that tasks tell the driver. */
export async function followProgram(name: string, options: ContextOptions) {
  const { page, shows, text, open, ended, complaints, openReport, photograph } = await watch(
    PROGRAM,
    options,
  );
  await shows(
    /0 of 2 tasks done, 2 running Partition \d .* [1-9]\d?%, \d+ records.* To come: count at job.mjs:5/,
    '#running',
  );
  await shows(/map \(score\) at job.mjs:4:\d+ .* This step takes/, '.slow-step');
  expect(await page.locator('.timeline .unfinished').count()).toBe(2);
  await photograph(`${name}-running`);
  open('scored');

  await shows(/leftOuterJoin at job.mjs:7.* records so far.* "<img src=x>": about .* sc.broadcast/, '.skew');
  await shows(/<b>seen<\/b>: 400/, '#accumulators');
  await photograph(`${name}-skew`);
  open('joined');

  await shows(/mapAsync at job.mjs:10:\d+ 3 3 0 0 3 at once/, '#calls');
  open('called');

  expect(await ended).toEqual([1, null]);
  for (const show of [async () => {}, openReport]) {
    await show();
    await shows(/^Ended with exit code 1. 1 job failed. 3 jobs succeeded.$/, '#status');
    expect(await text('.failure')).toMatch(
      /no price record: \{ id: 7 \} at .*job.mjs:12:.* caused by RangeError: the root/,
    );
    expect(await text()).not.toMatch(/running for|Nothing stands out|anonymous/);
    expect(await page.locator('img, b').count()).toBe(0);
  }
  await photograph(`${name}-report`);
  expect(complaints).toEqual([]);
}
