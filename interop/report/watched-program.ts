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

/** Runs `source` as a program with a live page, which a browser has open before the first job starts. */
export async function watch(source: string, options: ContextOptions = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'tsrdd-live-')));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PACKAGE, join(folder, 'node_modules/tsrdd'));
  writeFileSync(join(folder, 'job.mjs'), prelude(folder, options) + source);
  const child = spawn(process.execPath, ['job.mjs'], { cwd: folder, stdio: ['ignore', 'inherit', 'pipe'] });
  const ended = once(child, 'exit');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  const browser = await chromium.launch({ executablePath: await systemCommand('chromium', 'chromium') });
  onTestFinished(async () => {
    child.kill();
    await Promise.all([ended, browser.close()]);
    rmSync(folder, { recursive: true });
  });
  const address = await vi.waitFor(
    () => /watch the jobs at (\S+)/.exec(stderr)?.[1] ?? expect.fail(stderr),
    PATIENCE,
  );

  const page = await browser.newPage({ viewport: { width: 1150, height: 760 } });
  const complaints: string[] = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on(
    'request',
    (request) =>
      request.url().startsWith('file:') ||
      request.url().startsWith(address) ||
      complaints.push(request.url()),
  );
  await page.goto(address);
  const open = (gate: string) => writeFileSync(join(folder, gate), '');
  open('watched');
  const text = async (selector = 'main') =>
    (await page.locator(selector).allInnerTexts()).join(' ').replace(/\s+/g, ' ');
  return {
    page,
    address,
    child,
    ended,
    complaints,
    open,
    text,
    shows: (pattern: RegExp, selector?: string) =>
      expect.poll(() => text(selector), PATIENCE).toMatch(pattern),
    openReport: () => page.goto(pathToFileURL(join(folder, 'run.html')).href),
    /** Kept in the folder that `SCREENSHOTS` names, if it is set. */
    photograph: async (name: string) => {
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
    },
  };
}
