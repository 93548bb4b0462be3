// Jest runs a test in a realm of its own, with its own module loader, while tsrdd runs in Node's.
import { types } from './node.js';
import { ownValue } from './reflect.js';

export interface Sandbox {
  readonly global: typeof globalThis;
  readonly cache: NodeJS.Dict<NodeJS.Module>;
}

/** Set by tsrdd's CommonJS entry, when such a loader requires it. */
const SANDBOX = Symbol.for('tsrdd.sandbox');

export function sandbox(): Sandbox | undefined {
  return Reflect.get(globalThis, SANDBOX) as Sandbox | undefined;
}

const CLASSES =
  `Object Array Map Set Date RegExp Error TypeError RangeError SyntaxError ReferenceError EvalError URIError AggregateError
  Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array
  BigInt64Array BigUint64Array ArrayBuffer DataView`.split(/\s+/);

/** Makes a result pass the program's `instanceof` and strict equality, by changing its prototypes in place. */
export function inProgramsRealm<T>(result: T): T {
  const global = sandbox()?.global;
  if (global === undefined) return result;
  const prototypeIn = (realm: object, name: string): object => Reflect.get(realm, name).prototype;
  const twins = new Map(CLASSES.map((name) => [prototypeIn(globalThis, name), prototypeIn(global, name)]));
  const values = new Set<unknown>([result]);
  const add = (value: unknown): unknown => typeof value === 'object' && values.add(value);
  for (const value of values) {
    if (typeof value !== 'object' || value === null || types.isProxy(value)) continue;
    const twin = twins.get(Object.getPrototypeOf(value));
    if (twin) Reflect.setPrototypeOf(value, twin);
    if (ArrayBuffer.isView(value)) continue;
    if (types.isMap(value) || types.isSet(value))
      value.forEach((item: unknown, key: unknown) => [add(key), add(item)]);
    for (const key of Object.getOwnPropertyNames(value)) add(ownValue(value, key));
  }
  return result;
}
