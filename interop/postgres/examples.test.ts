import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { checkSnippets } from '../../scripts/doc-code/check.js';
import { run } from '../harness/index.js';
import { useContext, useDatabase } from './database.js';

const ROOT = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-nightly-'));
const db = useDatabase();
const context = useContext(() => ({ backend: 'sync' }));

beforeAll(() => void vi.stubEnv('DATABASE_URL', db.url));
afterAll(() => rmSync(folder, { recursive: true }));

function deliver(day: string, file: string, rows: string[]): void {
  mkdirSync(join(folder, 'incoming', day), { recursive: true });
  writeFileSync(
    join(folder, 'incoming', day, `${file}.csv.gz`),
    gzipSync(['id,customer,amount', ...rows, ''].join('\n')),
  );
}

test('the nightly job adds a day, and redoes one', async () => {
  const program = [join(ROOT, 'packages/tsrdd/bin/tsrdd.js'), 'run', join(ROOT, 'examples/nightly/job.ts')];
  const night = (day: string, TSRDD_BACKEND: string) =>
    run(process.execPath, [...program, day, 'incoming', 'sales'], { cwd: folder, env: { TSRDD_BACKEND } });
  await db.sql(readFileSync(join(ROOT, 'examples/nightly/schema.sql'), 'utf8'));
  deliver('2025-03-01', 'a', ['1,2,10', '2,4,5']);
  deliver('2025-03-02', 'a', ['3,2,0.10', '4,9,1.25']);
  deliver('2025-03-02', 'b', ['5,3,0.20']);
  expect(await night('2025-03-01', 'threads')).toBe('2025-03-01: 2 orders\n');
  expect(await night('2025-03-02', 'sync')).toBe('2025-03-02: 3 orders\n');
  deliver('2025-03-01', 'late', ['6,3,0.25']);
  expect(await night('2025-03-01', 'websocket-cluster')).toBe('2025-03-01: 3 orders\n');

  expect((await db.sql('SELECT t::text FROM daily_sales t ORDER BY day, country')).flat()).toEqual([
    '(2025-03-01,Norway,2,10.25)',
    '(2025-03-01,Peru,1,5.00)',
    '(2025-03-02,Norway,2,0.30)',
    '(2025-03-02,unknown,1,1.25)',
  ]);
  const sales = context().parquetFile<Record<string, string>>(join(folder, 'sales'));
  expect(
    (await sales.map(({ id, day, country, amount }) => `${id} ${day} ${country} ${amount}`).collect()).sort(),
  ).toEqual([
    '1 2025-03-01 Norway 10.00',
    '2 2025-03-01 Peru 5.00',
    '3 2025-03-02 Norway 0.10',
    '4 2025-03-02 unknown 1.25',
    '5 2025-03-02 Norway 0.20',
    '6 2025-03-01 Norway 0.25',
  ]);
  expect(
    readdirSync(join(folder, 'sales/day=2025-03-01')).filter((name) => name.endsWith('.parquet')),
  ).toHaveLength(1);
});

test('the code of docs/postgres.md does what it says', async () => {
  const page = readFileSync(join(ROOT, 'docs/postgres.md'), 'utf8');
  const blocks = (info: string) =>
    [...page.matchAll(new RegExp(`^\`\`\`${info}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);
  await db.sql(blocks('sql').join(''));
  expect(checkSnippets(blocks('ts postgres').map((code) => ({ name: 'docs/postgres.md', code })))).toEqual([
    [],
  ]);
});
