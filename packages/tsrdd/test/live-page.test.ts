import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { project, start, TSRDD } from './helpers.js';

/** Its job runs until the file `go` exists. It never calls `stop`. */
const PROGRAM = `import { existsSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { createContext } from 'tsrdd';
  const sc = await createContext({ backend: 'sync' });
  await sc.range(0, 2, 1, 2).foreach(async (n) => { while (n === 1 && !existsSync('go')) await sleep(20); });`;

function ask(address: string | URL, options = {}) {
  return new Promise<{ status?: number; body: string }>((resolve, reject) => {
    request(address, options, async (response) =>
      resolve({ status: response.statusCode, body: (await response.toArray()).join('') }),
    )
      .on('error', reject)
      .end();
  });
}

test('--ui serves the running job to its own address only, and lets the program end', async () => {
  const cwd = project({ 'job.mjs': PROGRAM });
  const { output, ended } = start(cwd, [TSRDD, 'run', '--ui', 'job.mjs']);
  const address = await vi.waitFor(() => new URL(/http:\S+/.exec(output.stderr)![0]), 60_000);
  expect(address.hostname).toBe('127.0.0.1');
  await vi.waitFor(
    async () => expect((await ask(address)).body).toMatch(/1 of 2 tasks done, 1 running/),
    60_000,
  );

  const otherToken = address.href.replace(/.$/, (last) => (last === 'a' ? 'b' : 'a'));
  const refusals = await Promise.all([
    ask(address.origin),
    ask(otherToken),
    ask(address, { headers: { host: `localhost.example.com:${address.port}` } }),
    ask(address, { method: 'POST' }),
    ask(`${otherToken}/changes`),
  ]);
  expect(refusals.map(({ status }) => status)).toEqual([404, 404, 403, 405, 404]);
  for (const { body } of refusals) expect(body).not.toContain('job.mjs');
  expect((await ask(address, { headers: { host: 'localhost:9000' } })).status).toBe(200);

  const idle = connect(Number(address.port), address.hostname).on('error', () => {});
  onTestFinished(() => void idle.destroy());
  writeFileSync(join(cwd, 'go'), '');
  expect((await ended).status).toBe(0);
});
