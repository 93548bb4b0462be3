import type { RateLimit, RateLimitOptions } from '../calls.js';
import { checkFunction, checkInteger, checkNumber, checkOptions, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { checkText } from '../files/option-checks.js';
import { INSPECT } from '../markers.js';
import { originOf } from '../origin.js';
import type { Driver } from '../plan/driver.js';
import { bindHandle } from '../plan/handles.js';
import { makeNode } from '../plan/plumbing.js';
import { RDD } from '../rdd/rdd.js';
import type { Reject, RejectCounter, RejectsOptions } from '../rejects.js';
import type { Accumulator } from '../types.js';

export interface AccumulatorOptions {
  /** What the live page and the report call it. */
  readonly name?: string;
}

/** `second` is the merge function or, where that is left out, the options. */
export function makeAccumulator<T>(
  driver: Driver,
  origin: Origin,
  zero: T,
  second: ((a: T, b: T) => T) | AccumulatorOptions | undefined,
  third: AccumulatorOptions | undefined,
): Accumulator<T> {
  const skipsMerge = typeof second === 'object' && second !== null && third === undefined;
  const merge = skipsMerge ? undefined : (second as ((a: T, b: T) => T) | undefined);
  const { name } = checkOptions(origin, skipsMerge ? second : third, ['name']);
  if (name !== undefined) checkText(origin, 'name', name);
  const adds = merge === undefined && (typeof zero === 'number' || typeof zero === 'bigint');
  if (merge === undefined && !adds)
    throw invalidArgument(
      origin,
      'merge',
      'a function that combines two totals, since only numbers and bigints add up without one',
      merge,
    );
  return driver.accumulator(zero, adds ? undefined : checkFunction(origin, 'merge', merge), origin, name);
}

/** Collects the records that fail in the steps which are given it. */
export interface Rejects extends RejectCounter {
  /** Those so far, by step, then partition, then record. Reading them calls no function again. */
  readonly records: RDD<Reject>;
}

export function makeRejects(driver: Driver, origin: Origin, options: RejectsOptions | undefined): Rejects {
  const { maxRatio, maxCount, name } = checkOptions(origin, options, ['maxRatio', 'maxCount', 'name']);
  if (maxRatio !== undefined) checkNumber(origin, 'maxRatio', maxRatio, 0, 1);
  if (maxCount !== undefined) checkInteger(origin, 'maxCount', maxCount, 0);
  if (name !== undefined) checkText(origin, 'name', name);
  const id = driver.addRejects({ maxRatio, maxCount, name }, origin);
  const handle = {
    get count(): number {
      return driver.countRejects(id);
    },
    get records(): RDD<Reject> {
      return new RDD({ driver, node: makeNode(driver, originOf('records'), { kind: 'rejects', id }, []) });
    },
    [INSPECT]: (): object => ({ count: handle.count }),
  };
  return bindHandle(handle, driver, 'rejects', id);
}

export function makeRateLimit(driver: Driver, origin: Origin, options: RateLimitOptions): RateLimit {
  const { perSecond, concurrent } = checkOptions(origin, options, ['perSecond', 'concurrent']);
  if (perSecond === undefined && concurrent === undefined)
    throw invalidArgument(origin, 'options', 'an object with perSecond, concurrent or both', options);
  if (perSecond !== undefined && !(Number.isFinite(perSecond) && perSecond > 0))
    throw invalidArgument(origin, 'perSecond', 'a number above 0', perSecond);
  if (concurrent !== undefined) checkInteger(origin, 'concurrent', concurrent, 1);
  return bindHandle({ perSecond, concurrent }, driver, 'rateLimit', driver.nextId());
}
