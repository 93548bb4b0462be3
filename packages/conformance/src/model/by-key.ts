import { group, index } from './equality.js';
import { keyBy, keys } from './narrow.js';
import { naturalOrder, sorted } from './order.js';
import { choose, hashOver, samePartitioner, shuffle } from './placement.js';
import {
  copy,
  each,
  within,
  type Fn,
  type Pair,
  type Pairs,
  type PartArgument,
  type ModelRdd,
} from './model-rdd.js';

export function foldGroups(pairs: readonly Pair[], start: Fn, add: Fn): Pair[] {
  return group(pairs).map(([key, [first, ...rest]]) => [
    key,
    rest.reduce((total, value) => add(total, value), start(first)),
  ]);
}

export function asKeys(input: ModelRdd): Pairs {
  return each(input, (records) => records.map((record): Pair => [record, null]));
}

const itself: Fn = (value) => value;

function combineByKey(
  input: Pairs,
  start: Fn,
  add: Fn,
  merge: Fn,
  part?: PartArgument,
  { mapSideCombine = true } = {},
): Pairs {
  const partitioner = choose(part, input);
  const fold = (pairs: readonly Pair[]): Pair[] => foldGroups(pairs, start, add);
  if (!mapSideCombine || samePartitioner(input.partitioner, partitioner))
    return within(shuffle(input, partitioner), fold);
  return within(shuffle(each(input, fold), partitioner), (pairs) => foldGroups(pairs, itself, merge));
}

function aggregateByKey(input: Pairs, zero: unknown, add: Fn, merge: Fn, part?: PartArgument): Pairs {
  return combineByKey(input, (value) => add(copy(zero), value), add, merge, part);
}

function groupByKey(input: Pairs, part?: PartArgument): Pairs {
  return within(shuffle(input, choose(part, input)), group);
}

/** Brings equal keys of all inputs into one partition, and hands each partition's sides to `fn`. */
function meet<T>(
  inputs: Pairs[],
  part: PartArgument,
  fn: (...sides: (readonly Pair[])[]) => T[],
): ModelRdd<T> {
  const partitioner = choose(part, ...inputs);
  const sides = inputs.map((input) => shuffle(input, partitioner));
  return { ...each(sides[0], (_, p) => fn(...sides.map((side) => side.partitions[p]))), partitioner };
}

function cogroup(...args: (Pairs | PartArgument)[]): ModelRdd<readonly [unknown, unknown[][]]> {
  const isTable = (argument: Pairs | PartArgument): argument is Pairs =>
    typeof argument === 'object' && 'partitions' in argument;
  const part = args.find((argument): argument is PartArgument => !isTable(argument));
  return meet(args.filter(isTable), part, (...sides) => {
    const lookups = sides.map(index);
    return group(sides.flat()).map(([key]) => [key, lookups.map((valuesOf) => valuesOf(key))] as const);
  });
}

function joiner(
  keepLeft: boolean,
  keepRight: boolean,
): (left: Pairs, right: Pairs, part?: PartArgument) => Pairs {
  return (left, right, part) =>
    meet([left, right], part, (lefts, rights) => {
      const [leftsOf, rightsOf] = [index(lefts), index(rights)];
      const fromLeft = lefts.flatMap(([key, value]) => {
        const matches = keepLeft && rightsOf(key).length === 0 ? [undefined] : rightsOf(key);
        return matches.map((match): Pair => [key, [value, match]]);
      });
      const unmatched = rights.filter(([key]) => keepRight && leftsOf(key).length === 0);
      return [...fromLeft, ...unmatched.map(([key, value]): Pair => [key, [undefined, value]])];
    });
}

function subtractByKey(left: Pairs, right: Pairs, part?: PartArgument): Pairs {
  const partitioner = part ?? left.partitioner ?? hashOver(left.partitions.length);
  if (partitioner === undefined) return { partitions: [] };
  return meet([left, right], partitioner, (lefts, rights) => {
    const rightsOf = index(rights);
    return lefts.filter(([key]) => rightsOf(key).length === 0);
  });
}

/** The transformations that compare keys for equality. */
export const byKey = {
  combineByKey,
  aggregateByKey,
  groupByKey,
  cogroup,
  subtractByKey,
  join: joiner(false, false),
  leftOuterJoin: joiner(true, false),
  rightOuterJoin: joiner(false, true),
  fullOuterJoin: joiner(true, true),
  partitionBy: (input: Pairs, part: PartArgument): Pairs => shuffle(input, choose(part)),
  groupBy: (input: ModelRdd, fn: Fn, part?: PartArgument): Pairs => groupByKey(keyBy(input, fn), part),
  reduceByKey: (input: Pairs, fn: Fn, part?: PartArgument): Pairs =>
    combineByKey(input, itself, fn, fn, part),
  foldByKey: (input: Pairs, zero: unknown, fn: Fn, part?: PartArgument): Pairs =>
    aggregateByKey(input, zero, fn, fn, part),
  subtract: (left: ModelRdd, right: ModelRdd, part?: PartArgument): ModelRdd =>
    keys(subtractByKey(asKeys(left), asKeys(right), part)),

  intersection(left: ModelRdd, right: ModelRdd, part?: PartArgument): ModelRdd {
    return each(cogroup(asKeys(left), asKeys(right), part), (groups) =>
      groups.filter(([, sides]) => sides.every((side) => side.length > 0)).map(([key]) => key),
    );
  },
  flatMapGroups(
    input: Pairs,
    fn: Fn<Iterable<unknown>>,
    part?: PartArgument,
    { sortBy }: { sortBy?: Fn } = {},
  ): ModelRdd {
    const inOrder = (values: unknown[]): unknown[] =>
      sortBy ? sorted(values, (a, b) => naturalOrder(sortBy(a), sortBy(b))) : values;
    return each(groupByKey(input, part), (groups) =>
      groups.flatMap(([key, values]) => [...fn(key, inOrder(values as unknown[]).values())]),
    );
  },
  distinct(input: ModelRdd, part?: PartArgument): ModelRdd {
    if (input.partitioner && (part === undefined || part === input.partitions.length))
      return within(input, (records) =>
        group(records.map((record) => [record, null])).map(([record]) => record),
      );
    return keys(groupByKey(asKeys(input), part));
  },
};
