import fc from 'fast-check';
import { createContext, HashPartitioner, type Context } from 'tsrdd';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compileJava, installSpark } from '../harness/index.js';
import { evaluate, operationsOf, randomPrograms, type Program, type Result } from './programs.js';

const SIZES = [1, 2, 3, 7, 16, 200, 65_537, 1_000_000];
const EDGE_KEYS = [
  [null, undefined, true, false, '', 'polygenelubricants', '\ud800', '😀'],
  [0, -0, -1, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 53 - 1, 2 ** 53, -(2 ** 53), 1e300],
  [Number.NaN, Infinity, -Infinity, Number.MIN_VALUE, 0n, -1n, 2n ** 63n - 1n, -(2n ** 63n)],
].flat();
const RANDOM_KEY = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.integer(),
  fc.maxSafeInteger(),
  fc.double(),
  fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
);

/** The Java value that the contract says a key is placed as. */
function javaKey(key: unknown): [type: string, text: string] {
  if (typeof key === 'string') return ['String', key];
  if (typeof key === 'boolean') return ['Boolean', String(key)];
  if (typeof key === 'bigint') return ['Long', String(key)];
  if (typeof key !== 'number') return ['null', ''];
  if (Number.isSafeInteger(key)) return [(key | 0) === key ? 'Integer' : 'Long', String(key)];
  const bits = Buffer.alloc(8);
  bits.writeDoubleBE(key);
  return ['Double', bits.toString('hex')];
}

function multiset(items: readonly unknown[]): string[] {
  return items.map((item) => JSON.stringify(item)).sort();
}

/** As much of a result as Spark defines, and tsrdd does not define differently. */
function comparable(program: Program, { partitions, hasPartitioner, action }: Result): object {
  const operations = operationsOf(program);
  const last = program.steps.at(-1)!.op;
  // Spark's sort may make fewer partitions than it is asked for, and later defaults follow from that.
  const sameLayout = !operations.includes('sortByKey');
  return {
    records: multiset(partitions.flat()),
    action: multiset(action),
    layout: sameLayout && { count: partitions.length, hasPartitioner },
    placement: sameLayout && hasPartitioner && partitions.map(multiset),
    keyOrder: ['sortByKey', 'repartitionAndSort'].includes(last) && partitions.flat().map(([key]) => key),
  };
}

/** Registers tests that put the same questions to tsrdd and to Spark's own RDDs. */
export function compareWithSpark({ seed, programs: count }: { seed: number; programs: number }): void {
  const programs = randomPrograms(seed, count);
  const keys = [...EDGE_KEYS, ...fc.sample(RANDOM_KEY, { seed, numRuns: 5000 })];
  let answers: { placements: number[][]; results: Result[] };
  let sc: Context;

  beforeAll(async () => {
    const spark = await installSpark();
    const jar = await compileJava([`${import.meta.dirname}/Oracle.java`], spark.classPath);
    const input = JSON.stringify({ keys: keys.map(javaKey), sizes: SIZES, programs });
    answers = JSON.parse(await spark.submit(['--class', 'Oracle', jar], { input }));
    sc = await createContext({ backend: 'sync' });
  });
  afterAll(() => sc?.stop());

  test("HashPartitioner places keys where the JVM's does", () => {
    const placed = keys.map((key) => [key, SIZES.map((size) => new HashPartitioner(size).getPartition(key))]);
    expect(placed).toEqual(keys.map((key, i) => [key, answers.placements[i]]));
  });

  test.for(programs.map((program, i) => ({ program, i })))(
    `program $i of seed ${seed}`,
    async ({ program, i }) => {
      const ours = comparable(program, await evaluate(sc, program));
      expect(ours, JSON.stringify(program)).toEqual(comparable(program, answers.results[i]));
    },
  );
}
