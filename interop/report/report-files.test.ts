import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../harness/index.js';
import { runWithReport } from './watched-program.js';

test('SIGTERM leaves a report, which shows the job that was cut short', async () => {
  const { child, prints, ended, openReport, text, complaints } = await runWithReport(`
    import { createContext } from 'tsrdd';
    const sc = await createContext({ workers: 1 });
    await sc.range(0, 9).count();
    await sc.range(0, 1, 1, 1).foreach(() => new Promise((end) => { console.error('busy'); setTimeout(end, 600_000); }));`);
  await prints(/busy/);
  child.kill('SIGTERM');
  expect(await ended).toEqual([null, 'SIGTERM']);
  await openReport();
  expect(await text('#status')).toBe('Ended by SIGTERM. 1 job did not finish. 1 job succeeded.');
  expect(await text('#running')).toMatch(/^Unfinished Job 2 foreach at job.mjs:5:/);
  expect(complaints).toEqual([]);
});

test('two contexts of one program each leave a report', async () => {
  const { prints, ended, openReport, text } = await runWithReport(`
    import { createContext } from 'tsrdd';
    const [first, second] = [await createContext({ workers: 1 }), await createContext({ backend: 'sync' })];
    await first.range(0, 9).count();
    await second.range(0, 9).sum();
    await first.stop();`);
  await prints(/this one's report is \S*run-2.html/);
  expect(await ended).toEqual([0, null]);
  for (const [name, backend, job] of [
    ['run.html', 'threads', /count at job.mjs:4:/],
    ['run-2.html', 'sync', /sum at job.mjs:5:/],
  ] as const) {
    await openReport(name);
    expect(await text('#summary')).toMatch(new RegExp(`tsrdd on ${backend}.* Ended\\. 1 job succeeded\\.`));
    expect(await text('details summary')).toMatch(job);
  }
});

test('a report on a read-only disk is refused with that cause', async () => {
  const DISK = mkdtempSync(join(tmpdir(), 'tsrdd-read-only-'));
  onTestFinished(() => rmSync(DISK, { recursive: true }));
  const input = `
    import { createContext } from 'tsrdd';
    for (const path of ['/run.html', '/a/b/run.html'])
      await createContext({ backend: 'sync', report: process.env.DISK + path }).catch((error) => console.log(error.message));`;
  // The disk exists only in a mount namespace of this test's own.
  const script = 'mount -t tmpfs -o ro none "$DISK" && exec "$0" --input-type=module';
  const args = ['--map-root-user', '--mount', 'sh', '-c', script, process.execPath];
  const output = await run('unshare', args, { cwd: import.meta.dirname, env: { DISK }, input });
  const refusal = expect.stringMatching(
    /^Option "report" .* cannot be written: EROFS: read-only file system/,
  );
  expect(output.trim().split('\n')).toEqual([refusal, refusal]);
});
