import { expect, test } from 'vitest';
import { followProgram } from './on-a-backend.js';
import { PATIENCE, watch } from './watched-program.js';

test('the page follows a program on threads', () => followProgram('threads', { backend: 'threads' }));

test.each([
  ['by stop()', 'await sc.stop(); await until("never");', /^Ended\. 1 job succeeded\.$/],
  ['without stop()', '', /^Ended\. 1 job succeeded\.$/],
  ['by process.exit', 'process.exit(3);', /^Ended with exit code 3\. 1 job succeeded\.$/],
  [
    'by SIGTERM',
    'process.kill(process.pid); await until("never");',
    /^Ended by SIGTERM\. 1 job succeeded\.$/,
  ],
  ['by SIGKILL', 'process.kill(process.pid, "SIGKILL");', /^Ended without a word/],
])('it says that a program has ended %s', async (_, ending, status) => {
  const { shows, open } = await watch(`await until('go'); await sc.range(0, 9).count(); ${ending}`);
  // By then, the browser is getting updates.
  await shows(/Time ([2-9]|\d\d)[\d.]* s/, '#summary');
  open('go');
  await shows(status, '#status');
});

test('after 300 jobs it has the one that failed and the one that runs, and sends only what changes', async () => {
  const { page, address, shows, text, open } = await watch(`
    await sc.parallelize(['x']).map((text) => BigInt(text)).count().catch(() => {});
    const long = sc.range(0, 1, 1, 1).foreach(() => until('end'));
    for (let i = 0; i < 298; i++) await sc.range(0, 16).count();
    await long;`);
  await shows(/1 job failed. 1 job running. 298 jobs succeeded/, '#status');
  expect(await text('#job-1 summary, #job-2 summary')).toMatch(/failed Job 2 .* running for/);
  expect(await page.locator('details').count()).toBe(200);

  const [bytes, elements] = await page.evaluate<number[]>(`new Promise((resolve) => {
    let [updates, added] = [0, 0];
    new MutationObserver((changes) => changes.forEach(({ addedNodes }) => (added += addedNodes.length)))
      .observe(document.body, { subtree: true, childList: true });
    const source = new EventSource('${address}/changes');
    source.onmessage = ({ data }) => ++updates === 4 && (source.close(), resolve([data.length, added]));
  })`);
  expect(bytes).toBeLessThan(20_000);
  expect(elements).toBeLessThan(20);
  open('end');
  await shows(/^Ended. 1 job failed. 299 jobs succeeded.$/, '#status');
});

test("it keeps the reader's place while it updates, and is readable at 400 px", async () => {
  const { page, shows, text, open, complaints, photograph } = await watch(`
    const long = sc.range(0, 2000, 1, 200).map((n) => spin('end', 100)).setName('a long name for a stage').count();
    await until('fail');
    await sc.range(0, 1).map(() => { throw new Error('an error with several words'); }).count().catch(() => {});
    await long;
    await until('never');`);
  await page.setViewportSize({ width: 400, height: 700 });
  const table = page.locator('#job-1 .scrolls:has(.stages)');
  await table.focus(PATIENCE);
  await table.evaluate((element) => (element.scrollLeft = 150));
  await page.locator('#job-1 .stages code').selectText();
  await table.focus();
  const place = async () => ({
    top: Math.round((await table.boundingBox())!.y / 4),
    left: await table.evaluate((element) => element.scrollLeft),
    hasFocus: await table.evaluate((element) => element.matches(':focus')),
    selected: await page.evaluate('String(getSelection())'),
  });
  await table.hover();
  await table.evaluate((element) => (element.scrollLeft = 150));
  const [before, time] = [await place(), await text('#summary')];
  expect(before).toMatchObject({
    left: 150,
    hasFocus: true,
    selected: expect.stringContaining('a long name'),
  });

  open('fail');
  await shows(/an error with several words/, '.failure');
  expect(await text('#summary')).not.toBe(time);
  expect(await place()).toEqual(before);

  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(400);
  for (const selector of ['.failure pre', '#job-1 .stages td', '#running .rows code'])
    expect((await page.locator(selector).first().boundingBox())!.width, selector).toBeGreaterThan(200);
  await photograph('narrow');

  // The click is held down across an update.
  await page.locator('#job-1 summary').click({ delay: 1500 });
  open('end');
  await shows(/1 job succeeded/, '#status');
  expect(await page.locator('#job-1[open]').count()).toBe(0);
  expect(complaints).toEqual([]);
});
