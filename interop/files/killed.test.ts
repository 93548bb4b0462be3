// A real process, whose job replaces its own input, gets SIGKILL at each of its changes to a store in turn.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, expect, test } from 'vitest';
import { HdfsServer } from '../../packages/io/test/stores/hdfs-server.js';
import type { Listener } from '../../packages/io/test/stores/loopback.js';
import { S3Server } from '../../packages/io/test/stores/s3-server.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-killed-'));
afterAll(() => rmSync(folder, { recursive: true }));

const STORES = {
  local: async () => ({ root: folder, settings: {}, listener: undefined }),
  async hdfs() {
    const listener = await new HdfsServer().open();
    return { root: 'hdfs://', settings: { hdfs: { httpAddress: listener.origin } }, listener };
  },
  async s3() {
    const listener = await new S3Server().open();
    return { root: 's3://bucket', settings: { s3: { endpoint: listener.origin } }, listener };
  },
};

function killAt(step: number, child: ChildProcess, listener: Listener<never>): void {
  let changes = 0;
  listener.meddle = ({ method }) => {
    if (changes <= step && (['GET', 'HEAD'].includes(method) || changes++ < step)) return undefined;
    child.kill('SIGKILL');
    return 'reset';
  };
}

test.each(Object.entries(STORES))('%s', async (_, start) => {
  const { root, settings, listener } = await start();
  // Were a dead claim not taken over at once, this would outlast the test.
  const options = { ...settings, leaseTimeout: '1h' };
  await using sc = await createContext({ backend: 'sync', ...options });
  const seen = new Set<string>();
  for (let step = 0; ; step++) {
    const path = `${root}/${step}`;
    const read = async () => (await sc.textFile(path).collect()).join();
    await sc.parallelize([1, 2, 3], 3).saveAsTextFile(path);
    const program = join(import.meta.dirname, 'fixtures/negate.mjs');
    const child = spawn(
      process.execPath,
      [program, path, JSON.stringify(options), `${listener ? -1 : step}`],
      {
        stdio: 'inherit',
      },
    );
    if (listener) killAt(step, child, listener as never);
    const [code, signal] = await once(child, 'exit');
    if (listener) listener.meddle = undefined;
    if (signal === null) return expect([code, await read(), seen.size]).toEqual([0, '-1,-2,-3', 2]);

    const found = await read();
    expect(['1,2,3', '-1,-2,-3'], `killed at change ${step}`).toContain(found);
    seen.add(found);
    await sc
      .textFile(path)
      .map((line) => `${line}0`)
      .saveAsTextFile(path, { overwrite: true });
    expect(await read(), `after a kill at change ${step}`).toBe(found.replace(/\d/g, '$&0'));
  }
});
