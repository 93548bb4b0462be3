import { HashPartitioner, Partitioner, RangePartitioner } from '@tsrdd/api';
import { identity } from './equality.js';
import { hash } from './hash.js';
import { naturalOrder, type Order } from './order.js';
import { recordsOf, times, type Pair, type Pairs, type PartArgument, type ModelRdd } from './model-rdd.js';

export function rangeOf(key: unknown, bounds: readonly unknown[], order: Order, ascending: boolean): number {
  const below = bounds.filter((bound) => order(bound, key) < 0).length;
  return ascending ? below : bounds.length - below;
}

export function placeOf(partitioner: Partitioner, key: unknown): number {
  if (partitioner instanceof RangePartitioner)
    return rangeOf(key, partitioner.bounds, naturalOrder, partitioner.ascending);
  if (Object.getPrototypeOf(partitioner) !== HashPartitioner.prototype) return partitioner.getPartition(key);
  const n = BigInt(partitioner.numPartitions);
  return Number(((hash(key) % n) + n) % n);
}

export function samePartitioner(a: Partitioner | undefined, b: Partitioner | undefined): boolean {
  if (!a || !b) return false;
  return a.equals === Partitioner.prototype.equals ? identity(a) === identity(b) : a.equals(b);
}

/** Nothing, for a count of 0. */
export function hashOver(count: number): Partitioner | undefined {
  return count === 0 ? undefined : new HashPartitioner(count);
}

/** The partitioner that a shuffle of `inputs` uses. */
export function choose(part: PartArgument, ...inputs: ModelRdd[]): Partitioner | undefined {
  if (part !== undefined) return typeof part === 'number' ? hashOver(part) : part;
  const widest = Math.max(...inputs.map((input) => input.partitions.length));
  let candidate: Partitioner | undefined;
  for (const { partitioner } of inputs)
    if (partitioner && partitioner.numPartitions > (candidate?.numPartitions ?? 0)) candidate = partitioner;
  return candidate && widest < 10 * candidate.numPartitions ? candidate : hashOver(widest);
}

/** Deals records into `n` partitions, in each of which they keep their order. */
export function deal<T>(records: readonly T[], n: number, place: (record: T) => number): T[][] {
  const partitions = times(n, (): T[] => []);
  for (const record of records) partitions[place(record)].push(record);
  return partitions;
}

export function shuffle(input: Pairs, partitioner: Partitioner | undefined): Pairs {
  if (!partitioner) return { partitions: [] };
  if (samePartitioner(input.partitioner, partitioner)) return input;
  const place = ([key]: Pair): number => placeOf(partitioner, key);
  return { partitions: deal(recordsOf(input), partitioner.numPartitions, place), partitioner };
}
