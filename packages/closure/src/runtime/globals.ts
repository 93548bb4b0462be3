// Node's own globals, and everything else that a worker has without being sent it.
import { TSRDD } from '../builtin-classes.js';
import type { ModuleRef, ReferenceNode } from '../graph.js';
import { load } from '../wire.js';
import { modules } from './node.js';
import {
  descriptorOf,
  descriptorsOf,
  isBound,
  isIncidental,
  isNative,
  isObject,
  ownValue,
  type Descriptor,
} from './reflect.js';
import { sandbox } from './sandbox.js';

const LOWER_CASE_GLOBALS = new Set(
  `globalThis global undefined eval isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent encodeURI
  encodeURIComponent escape unescape console process performance crypto navigator fetch atob btoa structuredClone
  queueMicrotask setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate localStorage
  sessionStorage`.split(/\s+/),
);

/** Node defines its capitalised globals as hidden, unlike an assignment to `globalThis`. */
export function isStandardGlobal(name: string): boolean {
  if (LOWER_CASE_GLOBALS.has(name)) return true;
  return /^[A-Z]/.test(name) && descriptorOf(globalThis, name)?.enumerable === false;
}

export type Index = WeakMap<WeakKey, ReferenceNode>;

function isIndexable(value: unknown): value is WeakKey {
  return typeof value === 'symbol' ? Symbol.keyFor(value) === undefined : isObject(value);
}

export interface IndexOptions {
  readonly depth: number;
  /** Which getters may be run. Node's load whole subsystems, while compilers export everything through them. */
  readonly getters: (key: string, level: number) => boolean;
}

/** Files `root`, and what is within `depth` properties of it, under the shortest path. */
export function addToIndex(index: Index, module: ModuleRef, root: unknown, options: IndexOptions): void {
  // The list grows while it is walked.
  const found: [value: unknown, path: string[]][] = [[root, []]];
  for (const [value, path] of found) {
    if (!isIndexable(value)) continue;
    if (!index.has(value)) index.set(value, { kind: 'reference', module, path });
    if (path.length === options.depth || (value === root && path.length > 0)) continue;
    if (typeof value === 'symbol' || Array.isArray(value) || ArrayBuffer.isView(value)) continue;
    for (const key of Object.getOwnPropertyNames(value)) {
      if (/^(?:constructor|__proto__)$/.test(key) || isIncidental(value, key)) continue;
      const child = read(value, key, options.getters(key, path.length));
      if (isIndexable(child)) found.push([child, [...path, key]]);
    }
  }
}

function read(owner: object, key: string, runGetter: boolean): unknown {
  try {
    const descriptor = descriptorOf(owner, key);
    return descriptor?.get && runGetter ? descriptor.get.call(owner) : descriptor?.value;
  } catch {
    // An export that is not initialised, or a getter that needs more: nothing can refer to it.
    return undefined;
  }
}

export function globalReference(...path: string[]): ReferenceNode {
  return { kind: 'reference', module: { kind: 'global' }, path };
}

const ours: Index = new WeakMap();
addToIndex(ours, { kind: 'tsrdd' }, TSRDD, { depth: 1, getters: () => false });

/** tsrdd's own exports, wherever it is installed or linked. */
export function tsrddExport(value: object): ReferenceNode | undefined {
  return ours.get(value);
}

/** The language's own globals. Node's are left out: reading one of those can load a whole subsystem. */
export const LANGUAGE =
  `Object Function Array Number Boolean String Symbol BigInt Math JSON Reflect Date RegExp Promise Proxy
  Map Set WeakMap WeakSet WeakRef Error TypeError RangeError SyntaxError ReferenceError EvalError URIError
  AggregateError ArrayBuffer DataView Atomics Intl Uint8Array Int32Array Float32Array Float64Array parseInt parseFloat
  isNaN isFinite encodeURIComponent decodeURIComponent`.split(/\s+/);

/** Finds a global, or a member of one, by the name that it gives itself. Also one of another realm, such as a REPL's. */
export function globalByName(value: object): ReferenceNode | undefined {
  const other = sandbox()?.global;
  return globalIn(globalThis, value) ?? (other && globalIn(other, value));
}

function globalIn(realm: object, value: object): ReferenceNode | undefined {
  const globals = realm as Record<string, Record<string, unknown> | undefined>;
  if (value === realm) return globalReference();
  // Only the engine's own: a polyfill's is a package's.
  const temporal = isNative(globals.Temporal?.Instant) ? globals.Temporal : undefined;
  if (value === temporal) return globalReference('Temporal');
  const member = temporal && Object.getOwnPropertyNames(temporal).find((name) => temporal[name] === value);
  if (member) return globalReference('Temporal', member);
  if (typeof value !== 'function') {
    const owner = OBJECT_GLOBALS.find((name) => globals[name] === value);
    return owner === undefined ? undefined : globalReference(owner);
  }
  const name = ownValue(value, 'name');
  if (typeof name !== 'string') return undefined;
  const own: unknown = isStandardGlobal(name) ? globals[name] : undefined;
  if (own === value) return globalReference(name);
  for (const owner of isNative(value) ? [...LANGUAGE, 'Buffer', 'console'] : ['Buffer']) {
    if (read(globals[owner] ?? {}, name, false) === value) return globalReference(owner, name);
    if (read(globals[owner]?.prototype ?? {}, name, false) === value)
      return globalReference(owner, 'prototype', name);
  }
  const isForeignTwin = !(value instanceof Function) && isNative(own) && isNative(value);
  return isForeignTwin ? globalReference(name) : undefined;
}

const OBJECT_GLOBALS = ['Math', 'JSON', 'Reflect', 'Atomics', 'Intl', 'console', 'process'];

/** How stacks are written is each thread's own affair. */
export const STACKS = /^(?:stackTraceLimit|prepareStackTrace|captureStackTrace)$/;
const natives = new WeakSet<object>();

/** Whether the language's globals hold anything but what the engine gave them. It needs no baseline. */
export function languageIsPatched(): boolean {
  const isOriginal = ({ value, get, enumerable }: Descriptor): boolean => {
    const fn = get ?? value;
    if (typeof fn !== 'function' || natives.has(fn)) return !enumerable || typeof fn === 'function';
    return isNative(fn) && !isBound(fn) && Boolean(natives.add(fn));
  };
  const tops = LANGUAGE.map((name) => Reflect.get(globalThis, name) as { prototype?: object });
  const holders = tops.flatMap((top) => (top?.prototype ? [top, top.prototype] : (top ?? [])));
  const isPatched = (holder: object): boolean =>
    descriptorsOf(holder).some(([key, descriptor]) => !isOriginal(descriptor) && !STACKS.test(String(key)));
  return !tops.every((value) => isOriginal({ value })) || holders.some(isPatched);
}

const builtins: Index = new WeakMap();
let loadListLength = 0;

/** An export of a built-in module that the program has loaded. */
export function builtinExport(value: WeakKey): ReferenceNode | undefined {
  const { moduleLoadList = [] } = process as { moduleLoadList?: string[] };
  for (; loadListLength < moduleLoadList.length; loadListLength++) {
    const name = /^NativeModule ([a-z][\w/]*)$/.exec(moduleLoadList[loadListLength])?.[1];
    if (name === undefined || !modules.isBuiltin(`node:${name}`)) continue;
    addToIndex(builtins, { kind: 'builtin', name }, load(`node:${name}`), {
      depth: name === 'path' || name === 'util' ? 2 : 1,
      getters: (key) => name === 'crypto' && /^(?:webcrypto|subtle|getRandomValues)$/.test(key),
    });
  }
  return builtins.get(value);
}
