import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { node, project, start } from '../helpers.js';
import { contextFor } from './context.js';

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name));

test.each(['sync', 'threads'])(
  'on %s, files are private, damaged ones are recomputed, and stop removes them',
  async (backend) => {
    const tempDir = join(project(), 'temp');
    const sc = await contextFor({ backend, tempDir, memory: '8KB' });
    const moved = sc.range(0, 4000, 1, 4).repartition(1);
    const expected = await moved.collect();
    const [folder, ...files] = filesIn(tempDir);
    expect([folder, ...files].map((path) => statSync(path).mode & 0o777)).toEqual([
      0o700, 0o600, 0o600, 0o600, 0o600,
    ]);

    writeFileSync(files[0], readFileSync(files[0]).fill(7, 100, 101));
    truncateSync(files[1], 50);
    rmSync(files[2]);
    const before = sc.metrics();
    expect(await moved.collect()).toEqual(expected);
    expect(sc.metrics().shuffleRecords - before.shuffleRecords).toBe(3000);

    await sc.stop();
    expect(filesIn(tempDir)).toEqual([]);
  },
);

const WAITING = `import { createContext } from 'tsrdd';
  const sc = await createContext({ memory: '8KB', tempDir: 'temp' });
  await sc.range(0, 4000, 1, 2).repartition(1).foreachPartition(() => {
    console.log('waiting');
    return new Promise(() => {});
  });`;

test.each([
  ['SIGINT', 'sync'],
  ['SIGTERM', 'sync'],
  ['SIGINT', 'threads'],
  ['SIGTERM', 'threads'],
] as const)('%s on %s removes the files', async (signal, backend) => {
  const cwd = project({ 'job.mjs': WAITING });
  const { child, ended } = start(cwd, ['job.mjs'], { TSRDD_BACKEND: backend });
  await once(child.stdout, 'data');
  expect(filesIn(join(cwd, 'temp'))).toHaveLength(3);
  child.kill(signal);
  expect((await ended).status).toBe(signal);
  expect(filesIn(join(cwd, 'temp'))).toEqual([]);
});

test('the files of a killed driver go at the next start', async () => {
  const cwd = project({ 'job.mjs': WAITING });
  const tempDir = join(cwd, 'temp');
  const { child, ended } = start(cwd, ['job.mjs']);
  await once(child.stdout, 'data');
  await contextFor({ backend: 'sync', tempDir });
  expect(filesIn(tempDir)).toHaveLength(3);
  child.kill('SIGKILL');
  await ended;
  await contextFor({ backend: 'sync', tempDir });
  expect(filesIn(tempDir)).toEqual([]);
});

test('a program that handles a signal itself keeps its files, and they go when it exits', async () => {
  const cwd = project({
    'job.mjs': `import { createContext } from 'tsrdd';
      const sc = await createContext({ memory: '8KB', tempDir: 'temp' });
      const moved = sc.range(0, 4000, 1, 2).repartition(1);
      await moved.count();
      const waiting = setInterval(() => {}, 1000);
      await new Promise((resolve) => process.once('SIGTERM', resolve) && process.kill(process.pid, 'SIGTERM'));
      clearInterval(waiting);
      console.log(await moved.count(), sc.metrics().failedTasks);`,
  });
  expect(await node(cwd, ['job.mjs'])).toEqual({ status: 0, stdout: '4000 0\n', stderr: '' });
  expect(filesIn(join(cwd, 'temp'))).toEqual([]);
});

test.each(['sync', 'threads'])(
  'on %s, no room for temporary files is DISK_FULL, and the next job runs',
  (backend) => {
    const cwd = project({
      'job.mjs': `import { createContext } from 'tsrdd';
      const sc = await createContext({ backend: '${backend}', memory: '8KB', tempDir: 'temp' });
      const pairs = sc.range(0, 100000, 1, 1).keyBy((n) => n);
      for (const rdd of [pairs.partitionBy(1), pairs.reduceByKey((a) => a)]) {
        await rdd.count().catch((error) => console.log(error.code, error.message.includes('tempDir')));
      }
      console.log(await sc.range(0, 5, 1, 1).repartition(1).count());`,
    });
    const output = execFileSync('sh', ['-c', 'ulimit -f 64 && exec "$0" job.mjs', process.execPath], { cwd });
    expect(String(output)).toBe('DISK_FULL true\nDISK_FULL true\n5\n');
  },
);

test('a job that needs no disk runs without one', async () => {
  const tempDir = join(project({ file: '' }), 'file', 'temp');
  const sc = await contextFor({ tempDir, memory: '1MB', maxTaskAttempts: 1 });
  expect(await sc.range(0, 10).repartition(2).count()).toBe(10);
  await expect(sc.range(0, 1e6).repartition(2).count()).rejects.toThrow(/tempDir/);
});

test('stop ends a task that is stuck in a loop', async () => {
  const marker = join(project(), 'running');
  const sc = await contextFor({});
  const job = sc.range(0, 1, 1, 1).foreach(() => {
    for (writeFileSync(marker, ''); ;);
  });
  const outcome = job.catch((error: { code: string }) => error.code);
  await vi.waitUntil(() => existsSync(marker), { timeout: 60_000 });
  await sc.stop();
  expect(await outcome).toBe('CONTEXT_STOPPED');
});
