import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../harness/index.js';

test('while three processes overwrite a directory, it reads whole or says that it changed', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-racing-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'out');
  await using sc = await createContext({ backend: 'sync', maxTaskAttempts: 1 });
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  await sc.parallelize([1], 1).saveAsTextFile(path);

  const program = join(import.meta.dirname, 'fixtures/rewrite.mjs');
  const writers = Promise.all([1, 2, 3].map(() => run(process.execPath, [program, path, '150'])));
  const ended = writers.then(() => true);
  const sizes = new Set<number>();
  while (!(await Promise.race([ended, sleep(1, false)]))) {
    const lines = await sc
      .textFile(path)
      .collect()
      .catch((error) => {
        expect(error.message).toMatch(/chang/);
      });
    if (lines === undefined) continue;
    expect([...new Set(lines)]).toEqual([`${lines.length}`]);
    sizes.add(lines.length);
  }
  expect([sizes.size > 3, warnings]).toEqual([true, []]);
  await sc.parallelize([1], 1).saveAsTextFile(path, { overwrite: true });
  expect(readdirSync(path)).toEqual(['_SUCCESS', '_tsrdd.json', 'part-00000']);
});

test('while three processes append to a table, it reads as the commits so far, and all of them land', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-racing-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'out');
  await using sc = await createContext({ backend: 'sync' });
  await sc.parallelize([], 1).saveAsJsonFile(path, { partitionBy: ['side'] });
  let seen: string[] = [];
  const look = async (): Promise<void> => {
    const rows = await sc.jsonFile<{ side: string; save: string }>(path, { combineFiles: true }).collect();
    const [a, b] = ['a', 'b'].map((wanted) =>
      rows.filter(({ side }) => side === wanted).map(({ save }) => save),
    );
    expect([b, a.slice(0, seen.length)]).toEqual([a, seen]);
    seen = a;
  };

  const program = join(import.meta.dirname, 'fixtures/append.mjs');
  const writers = Promise.all(
    ['x', 'y', 'z'].map((writer) => run(process.execPath, [program, path, writer, '50'])),
  );
  const ended = writers.then(() => true);
  while (!(await Promise.race([ended, sleep(1, false)])))
    await look().catch((error) => expect(error.message).toMatch(/keeps changing while it is listed/));
  await look();
  expect([new Set(seen).size, seen.length, await writers]).toEqual([150, 150, ['', '', '']]);
  expect(readdirSync(path)).toEqual(['_SUCCESS', '_tsrdd.json', 'side=a', 'side=b']);
});
