// What is said of a captured limiter or generator. Older versions can be copied, and newer ones cannot.
import { mkdtempSync, realpathSync, rmSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { installOnce, run } from '../harness/index.js';

const TSRDD = realpathSync(join(import.meta.dirname, '../node_modules/tsrdd'));
const BOTH = { bottleneck: '2.19.5', chance: '1.1.13' };

const PROGRAM = `
  import Bottleneck from 'bottleneck';
  import Chance from 'chance';
  import pLimit from 'p-limit';
  import PQueue from 'p-queue';
  import pThrottle from 'p-throttle';
  import { createContext } from 'tsrdd';
  const call = async (n) => n;
  const Queue = PQueue.default ?? PQueue;
  const [limit, queue, limiter, chance] = [pLimit(1), new Queue(), new Bottleneck(), new Chance()];
  const functions = {
    limit: (n) => limit(call, n),
    queue: (n) => queue.add(() => n),
    throttle: pThrottle({ limit: 9, interval: 1 })(call),
    schedule: (n) => limiter.schedule(call, n),
    wrap: limiter.wrap(call),
    chance: async () => chance.integer(),
    inTask: (n) => pLimit(1)(() => new Queue().add(() => new Bottleneck().schedule(call, n))),
  };
  const sc = await createContext({ backend: process.argv[2], workers: 1 });
  const advice = ({ message }) => /a copy of the [^]*(sc\\.rateLimit|mapPartitionsWithIndex)/.exec(message)?.[1];
  const told = {};
  for (const [name, fn] of Object.entries(functions)) {
    const stop = sc.on('warning', (warning) => (told[name] = 'warned: ' + advice(warning)));
    try {
      await sc.parallelize([1]).mapAsync(fn).collect();
    } catch (error) {
      told[name] = 'refused: ' + advice(error);
    }
    stop();
  }
  await sc.stop();
  console.log(JSON.stringify(told));`;

test.each([
  ['warned', { 'p-limit': '3.1.0', 'p-queue': '6.6.2', 'p-throttle': '4.1.1', ...BOTH }],
  ['refused', { 'p-limit': '7.3.3', 'p-queue': '9.3.5', 'p-throttle': '8.1.1', ...BOTH }],
])('a captured p-limit is %s, with advice', async (outcome, dependencies) => {
  const installed = await installOnce(`limiters-${crc32(JSON.stringify(dependencies))}`, async (cwd) => {
    writeFileSync(join(cwd, 'package.json'), JSON.stringify({ dependencies }));
    await run('npm', ['install', '--no-package-lock', '--ignore-scripts'], { cwd });
  });
  const folder = mkdtempSync(join(installed, 'program-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(TSRDD, join(folder, 'node_modules/tsrdd'));
  writeFileSync(join(folder, 'main.mjs'), PROGRAM);
  for (const backend of ['sync', 'threads']) {
    expect(JSON.parse(await run(process.execPath, [join(folder, 'main.mjs'), backend]))).toEqual({
      limit: `${outcome}: sc.rateLimit`,
      queue: `${outcome}: sc.rateLimit`,
      throttle: 'warned: sc.rateLimit',
      schedule: 'refused: sc.rateLimit',
      wrap: 'refused: sc.rateLimit',
      chance: 'warned: mapPartitionsWithIndex',
    });
  }
});
