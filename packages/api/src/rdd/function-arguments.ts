// Functions of the wrong shape would run, and give a wrong answer. Their parameter count gives them away.
import { checkOptions, invalidArgument } from '../checks.js';
import { describe } from '../describe.js';
import { TsrddError } from '../errors.js';
import type { Origin } from '../events.js';
import { idOfHandle, isHandle } from '../plan/handles.js';
import type { Shipped } from '../plan/operations.js';
import { planOf, ship, shipIfGiven } from '../plan/plumbing.js';
import type { RejectOptions } from '../rejects.js';

const NO_INDEX = 'There is no index, as there is for arrays: use zipWithIndex.';

/**
 * Ships a function that is called with one argument. Only an unnamed arrow is suspected of wanting two, since
 * the likes of `basename` have an optional second parameter.
 */
export function shipUnary(
  rdd: object,
  origin: Origin,
  fn: unknown,
  name?: string,
  advice = NO_INDEX,
): Shipped {
  const shipped = ship(rdd, origin, fn, name);
  if (typeof fn === 'function' && fn.length > 1 && fn.name === '' && !Object.hasOwn(fn, 'prototype')) {
    planOf(rdd, origin).driver.warnOnce(
      `${origin.operation} at ${origin.callSite} passes one argument to a function that takes ${fn.length}. ${advice}`,
    );
  }
  return shipped;
}

/** Refuses a key function, which TypeScript would accept in place of a comparison. */
export function shipCompare(rdd: object, origin: Origin, compare: unknown): Shipped | undefined {
  if (typeof compare === 'function' && compare.length === 1) {
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `${origin.operation}: compare must take two arguments, as in (a, b) => a.size - b.size, but it takes one.`,
      origin,
    );
  }
  return shipIfGiven(rdd, origin, compare, 'compare');
}

/**
 * The `rejects` of a step's last argument. Released programs may pass anything there, such as the `thisArg` of an
 * array's method, so only an object that holds a handle or names the option is taken for options.
 */
export function rejectsIn(rdd: object, origin: Origin, given: unknown): { rejects?: number } {
  const { driver } = planOf(rdd, origin);
  const isObject = typeof given === 'object' && given !== null;
  if (isHandle(given)) throw invalidArgument(origin, 'options', 'an object such as { rejects: bad }', given);
  if (isObject && ('rejects' in given || Object.values(given).some(isHandle))) {
    const { rejects } = checkOptions<RejectOptions>(origin, given, ['rejects']);
    return { rejects: idOfHandle(driver, origin, 'rejects', rejects) };
  }
  if (given !== undefined && !(isObject && Object.keys(given).length === 0))
    driver.warnOnce(
      `${origin.operation} at ${origin.callSite} ignores its last argument, ${describe(given, 1)}. Its one option is rejects.`,
    );
  return {};
}
