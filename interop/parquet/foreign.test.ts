import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, expect, test } from 'vitest';
import { installSpark, pythonVenv, run } from '../harness/index.js';

const SCRIPT = join(import.meta.dirname, 'foreign.py');
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-foreign-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function peer(action: string, engine: string, path: string): Promise<unknown> {
  const args = [SCRIPT, action, engine, path];
  if (engine === 'spark')
    return (await installSpark()).submit(args, { cwd: folder, env: { LC_ALL: 'C.UTF-8', TZ: 'UTC' } });
  return run((await pythonVenv(['pyarrow==26.0.1', 'duckdb==2.0.1', 'polars==2.2.0'])).python, args);
}

test.each(['pyarrow', 'duckdb', 'polars', 'spark'])(
  'a table of %s takes a day and a redone day, in its own types and folders',
  async (engine) => {
    const path = join(folder, engine);
    await peer('make', engine, path);
    await using sc = await createContext({ backend: 'sync' });
    const all = await sc.parquetFile<{ day: Date }>(path, { types: { day: 'date' } }).collect();
    const rows = all.filter(({ day }) => day.getUTCDate() === 2);
    const save = (mode: 'append' | 'replacePartitions', change: object): Promise<void> =>
      sc
        .parallelize(
          rows.map((row) => ({ ...row, ...change })),
          1,
        )
        .saveAsParquetFile(path, { mode, partitionBy: ['day', 'town'] });

    await save('replacePartitions', {});
    await save('append', { day: new Date('2024-01-03') });
    await expect(save('append', { small: 128 })).rejects.toThrow('record.small');
    await expect(save('append', { day: new Date('2024-01-03T12:00Z') })).rejects.toThrow('record.day');
    if (engine === 'pyarrow') await expect(save('append', { id: null })).rejects.toThrow('record.id');
    expect(readdirSync(path).filter((name) => name.startsWith('day='))).toEqual(
      [1, 2, 3].map((day) => `day=2024-01-0${day}`),
    );
    await peer('check', engine, path);
  },
);
