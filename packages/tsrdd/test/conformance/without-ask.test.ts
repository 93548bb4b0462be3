// A backend whose TaskHost has no `ask`, as those written for the first release have none.
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { project } from '../helpers.js';
import { inProcessBackend } from './broken-backends.js';

/** It has four slots. */
async function open(backend: unknown = inProcessBackend()) {
  const sc = await createContext({ backend, progress: false });
  onTestFinished(() => sc.stop());
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  return { sc, warnings };
}

test('each slot has a fixed share of the calls in flight', async () => {
  const { sc, warnings } = await open();
  const calls = { inFlight: 0 };
  const call = async () => {
    const seen = ++calls.inFlight;
    await new Promise((resolve) => setTimeout(resolve, 20));
    calls.inFlight--;
    return seen;
  };
  const mostWith = (concurrent: number) =>
    sc
      .range(0, 6, 1, 1)
      .mapAsync(call, { limit: sc.rateLimit({ concurrent }) })
      .max();
  expect([await mostWith(8), warnings]).toEqual([2, []]);
  expect([await mostWith(3), warnings]).toEqual([1, [expect.stringContaining('coalesce(3)')]]);
});

test('each slot has a fixed share of the rate', async () => {
  const { sc } = await open();
  const starts = await sc
    .range(0, 6, 1, 1)
    .mapAsync(async () => Date.now(), { limit: sc.rateLimit({ perSecond: 20 }) })
    .collect();
  expect(starts[5] - starts[0]).toBeGreaterThanOrEqual(1000);
});

test('tasks use the memo themselves, and any backend reads what they remembered', async () => {
  const memo = join(project(), 'paid');
  const sumAndCalls = async ({ sc }, end: number) => {
    const calls = sc.accumulator(0);
    const doubled = sc.range(0, end, 1, 4).mapAsync(async (n) => (calls.add(1), 2 * n), { memo });
    return [await doubled.sum(), calls.value];
  };
  const first = await open();
  expect(await sumAndCalls(first, 10)).toEqual([90, 10]);
  expect(await sumAndCalls(await open(), 15)).toEqual([210, 5]);
  expect(await sumAndCalls(await open('sync'), 20)).toEqual([380, 5]);
});

test('rejects reach the driver', async () => {
  const { sc } = await open();
  const rejects = sc.rejects();
  expect(await sc.parallelize(['1', 'x', '3'], 2).map(BigInt, { rejects }).collect()).toEqual([1n, 3n]);
  expect(await rejects.records.collect()).toMatchObject([{ record: 'x', error: { name: 'SyntaxError' } }]);
});
