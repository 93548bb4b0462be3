// Executors that the driver did not start are sent `pg`, and store no password.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext, type ContextOptions } from 'tsrdd';
import { expect, onTestFinished, test } from 'vitest';
import { PASSWORD, startService } from '../harness/index.js';
import { onSpark, useSpark } from '../spark/contexts.js';
import { startStandalone } from '../spark/standalone-cluster.js';
import { useDatabase } from './database.js';

const db = useDatabase();

function newFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-remote-postgres-'));
  onTestFinished(() => rmSync(folder, { recursive: true, maxRetries: 10 }));
  return folder;
}

/** `folder` is where the executors keep their files. */
async function check(options: ContextOptions, folder: string): Promise<void> {
  await db.sql('DROP TABLE IF EXISTS counts; CREATE TABLE counts (digit int PRIMARY KEY, count int)');
  const report = join(folder, 'report.html');
  const sc = await createContext({ ...options, progress: false, tempDir: folder, report });
  const files = () =>
    readdirSync(folder, { recursive: true, withFileTypes: true }).flatMap((entry) =>
      entry.isFile() ? join(entry.parentPath, entry.name) : [],
    );
  const leaks = (paths: string[]) =>
    paths.filter((path) => readFileSync(path).includes(PASSWORD.slice(0, 8)));
  try {
    await sc
      .postgres<{ n: number }>(db.url, {
        query: 'SELECT generate_series(1, $1::int) AS n',
        params: [1000],
        partitionBy: 'n',
      })
      .map(({ n }) => [n % 10, 1])
      .reduceByKey((a, b) => a + b)
      .map(([digit, count]) => ({ digit, count }))
      .saveToPostgres(db.url, { table: 'counts' });
    expect(await db.sql('SELECT count(*)::int, min(count), max(count) FROM counts')).toEqual([
      [10, 100, 100],
    ]);
    expect(files()).toContainEqual(expect.stringMatching(/node_modules\/pg\/package\.json$/));
    expect(leaks(files())).toEqual([]);
  } finally {
    await sc.stop();
  }
  expect(leaks([report])).toEqual([]);
}

test('on an executor of the cluster', async () => {
  const [folder, token] = [newFolder(), 'a token that only these tests know'];
  const cli = join(import.meta.dirname, '../../packages/tsrdd/bin/tsrdd.js');
  const flags = ['--port', '0', '--workers', '2', '--temp-dir', folder];
  const executor = startService(process.execPath, [cli, 'executor', ...flags], {
    cwd: folder,
    env: { TSRDD_TOKEN: token },
  });
  onTestFinished(() => executor.stop());
  const [url] = await executor.waitForOutput(/ws:\/\/127\.0\.0\.1:\d+/);
  await check({ backend: 'websocket-cluster', executors: [url], token }, folder);
});

test('on a standalone Spark cluster', async () => {
  await useSpark();
  const folder = newFolder();
  const cluster = await startStandalone(folder);
  onTestFinished(() => cluster.stop());
  await check(onSpark(cluster.options()), folder);
});
