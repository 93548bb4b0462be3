import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  ENTRY,
  filesUnder,
  isRunning,
  makeGate,
  scratchFolder,
  startCluster,
  startNode,
  until,
} from './support.js';

function driverScript(options: object, body: string) {
  const all = JSON.stringify({ backend: 'websocket-cluster', ...options });
  const script = `import { createContext } from '${ENTRY}'; const sc = await createContext(${all}); ${body}`;
  return ['--input-type=module', '-e', script];
}

test.each(['SIGINT', 'SIGTERM', 'SIGKILL'] as const)(
  'a busy executor and its files go when the driver gets %s',
  async (signal) => {
    const tempDir = scratchFolder();
    const driver = startNode(
      driverScript(
        { workers: 1, memory: '1KB', tempDir },
        'await sc.range(0, 9999, 1, 1).cache().foreach(() => { console.log(process.pid); for (;;); });',
      ),
    );
    const executor = Number(await driver.firstLine());
    expect([isRunning(executor), filesUnder(tempDir).length > 0]).toEqual([true, true]);

    driver.kill(signal);
    expect(await driver.ended).toBe(signal);
    await until(() => expect([isRunning(executor), readdirSync(tempDir)]).toEqual([false, []]));
  },
);

test('stop ends a task that is stuck in a loop, and its process', async () => {
  const tempDir = scratchFolder();
  const sc = await startCluster({ workers: 1, tempDir });
  const { hold, reached } = makeGate();
  const failure = sc
    .range(0, 1, 1, 1)
    .foreach(hold)
    .catch((error) => error);
  const { session } = await reached();
  await sc.stop();
  expect([isRunning(session), readdirSync(tempDir)]).toEqual([false, []]);
  expect(await failure).toMatchObject({ code: 'CONTEXT_STOPPED' });
});

test('a task that exhausts its heap is a crash that says so, and the next job runs', async () => {
  const body = `
    const hoard = () => { for (const all = []; ; ) all.push(new Array(1e5).fill(0.5)); };
    const { code, message } = await sc.range(0, 1, 1, 1).foreach(hoard).catch((error) => error);
    console.log(code, message.includes('ran out of heap memory'), await sc.range(0, 3).count());`;
  const env = { NODE_OPTIONS: '--max-old-space-size=100', FORCE_COLOR: '0' };
  const driver = startNode(driverScript({ workers: 1, maxTaskAttempts: 1 }, body), { env });
  expect(await driver.ended, driver.output.stderr).toBe(0);
  expect(driver.output.stdout).toBe('TASK_CRASHED true 3\n');
});

test('a record of 101 MiB crosses a shuffle between executors, and reaches the driver', async () => {
  const size = 101 << 20;
  const sc = await startCluster({ workers: 2 });
  const shuffled = sc
    .range(0, 1, 1, 1)
    .map((key) => [key, Buffer.alloc(size, 'a period of 23 letters.')] as [number, Buffer])
    .partitionBy(1);
  const [[, record]] = await shuffled.collect();
  expect(record.equals(Buffer.alloc(size, 'a period of 23 letters.'))).toBe(true);
});

test('a shuffle of more outputs on disk than the limit on open files', () => {
  const body = `console.log(String(await sc.range(0, 3000, 1, 300).map((n) => [n % 3, n]).partitionBy(3).values().sum()));`;
  const args = driverScript({ workers: 2, memory: '1KB' }, body);
  const limited = ['-c', 'ulimit -n 100 && exec "$@"', 'sh', process.execPath, ...args];
  expect(execFileSync('sh', limited, { encoding: 'utf8' })).toBe('4498500\n');
});
