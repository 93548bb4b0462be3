import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run, startService } from '../harness/index.js';

const CLI = join(import.meta.dirname, '../../packages/tsrdd/bin/tsrdd.js');
const NONE_MISSED = /^[1-9]\d* passed, 0 failed, 0 skipped/m;
const env = { TSRDD_TOKEN: 'a token that only this test knows' };

function conformance(...flags: string[]) {
  return run(process.execPath, [CLI, 'conformance', '--backend', 'websocket-cluster', ...flags], { env });
}

test.each(['1', '3'])('the full conformance suite passes on %s local executors', async (workers) => {
  expect(await conformance('--workers', workers, '--level', 'full')).toMatch(NONE_MISSED);
});

test('the conformance suite passes on executors that were started in an empty folder', async () => {
  const cwd = mkdtempSync(join(tmpdir(), 'executors-'));
  const command = [CLI, 'executor', '--port', '0', '--workers', '2', '--temp-dir', cwd];
  const executors = [1, 2].map(() => startService(process.execPath, command, { cwd, env }));
  onTestFinished(async () => {
    await Promise.all(executors.map((executor) => executor.stop()));
    rmSync(cwd, { recursive: true, force: true, maxRetries: 10 });
  });
  const url = /^ws:\S+/m;
  await Promise.all(executors.map((executor) => executor.waitForOutput(url)));
  const urls = executors.map((executor) => url.exec(executor.output())![0]);
  expect(await conformance('--executors', urls.join(','))).toMatch(NONE_MISSED);
});
