import { once } from 'node:events';
import { readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { node, project, start } from '../helpers.js';
import { startCluster, startExecutor, until, workersOf } from './support.js';

/** `answer` gives a status, or nothing to leave the request hanging. */
async function serve(answer: (id: number, seen: number) => number | undefined) {
  const calls: { id: number; time: number }[] = [];
  const server = createServer((request, response) => {
    const id = Number(request.url!.slice(1));
    if (Number.isNaN(id)) return void response.end();
    calls.push({ id, time: performance.now() });
    const status = answer(id, calls.filter((call) => call.id === id).length);
    if (status !== undefined) response.writeHead(status).end(`${2 * id}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return { calls, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

async function threeExecutors(url: string, options = {}) {
  const executors = await Promise.all([startExecutor(), startExecutor(), startExecutor()]);
  const sc = await startCluster({ executors: executors.map((each) => each.url), ...options });
  // A thread's first fetch loads its code, which would delay that one call on its way.
  sc.setup(async () => (await fetch(`${url}/warm-up`)).text());
  await workersOf(sc, 3);
  return { sc, executors };
}

function caller(url: string) {
  return async (id: number, { signal }: { signal: AbortSignal }) => {
    const response = await fetch(`${url}/${id}`, { signal });
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return Number(await response.text());
  };
}

test('three executors keep to the rate and use 90% of it, through hangs, 429s and a kill', async () => {
  const [rate, records] = [40, 400];
  const { calls, url } = await serve((id, seen) =>
    seen === 1 && id % 50 === 7 ? undefined : seen === 1 && id % 20 === 3 ? 429 : 200,
  );
  const { sc, executors } = await threeExecutors(url);
  const options = { limit: sc.rateLimit({ perSecond: rate }), timeout: 700, retry: 5 };
  const result = sc.range(0, records, 1, 6).mapAsync(caller(url), options).collect();
  await until(() => expect(calls.length).toBeGreaterThan(100));
  executors[0].kill('SIGKILL');

  expect(await result).toEqual(Array.from({ length: records }, (_, id) => 2 * id));
  const times = calls.map(({ time }) => time);
  expect(Math.min(...times.slice(rate).map((time, i) => time - times[i]))).toBeGreaterThan(1000);
  // After these, only the last retries are left to make.
  expect((1000 * records) / (times[records] - times[0])).toBeGreaterThan(0.9 * rate);
});

test.each(['SIGKILL', 'SIGSTOP'] as const)(
  'after %s, an executor does not keep its permits',
  async (signal) => {
    const { calls, url } = await serve((id, seen) => (id < 2 && seen === 1 ? undefined : 200));
    const { sc } = await threeExecutors(url, { heartbeatTimeout: 3000 });
    const pids = project();
    const call = caller(url);
    const noted = (id: number, context: { signal: AbortSignal }) => {
      writeFileSync(join(pids, `pid-${process.pid}`), '');
      return call(id, context);
    };
    const result = sc
      .range(0, 10, 1, 1)
      .mapAsync(noted, { limit: sc.rateLimit({ concurrent: 2 }) })
      .sum();
    await until(() => expect(calls).toHaveLength(2));
    const pid = Number(
      readdirSync(pids)
        .find((name) => name.startsWith('pid-'))!
        .slice(4),
    );
    process.kill(pid, signal);
    expect(await result).toBe(90);
    try {
      process.kill(pid, 'SIGKILL');
    } catch {
      // Its executor has ended it already.
    }
  },
);

describe.each(['threads', 'websocket-cluster'])('on %s', (backend) => {
  test('a run that is killed and started again repeats only the calls in flight', async () => {
    let isHanging = true;
    const { calls, url } = await serve(() => (isHanging && calls.length > 150 ? undefined : 200));
    const folder = project({
      'job.mjs': `
        import { createContext } from 'tsrdd';
        const sc = await createContext({ backend: '${backend}', workers: 2 });
        const call = async (id) => (await fetch('${url}/' + id)).json();
        console.log(await sc.range(0, 400, 1, 4).mapAsync(call, { limit: sc.rateLimit({ concurrent: 5 }), memo: 'paid' }).sum());
        await sc.stop();`,
    });
    const first = start(folder, ['job.mjs']);
    await until(() => expect(calls).toHaveLength(155));
    first.child.kill('SIGKILL');
    await first.ended;
    isHanging = false;

    expect(await node(folder, ['job.mjs'])).toEqual({ stdout: '159600\n', stderr: '', status: 0 });
    expect(calls).toHaveLength(405);
  });
});
