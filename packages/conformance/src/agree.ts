import type { Context, RDD } from '@tsrdd/api';
import { same } from './expect.js';
import { modelContext } from './model/context.js';

/** Checks that `program` gives the same on `sc` as on the model. */
export async function agrees(sc: Context, program: (sc: Context) => Promise<unknown>): Promise<void> {
  same(await program(sc), await program(modelContext()));
}

/** Checks that the RDD that `build` makes has the model's partitions and partitioner. Returns its records. */
export async function matchesModel<T>(sc: Context, build: (sc: Context) => RDD<T>): Promise<T[]> {
  const [actual, expected] = [build(sc), build(modelContext())];
  const partitions = await partitionsOf(actual);
  same(partitions, await expected.glom().collect());
  same(await actual.getPartitioner(), await expected.getPartitioner());
  return partitions.flat();
}

/** As `glom`, but a partition may be larger than one record may. */
async function partitionsOf<T>(rdd: RDD<T>): Promise<T[][]> {
  const partitions = Array.from({ length: await rdd.getNumPartitions() }, (): T[] => []);
  const placed = rdd.mapPartitionsWithIndex((index, records) =>
    Array.from(records, (record) => ({ index, record })),
  );
  for (const { index, record } of await placed.collect()) partitions[index].push(record);
  return partitions;
}
