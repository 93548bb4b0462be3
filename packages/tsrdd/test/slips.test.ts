import { basename } from 'node:path';
import { inspect } from 'node:util';
import { Partitioner } from 'tsrdd';
import { expect, test } from 'vitest';
import { contextFor } from './limits/context.js';

async function setUp() {
  const sc = await contextFor({ backend: 'sync', parallelism: 1 });
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  const pairs = sc.parallelize([['a', 1]]);
  return { sc, pairs, warnings };
}

test.each([
  ...['map', 'flatMap', 'filter', 'mapAsync', 'keyBy', 'groupBy', 'foreach'].map((name) => [
    name,
    'zipWithIndex',
  ]),
  ['mapValues', 'For the key'],
  ['flatMapValues', 'For the key'],
  ['sortBy', 'not a comparison'],
])('%s warns, once, of a function that wants a second argument', async (name, advice) => {
  const { pairs, warnings } = await setUp();
  for (let round = 0; round < 2; round++) await pairs[name]((a, b) => [a, b]);
  expect(warnings).toEqual([expect.stringMatching(`^${name} at .*slips.test.ts.* takes 2.*${advice}`)]);
});

test('an optional second parameter draws no warning', async () => {
  const { sc, warnings } = await setUp();
  const names = sc
    .parallelize(['a/b'])
    .map(basename)
    .map((name, end = '!') => name + end);
  expect([await names.collect(), warnings]).toEqual([['b!'], []]);
});

class Unfinished extends Partitioner {}
const byKey = (pair) => pair[1];

test.each([
  ['top', [1, byKey], 'compare must take two'],
  ['takeOrdered', [1, byKey], 'compare must take two'],
  ['min', [byKey], 'compare must take two'],
  ['max', [byKey], 'compare must take two'],
  ['sortByKey', [{ compare: byKey }], 'compare must take two'],
  ['repartitionAndSortWithinPartitions', [1, { compare: byKey }], 'compare must take two'],
  ['fold', [Math.max, 0], 'the argument after the zero value must be a function'],
  ['partitionBy', [new Unfinished(2)], 'with a getPartition method'],
  ['partitionBy', [Unfinished], 'an instance of a Partitioner'],
])('%s refuses a wrong argument, and says why (%#)', async (name, args, reason) => {
  const { pairs } = await setUp();
  await expect(async () => pairs[name](...args)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(reason),
  });
});

test('printing an RDD, an accumulator or a broadcast shows what it is', async () => {
  const { sc, pairs } = await setUp();
  expect(inspect(pairs.keys())).toMatch(/^RDD <keys at .*slips.test.ts.*collect\(\)>$/);
  const table = sc.broadcast([1]);
  expect(inspect([sc.accumulator(7), table])).toBe('[ { value: 7 }, { value: [ 1 ] } ]');
  table.destroy();
  expect(inspect(table)).toBe('{ destroyed: true }');
});
