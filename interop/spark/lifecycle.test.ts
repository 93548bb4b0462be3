import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, writeFileSync, existsSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createContext, type Context } from 'tsrdd';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { freePort, installSpark, run, startService, systemCommand, waitFor } from '../harness/index.js';
import { onSpark, useSpark, withSpark } from './contexts.js';
import { childrenOf, isRunning, processesOf } from './processes.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-spark-'));
const driver = join(import.meta.dirname, 'fixtures', 'driver.mjs');
beforeAll(() => useSpark());
afterAll(() => rmSync(folder, { recursive: true }));

/** With `env` added to the environment, the error of a start that must fail. */
async function failureWith(env: Record<string, string | undefined>, options = onSpark()) {
  const before = { ...process.env };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  try {
    return await createContext(options).then(
      (sc) => sc.stop(),
      (error) => error,
    );
  } finally {
    for (const name of Object.keys(env)) vi.stubEnv(name, before[name]);
  }
}

test("pip's spark-submit on PATH is enough, and local mode listens only on loopback", async () => {
  const { python } = await installSpark();
  const env = {
    SPARK_HOME: undefined,
    PYSPARK_PYTHON: undefined,
    PATH: `${dirname(python)}:${process.env.PATH}`,
  };
  const service = startService(process.execPath, [driver, '{"backend":"spark"}', 'spin'], { env });
  try {
    const [, jvm] = await service.waitForOutput(/task \d+ (\d+)\n/);
    const sockets = (await run(await systemCommand('ss', 'iproute2'), ['-Hltnp'])).split('\n');
    const hosts = sockets.filter((line) => line.includes(`pid=${jvm},`)).map((line) => line.split(/\s+/)[3]);
    expect(hosts).toEqual([expect.stringContaining('127.0.0.1'), expect.stringContaining('127.0.0.1')]);
  } finally {
    await service.stop();
  }
});

describe('a start that cannot work', () => {
  test('names a missing Java', async () => {
    expect(await failureWith({ JAVA_HOME: folder })).toMatchObject({
      code: 'BACKEND_ERROR',
      message: expect.stringContaining('Java was not found. Install a Java 17 runtime'),
    });
  });

  test('names an unreachable master of spark-defaults.conf', async () => {
    const master = `spark://127.0.0.1:${await freePort()}`;
    writeFileSync(join(folder, 'spark-defaults.conf'), `spark.master ${master}\n`);
    expect(await failureWith({ SPARK_CONF_DIR: folder })).toMatchObject({
      code: 'BACKEND_ERROR',
      message: expect.stringContaining(`${master} cannot be reached (ECONNREFUSED)`),
    });
  });

  test('names a master that never answers', async () => {
    const silent = createServer((socket) => socket.on('error', () => {}).resume());
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    const master = `spark://127.0.0.1:${(silent.address() as AddressInfo).port}`;
    const error = await failureWith({}, onSpark({ spark: { master } })).finally(() => silent.close());
    expect(error).toMatchObject({
      code: 'BACKEND_ERROR',
      message: expect.stringContaining('The master did not answer'),
    });
  });

  test.for([
    [{ master: 'nonsense' }, /Master must either be|Could not parse Master URL/],
    [{ conf: { 'spark.task.cpus': 'many' } }, /spark\.task\.cpus|"many"/],
    [{ startTimeout: 1 }, /did not start within spark\.startTimeout/],
  ] as const)('with %j says why, without a Java stack', async ([spark, reason]) => {
    const error = await createContext(onSpark({ spark })).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'BACKEND_ERROR', message: expect.stringMatching(reason) });
    expect(error.message).not.toMatch(/\bat org\.apache/);
  });

  test.for(['no-such-node', '/bin/false'])('names an executor whose Node is %s', async (node) => {
    await withSpark({ spark: { node } }, async (sc) => {
      await expect(sc.range(0, 4).count()).rejects.toMatchObject({
        code: 'BACKEND_ERROR',
        message: expect.stringMatching(/Spark executor driver.*set spark\.node/s),
      });
    });
  });
});

