import fc from 'fast-check';
import { HashPartitioner, type Context, type RDD } from 'tsrdd';

/** What both systems can use as a key. A number is an Integer, a Long or a Double in the JVM, by its value. */
export type Key = string | number | boolean | null;
export type Pair = [Key, number];

/** Pairs, and steps on them. Oracle.java gives each step the meaning that it has below. */
export interface Pipeline {
  readonly pairs: Pair[];
  readonly slices: number;
  readonly steps: readonly Step[];
}

export interface Step {
  readonly op: string;
  /** A partition count. Null leaves it to the default rule. */
  readonly n: number | null;
  readonly other: Pipeline | null;
}

export interface Program extends Pipeline {
  readonly action: keyof typeof ACTIONS;
  readonly key: Key;
}

export interface Result {
  readonly partitions: Pair[][];
  readonly hasPartitioner: boolean;
  readonly action: unknown[];
}

type Pairs = RDD<Pair>;

// Spark merges in any order, so every function that sees several values ignores their order.
const M = 1_000_003;
const add = (a: number, b: number): number => (a + b) % M;
const addSquare = (sum: number, value: number): number => (sum + value * value) % M;
const digest = (values: number[]): number => values.reduce(addSquare, values.length);
const mix = ([left, right]: [number | undefined, number | undefined]): number =>
  ((left ?? 5) * 31 + (right ?? 7)) % M;

export const UNARY: Record<string, (rdd: Pairs, n?: number) => Pairs> = {
  map: (rdd) => rdd.map(([key, value]) => [key, (value * 7 + 1) % M]),
  filter: (rdd) => rdd.filter(([, value]) => value % 3 !== 0),
  mapValues: (rdd) => rdd.mapValues((value) => value % 4),
  flatMapValues: (rdd) => rdd.flatMapValues((value) => [value, value + 1].slice(0, value % 3)),
  keyBy: (rdd) => rdd.values().keyBy((value): Key => (value % 11) - 5),
  reduceByKey: (rdd, n) => rdd.reduceByKey(add, n),
  foldByKey: (rdd, n) => rdd.foldByKey(0, add, n),
  aggregateByKey: (rdd, n) => rdd.aggregateByKey(0, addSquare, add, n),
  combineByKey: (rdd, n = 2) => rdd.combineByKey((value) => addSquare(0, value), addSquare, add, n),
  groupByKey: (rdd, n) => rdd.groupByKey(n).mapValues(digest),
  partitionBy: (rdd, n = 2) => rdd.partitionBy(new HashPartitioner(n)),
  distinct: (rdd, n) => rdd.distinct(n),
  repartition: (rdd, n = 2) => rdd.repartition(n),
  coalesce: (rdd, n = 2) => rdd.coalesce(n),
  sortByKey: (rdd, n = 2) => rdd.sortByKey(n % 2 === 0, n),
  repartitionAndSort: (rdd, n = 2) => rdd.repartitionAndSortWithinPartitions(new HashPartitioner(n)),
};

export const BINARY: Record<string, (rdd: Pairs, other: Pairs, n?: number) => Pairs> = {
  join: (rdd, other, n) => rdd.join(other, n).mapValues(mix),
  leftOuterJoin: (rdd, other, n) => rdd.leftOuterJoin(other, n).mapValues(mix),
  rightOuterJoin: (rdd, other, n) => rdd.rightOuterJoin(other, n).mapValues(mix),
  fullOuterJoin: (rdd, other, n) => rdd.fullOuterJoin(other, n).mapValues(mix),
  cogroup: (rdd, other, n = 2) => rdd.cogroup(other, n).mapValues(([a, b]) => mix([digest(a), digest(b)])),
  subtractByKey: (rdd, other, n) => rdd.subtractByKey(other, n),
  subtract: (rdd, other, n) => rdd.subtract(other, n),
  intersection: (rdd, other) => rdd.intersection(other),
  union: (rdd, other) => rdd.union(other),
};

export const ACTIONS = {
  count: async (rdd) => [await rdd.count()],
  fold: async (rdd) => [await rdd.values().fold(0, add)],
  top: async (rdd) => [await rdd.values().top(3)],
  countByKey: async (rdd) => [...(await rdd.countByKey())],
  reduceByKeyLocally: async (rdd) => [...(await rdd.reduceByKeyLocally(add))],
  lookup: (rdd, key) => rdd.lookup(key),
} satisfies Record<string, (rdd: Pairs, key: Key) => Promise<unknown[]>>;

export async function evaluate(sc: Context, program: Program): Promise<Result> {
  const rdd = build(sc, program);
  return {
    partitions: await rdd.glom().collect(),
    hasPartitioner: (await rdd.getPartitioner()) !== undefined,
    action: await ACTIONS[program.action](rdd, program.key),
  };
}

function build(sc: Context, { pairs, slices, steps }: Pipeline): Pairs {
  return steps.reduce(
    (rdd, { op, n, other }) =>
      other ? BINARY[op](rdd, build(sc, other), n ?? undefined) : UNARY[op](rdd, n ?? undefined),
    sc.parallelize(pairs, slices) as Pairs,
  );
}

export function operationsOf({ steps }: Pipeline): string[] {
  return steps.flatMap(({ op, other }) => [op, ...(other ? operationsOf(other) : [])]);
}

const STRINGS: Key[] = ['', 'a', 'b', 'Aa', 'BB', 'polygenelubricants', 'é', '日本', '😀', '\uffff', '1'];
const NUMBERS: Key[] = [0, 1, 2, 3, -1, -5, -(2 ** 31), 2 ** 31, 2 ** 53 - 1, -(2 ** 40), 0.5, -2.75];
const KEY_SETS = [STRINGS, NUMBERS, [...STRINGS.slice(0, 4), ...NUMBERS.slice(0, 4), '1', true, false, null]];

function pipeline(keys: Key[], depth: number): fc.Arbitrary<Pipeline> {
  const count = fc.integer({ min: 1, max: 5 });
  const step = (ops: object, other: fc.Arbitrary<Pipeline | null>): fc.Arbitrary<Step> =>
    fc.record({ op: fc.constantFrom(...Object.keys(ops)), n: fc.option(count, { freq: 2 }), other });
  const unary = step(UNARY, fc.constant(null));
  const any = depth === 0 ? unary : fc.oneof(unary, step(BINARY, pipeline(keys, depth - 1)));
  return fc.record({
    pairs: fc.array(fc.tuple(fc.constantFrom(...keys), fc.nat(6)), { maxLength: 30, size: 'max' }),
    slices: count,
    steps: fc.array(any, { minLength: depth, maxLength: depth === 0 ? 2 : 4 }),
  });
}

export function randomPrograms(seed: number, count: number): Program[] {
  const action = fc.constantFrom(...(Object.keys(ACTIONS) as Program['action'][]));
  const programs = KEY_SETS.map((keys) =>
    fc
      .tuple(pipeline(keys, 1), action, fc.constantFrom(...keys))
      .map(([steps, chosen, key]) => ({ ...steps, action: chosen, key })),
  );
  return fc.sample(fc.oneof(...programs), { seed, numRuns: count, unbiased: true });
}
