// The pairs that an inner join would not match are dropped before their shuffle, and nothing else shows it.
import { describe, expect, onTestFinished, test } from 'vitest';
import { createContext } from '../../dist/index.js';

async function open(options = {}) {
  const sc = await createContext({
    backend: 'sync',
    optimize: true,
    progress: false,
    parallelism: 3,
    ...options,
  });
  onTestFinished(() => sc.stop());
  const seen = { filters: [], warnings: [] };
  sc.on('stageStart', ({ joinFilter }) => joinFilter && seen.filters.push(joinFilter));
  sc.on('warning', ({ message }) => seen.warnings.push(message));
  return { sc, seen };
}

const KEYS = {
  numbers: (n) => (n === 0 ? -0 : n),
  'long strings': (n) => `${'ключ'.repeat(n % 70)}${n}`,
  objects: (n) => (n % 2 === 0 ? { n, tags: [n % 3] } : [n, new Date(n)]),
};
const pairs = (sc, count, step, keyOf = (n) => n) =>
  sc.range(0, count).map((n) => [keyOf((n * step) % 5003), n]);

describe.each(['sync', 'threads'])('on %s', (backend) => {
  test('results, their order and accumulators are those of optimize: false', async () => {
    const [filtered, plain] = [await open({ backend, workers: 1 }), await open({ optimize: false })];
    const run = async ({ sc }) => {
      const visits = sc.accumulator(0);
      const results = [];
      for (const keyOf of Object.values(KEYS)) {
        const large = pairs(sc, 6000, 7919, keyOf).mapValues((n) => (visits.add(1), n));
        const small = pairs(sc, 60, 31, keyOf);
        results.push(await large.join(small).glom().collect(), await small.join(large, 5).glom().collect());
      }
      return [results, visits.value];
    };
    expect(await run(filtered)).toEqual(await run(plain));
    expect(filtered.seen.filters).toEqual(Array.from({ length: 6 }, () => ({ records: 60 })));
    expect(plain.seen.filters).toEqual([]);
    expect(filtered.sc.metrics().shuffleRecords).toBeLessThan(plain.sc.metrics().shuffleRecords / 10);
  });
});

test('later actions, and other joins of the same RDDs, see every record', async () => {
  const { sc, seen } = await open();
  const [large, small] = [pairs(sc, 5003, 1), pairs(sc, 10, 1)];
  const joined = large.join(small);
  expect([await joined.count(), await joined.count(), await large.count()]).toEqual([10, 10, 5003]);
  expect(await large.leftOuterJoin(small).count()).toBe(5003);
  expect(await large.subtractByKey(small).count()).toBe(4993);
  const placed = large.partitionBy(4);
  expect([await placed.join(small).count(), await placed.count()]).toEqual([10, 5003]);
  expect(await large.join(large).count()).toBe(5003);
  expect(seen.filters).toHaveLength(1);
});

test('a pair that is dropped still fails if it cannot travel', async () => {
  const { sc, seen } = await open();
  const large = pairs(sc, 5000, 1).mapValues((n) => (n === 4000 ? () => n : n));
  await expect(large.join(pairs(sc, 10, 1)).count()).rejects.toMatchObject({ code: 'UNSUPPORTED_VALUE' });
  expect(seen.filters).toHaveLength(1);
});

test('keys of different types are still warned of', async () => {
  const { sc, seen } = await open();
  expect(
    await pairs(sc, 5000, 1, (n) => `${n}`)
      .join(pairs(sc, 10, 1))
      .count(),
  ).toBe(0);
  expect(seen.filters).toHaveLength(1);
  expect(seen.warnings.join()).toContain('keys of type string on one side and number on the other');
});

test.each([
  ['all on the large side', () => undefined, (n) => n, 1],
  ['all on the small side', (n) => n, () => undefined, 1],
  ['some on each side', (n) => (n % 2 ? n : undefined), (n) => (n % 2 ? n : undefined), 0],
])('undefined keys, %s', async (_, large, small, count) => {
  const { sc, seen } = await open();
  await pairs(sc, 5000, 1, large)
    .join(pairs(sc, 10, 1, small))
    .count();
  expect(seen.warnings).toEqual(Array(count).fill(expect.stringContaining('Is a field misspelt?')));
});
