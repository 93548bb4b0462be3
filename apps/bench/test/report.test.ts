import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { GROUP_JOBS, MAIN_JOBS } from '../src/jobs.js';
import { REPOSITORY } from '../src/paths.js';
import { writeDocs } from '../src/report/docs.js';
import { headlineTable } from '../src/report/headline.js';
import { writeReports } from '../src/report/index.js';
import { verdicts } from '../src/report/targets.js';
import { Figures } from '../src/results/figures.js';
import { merge, readResults } from '../src/results/file.js';
import type { Invocation, Run } from '../src/results/model.js';

const JOBS = Object.keys(MAIN_JOBS);
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-bench-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs of the main section, with times in seconds. Text in place of a time is a failure. */
function runs(times: Record<string, (number | string)[]>, jobs = JOBS): Run[] {
  return jobs.flatMap((job) =>
    Object.entries(times).flatMap(([engine, list]) =>
      list.map((time): Run => {
        const one = { sections: ['main'] as const, job, engine, scale: 1, workers: 2, passes: 1 };
        return typeof time === 'string'
          ? { ...one, failure: time }
          : { ...one, measured: { wallMs: time * 1000, passMs: [] } };
      }),
    ),
  );
}

function invocation(day: number, ...lists: Run[][]): Invocation {
  const machine = { cpu: 'a processor', cores: 2, memoryBytes: 2 ** 33, os: 'Linux x64' };
  const startedAt = `2026-01-0${day}T00:00:00.000Z`;
  return { startedAt, machine, versions: {}, scale: 1, workers: 2, absent: [], runs: lists.flat() };
}

function verdictsOn(measure: string, ...invocations: Invocation[]) {
  return verdicts(new Figures(merge(invocations)))
    .filter((verdict) => verdict.measure === measure)
    .map(({ status, reached }) => `${status}: ${reached}`);
}

const SPEED = 'threads: speed against the baseline';

test('a good mean does not hide one slow job', () => {
  const fast = runs({ plain: [8, 9, 20], threads: [4, 2.25, 4] }, JOBS.slice(0, 4));
  const slow = runs({ plain: [8], threads: [8] }, ['sort']);
  expect(verdictsOn(SPEED, invocation(1, fast, slow))).toEqual([
    'met: 3.03×; worst: sort, 1.00×',
    'missed: 1.00×; worst: sort',
  ]);
});

test('a target is not met by some of its jobs, nor by the good runs of a job that failed once', () => {
  const some = runs({ plain: [9], threads: [1] }, JOBS.slice(0, 4));
  expect(verdictsOn(SPEED, invocation(1, some))[1]).toBe('incomplete: 9.00×; worst: wordcount; 4 of 5 jobs');
  const flaky = runs({ plain: [9], threads: [1, 'exit code 1'] }, ['sort']);
  expect(verdictsOn(SPEED, invocation(1, some, flaky))).toEqual(['failed: sort', 'failed: sort']);
});

test('merged invocations are compared through their own baselines, and the latest counts', () => {
  const slowDay = invocation(1, runs({ plain: [20], threads: [1], 'jvm-spark': [10] }));
  const fastDay = invocation(2, runs({ plain: [10], threads: [8] }));
  expect(verdictsOn(SPEED, fastDay, slowDay)[1]).toBe('missed: 1.25×; worst: wordcount');
  expect(verdictsOn('threads: speed against JVM Spark', fastDay, slowDay)).toEqual([
    'missed: 0.63×; worst: wordcount',
  ]);
});

test('a headline is taken within rounds, and withheld when they spread widely', () => {
  const plain = [10, 20, 10, 30, 10];
  const times = { plain, threads: plain.map((time) => time / 2), duckdb: [5, 10, 5, 15, 7] };
  expect(headlineTable(new Figures(merge([invocation(1, runs(times))]))).rows).toEqual([
    ['Key-value jobs (5)', 'DuckDB', 'withheld: rounds spread by ±20%'],
    ['Key-value jobs (5)', 'plain Node', '2.00× ±0%'],
  ]);
});

