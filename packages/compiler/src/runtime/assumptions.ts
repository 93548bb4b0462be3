// Checks, on a worker, what the compiled code takes for granted.
import { originOf } from '@tsrdd/closure/worker';
import type { CaptureRoute } from './compiled.js';

const GLOBALS =
  'Array BigInt Boolean Date Number Object RegExp String isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent encodeURI encodeURIComponent'.split(
    ' ',
  );
const OBJECT_MEMBERS = 12;
const natives = new WeakSet<object>();

function isNative(fn: Function): boolean {
  // A bound function or a proxy has no name in its source.
  if (
    !natives.has(fn) &&
    /^function [^(]+\(\) \{ \[native code] }$/.test(Function.prototype.toString.call(fn))
  )
    natives.add(fn);
  return natives.has(fn);
}

/** Whether the built-ins that compiled code calls, or stands in for, are JavaScript's own. */
export function builtInsAreIntact(): boolean {
  const arrayIterators = Object.getPrototypeOf([].values()) as object;
  const owners = [Array, Date, JSON, Math, Number, Object, String, arrayIterators];
  const prototypes = [Array, Date, Map, Number, Object, RegExp, Set, String].map(
    ({ prototype }) => prototype as object,
  );
  const isIntact = (owner: object): boolean =>
    Reflect.ownKeys(owner).every((key) => {
      const { value, enumerable } = Object.getOwnPropertyDescriptor(owner, key) as {
        value: unknown;
        enumerable: boolean;
      };
      // What a program adds by assignment is enumerable, and compiled code never calls it.
      return typeof value !== 'function' || isNative(value) || enumerable;
    });
  return (
    Reflect.ownKeys(Object.prototype).length === OBJECT_MEMBERS &&
    !('toJSON' in Array.prototype) &&
    GLOBALS.every((name) => isNative(Reflect.get(globalThis, name) as Function)) &&
    [...owners, ...prototypes].every(isIntact)
  );
}

function follow({ via, key }: CaptureRoute, from: object): unknown {
  if (via === 'variable') return originOf(from)!.values[key as number];
  if (via === 'field') return Reflect.get(from, key!);
  if (via === 'step') return from;
  const prototype = Object.getPrototypeOf(from) as object;
  return via === 'class' ? prototype.constructor : prototype;
}

/** This task's copies of the captures, given the function of each step. Undefined if one is not as it was compiled. */
export function findCaptures(
  routes: readonly CaptureRoute[],
  functions: readonly object[],
): unknown[] | undefined {
  const found: unknown[] = [];
  for (const route of routes) {
    const { via, constant, source } = route;
    const from = (via === 'step' ? functions : found)[route.from] as object;
    if (Object(from) !== from || (via === 'variable' && originOf(from) === undefined)) return undefined;
    const value = follow(route, from);
    if (constant !== undefined && !Object.is(value, constant[0])) return undefined;
    if (source !== undefined && originOf(value as object)?.code.text !== source) return undefined;
    found.push(value);
  }
  return found;
}
