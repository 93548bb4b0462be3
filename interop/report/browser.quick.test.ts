import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { createContext } from 'tsrdd';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { systemCommand } from '../harness/index.js';

const MARKUP = `</title></svg><img src=x><b class='mine'>&amp;`;
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-report-'));
const report = join(folder, 'run.html');

/** Jobs with something for every part of the page. */
async function runJobs() {
  await using sc = await createContext({
    backend: 'threads',
    workers: 2,
    memory: '4MB',
    report,
    retryUserErrors: true,
  });
  const table = 'x'.repeat(2 * 2 ** 20);
  const events = sc.range(0, 130_000).map((n) => [n % 10 < 8 ? MARKUP : `user${n}`, table[n % 9]]);
  const users = sc.range(0, 20_000).map((n) => [`user${n}`, n]);
  const grouped = events.groupByKey().setName(MARKUP);
  await grouped.join(users).count();
  await events.count();
  await grouped.keys().count();

  const marker = join(folder, 'failed-once');
  await sc.range(0, 4, 1, 4).foreach((n) => {
    if (n !== 2 || existsSync(marker)) return;
    writeFileSync(marker, '');
    throw new Error(MARKUP);
  });
}

let browser: Browser;
let page: Page;
const requests: string[] = [];
const complaints: string[] = [];

beforeAll(async () => {
  await runJobs();
  browser = await chromium.launch({ executablePath: await systemCommand('chromium', 'chromium') });
  page = await browser.newPage({ viewport: { width: 1200, height: 900 }, offline: true });
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  await page.goto(pathToFileURL(report).href);
  for (const summary of await page.locator('details:not([open]) summary').elementHandles())
    await summary.click();
  if (process.env.REPORT_SCREENSHOT)
    await page.screenshot({ path: process.env.REPORT_SCREENSHOT, fullPage: true });
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

const job = (index: number) => page.locator('details').nth(index);

test('the page loads nothing else, and the browser has no complaint', () => {
  expect(requests).toEqual([pathToFileURL(report).href]);
  expect(complaints).toEqual([]);
});

test('it gives each kind of advice', async () => {
  for (const kind of ['skew', 'recomputed', 'capture', 'spill'])
    expect(await page.locator(`.advice.${kind}`).first().isVisible(), kind).toBe(true);
});

test("the program's keys and messages are text", async () => {
  expect(await page.locator('img, .mine, script').count()).toBe(0);
  expect(await page.locator('.advice.skew').first().innerText()).toContain(MARKUP);
  expect(await job(3).locator('.failures').innerText()).toContain(MARKUP);
});

test('the graph has the stages, and marks what an earlier job left', async () => {
  expect([await job(0).locator('.box').count(), await job(0).locator('.edge').count()]).toEqual([3, 2]);
  expect([await job(2).locator('.box').count(), await job(2).locator('.earlier').count()]).toEqual([2, 1]);
});

test('the timeline has a bar for each attempt, inside the chart', async () => {
  expect(await job(0).locator('.timeline .bar').count()).toBe(48);
  expect(await job(3).locator('.timeline .bar.failed').count()).toBe(1);
  const chart = (await job(0).locator('.timeline').boundingBox())!;
  for (const bar of await job(0).locator('.timeline .bar').all()) {
    const { x, width } = (await bar.boundingBox())!;
    expect(width).toBeGreaterThan(0);
    expect(x + width).toBeLessThanOrEqual(chart.x + chart.width + 1);
  }
});

test('it fits a phone', async () => {
  await page.setViewportSize({ width: 390, height: 800 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
});
