import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { prepareInputs } from '../src/data/folder.js';
import {
  EVERYDAY_JOBS,
  GROUP_JOBS,
  JOIN_JOBS,
  MAIN_JOBS,
  OBJECT_JOBS,
  SHAPE_JOBS,
  SKEW_JOBS,
} from '../src/jobs.js';
import { eventSchema, visitsOf } from '../src/programs/activity.js';
import { run as askQuestion } from '../src/programs/tsrdd/groups.js';
import { run as runJoin } from '../src/programs/tsrdd/joins.js';
import { readResults } from '../src/results/file.js';

const SCALE = 0.002;
const CHECKSUMS = {
  wordcount: '17018 301615',
  aggregate: '1987 9894636',
  group: '1987 10920766',
  join: '10000 391810059',
  sort: '6000 897285',
};

/** What peers/duckdb_jobs.py prints. At this scale, many groups have one row, and so no deviation. */
const DUCKDB_CHECKSUMS = {
  g1: '100 852171708',
  g2: '8645 55304147447',
  g3: '200 1699923192',
  g4: '100 790148063',
  g5: '200 1679334542',
  g6: '8678 72854141834',
  g7: '200 804393035',
  g8: '200 2066621380',
  g9: '8662 3263635512',
  g10: '20000 168267298007',
  'top-by-key': '200 1457646616',
  'top-rows-by-key': '8678 71618925415',
  'quantiles-by-key': '8678 71953324798',
};

/** Likewise. Nine in ten of the 20,000 facts match. */
const DUCKDB_JOIN_CHECKSUMS = {
  j2: '18019 38805050',
  j3: '20000 38902111',
  j4: '18019 38805050',
  j5: '18000 45075930',
};

const home = mkdtempSync(join(tmpdir(), 'tsrdd-bench-test-'));
afterAll(() => rmSync(home, { recursive: true }));

function bench(out, ...flags) {
  const common = ['--scale', `${SCALE}`, '--runs', '1', '--data', '.', '--out', out];
  return spawnSync(process.execPath, [join(import.meta.dirname, '../dist/cli.js'), ...common, ...flags], {
    env: { ...process.env, INIT_CWD: home, XDG_CACHE_HOME: home, SPARK_HOME: '' },
    encoding: 'utf8',
  });
}

test('the inputs of the main jobs never change, in whatever order they are written', () => {
  const names = ['records.txt', 'sales.txt', 'text.txt', 'users.txt'] as const;
  const dir = prepareInputs(home, SCALE, names);
  const digests = names.map((name) =>
    createHash('sha256')
      .update(readFileSync(join(dir, name)))
      .digest('hex')
      .slice(0, 16),
  );
  expect(digests).toEqual(['e57734d0670bec32', '037c1cb6aada7903', 'a5107fe1b6d40d83', 'a9c7fabcb80d2f65']);
});

test('the command gets the right checksums of the main jobs, and names an absent peer', () => {
  const engines = ['plain', 'sync', 'threads'];
  const { status, stdout, stderr } = bench(
    'main.json',
    '--sections',
    'main',
    '--engines',
    `${engines.join()},jvm-spark`,
  );
  expect(status, stderr).toBe(0);
  const { runs } = readResults(join(home, 'main.json')).invocations[0];
  expect(runs).toMatchObject(
    Object.entries(CHECKSUMS).flatMap(([job, checksum]) =>
      engines.map((engine) => ({ job, engine, measured: { checksum } })),
    ),
  );
  expect(stdout).toContain('JVM Spark is absent. To install it: npm run bench -- install spark');
  expect(readFileSync(join(home, 'main.html'), 'utf8')).toContain('<svg');
});

test('a third-party backend that gives a wrong answer fails the command', () => {
  const module = `console.log('{"checksum":"1 2","ms":1}'); process.exit(0);`;
  writeFileSync(join(home, 'wrong.mjs'), module);
  const flags = ['--sections', 'main', '--jobs', 'sort', '--engines', 'plain', '--backend', './wrong.mjs'];
  const { status, stdout } = bench('wrong.json', ...flags);
  expect(stdout).toContain(`| sort | wrong.mjs | checksum 1 2 instead of ${CHECKSUMS.sort} |`);
  expect(status).toBe(1);
});

test("the group questions give DuckDB's checksums, from a table that is written alone", async () => {
  const sc = await createContext({ backend: 'sync', parallelism: 4 });
  onTestFinished(() => sc.stop());
  const parent = join(home, 'groups');
  const checksums = {};
  for (const [job, { inputs }] of Object.entries({ ...GROUP_JOBS, ...EVERYDAY_JOBS })) {
    const dir = prepareInputs(parent, SCALE, inputs);
    expect(readdirSync(dir)).toEqual(['groups.csv']);
    checksums[job] = (await askQuestion(sc, dir, job)).join(' ');
  }
  expect(checksums).toEqual(DUCKDB_CHECKSUMS);
});

test('the activity log has duplicates and invalid events, and half an hour ends a visit', () => {
  const dir = prepareInputs(home, SCALE, ['activity.jsonl']);
  const lines = readFileSync(join(dir, 'activity.jsonl'), 'utf8').trimEnd().split('\n');
  const events = [...new Set(lines)].map((line) => eventSchema.safeParse(JSON.parse(line)).data);
  const valid = events.filter((event) => event !== undefined);
  expect(1 - events.length / lines.length).toBeCloseTo(0.05, 1.5);
  expect(1 - valid.length / events.length).toBeCloseTo(0.01, 2);
  // A tie, or two events with one id, would let the order of records decide the checksum.
  expect(new Set(valid.map(({ id }) => id)).size).toBe(valid.length);
  expect(new Set(valid.map(({ time }) => +time)).size).toBe(valid.length);

  const visits = visitsOf(
    [59, 0, 60, 29].map((minute) => ({ ...valid[0], time: new Date(minute * 60_000) })),
  );
  expect(visits.map((visit) => visit.map(({ time }) => +time / 60_000))).toEqual([
    [0, 29],
    [59, 60],
  ]);
});

describe.each(['sync', 'threads', 'websocket-cluster'])('on %s', (backend) => {
  let sc;
  beforeAll(async () => {
    sc = await createContext({ backend, workers: 2, parallelism: 4 });
  });
  afterAll(() => sc?.stop());

  test.each(Object.entries(JOIN_JOBS))("%s gives DuckDB's checksum", async (job, { inputs }) => {
    const checksum = await runJoin(sc, prepareInputs(home, SCALE, inputs), job);
    expect(checksum.join(' ')).toBe(DUCKDB_JOIN_CHECKSUMS[job]);
  });

  test.each(Object.entries({ ...MAIN_JOBS, ...OBJECT_JOBS, ...SKEW_JOBS, ...SHAPE_JOBS }))(
    '%s agrees with its baseline',
    async (job, { inputs }) => {
      const dir = prepareInputs(home, SCALE, inputs);
      const [plain, tsrdd] = await Promise.all(
        ['plain', 'tsrdd'].map((kind) => import(`../src/programs/${kind}/${job}.ts`)),
      );
      const expected = await plain.run(dir);
      expect(Math.min(...expected)).toBeGreaterThan(100);
      expect(await tsrdd.run(sc, dir)).toEqual(expected);
    },
  );
});