test('a later run of one section adds its figures, and leaves those of the others', () => {
  const earlier = invocation(1, runs({ plain: Array(5).fill(9), threads: Array(5).fill(3) }));
  const times = (threads) => ({ duckdb: Array(5).fill(4), threads: Array(5).fill(threads) });
  const groups = [...runs(times(2), Object.keys(GROUP_JOBS).slice(0, 9)), ...runs(times(8), ['g10'])];
  const later = invocation(
    2,
    groups.map((run) => ({ ...run, sections: ['groups'] })),
  );
  expect(verdictsOn('threads: group questions, speed against DuckDB', earlier, later)).toEqual([
    'met: 1.74×; worst: g10, 0.50×',
    'missed: 0.50×; worst: g10',
  ]);
  expect(headlineTable(new Figures(merge([earlier, later]))).rows).toEqual([
    ["db-benchmark's group questions, from CSV (10)", 'DuckDB', '1.74× ±0%'],
    ['Key-value jobs (5)', 'plain Node', '3.00× ±0%'],
  ]);
});

test('results of another scale or machine are not merged', () => {
  const first = invocation(1);
  expect(() => merge([first, { ...invocation(2), scale: 2 }])).toThrow('cannot be merged');
  expect(() => merge([first, { ...invocation(2), machine: { ...first.machine, cores: 8 } }])).toThrow(
    'cannot be merged',
  );
});

test('a warm time leaves out the first half of the passes', () => {
  const measured = { wallMs: 1000, passMs: [500, 300, 110, 90] };
  const run: Run = {
    sections: ['warm'],
    job: 'sort',
    engine: 'threads',
    scale: 1,
    workers: 2,
    passes: 4,
    measured,
  };
  expect(new Figures(merge([invocation(1, [run])])).find('warm', {})?.ms).toEqual({
    median: 100,
    min: 90,
    max: 110,
    count: 2,
  });
});

test('a comparison sees through a faster machine, and marks a loss only outside the spread', () => {
  const earlier = merge([invocation(1, runs({ plain: [20, 20], sync: [10, 14], threads: [4, 4] }))]);
  const now = merge([invocation(2, runs({ plain: [10, 10], sync: [6, 8], threads: [4, 4] }))]);
  const markdown = writeReports(join(folder, 'compared'), now, earlier);
  expect(markdown).toContain('| sort | threads | 4.00 s (5.00×) | 4.00 s (2.50×) | **−50%** |');
  expect(markdown).toContain('| sort | sync | 12.0 s (1.71×) | 7.00 s (1.46×) | −14% |');
});

test("a backend's name stays text in tables and charts", () => {
  const name = `<b title="x">a|b</b>`;
  const markdown = writeReports(
    join(folder, 'named'),
    merge([invocation(1, runs({ plain: [2], [name]: [1] }))]),
  );
  expect(markdown).toContain(String.raw`| Job | \<b title="x"\>a\|b\</b\> |`);
  const html = readFileSync(join(folder, 'named.html'), 'utf8');
  expect(html).toContain('a|b&lt;/b&gt;</text>');
  expect(html).not.toMatch(/<b |<script|\b(src|href)=/);
});

test('the docs command replaces the figures, keeps the prose, and needs all the main jobs', () => {
  const page = join(folder, 'docs/performance.md');
  for (const file of ['README.md', 'docs/performance.md']) cpSync(join(REPOSITORY, file), join(folder, file));
  const prose = () => readFileSync(page, 'utf8').replace(/<!-- figures[^]*end of figures -->/, '');
  const before = prose();
  const results = merge([invocation(2, runs({ plain: [9], threads: [3] }))]);
  writeDocs(folder, merge([invocation(1, runs({ plain: [9], threads: [2] }))]));
  writeDocs(folder, results);
  expect(prose()).toBe(before);
  expect(readFileSync(page, 'utf8').match(/\| geometric mean \|.*/g)).toEqual(['| geometric mean | 3.00× |']);
  expect(readFileSync(join(folder, 'docs/performance.svg'), 'utf8')).toContain('3.00×');
  expect(readResults(join(folder, 'apps/bench/recorded.json'))).toEqual(results);
  expect(readFileSync(join(folder, 'README.md'), 'utf8')).toContain(
    '| plain Node | withheld: under 5 rounds |',
  );
  expect(() =>
    writeDocs(folder, merge([invocation(1, runs({ plain: [9], threads: [3] }, ['sort']))])),
  ).toThrow('all the main jobs');
});
