import { checkNumber, checkPartitionCount, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { Partitioner } from '../partitioner.js';
import type { Timed } from '../plan/actions.js';
import type { PartArgument } from '../plan/operations.js';
import { act, planOf, splitOptions } from '../plan/plumbing.js';
import type { JobOptions, PartialResult } from '../types.js';
import type { RDD } from './rdd.js';

/** What the pair methods are called on. The text is there for TypeScript's error, when the records are not pairs. */
export type Pairs<K, V> = RDD<readonly [K, V] | 'Make [key, value] pairs first, with keyBy or map'>;

/** As `Pairs`, for the methods that need numbers. */
export type NumberPairs<K> = RDD<
  | readonly [K, number]
  | 'Make [key, number] pairs first. The values must be numbers: convert text, or give csvFile types'
>;

/** Stands for the elements of a zero value of `[]`, so that TypeScript's error says what is missing. */
export type Untyped = 'Give the empty array a type, as in [] as number[]';
/** The result of a fold from `[]`, which has no type if its functions give it none. */
export type FromEmpty<U> = Untyped[] extends U ? (U extends Untyped[] ? never[] : U) : U;

/** A partition count, or a partitioner for keys of type `K`. */
export type Partitioning<K> = number | Partitioner<K>;

export function partOf(rdd: object, origin: Origin, part: Partitioning<never> | undefined): PartArgument {
  if (part === undefined) return undefined;
  if (typeof part === 'number') return checkPartitionCount(origin, part);
  if (!(part instanceof Partitioner))
    throw invalidArgument(origin, 'part', 'a partition count or an instance of a Partitioner', part);
  if (typeof part.getPartition !== 'function')
    throw invalidArgument(origin, 'part', 'a Partitioner with a getPartition method', part);
  checkPartitionCount(origin, part.numPartitions);
  return planOf(rdd, origin).driver.ship(part, origin);
}

export function requiredPartOf(rdd: object, origin: Origin, part: Partitioning<never>): PartArgument {
  return partOf(rdd, origin, part ?? null);
}

export function checkProbabilities(origin: Origin, probabilities: readonly number[]): number[] {
  if (!Array.isArray(probabilities))
    throw invalidArgument(origin, 'probabilities', 'an array, such as [0.5, 0.99]', probabilities);
  return Array.from(probabilities, (p: number) => checkNumber(origin, 'each probability', p, 0, 1));
}

/** The arguments of a timed approximation. */
export type TimedArguments = [timeoutMs: number, confidence?: number | JobOptions, options?: JobOptions];

export function approximate<R>(
  rdd: object,
  origin: Origin,
  kind: 'countApprox' | 'countByKeyApprox' | 'sumApprox' | 'meanApprox',
  [timeoutMs, confidenceOrOptions, last]: TimedArguments,
): Promise<PartialResult<R>> {
  const [confidence = 0.95, options] = splitOptions<number>(confidenceOrOptions, last);
  const timed: Timed = {
    timeoutMs: timeoutMs === Infinity ? timeoutMs : checkNumber(origin, 'timeoutMs', timeoutMs, 0),
    confidence: checkNumber(origin, 'confidence', confidence, 0, 1),
  };
  return act(rdd, origin, { kind, ...timed }, options);
}
