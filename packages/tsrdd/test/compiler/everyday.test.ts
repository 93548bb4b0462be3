// The built-in folds and quantiles take columns from compiled steps, and must give what they give for whole records.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { createContext } from '../../dist/index.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-everyday-'));
const [csv, json] = [join(folder, 'rows.csv'), join(folder, 'rows.jsonl')];
const records = Array.from({ length: 1000 }, (_, id) => ({
  id,
  key: id % 5 === 0 ? 'hot' : `k${(id * 31) % 151}`,
  score: id % 97 === 0 ? null : ((id * 7919) % 211) / 4 - 20,
  name: id % 500 === 7 ? 'é'.repeat(1100) : `n${id % 13}`,
  day: `2024-01-${10 + (id % 19)}`,
}));
writeFileSync(
  csv,
  ['id,key,score,name,day', ...records.map((row) => Object.values(row).join(','))].join('\n'),
);
writeFileSync(json, records.map((record) => JSON.stringify(record)).join('\n'));
afterAll(() => rmSync(folder, { recursive: true }));

const rows = (sc) =>
  sc.csvFile(csv, { minPartitions: 3, types: { id: 'integer', score: 'number?', day: 'date' } });
const scores = (sc) => rows(sc).map((row) => [row.key, row.score ?? -0]);
const byKey = (sc) => rows(sc).keyBy((row) => row.key);

async function outcomeOf(job, options) {
  const sc = await createContext({ backend: 'sync', parallelism: 2, ...options });
  const idioms = [];
  sc.on('stageStart', ({ compiled = [] }) => idioms.push(...compiled.flatMap((source) => source.idioms)));
  const result = await job(sc).collect();
  await sc.stop();
  return { result, idioms };
}

test.each([
  ['the top numbers', (sc) => scores(sc).topByKey(3), 'the fold'],
  [
    'the top numbers and nulls',
    (sc) =>
      byKey(sc)
        .mapValues((row) => row.score)
        .topByKey(12),
    'the fold',
  ],
  [
    'the top tuples',
    (sc) =>
      rows(sc)
        .map((row) => [row.key, [row.day, row.name]])
        .topByKey(2),
    'the fold',
  ],
  [
    'the top rows, and steps after them',
    (sc) =>
      byKey(sc)
        .topByKey(4, (a, b) => a.score - b.score)
        .map(([key, top]) => [key, top.length, top[0].name, top.at(-1)]),
    'the fold',
  ],
  [
    'some fields of the top rows',
    (sc) =>
      byKey(sc)
        .topByKey(3, (a, b) => a.name.localeCompare(b.name) || a.day - b.day)
        .mapValues((top) => top.map((row) => row.id)),
    'the fold',
  ],
  [
    'some fields of a long top of JSON',
    (sc) =>
      sc
        .jsonFile(json, 3)
        .keyBy((row) => row.key)
        .topByKey(13, (a, b) => a.score - b.score)
        .mapValues(([best]) => best.day),
    'keys',
  ],
  [
    'the top by a comparison that is no order',
    (sc) => byKey(sc).topByKey(3, (a, b) => ((a.id + 2 * b.id) % 5) - 2),
    'the fold',
  ],
  [
    'a long top',
    (sc) =>
      scores(sc)
        .topByKey(30)
        .mapValues((top) => top.join()),
    'keys',
  ],
  [
    'stats',
    (sc) =>
      scores(sc)
        .statsByKey()
        .mapValues(({ stdev, min }) => [stdev, min]),
    'keys',
  ],
  ['quantiles', (sc) => scores(sc).quantilesByKey([0.1, 0.5]), 'keys'],
  ['quantiles without a shuffle', (sc) => scores(sc).partitionBy(2).quantilesByKey([0.9]), 'keys'],
  ['distinct rows', (sc) => rows(sc).distinctBy((row) => [row.key, row.day]), 'keys'],
  [
    'some fields of distinct rows',
    (sc) =>
      sc
        .jsonFile(json, 3)
        .distinctBy((row) => row.key)
        .map((row) => row.id),
    'keys',
  ],
])('%s', async (_name, job, idiom) => {
  const { result } = await outcomeOf(job, { optimize: false });
  const compiled = await outcomeOf(job, { optimize: true });
  expect(result.length).toBeGreaterThan(150);
  expect(compiled.idioms).toContain(idiom);
  expect(compiled.result).toEqual(result);
  expect((await outcomeOf(job, { optimize: true, memory: '32KB' })).result).toEqual(result);
});

test('a later action gets the fields that an earlier one left out of the shuffle', async () => {
  const sc = await createContext({ backend: 'sync', optimize: true });
  const built = [];
  sc.on('stageStart', ({ compiled = [] }) =>
    built.push(...compiled.flatMap(({ fields }) => fields?.toSorted().join() ?? [])),
  );
  const job = (own) => byKey(own).topByKey(2, (a, b) => a.score - b.score, 2);
  const top = job(sc);
  await top.mapValues(([best]) => best.id).collect();
  expect(built).toEqual(['id,key,score']);
  expect(await top.collect()).toEqual((await outcomeOf(job, { optimize: false })).result);
  await sc.stop();
});
