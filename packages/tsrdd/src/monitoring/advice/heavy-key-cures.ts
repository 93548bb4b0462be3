// What to do about a heavy key. Each example gives the records that its operation gives. Where nothing can, the cure says so.
import type { HeavyKey } from '@tsrdd/driver';
import type { Cure } from './finding.js';

const PLACEHOLDER =
  'If the key only stands for a missing value, such as null or "unknown", check that you meant its records to match.';

const MANY_MATCHES: Cure = {
  remedy:
    'Each of its records on one side is paired with each on the other, so the result itself is that large, and more ' +
    `partitions will not help. One side may have duplicates that you did not expect. ${PLACEHOLDER}`,
};

const FOLD: Cure = {
  remedy:
    'If you only fold each group, as for a sum or a count, use reduceByKey or aggregateByKey, which do most of their work ' +
    'before the shuffle. If you need whole groups, one task has to take this one.',
  example: 'pairs.reduceByKey((a, b) => a + b)',
};

const SORT: Cure = {
  remedy:
    "Add each record's position to its key. Equal keys can then go to several partitions, and the order stays the same. To " +
    'sort in descending order, add -position.',
  example: 'records.zipWithIndex().sortBy(([record, position]) => [keyOf(record), position]).keys()',
};

const QUANTILES: Cure = {
  remedy:
    'Exact quantiles need all the values of a key in one task, so more partitions will not help. Leave it as it is, unless ' +
    'it is too slow and an estimate from a sample of the records would do.',
};

const INTERSECTION: Cure = {
  remedy:
    'Repeats make no difference to an intersection, so drop them first, which is mostly done before the shuffle:',
  example: 'left.distinct().intersection(right.distinct())',
};

const OTHER: Cure = {
  remedy:
    'This operation needs all the records of a key in one task, so more partitions will not help. To make that task ' +
    'lighter, first drop any records and fields that the job does not use.',
};

/** Joins without a shuffle, by looking up the keys of the side that has the heavy key in the other side. */
function lookUp(large: 'left' | 'right', keepsUnmatched: boolean): Cure {
  const [small, pair] = large === 'left' ? ['right', '[value, other]'] : ['left', '[other, value]'];
  return {
    remedy:
      `If the ${small} side fits in memory and the keys are strings or numbers, look them up instead, which needs no ` +
      `shuffle. You get the same records, in another order. ${PLACEHOLDER}`,
    example:
      `const table = sc.broadcast(await ${small}.groupByKey().collectAsMap());\n` +
      `${large}.flatMap(([key, value]) => (table.value.get(key) ?? [${keepsUnmatched ? 'undefined' : ''}]).map((other) => [key, ${pair}]))`,
  };
}

export function cureForHeavyKey(
  { origin, inputs: [left = 0, right = 0] }: HeavyKey,
  multiplies: boolean,
): Cure {
  if (multiplies) return MANY_MATCHES;
  const large = left >= right ? 'left' : 'right';
  switch (origin.operation) {
    case 'join':
      return lookUp(large, false);
    // Looking up would lose the unmatched records of the small side, which any other outer join keeps.
    case `${large}OuterJoin`:
      return lookUp(large, true);
    case 'groupBy':
    case 'groupByKey':
    case 'groupWith':
    case 'cogroup':
    case 'flatMapGroups':
      return FOLD;
    case 'sortBy':
    case 'sortByKey':
      return SORT;
    case 'quantilesByKey':
      return QUANTILES;
    case 'intersection':
      return INTERSECTION;
    default:
      return OTHER;
  }
}
