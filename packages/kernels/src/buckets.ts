// Sorts rows into the buckets of a shuffle.
import { UNPLACED } from './constants.js';
import { anyKernels } from './instance.js';
import type { Keys } from './key-table.js';
import { Region } from './region.js';

/** Rows by their bucket, and in their own order within it. It is valid until this thread makes another. */
export interface BucketOrder {
  /** The numbers of the rows. */
  readonly rows: Int32Array;
  /** How many buckets have any. */
  readonly runCount: number;
  /** Two numbers for each of those: the bucket, and where its rows end. */
  readonly runs: Int32Array;
}

const [ofRows, counts, rows, runs] = [new Region(), new Region(), new Region(), new Region()];

/**
 * The bucket of each key, which is valid until the next call. `bucketOf` is asked for each row in turn, or with
 * `byHash` only for those whose key the kernels cannot hash.
 */
export function placeKeys(
  keys: Keys,
  count: number,
  buckets: number,
  byHash: boolean,
  bucketOf: (row: number) => number,
): Int32Array {
  const { kernels } = anyKernels();
  const { address, ints } = ofRows.reserve(4 * count);
  if (
    !byHash ||
    kernels.placeKeys(keys.bytes.byteOffset, keys.starts.byteOffset, count, buckets, address) > 0
  )
    for (let row = 0; row < count; row++) if (!byHash || ints[row] === UNPLACED) ints[row] = bucketOf(row);
  return ints;
}

/** `placed` is what `placeKeys` gave. */
export function orderByBucket(placed: Int32Array, count: number, buckets: number): BucketOrder {
  const runCount = anyKernels().kernels.orderByBucket(
    placed.byteOffset,
    count,
    buckets,
    counts.reserve(4 * buckets).address,
    rows.reserve(4 * count).address,
    runs.reserve(8 * Math.min(count, buckets)).address,
  );
  return { rows: rows.ints, runCount, runs: runs.ints };
}
