import type { Compare, Partitioner } from '@tsrdd/api';
import { hashKey, rangeIndex } from '@tsrdd/api/internal';
import { comparison, decodeValue, explain } from '@tsrdd/records';
import { checkPartition, type Route } from '@tsrdd/stage';
import type { Scope } from '../task/scope.js';

/** Gives a key its bucket. */
export type Router = (key: unknown) => number;

export function routerOf(route: Route, buckets: number, scope: Scope): Router {
  switch (route.kind) {
    case 'hash':
      return hashRouter(buckets, scope.task.codec.maxDepth);
    case 'roundRobin': {
      let next = scope.partition;
      return () => next++ % buckets;
    }
    case 'range': {
      const { ascending, keyFunc, compare } = route.ordering;
      const bounds = decodeValue<unknown[]>(route.bounds, scope.task.codec.classes);
      const search = searchOf(bounds, compare && scope.copyOf(compare));
      const sortKeyOf = keyFunc && scope.copyOf(keyFunc);
      return (key) => {
        const index = search(sortKeyOf === undefined ? key : sortKeyOf(key));
        return ascending ? index : bounds.length - index;
      };
    }
    case 'custom': {
      const partitioner = scope.copyOf<Partitioner>(route.partitioner);
      return (key) => checkPartition(partitioner.getPartition(key), key, partitioner, buckets);
    }
  }
}

function bucketOfHash(hash: number, buckets: number): number {
  // Division is slow, and counts are often powers of two.
  if ((buckets & (buckets - 1)) === 0) return hash & (buckets - 1);
  const index = (hash % buckets) | 0;
  return index < 0 ? index + buckets : index;
}

function hashRouter(buckets: number, maxDepth: number): Router {
  return (key) => {
    try {
      return bucketOfHash(hashKey(key), buckets);
    } catch (error) {
      throw explain(error, key, 'key', maxDepth);
    }
  };
}

function searchOf(bounds: readonly unknown[], compare: Compare<unknown> | undefined): Router {
  const compareKeys = comparison(compare);
  const general: Router = (key) => rangeIndex(bounds, key, compareKeys);
  if (compare !== undefined || !bounds.every((bound) => typeof bound === 'string')) return general;
  // Most strings differ from a bound in their first characters, and numbers compare far more quickly.
  const prefixes = Float64Array.from(bounds, prefixOf);
  return (key) => {
    if (typeof key !== 'string') return general(key);
    const prefix = prefixOf(key);
    let low = 0;
    for (let high = prefixes.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (prefix > prefixes[middle] || (prefix === prefixes[middle] && key > bounds[middle]))
        low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

function prefixOf(text: string): number {
  let prefix = 0;
  for (let i = 0; i < 3; i++) prefix = prefix * 0x10000 + (i < text.length ? text.charCodeAt(i) : 0);
  return prefix;
}
