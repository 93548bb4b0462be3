import { samePartitioner } from './placement.js';
import { each, slices, times, within, type Fn, type Pair, type Pairs, type Table } from './table.js';

interface PartitionOptions {
  readonly preservesPartitioning?: boolean;
}

type Many = Fn<Iterable<unknown>>;

export function union(...inputs: Table[]): Table {
  const rest = inputs.filter((input) => input.partitions.length > 0);
  if (rest.length > 0 && rest.every((input) => samePartitioner(input.partitioner, rest[0].partitioner)))
    return within(rest[0], (_, p) => rest.flatMap((input) => input.partitions[p]));
  return { partitions: rest.flatMap((input) => input.partitions) };
}

export function keyBy(input: Table, fn: Fn): Pairs {
  return each(input, (records) => records.map((record): Pair => [fn(record), record]));
}

export function keys(input: Pairs): Table {
  return each(input, (pairs) => pairs.map(([key]) => key));
}

export function values(input: Pairs): Table {
  return each(input, (pairs) => pairs.map(([, value]) => value));
}

function mapPartitionsWithIndex(input: Table, fn: Many, options?: PartitionOptions): Table {
  const apply = options?.preservesPartitioning ? within : each;
  return apply(input, (records, p) => [...fn(p, records.values())]);
}

function repartition(input: Table, n: number): Table {
  const goingTo = (target: number): unknown[] =>
    input.partitions.flatMap((records, p) => records.filter((_, j) => (p + j) % n === target));
  return { partitions: times(n, goingTo) };
}

/** The transformations that look at no key. */
export const narrow = {
  union,
  keyBy,
  keys,
  values,
  mapPartitionsWithIndex,
  repartition,
  cache: (input: Table): Table => input,
  map: (input: Table, fn: Fn): Table => each(input, (records) => records.map((record) => fn(record))),
  flatMap: (input: Table, fn: Many): Table =>
    each(input, (records) => records.flatMap((record) => [...fn(record)])),
  filter: (input: Table, fn: Fn): Table => within(input, (records) => records.filter((record) => fn(record))),
  glom: (input: Table): Table => each(input, (records) => [records]),
  mapValues: (input: Pairs, fn: Fn): Table =>
    within(input, (pairs) => pairs.map(([key, value]) => [key, fn(value)])),

  flatMapValues(input: Pairs, fn: Many): Table {
    return within(input, (pairs) =>
      pairs.flatMap(([key, value]) => Array.from(fn(value), (one) => [key, one])),
    );
  },
  mapPartitions(input: Table, fn: Many, options?: PartitionOptions): Table {
    return mapPartitionsWithIndex(input, (_, records) => fn(records), options);
  },
  cartesian(left: Table, right: Table): Table {
    const product = (xs: readonly unknown[], ys: readonly unknown[]): unknown[] =>
      xs.flatMap((x) => ys.map((y) => [x, y]));
    return { partitions: left.partitions.flatMap((xs) => right.partitions.map((ys) => product(xs, ys))) };
  },
  zip(left: Table, right: Table): Table {
    return each(left, (records, p) => records.map((record, j) => [record, right.partitions[p][j]]));
  },
  zipPartitions(left: Table, right: Table, fn: Many): Table {
    return each(left, (records, p) => [...fn(records.values(), right.partitions[p].values())]);
  },
  zipWithIndex(input: Table): Table {
    let next = 0;
    return each(input, (records) => records.map((record) => [record, next++]));
  },
  zipWithUniqueId(input: Table): Table {
    return each(input, (records, p) => records.map((record, j) => [record, p + j * input.partitions.length]));
  },
  coalesce(input: Table, n: number, shuffle = false): Table {
    if (shuffle) return repartition(input, n);
    return {
      partitions: slices(input.partitions, Math.min(n, input.partitions.length)).map((run) => run.flat()),
    };
  },
};