describe('in one context', () => {
  let sc: Context;
  beforeAll(async () => {
    sc = await createContext(onSpark());
  });
  afterAll(() => sc?.stop());

  test('tasks reuse one Node process for each slot', async () => {
    const nodes = [...(await processesOf(sc)).nodes, ...(await processesOf(sc)).nodes];
    expect(new Set(nodes).size).toBeLessThanOrEqual(2);
  });

  test('cancelling ends a Node process that never yields', async () => {
    const file = join(folder, 'spinning');
    const controller = new AbortController();
    const job = sc.range(0, 1, 1, 1).foreach(
      () => {
        writeFileSync(file, String(process.pid));
        for (;;);
      },
      { signal: controller.signal },
    );
    const pid = await waitFor('the task', () => existsSync(file) && Number(readFileSync(file, 'utf8')));
    controller.abort();
    await expect(job).rejects.toMatchObject({ code: 'CANCELLED' });
    await waitFor('the task to end', () => !isRunning(Number(pid)));
    expect(await sc.range(0, 10).sum()).toBe(45);
  });

  test.for(['shuffle', 'cache'])(
    'a %s merges in order when a crash splits its stage in two',
    async (kind) => {
      const marker = join(folder, `crashed-${kind}`);
      const letters = sc.parallelize('abcdef'.split(''), 6).map((letter) => {
        if (letter === 'c' && !existsSync(marker)) {
          writeFileSync(marker, '');
          process.exit(1);
        }
        return [0, letter];
      });
      const joined = (kind === 'cache' ? letters.cache().coalesce(1) : letters).reduceByKey((a, b) => a + b);
      expect(await joined.collect()).toEqual([[0, 'abcdef']]);
      expect(existsSync(marker)).toBe(true);
    },
  );

  test('a chain of caches can be longer than the JVM could serialise', async () => {
    let rdd = sc.range(0, 4, 1, 1);
    for (let i = 0; i < 400; i++) rdd = rdd.map((n) => n + 1).cache();
    expect(await rdd.collect()).toEqual([400, 401, 402, 403]);
  });

  test('jobs fail, and say why, once the JVM is gone', async () => {
    const { jvms, nodes } = await processesOf(sc);
    process.kill(jvms[0], 'SIGKILL');
    await expect(sc.range(0, 4).count()).rejects.toMatchObject({
      code: 'BACKEND_ERROR',
      message: expect.stringContaining("Spark's driver has ended (SIGKILL)"),
    });
    await waitFor('the Node processes to end', () => !nodes.some(isRunning));
  });
});

describe('a result of 300 MB in one partition', () => {
  const collect = (sc: Context) =>
    sc
      .range(0, 300, 1, 1)
      .map((n) => Buffer.alloc(1e6, n))
      .collect();

  test('arrives with the default settings', async () => {
    await withSpark({}, async (sc) => expect((await collect(sc)).length).toBe(300));
  });

  test('fails, and names the property, when the JVM cannot hold it', async () => {
    await withSpark({ spark: { conf: { 'spark.driver.memory': '1g' } } }, async (sc) => {
      await expect(collect(sc)).rejects.toMatchObject({
        code: 'BACKEND_ERROR',
        message: expect.stringContaining('Raise spark.driver.memory'),
      });
    });
  });
});

describe('nothing outlives a driver', () => {
  test('that calls stop', async () => {
    const tempDir = mkdtempSync(join(folder, 'temp-'));
    const sc = await createContext(onSpark({ tempDir }));
    const { jvms, nodes } = await processesOf(sc);
    expect([...jvms, ...nodes].every(isRunning)).toBe(true);
    await sc.stop();
    expect([...jvms, ...nodes].filter(isRunning)).toEqual([]);
    expect(readdirSync(tempDir)).toEqual([]);
  });

  test('that forgets to, and its tasks print where it does', async () => {
    const tempDir = mkdtempSync(join(folder, 'temp-'));
    const output = await run(process.execPath, [driver, JSON.stringify(onSpark({ tempDir })), 'return']);
    const pids = /^task (\d+) (\d+)\ndone\n$/.exec(output)!.slice(1).map(Number);
    await waitFor('its processes to end', () => !pids.some(isRunning), 60_000);
    expect(readdirSync(tempDir)).toEqual([]);
  });

  test('that is killed while the bridge is being compiled', async () => {
    const cache = mkdtempSync(join(folder, 'cache-'));
    const options = JSON.stringify(onSpark({ tempDir: folder }));
    const service = startService(process.execPath, [driver, options, 'return'], {
      env: { XDG_CACHE_HOME: cache },
    });
    const compiler = await waitFor('the compiler', () => childrenOf(service.pid)[0]);
    process.kill(service.pid, 'SIGKILL');
    await waitFor('the compiler to end', () => !isRunning(compiler));
    expect(readdirSync(join(cache, 'tsrdd'))).toEqual([]);
    await service.stop();
  });

  test('that is killed while a task never yields', async () => {
    const service = startService(process.execPath, [
      driver,
      JSON.stringify(onSpark({ tempDir: folder })),
      'spin',
    ]);
    const pids = (await service.waitForOutput(/task (\d+) (\d+)\n/)).slice(1).map(Number);
    process.kill(service.pid, 'SIGKILL');
    await waitFor('its processes to end', () => !pids.some(isRunning), 60_000);
    await service.stop();
  });
});
