import { cpSync } from 'node:fs';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { project } from './helpers.js';

class Price {
  constructor(readonly cents: number) {}
}

/** What the fixture holds. Never regenerate it. */
const ENTRIES = [
  ['word', 'text é'],
  [7, 1.5],
  [7n, 2n ** 70n],
  [true, null],
  [null, undefined],
  [new Date(0), new Date(86_400_000)],
  [['a', 1], new Map([['a', [1, 2]]])],
  [{ id: 1, tags: ['x'] }, Uint8Array.of(1, 2)],
  [Uint8Array.of(3), new Price(250)],
];

test('a memo of version 1 gives every result for its key, with no call', async () => {
  const memo = project();
  cpSync(`${import.meta.dirname}/../../io/test/fixtures/memo-version-1`, memo, { recursive: true });
  const sc = await createContext({ backend: 'sync', progress: false });
  onTestFinished(() => sc.stop());
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  const keys = sc.parallelize(ENTRIES.map(([key]) => key));
  const results = await keys.mapAsync(async () => new Price(-1), { memo }).collect();
  expect(results).toStrictEqual(ENTRIES.map(([, result]) => result));
  expect(warnings).toEqual([expect.stringContaining('code changed')]);
});
