import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { expectAsWritten, tablesIn, writeWithDeltalake } from './tables.js';

test('every version of the tables that deltalake writes has the rows that it reads', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-delta-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await writeWithDeltalake(folder);
  await using sc = await createContext({ backend: 'sync', optimize: true });
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));

  expect(tablesIn(folder)).toHaveLength(7);
  for (const name of tablesIn(folder)) await expectAsWritten(sc, folder, name);
  // Every table gets the same filters, so these six fields are read where a table lacks them.
  const absent = ['amount', 'paid', 'ratio', 'tiny', 'at', 'day'];
  expect(warnings).toEqual([
    expect.stringMatching(/by-times.*no time zone/),
    ...absent.map((field) => expect.stringContaining(`reads the field "${field}", which no row`)),
  ]);
  await expect(sc.deltaTable(join(folder, 'cleaned'), { version: 1 }).count()).rejects.toThrow(
    /cleaned out.* 4\./,
  );
});
