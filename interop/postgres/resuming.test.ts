import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { useDatabase } from './database.js';

const db = useDatabase();

test('an append is skipped only while its run is unfinished and its rows are there', async () => {
  const resume = mkdtempSync(join(tmpdir(), 'tsrdd-resume-'));
  onTestFinished(() => rmSync(resume, { recursive: true }));
  await db.sql('CREATE TABLE events (id int)');
  const run = async (finishes: boolean) => {
    const sc = await createContext({ backend: 'sync', resume });
    const warnings: string[] = [];
    sc.on('warning', ({ message }) => warnings.push(message));
    await sc
      .range(0, 10, 1, 2)
      .map((id) => ({ id }))
      .saveToPostgres(db.url, { table: 'events' });
    if (!finishes) await expect(sc.textFile(join(resume, 'missing')).count()).rejects.toThrow();
    await sc.stop();
    return [(await db.sql('SELECT FROM events')).length, ...warnings];
  };

  expect(await run(false)).toEqual([10]);
  await db.sql('DELETE FROM events');
  expect(await run(false)).toEqual([10, expect.stringContaining('appends again')]);
  expect(await run(true)).toEqual([10, expect.stringContaining('does nothing')]);
  expect(await run(true)).toEqual([20]);
});
