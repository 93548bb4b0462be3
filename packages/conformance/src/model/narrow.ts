import { samePartitioner } from './placement.js';
import { each, slices, times, within, type Fn, type Pair, type Pairs, type ModelRdd } from './model-rdd.js';

interface PartitionOptions {
  readonly preservesPartitioning?: boolean;
}

type Many = Fn<Iterable<unknown>>;

export function union(...inputs: ModelRdd[]): ModelRdd {
  const rest = inputs.filter((input) => input.partitions.length > 0);
  if (rest.length > 0 && rest.every((input) => samePartitioner(input.partitioner, rest[0].partitioner)))
    return within(rest[0], (_, p) => rest.flatMap((input) => input.partitions[p]));
  return { partitions: rest.flatMap((input) => input.partitions) };
}

export function keyBy(input: ModelRdd, fn: Fn): Pairs {
  return each(input, (records) => records.map((record): Pair => [fn(record), record]));
}

export function keys(input: Pairs): ModelRdd {
  return each(input, (pairs) => pairs.map(([key]) => key));
}

export function values(input: Pairs): ModelRdd {
  return each(input, (pairs) => pairs.map(([, value]) => value));
}

function mapPartitionsWithIndex(input: ModelRdd, fn: Many, options?: PartitionOptions): ModelRdd {
  const apply = options?.preservesPartitioning ? within : each;
  return apply(input, (records, p) => [...fn(p, records.values())]);
}

function repartition(input: ModelRdd, n: number): ModelRdd {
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
  cache: (input: ModelRdd): ModelRdd => input,
  map: (input: ModelRdd, fn: Fn): ModelRdd => each(input, (records) => records.map((record) => fn(record))),
  flatMap: (input: ModelRdd, fn: Many): ModelRdd =>
    each(input, (records) => records.flatMap((record) => [...fn(record)])),
  filter: (input: ModelRdd, fn: Fn): ModelRdd =>
    within(input, (records) => records.filter((record) => fn(record))),
  glom: (input: ModelRdd): ModelRdd => each(input, (records) => [records]),
  mapValues: (input: Pairs, fn: Fn): ModelRdd =>
    within(input, (pairs) => pairs.map(([key, value]) => [key, fn(value)])),

  flatMapValues(input: Pairs, fn: Many): ModelRdd {
    return within(input, (pairs) =>
      pairs.flatMap(([key, value]) => Array.from(fn(value), (one) => [key, one])),
    );
  },
  mapPartitions(input: ModelRdd, fn: Many, options?: PartitionOptions): ModelRdd {
    return mapPartitionsWithIndex(input, (_, records) => fn(records), options);
  },
  cartesian(left: ModelRdd, right: ModelRdd): ModelRdd {
    const product = (xs: readonly unknown[], ys: readonly unknown[]): unknown[] =>
      xs.flatMap((x) => ys.map((y) => [x, y]));
    return { partitions: left.partitions.flatMap((xs) => right.partitions.map((ys) => product(xs, ys))) };
  },
  zip(left: ModelRdd, right: ModelRdd): ModelRdd {
    return each(left, (records, p) => records.map((record, j) => [record, right.partitions[p][j]]));
  },
  zipPartitions(left: ModelRdd, right: ModelRdd, fn: Many): ModelRdd {
    return each(left, (records, p) => [...fn(records.values(), right.partitions[p].values())]);
  },
  zipWithIndex(input: ModelRdd): ModelRdd {
    let next = 0;
    return each(input, (records) => records.map((record) => [record, next++]));
  },
  zipWithUniqueId(input: ModelRdd): ModelRdd {
    return each(input, (records, p) => records.map((record, j) => [record, p + j * input.partitions.length]));
  },
  coalesce(input: ModelRdd, n: number, shuffle = false): ModelRdd {
    if (shuffle) return repartition(input, n);
    return {
      partitions: slices(input.partitions, Math.min(n, input.partitions.length)).map((run) => run.flat()),
    };
  },
};
