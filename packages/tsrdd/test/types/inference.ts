// Compiled, never run: what programs infer, with no cast and no `as const`.
import {
  createContext,
  HashPartitioner,
  type Accumulator,
  type Broadcast,
  type Config,
  type OrderedRDDFunctions,
  type PairRDDFunctions,
  type RDD,
} from 'tsrdd';
import { is } from './is.js';

// @ts-expect-error The check itself can fail.
is<string>()(JSON.parse(''));

await using sc = await createContext({
  backend: 'sync',
  memory: '256MB',
  workerTimeout: '5s',
  token: undefined,
});
const words = sc.parallelize(['a', 'b']);
const counts = words.map((word) => [word, 1]);
const flags = sc.parallelize([['a', true]]);

is<RDD<[string, number]>>()(counts);
is<RDD<[string, number]>>()(
  sc.parallelize([
    ['a', 1],
    ['b', 2],
  ]),
);
is<RDD<[string, [number, string]]>>()(words.map((word) => [word, [1, word]]));
is<RDD<[string, number]>>()(words.flatMap((word) => [[word, 0]]));
is<RDD<[string, number]>>()(words.mapAsync(async (word) => [word, 0]));
is<RDD<[number, string]>>()(words.keyBy((word) => word.length));
is<RDD<[[string, number], string]>>()(words.keyBy((word) => [word, word.length]));
is<RDD<string[]>>()(words.map((word) => word.split('')));
is<RDD<number>>()(words.map(() => 0));
is<RDD<number>>()(sc.parallelize([1, null]).filter((n) => n !== null));
is<RDD<number>>()(
  words.mapPartitions(async function* (all) {
    for (const word of all) yield word.length;
  }),
);

is<RDD<[string, number]>>()(counts.reduceByKey((a, b) => a + b));
is<RDD<[string, number]>>()(counts.foldByKey(0, (a, b) => a + b, new HashPartitioner(2)));
is<RDD<[string, number[]]>>()(counts.groupByKey(2));
is<RDD<[string, [number, number]]>>()(
  counts.aggregateByKey(
    [0, 0],
    ([sum, n], x) => [sum + x, n + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
);
is<RDD<[string, Set<number>]>>()(
  counts.aggregateByKey(
    new Set<number>(),
    (set, x) => set.add(x),
    (a, b) => new Set([...a, ...b]),
  ),
);
is<RDD<[string, number[]]>>()(
  counts.combineByKey(
    (n) => [n],
    (list, n) => [n, ...list],
    (a, b) => a.concat(b),
  ),
);
is<RDD<[string, [number, number]]>>()(
  counts.combineByKey(
    (n) => [n, 1],
    ([sum, k], n) => [sum + n, k + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
);
is<RDD<[string, string]>>()(
  counts.combineByKey(
    (n) => `${n}`,
    (text, n) => `${text}+${n}`,
    (a, b) => a + b,
  ),
);
is<RDD<[string, number]>>()(
  counts.combineByKey(
    () => 1,
    (k) => k + 1,
    (a, b) => a + b,
  ),
);
is<RDD<[string, { sum: number }]>>()(
  counts.combineByKey(
    (sum) => ({ sum }),
    (a, n) => ({ sum: a.sum + n }),
    (a) => a,
  ),
);
is<RDD<[string, [number, number]]>>()(counts.mapValues((n) => [n, 1]));
is<RDD<[string, number]>>()(counts.sortByKey({ keyFunc: (key) => key.length, compare: (a, b) => a - b }));

is<RDD<[string, [number, string]]>>()(counts.join(sc.parallelize([['a', 'x']])));
is<RDD<[string, [number, number | undefined]]>>()(counts.leftOuterJoin(counts));
is<RDD<[string, [number | undefined, number]]>>()(counts.rightOuterJoin(counts));
is<RDD<[string, [number | undefined, number | undefined]]>>()(counts.fullOuterJoin(counts));
is<RDD<[string, [number[], boolean[], number[]]]>>()(counts.cogroup(flags, counts));
is<RDD<[string, [number[], boolean[]]]>>()(counts.cogroup(flags, 4));

is<[string, number][]>()(await counts.top(10, (a, b) => a[1] - b[1]));
is<Map<string, number>>()(await counts.collectAsMap());
is<number[]>()(await counts.lookup('a'));
is<number>()(await counts.values().sum({ signal: AbortSignal.abort() }));
for await (const word of words) is<string>()(word);
is<Broadcast<Set<string>>>()(sc.broadcast(new Set(['a'])));
is<Accumulator<number>>()(sc.accumulator(0));
sc.on('taskEnd', (event) => is<number>()(event.partition));

declare const readonlyPairs: RDD<readonly [string, number]>;
is<RDD<[string, [number, number]]>>()(readonlyPairs.join(counts));
counts satisfies PairRDDFunctions & OrderedRDDFunctions;
words satisfies RDD<string | number>;
({ backend: 'my-backend', environments: { test: { backend: 'sync' } } }) satisfies Config;

const sums = words.map((word) => [word, [1, 0]]);
is<RDD<[string, [number, number]]>>()(sums.reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]]));
is<RDD<[string, [number, number]]>>()(sums.foldByKey([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]]));
const lists = words.map((word) => [word, [word]]);
is<RDD<[string, string[]]>>()(lists.reduceByKey((a, b) => a.concat(b)));
is<RDD<[string, string[]]>>()(lists.foldByKey([], (a, b) => [...a, ...b]));
is<RDD<[string, [string]]>>()(lists.reduceByKey((a, b) => [a[0] + b[0]]));
export const folded = <K, V>(pairs: RDD<[K, V]>, fn: (a: V, b: V) => V): RDD<[K, V]> => pairs.reduceByKey(fn);

