import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import type { ContextOptions } from 'tsrdd';
import { expect, onTestFinished, vi } from 'vitest';
import { systemCommand } from '../harness/index.js';

export const PACKAGE = join(import.meta.dirname, '../../packages/tsrdd');
export const PATIENCE = { timeout: 40_000 };

/** It is all on line 1 of the program. `spin` keeps a task busy, and `until` waits, until the test opens that gate. */
const prelude = (folder: string, options: ContextOptions) =>
  `import { existsSync } from 'node:fs'; import { setTimeout as sleep } from 'node:timers/promises';
  import { createContext } from 'tsrdd';
  const sc = await createContext(${JSON.stringify({ workers: 2, ...options, ui: true, report: 'run.html' })});
  const isOpen = (gate) => existsSync(${JSON.stringify(folder)} + '/' + gate);
  const until = async (gate) => { while (!isOpen(gate)) await sleep(20); };
  const spin = (gate, ms) => isOpen(gate) || Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
  await until('watched');`.replaceAll('\n', '');

/** Writes `job.mjs` in a folder of its own, and runs Node there. */
function start(sourceIn: (folder: string) => string, args: string[]) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsrdd-live-')));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PACKAGE, join(folder, 'node_modules/tsrdd'));
  writeFileSync(join(folder, 'job.mjs'), sourceIn(folder));
  const child = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'inherit', 'pipe'] });
  const ended = once(child, 'exit');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  onTestFinished(async () => {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true });
  });
  const prints = (pattern: RegExp) => vi.waitFor(() => pattern.exec(stderr) ?? expect.fail(stderr), PATIENCE);
  return { folder, child, ended, prints };
}

/** A browser, for the reports in `folder` or for a live page. */
async function openBrowser(folder: string) {
  const browser = await chromium.launch({ executablePath: await systemCommand('chromium', 'chromium') });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1150, height: 760 } });
  const complaints: string[] = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  const text = async (selector = 'main') =>
    (await page.locator(selector).allInnerTexts()).join(' ').replace(/\s+/g, ' ');
  return {
    page,
    complaints,
    text,
    shows: (pattern: RegExp, selector?: string) =>
      expect.poll(() => text(selector), PATIENCE).toMatch(pattern),
    openReport: (name = 'run.html') => page.goto(pathToFileURL(join(folder, name)).href),
    /** Kept in the folder that `SCREENSHOTS` names, if it is set. */
    photograph: async (name: string) => {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
    },
  };
}

/** Runs `source` as a program with a live page, which a browser has open before the first job starts. */
export async function watch(source: string, options: ContextOptions = {}) {
  const { folder, child, ended, prints } = start((folder) => prelude(folder, options) + source, ['job.mjs']);
  const browser = await openBrowser(folder);
  const [, address] = await prints(/watch the jobs at (\S+)/);
  browser.page.on(
    'request',
    (request) =>
      request.url().startsWith('file:') ||
      request.url().startsWith(address) ||
      browser.complaints.push(request.url()),
  );
  await browser.page.goto(address);
  const open = (gate: string) => writeFileSync(join(folder, gate), '');
  open('watched');
  return { ...browser, address, child, ended, open };
}

/** Runs `source` with `tsrdd run --report run.html`, and has a browser ready for the report. */
export async function runWithReport(source: string) {
  const program = start(
    () => source,
    [join(PACKAGE, 'bin/tsrdd.js'), 'run', 'job.mjs', '--report', 'run.html'],
  );
  return { ...program, ...(await openBrowser(program.folder)) };
}
