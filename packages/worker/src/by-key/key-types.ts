// Samples the types of a join's keys. Keys that differ in type land in different partitions, so the driver compares them.
import { formatOrigin } from '@tsrdd/api/internal';
import type { Block } from '@tsrdd/records';
import type { Scope } from '../task/scope.js';

const SAMPLED_BLOCKS = 8;
export const KEYS_PER_BLOCK = 16;

/** The same inputs, which note in the task's counters what they hold as they are read. */
export function notingKeyTypes(scope: Scope, inputs: readonly Iterable<Block>[]): Iterable<Block>[] {
  const sides = inputs.map(() => new Set<string>());
  (scope.task.counters.keyTypes ??= []).push({ join: formatOrigin(scope.site.origin), sides });
  return inputs.map((input, side) => ({
    *[Symbol.iterator]() {
      let count = 0;
      for (const block of input) {
        if (count++ < SAMPLED_BLOCKS)
          for (const key of block.firstKeys(KEYS_PER_BLOCK)) note(key, sides[side]);
        yield block;
      }
    },
  }));
}

function note(key: unknown, types: Set<string>): void {
  const type = typeOf(key);
  // A missing value is no sign of a type, but the driver tells of a side whose keys are all undefined.
  if (key === undefined || !/\b(?:null|undefined)\b/.test(type)) types.add(type);
}

function typeOf(key: unknown): string {
  if (Array.isArray(key)) return key.length > 4 ? 'array' : `[${key.map(typeOf).join(', ')}]`;
  if (key instanceof Uint8Array) return 'bytes';
  return typeof key !== 'object'
    ? typeof key
    : key === null
      ? 'null'
      : (Object.getPrototypeOf(key)?.constructor?.name ?? 'Object');
}
