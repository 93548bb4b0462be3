import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext, type Context } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { useSpark, withSpark } from './contexts.js';

test('Spark reuses what another backend has kept, and keeps what it computes', async () => {
  await useSpark();
  const resume = mkdtempSync(join(tmpdir(), 'spark-resume-'));
  onTestFinished(() => rmSync(resume, { recursive: true }));
  const run = async (sc: Context, divisor: number) => {
    const sums = sc
      .range(0, 1000, 1, 4)
      .map((n) => [n % 5, n])
      .reduceByKey((a, b) => a + b, 2);
    return [await sums.map(([, sum]) => sum / divisor).sum(), sc.metrics().reusedTasks];
  };
  const onSync = async (divisor: number) => {
    await using sc = await createContext({ backend: 'sync', resume });
    return await run(sc, divisor);
  };

  expect(await onSync(1)).toEqual([499_500, 0]);
  await withSpark({ resume }, async (sc) => expect(await run(sc, 2)).toEqual([249_750, 4]));
  expect(await onSync(2)).toEqual([249_750, 6]);
});
