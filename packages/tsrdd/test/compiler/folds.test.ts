// The states that people write, against the same functions over plain arrays: `optimize: false` shares the fold's tables.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createContext, HashPartitioner } from '../../dist/index.js';
import { Dice } from './dice.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-folds-'));
const path = join(folder, 'readings.csv');
afterAll(() => rmSync(folder, { recursive: true }));

const dice = new Dice(1);
const lines = dice.times(6000, () => {
  const value = dice.chance(0.01) ? dice.pick(['', '-0', '1e300']) : dice.below(1e6) / 997;
  return [`${dice.pick(['s', 'é', '東'])}${dice.below(200)}`, dice.below(5), dice.below(1000), value].join();
});
writeFileSync(path, ['name,zone,time,value', ...lines].join('\n'));
const OPTIONS = { types: { zone: 'integer', time: 'integer', value: 'number?' }, minPartitions: 3 };

const desc = (a, b) => b - a;
const reduce = (pair, add) => ({ pair, add, merge: add });
const aggregate = (pair, zero, add, merge) => ({ pair, zero, add, merge });

const FOLDS = {
  'a sum': reduce(
    (r) => [r.name, r.value],
    (a, b) => a + b,
  ),
  'the least, by a number': reduce(
    (r) => [r.time / 2, r.value ?? NaN],
    (a, b) => Math.min(a, b),
  ),
  'element-wise sums, by a tuple': reduce(
    (r) => [
      [r.name, r.zone],
      [r.value ?? 0, r.time, 1],
    ],
    (a, b) => a.map((x, i) => x + b[i]),
  ),
  'the latest row, by a template': reduce(
    (r) => [`${r.name}|${r.zone}`, r],
    (a, b) => (b.time > a.time ? b : a),
  ),
  'an object that is updated in place': aggregate(
    (r) => [r.name, r.value],
    { n: 0, sum: 0, max: -Infinity },
    (s, v) => {
      s.n++;
      s.sum += v;
      s.max = Math.max(s.max, v);
      return s;
    },
    (a, b) => ({ n: a.n + b.n, sum: a.sum + b.sum, max: Math.max(a.max, b.max) }),
  ),
  'the rest of a row, by an object': reduce(
    ({ zone, name, ...rest }) => [{ zone, by: [name, 1] }, rest],
    (a, b) => ({ ...b, time: a.time + b.time }),
  ),
  'a count, by JSON': reduce(
    (r) => [JSON.stringify([r.name, r.zone]), 1],
    (a, b) => a + b,
  ),
  'a histogram': aggregate(
    (r) => [r.name, r.time],
    Array(40).fill(0),
    (counts, time) => (counts[time % 40]++, counts),
    (a, b) => a.map((x, i) => x + b[i]),
  ),
  'the two largest': aggregate(
    (r) => [[r.zone, r.name], r.value ?? 0],
    [],
    (top, v) => [...top, v].sort(desc).slice(0, 2),
    (a, b) => [...a, ...b].sort(desc).slice(0, 2),
  ),
};

function foldAll(pairs, first, add) {
  const states = new Map();
  for (const [key, value] of pairs) {
    const known = states.get(JSON.stringify(key));
    states.set(JSON.stringify(key), [key, known ? add(known[1], value) : first(value)]);
  }
  return [...states.values()];
}

describe.each([
  { optimize: true },
  { optimize: false },
  { optimize: true, memory: 32 * 1024 },
  { optimize: true, backend: 'threads', workers: 2 },
])('with %j', (options) => {
  let sc;
  let idioms: string[];
  beforeAll(async () => {
    sc = await createContext({ backend: 'sync', progress: false, ...options });
    sc.on('stageStart', ({ compiled = [] }) => idioms.push(...compiled.flatMap((source) => source.idioms)));
  });
  afterAll(() => sc.stop());

  test.each(Object.entries(FOLDS))('%s', async (_, { pair, zero, add, merge }) => {
    idioms = [];
    const rows = sc.csvFile(path, OPTIONS);
    const first = (value) => (zero ? add(structuredClone(zero), value) : value);
    const partials = (await rows.glom().collect()).flatMap((part) => foldAll(part.map(pair), first, add));
    const pairs = rows.map(pair);
    const folded = zero ? pairs.aggregateByKey(zero, add, merge, 2) : pairs.reduceByKey(add, 2);
    const expected = foldAll(partials, (state) => state, merge);
    expect(await folded.glom().collect()).toStrictEqual(
      [0, 1].map((i) => expected.filter(([key]) => new HashPartitioner(2).getPartition(key) === i)),
    );
    expect(idioms.includes('the fold')).toBe(options.optimize);
  });
});
