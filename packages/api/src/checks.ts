import { describe } from './describe.js';
import { TsrddError } from './errors.js';
import type { Origin } from './events.js';

/** The error for a bad argument: "take: n must be a whole number, but got -1." */
export function invalidArgument(
  origin: Origin | string,
  name: string,
  expected: string,
  got: unknown,
): TsrddError {
  const details = typeof origin === 'string' ? { operation: origin } : origin;
  const message = `${details.operation}: ${name} must be ${expected}, but got ${describe(got)}.`;
  return new TsrddError('INVALID_ARGUMENT', message, details);
}

export function checkInteger(origin: Origin | string, name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw invalidArgument(origin, name, `a whole number of at least ${least}`, value);
}

/** Far above real use, and low enough that a mistaken count is refused before it exhausts memory. */
const MAX_PARTITIONS = 1_000_000;

export function checkPartitionCount(origin: Origin | string, count: number): number {
  if (Number.isInteger(count) && count >= 1 && count <= MAX_PARTITIONS) return count;
  throw invalidArgument(origin, 'the partition count', `a whole number from 1 to ${MAX_PARTITIONS}`, count);
}

export function checkNumber(
  origin: Origin,
  name: string,
  value: number,
  least: number,
  most = Infinity,
): number {
  if (Number.isFinite(value) && value >= least && value <= most) return value;
  const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
  throw invalidArgument(origin, name, `a number ${range}`, value);
}

export function checkBoolean(origin: Origin | string, name: string, value: boolean): boolean {
  if (typeof value === 'boolean') return value;
  throw invalidArgument(origin, name, 'true or false', value);
}

export function checkFunction<F>(origin: Origin, name: string, value: F): F {
  if (typeof value === 'function') return value;
  throw invalidArgument(origin, name, 'a function', value);
}

/** Refuses misspelt options, which would otherwise be ignored. */
export function checkOptions<O extends object>(
  origin: Origin | string,
  options: O | undefined,
  known: readonly (keyof O & string)[],
): Partial<O> {
  if (options === undefined) return {};
  if (typeof options !== 'object' || options === null)
    throw invalidArgument(origin, 'options', 'an object', options);
  const unknown = Object.keys(options).find((name) => !(known as readonly string[]).includes(name));
  if (unknown === undefined) return options;
  throw invalidArgument(origin, 'an option', `one of ${known.join(', ')}`, unknown);
}

const DEFAULT_SEED = 0;

export function checkSeed(origin: Origin, seed: number = DEFAULT_SEED): number {
  if (Number.isSafeInteger(seed)) return seed;
  throw invalidArgument(origin, 'seed', 'a whole number', seed);
}

/** Turns a relative standard deviation into the HyperLogLog precision that achieves it, as Spark does. */
export function precisionFor(origin: Origin, relativeSD: number): number {
  checkNumber(origin, 'relativeSD', relativeSD, 0.0002, 1);
  return Math.max(4, Math.ceil(2 * Math.log2(1.054 / relativeSD)));
}
