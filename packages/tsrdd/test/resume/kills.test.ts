import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../helpers.js';
import { attempt, programOf, run, write } from './support.js';

const TOTALS = `const seen = sc.accumulator(0);
  const pairs = sc.range(0, 3000, 1, 30).map((n) => (seen.add(0.1), [n % 11, Math.sqrt(n)]));
  return [await pairs.reduceByKey((a, b) => a + b, 3).collect(), seen.value];`;
const entriesIn = (folder: string) =>
  readdirSync(join(folder, 'kept/tsrdd-kept'))
    .filter((name) => name.endsWith('.output'))
    .map((name) => join(folder, 'kept/tsrdd-kept', name));

test.each([
  ['threads', 'websocket-cluster'],
  ['websocket-cluster', 'sync'],
])('a driver that is killed on %s is resumed on %s', async (first, second) => {
  const folder = project({ 'job.js': programOf(TOTALS) });
  expect((await attempt(folder, { TSRDD_BACKEND: first, DIE_AFTER: '20' })).status).toBe('SIGKILL');
  const resumed = await run(folder, { TSRDD_BACKEND: second });
  expect(resumed.result).toEqual((await run(folder, { TSRDD_RESUME: '' })).result);
  expect(resumed.reused).toBeGreaterThanOrEqual(20);
  expect(resumed.computed).toBe(33 - resumed.reused);
});

test('only the user can read the folder, and damage to it costs only time', async () => {
  const folder = project({ 'job.js': programOf(TOTALS) });
  const { result } = await run(folder);
  for (const path of [join(folder, 'kept'), ...entriesIn(folder)])
    expect(statSync(path).mode & 0o077).toBe(0);
  for (const path of entriesIn(folder)) writeFileSync(path, readFileSync(path).fill(7, 8, 9));
  const warnings = [expect.stringContaining('damaged')];
  expect(await run(folder)).toMatchObject({ result, reused: 0, computed: 33, warnings });
  expect(await run(folder)).toMatchObject({ result, reused: 33, computed: 0, warnings: [] });
});

test('a folder that cannot be written costs only time, and resumeSize bounds it', async () => {
  const folder = project({ 'job.js': programOf(TOTALS), taken: '' });
  const { result } = await run(folder, { TSRDD_RESUME_SIZE: '4KB' });
  expect(entriesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThanOrEqual(4096);
  expect(await run(folder, { TSRDD_RESUME: 'taken' })).toMatchObject({
    result,
    warnings: [expect.stringContaining('cannot be used')],
  });
});

test.skipIf(process.platform === 'win32')('a disk with no room for an entry costs only time', async () => {
  const folder = project({
    'job.js': programOf('return (await sc.range(0, 5000, 1, 2).map((n) => `${n}`).collect()).length;'),
  });
  const env = { PATH: process.env.PATH, TSRDD_RESUME: 'kept', TSRDD_BACKEND: 'sync' };
  const printed = execFileSync('sh', ['-c', 'ulimit -f 4; exec "$0" job.js', process.execPath], {
    cwd: folder,
    env,
  });
  expect(JSON.parse(printed.toString())).toMatchObject({
    result: 5000,
    warnings: [expect.stringContaining('cannot be written')],
  });
  expect(
    readdirSync(join(folder, 'kept/tsrdd-kept')).filter((name) => !/\.(?:note|gitignore)$/.test(name)),
  ).toEqual([]);
});

test('the outputs of two runs of a random step are never mixed', async () => {
  const body = `const ids = sc.range(0, 400, 1, 4).map((id) => [Math.floor(Math.random() * 1000), id]).groupByKey(8);
    return (await ids.flatMap(([, all]) => all).collect()).sort((a, b) => a - b);`;
  const folder = project({ 'job.js': programOf(body) });
  await run(folder);
  for (const round of [0, 1, 2]) {
    for (const path of entriesIn(folder).filter((_, i) => i % 3 === round)) rmSync(path);
    expect((await run(folder)).result).toEqual(Array.from({ length: 400 }, (_, id) => id));
  }
});

test('a script of several saves that did not finish doubles nothing, and one that finished appends again', async () => {
  const body = `const seen = sc.accumulator(0);
    const rows = (day) => sc.range(0, 10, 1, 2).map((id) => (seen.add(1), { id, day }));
    await rows('a').saveAsCsvFile('copy');
    const kept = await rows('b').checkpoint('checkpoint');
    await kept.saveAsParquetFile('table', { mode: 'append', partitionBy: ['day'] });
    if (process.env.END === 'kill') process.kill(process.pid, 'SIGKILL');
    await rows('c').saveAsParquetFile('table', { mode: 'append', partitionBy: ['day'] });
    if (process.env.END === 'throw') throw new Error('Stop.');
    return [await sc.parquetFile('table').count(), seen.value];`;
  const folder = project({ 'job.js': programOf(body) });
  expect((await attempt(folder, { END: 'kill' })).status).toBe('SIGKILL');
  expect((await attempt(folder, { END: 'throw' })).status).toBe(1);
  const nothing = expect.stringContaining('does nothing');
  expect(await run(folder)).toMatchObject({
    result: [20, 30],
    warnings: [nothing, nothing, nothing, nothing],
  });
  expect(await run(folder)).toMatchObject({ result: [40, 30], warnings: [nothing, nothing] });
  write(folder, { [`copy/${readdirSync(join(folder, 'copy')).sort().at(-1)}`]: 'id,day\n' });
  expect((await attempt(folder)).stderr).toContain('OUTPUT_EXISTS');
});

test('an append is not doubled after a later compaction, or after its context has stopped', async () => {
  const body = `for (const day of ['a', 'b']) {
      const own = await createContext();
      own.on('warning', () => {});
      await own.jsonFile('missing').count().catch(() => {});
      await own.parallelize([{ day }], 1).saveAsJsonFile('table', { mode: 'append' });
      await own.jsonFile('table').saveAsJsonFile('table', { overwrite: true, fileSize: '1MB' });
      if (process.env.END === day) process.kill(process.pid, 'SIGKILL');
      await own.stop();
    }
    return (await sc.jsonFile('table').map(({ day }) => day).collect()).sort().join('');`;
  const folder = project({ 'job.js': programOf(body) });
  await attempt(folder, { END: 'a' });
  expect((await run(folder)).result).toBe('ab');
  expect((await run(folder)).result).toBe('aabb');
  await attempt(folder, { END: 'b' });
  expect((await run(folder)).result).toBe('aaabbb');
});

test('foreach skips partitions only after a run that did not finish', async () => {
  const job = programOf(
    "await sc.range(0, 6, 1, 6).foreach((n) => appendFileSync('log', `${n}`));",
    "import { appendFileSync } from 'node:fs';",
  );
  const folder = project({ 'job.js': job });
  await attempt(folder, { DIE_AFTER: '4' });
  await run(folder);
  await run(folder);
  expect(readFileSync(join(folder, 'log'), 'utf8')).toBe('012345012345');
});

test('records that cannot be stored are saved all the same', async () => {
  const body =
    "await sc.range(0, 2, 1, 1).map((n) => ({ toJSON: () => n })).saveAsJsonFile('out'); return sc.textFile('out').collect();";
  expect(await run(project({ 'job.js': programOf(body) }))).toMatchObject({
    result: ['0', '1'],
    warnings: [expect.stringContaining('could not keep')],
  });
});
