import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import xterm from '@xterm/headless';
import { expect, test, vi } from 'vitest';
import { progressLine } from '../dist/monitoring/progress.js';
import { StatusArea } from '../dist/monitoring/status-area.js';
import { project, start } from './helpers.js';

const PATIENTLY = { timeout: 100_000 };

/** What a terminal would show after `output`. */
async function screenAfter(output: string, cols = 100) {
  const terminal = new xterm.Terminal({ cols, convertEol: true, allowProposedApi: true });
  await new Promise<void>((resolve) => terminal.write(output, resolve));
  const { active } = terminal.buffer;
  return Array.from({ length: active.length }, (_, y) => active.getLine(y)!.translateToString(true))
    .join('\n')
    .trimEnd();
}

test('a line has tasks done, records a second and time left', () => {
  const stage = {
    label: 'count at job.ts:1:2',
    tasks: 16,
    startTime: 0,
    lastTime: 2000,
    failures: 0,
    records: 3e6,
    done: new Set([0, 1, 2, 3]),
  };
  expect(progressLine(stage, 3000, 100)).toBe(
    '[====            ]   4/16  1.5M records/s  5 s left  count at job.ts:1:2',
  );
  expect(progressLine({ ...stage, failures: 1, done: new Set() }, 61_000, 100)).toBe(
    '[                ]   0/16  1 min 1 s so far  1 failed  count at job.ts:1:2',
  );
});

test('the lines make way for output, spare a prompt, and keep names as text', async () => {
  const stream = new PassThrough().setEncoding('utf8');
  let output = '';
  const screen = () => screenAfter((output += stream.read() ?? ''), 20);
  const area = new StatusArea(stream, [stream]);

  area.show(['one', '名'.repeat(15)]);
  stream.write('printed\n');
  area.show(['a\x1b[2Jb\nc']);
  expect(await screen()).toBe('printed\na [2Jb c');

  stream.write('prompt>');
  area.show(['two']);
  area.close();
  expect(await screen()).toBe('printed\nprompt>');
});

const WAITS_FOR_FILE = `
  import { existsSync } from 'node:fs';
  import { createContext } from 'tsrdd';
  process.stderr.isTTY = process.argv[2] === 'terminal';
  const sc = await createContext({ backend: 'sync' });
  // Timers fire in order, so by then a bar would have been drawn.
  sc.on('taskEnd', () => setTimeout(() => setTimeout(() => console.log('long'), 200), 600).unref());
  await sc.range(0, 2, 1, 2).foreach(async (n) => {
    while (n === 1 && !existsSync('go')) await new Promise((resolve) => setTimeout(resolve, 10));
  });
  console.error('done');`;

test('a long job shows its stage on a terminal, and leaves nothing behind', async () => {
  const cwd = project({ 'job.mjs': WAITS_FOR_FILE });
  const { output, ended } = start(cwd, ['job.mjs', 'terminal']);
  await vi.waitFor(async () => {
    expect(await screenAfter(output.stderr)).toMatch(
      /^\[={8} {8}\] {2}1\/2 .* records\/s .*foreach at job\.mjs:8/,
    );
  }, PATIENTLY);
  writeFileSync(join(cwd, 'go'), '');
  expect(await screenAfter((await ended).stderr)).toBe('done');
});

test.each([
  ['stderr is not a terminal', 'pipe', 'on'],
  ['progress is off', 'terminal', 'off'],
])('it is silent when %s', async (_, stderr, TSRDD_PROGRESS) => {
  const cwd = project({ 'job.mjs': WAITS_FOR_FILE });
  const { output, ended } = start(cwd, ['job.mjs', stderr], { TSRDD_PROGRESS });
  await vi.waitFor(() => expect(output.stdout).toContain('long'), PATIENTLY);
  writeFileSync(join(cwd, 'go'), '');
  expect((await ended).stderr).toBe('done\n');
});
