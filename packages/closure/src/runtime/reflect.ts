// Looks at the program's values without running any of its code.
import { types, vm } from './node.js';

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null);
}

export function hasIdentity(value: unknown): value is WeakKey {
  return isObject(value) || typeof value === 'symbol';
}

/** A property descriptor whose accessors are values to look at, not methods to call. */
export type Descriptor = Omit<PropertyDescriptor, 'get' | 'set'> & {
  get?: () => unknown;
  set?: (value: unknown) => void;
};

export const descriptorOf: (owner: unknown, key: PropertyKey) => Descriptor | undefined =
  Object.getOwnPropertyDescriptor;

export function descriptorsOf(owner: object): [key: string | symbol, descriptor: Descriptor][] {
  return Reflect.ownKeys(owner).map((key) => [key, descriptorOf(owner, key)!]);
}

/** Undefined for an accessor, and if `owner` is a primitive. */
export function ownValue(owner: unknown, key: PropertyKey): unknown {
  return isObject(owner) ? descriptorOf(owner, key)?.value : undefined;
}

/** Unlike the rest here, it runs getters. */
export function valueAt(root: unknown, keys: readonly string[]): unknown {
  return keys.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], root);
}

/** `value` and its prototypes, up to the first Proxy. Empty for a primitive. */
export function chainOf(value: unknown): object[] {
  return isObject(value) && !types.isProxy(value) ? [value, ...chainOf(Object.getPrototypeOf(value))] : [];
}

/** The function whose `prototype` this is, if it says so. */
export function constructorOf(prototype: unknown): Function | undefined {
  const found = ownValue(prototype, 'constructor');
  return typeof found === 'function' && found.prototype === prototype ? found : undefined;
}

let pristine: Function | undefined;

/** core-js replaces `toString` with a function, which has a `prototype`, that shows its polyfills as native. */
export function sourceOf(fn: Function): string {
  const show = Reflect.get(Function.prototype, 'toString') as Function;
  if (!Object.hasOwn(show, 'prototype')) return show.call(fn);
  return (pristine ??= vm.runInNewContext('Function.prototype.toString') as Function).call(fn);
}

export function isNative(value: unknown): boolean {
  return typeof value === 'function' && /\{\s*\[native code\]\s*\}$/.test(sourceOf(value).slice(-40));
}

export function isBound(value: unknown): boolean {
  return (
    typeof value === 'function' && String(ownValue(value, 'name')).startsWith('bound ') && isNative(value)
  );
}

/** Whether it is a class whose own source uses `#private` members. */
export function usesPrivates(type: Function): boolean {
  return /^class\b[^]*\.#/.test(sourceOf(type));
}

export function isRequire(value: unknown): boolean {
  if (typeof value !== 'function' || types.isProxy(value)) return false;
  return Object.hasOwn(value, 'resolve') && Object.hasOwn(value, 'cache');
}

/** A property that the engine keeps, and that says nothing of the value's state. */
export function isIncidental(holder: object, key: string | symbol): boolean {
  if (typeof holder === 'function') return key === 'arguments' || key === 'caller';
  return key === 'lastIndex' ? types.isRegExp(holder) : key === 'stack' && types.isNativeError(holder);
}
