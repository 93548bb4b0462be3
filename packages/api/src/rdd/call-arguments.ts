// Turns the arguments of `mapAsync` and `mapBatches` into plain data.
import type { CallOptions } from '../calls.js';
import { checkInteger, checkOptions, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { checkPath, fileSystemsFor } from '../file-arguments/checks.js';
import type { Calls, Memo, Retry } from '../plan/calls.js';
import { idOfHandle } from '../plan/handles.js';
import { planOf, ship, shipIfGiven } from '../plan/plumbing.js';
import { MILLISECONDS, parseQuantity } from '../units.js';
import { shipUnary } from './function-arguments.js';

type Options = CallOptions<never>;

const NAMES = ['concurrency', 'limit', 'timeout', 'retry', 'memo', 'rejects'] as const;
const NO_CONTEXT =
  'It gets { signal, attempt, idempotencyKey } only with limit, timeout, retry or memo. For an index, use zipWithIndex.';
/** Node's timers hold no more. */
const LONGEST = 2 ** 31 - 1;

export function callsOf(
  rdd: object,
  origin: Origin,
  fn: unknown,
  options: Options | undefined,
  batchSize?: number,
): Calls {
  const { driver } = planOf(rdd, origin);
  const { concurrency = 16, limit, timeout, retry, memo, rejects } = checkOptions(origin, options, NAMES);
  const hasContext = [batchSize, limit, timeout, retry, memo].some((option) => option !== undefined);
  const id = idOfHandle(driver, origin, 'rateLimit', limit);
  return {
    kind: 'calls',
    batchSize,
    hasContext,
    concurrency: checkInteger(origin, 'concurrency', concurrency, 1),
    limit: limit && { id: id!, perSecond: limit.perSecond, concurrent: limit.concurrent },
    timeout: timeout === undefined ? undefined : checkDuration(origin, 'timeout', timeout, 1),
    retry: retry === undefined ? undefined : retryOf(rdd, origin, retry),
    memo: memo === undefined ? undefined : memoOf(rdd, origin, memo),
    rejects: idOfHandle(driver, origin, 'rejects', rejects),
    fn: hasContext ? ship(rdd, origin, fn) : shipUnary(rdd, origin, fn, undefined, NO_CONTEXT),
  };
}

function checkDuration(origin: Origin, name: string, given: number | string, least: number): number {
  const milliseconds = typeof given === 'string' ? parseQuantity(given, MILLISECONDS) : given;
  if (typeof milliseconds === 'number' && milliseconds >= least && milliseconds <= LONGEST)
    return milliseconds;
  throw invalidArgument(
    origin,
    name,
    `milliseconds, from ${least} up to 24 days, or text such as '3s'`,
    given,
  );
}

function retryOf(rdd: object, origin: Origin, given: NonNullable<Options['retry']>): Retry {
  if (typeof given === 'number')
    return retryOf(rdd, origin, { attempts: checkInteger(origin, 'retry', given, 1) });
  if (typeof given !== 'object' || given === null)
    throw invalidArgument(
      origin,
      'retry',
      'a number of attempts, or { attempts, delay, when, after }',
      given,
    );
  const {
    attempts = 3,
    delay = 100,
    when,
    after,
  } = checkOptions(origin, given, ['attempts', 'delay', 'when', 'after']);
  return {
    attempts: attempts === Infinity ? attempts : checkInteger(origin, 'retry.attempts', attempts, 1),
    delay: checkDuration(origin, 'retry.delay', delay, 0),
    when: shipIfGiven(rdd, origin, when, 'retry.when'),
    after: shipIfGiven(rdd, origin, after, 'retry.after'),
  };
}

function memoOf(rdd: object, origin: Origin, given: NonNullable<Options['memo']>): Memo {
  const { path, key } =
    typeof given === 'object' && given !== null
      ? checkOptions(origin, given, ['path', 'key'])
      : { path: given, key: undefined };
  if (typeof path !== 'string' || path === '')
    throw invalidArgument(origin, 'memo', 'the path of a folder, or { path, key }', given);
  return {
    path: checkPath(origin, path),
    key: shipIfGiven(rdd, origin, key, 'memo.key'),
    fileSystems: fileSystemsFor(planOf(rdd, origin).driver, [path]),
  };
}
