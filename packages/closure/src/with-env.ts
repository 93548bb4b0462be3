import { TsrddError } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';

/**
 * Gives a function an explicit environment, which it receives as its first argument. Such a function ships
 * without the inspector, so it also works under Node's permission model.
 *
 * @example
 * const factor = 3;
 * await sc.parallelize([1, 2]).map(withEnv({ factor }, (env, n: number) => n * env.factor)).collect(); // => [3, 6]
 */
export function withEnv<E, A extends unknown[], R>(env: E, fn: (env: E, ...args: A) => R): (...args: A) => R {
  if (typeof fn !== 'function') {
    throw new TsrddError('INVALID_ARGUMENT', `withEnv: fn must be a function, not ${describe(fn)}.`);
  }
  const bound = fn.bind(undefined, env);
  explicitBindings.set(bound, { target: fn, receiver: undefined, args: [env] });
  return bound;
}

export interface Binding {
  readonly target: Function;
  readonly receiver: unknown;
  readonly args: readonly unknown[];
}

export const explicitBindings = new WeakMap<Function, Binding>();
