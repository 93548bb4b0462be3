// Compiled, never run: what must not compile.
import { createContext, type Context, type Partitioner, type RDD } from 'tsrdd';

declare const sc: Context;
declare const words: RDD<string>;
declare const lists: RDD<number[]>;
declare const triples: RDD<[string, number, number]>;
declare const byName: RDD<[string, number]>;
declare const byId: RDD<[number, number]>;
declare const byNameAndId: RDD<[[string, number], number]>;
declare const byIdAndName: RDD<[[number, string], number]>;
declare const placesNumbers: Partitioner<number>;

// Pair methods need pairs.
// @ts-expect-error
words.reduceByKey((a) => a);
// @ts-expect-error
words.groupByKey();
// @ts-expect-error
words.sortByKey();
// @ts-expect-error
await words.collectAsMap();
// @ts-expect-error
lists.keys();
// @ts-expect-error
triples.mapValues((value) => value);
// @ts-expect-error
byName.join(words);

// Keys must be of one type.
// @ts-expect-error
byName.join(byId);
// @ts-expect-error
byName.leftOuterJoin(byId);
// @ts-expect-error
byName.rightOuterJoin(byId);
// @ts-expect-error
byName.fullOuterJoin(byId);
// @ts-expect-error
byName.subtractByKey(byId);
// @ts-expect-error
byName.cogroup(byName, byId);
// @ts-expect-error
byNameAndId.join(byIdAndName);
// @ts-expect-error
await byName.lookup(1);
// @ts-expect-error
byName.filterByRange(1, 2);
// @ts-expect-error
byName.partitionBy(placesNumbers);

// Values keep their type.
// @ts-expect-error
byName.reduceByKey((a, b) => `${a}${b}`);
// @ts-expect-error
byName.foldByKey('', (a) => a);
// @ts-expect-error
await words.sum();
// @ts-expect-error
byName.leftOuterJoin(byName).mapValues(([a, b]) => a + b);
// @ts-expect-error
words.flatMap((word) => word.length);
// @ts-expect-error
sc.accumulator([0]);

// Options and events are checked by name.
// @ts-expect-error
await createContext({ wrokers: 2 });
// @ts-expect-error
await createContext({ workers: '2' });
// @ts-expect-error
sc.on('taskEnded', () => {});
