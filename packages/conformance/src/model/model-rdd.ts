// The model is written from the contract and docs/placement.md alone, for clarity and not for speed. From the
// api it takes only the partitioner classes, as labels: it has its own hash, equality and order.
import type { Partitioner } from '@tsrdd/api';

/** The model's RDD: every record, computed at once. */
export interface ModelRdd<T = unknown> {
  readonly partitions: readonly (readonly T[])[];
  readonly partitioner?: Partitioner;
}

export type Pair = readonly [key: unknown, value: unknown];
export type Pairs = ModelRdd<Pair>;
export type Fn<R = unknown> = (...args: unknown[]) => R;
export type PartArgument = number | Partitioner | undefined;

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** Cuts `items` into `n` runs of neighbours. */
export function slices<T>(items: readonly T[], n: number): T[][] {
  const edge = (i: number): number => Math.floor((i * items.length) / n);
  return times(n, (i) => items.slice(edge(i), edge(i + 1)));
}

export function recordsOf<T>(table: ModelRdd<T>): T[] {
  return table.partitions.flat();
}

/** Transforms each partition, and drops the partitioner. */
export function each<T, U>(
  table: ModelRdd<T>,
  fn: (records: readonly T[], index: number) => U[],
): ModelRdd<U> {
  return { partitions: table.partitions.map((records, index) => fn(records, index)) };
}

/** Transforms each partition, and keeps the partitioner. */
export function within<T, U>(
  table: ModelRdd<T>,
  fn: (records: readonly T[], index: number) => U[],
): ModelRdd<U> {
  return { ...each(table, fn), partitioner: table.partitioner };
}

/** A deep copy, in which instances keep their class. Values that tests never mutate are shared. */
export function copy<T>(value: T): T;
export function copy(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copy);
  if (value instanceof Map) return new Map(copy([...value]));
  if (value instanceof Set) return new Set(copy([...value]));
  if (value instanceof Date) return new Date(value);
  if (ArrayBuffer.isView(value) || [RegExp, Error].some((kind) => value instanceof kind)) return value;
  const fields: Record<string, unknown> = { ...value };
  for (const name of Object.keys(fields)) fields[name] = copy(fields[name]);
  return Object.setPrototypeOf(fields, Object.getPrototypeOf(value) as object | null);
}