is<RDD<[string, number[]]>>()(counts.topByKey(2, (a, b) => b - a, 4));
is<RDD<[string, number[]]>>()(counts.quantilesByKey([0.5]));
is<RDD<[string, number]>>()(counts.statsByKey().mapValues(({ mean }) => mean));
is<RDD<string[]>>()(words.distinctBy((word) => [word, word.length]).batch(2));
is<number[]>()(await counts.values().quantiles([0.5]));

// An empty array takes its type from any of the functions.
is<RDD<[string, number[]]>>()(
  counts.aggregateByKey(
    [] as number[],
    (list, n) => [...list, n],
    (a, b) => a.concat(b),
  ),
);
is<RDD<[string, string[]]>>()(
  counts.aggregateByKey(
    [],
    (list: string[], n) => [...list, `${n}`],
    (a, b) => a.concat(b),
  ),
);
is<RDD<[string, readonly number[]]>>()(
  counts.aggregateByKey(
    [],
    (list: readonly number[], n: number) => [...list, n],
    (a, b) => a.concat(b),
  ),
);
is<RDD<[string, never[]]>>()(
  counts.aggregateByKey(
    [],
    (list, n) => list.concat(JSON.parse(`${n}`)),
    (a, b) => a.concat(b),
  ),
);
export const listed = <K, V>(pairs: RDD<[K, V]>): RDD<[K, V[]]> =>
  pairs.aggregateByKey(
    [] as V[],
    (list, v) => [...list, v],
    (a, b) => a.concat(b),
  );
export const aggregated = <K, V, U>(pairs: RDD<[K, V]>, zero: U, add: (u: U, v: V) => U): RDD<[K, U]> =>
  pairs.aggregateByKey(zero, add, (a) => a);
export const mapped = <T, U>(all: RDD<T>, fn: (record: T) => U): RDD<[U, U]> =>
  all.map(fn).map((u) => [u, u]);
export const tagged: RDD<['a' | 'b', 1]> = words.map(() => ['a', 1]);
declare const anything: RDD<ReturnType<typeof JSON.parse>>;
declare const either: RDD<[string, number] | [string, null]>;
is<RDD<[unknown, unknown[]]>>()(anything.groupByKey());
is<RDD<[string, (number | null)[]]>>()(either.groupByKey());
export const grouped = <P extends [string, number]>(pairs: RDD<P>): RDD<[string, number[]]> =>
  pairs.groupByKey();
