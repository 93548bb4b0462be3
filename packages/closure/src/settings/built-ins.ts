// What a program has changed in JavaScript's globals and in Node's modules. Only their members are compared, since
// what they keep to themselves belongs to the process.
import type { Change, ReferenceNode } from '../graph.js';
import {
  globalReference,
  isStandardGlobal,
  LANGUAGE,
  languageIsPatched,
  STACKS,
} from '../runtime/globals.js';
import { modules } from '../runtime/node.js';
import { changeOf, nameOfKey } from '../runtime/parts.js';
import {
  descriptorOf,
  hasIdentity,
  isBound,
  isNative,
  isObject,
  ownValue,
  valueAt,
} from '../runtime/reflect.js';
import { load } from '../wire.js';
import { signatureOf, type BuiltIns } from './baseline.js';
import type { Difference } from './comparison.js';

/** They describe the thread or the process that uses them. */
const LEFT_OUT =
  /^(?:_|node:)|^(?:async_hooks|cluster|console|constants|domain|global|globalThis|inspector|module|navigator|perf_hooks|performance|process|punycode|repl|sys|trace_events|v8|wasi|worker_threads|\w+Storage)\b/;
/** Objects of options, which are compared as their module is. */
const OPTIONS: Readonly<Record<string, string[]>> = {
  'node:util': ['inspect.defaultOptions', 'inspect.styles', 'inspect.colors'],
  'node:http': ['globalAgent.options'],
  'node:https': ['globalAgent.options'],
};
/** Settings behind an accessor, or behind the functions `getName` and `setName`. */
const ACCESSED =
  /^(?:defaultMaxListeners|captureRejections|INSPECT_MAX_BYTES|globalAgent|get(?:Default(?:ResultOrder|AutoSelectFamily\w*|HighWaterMark)|Servers))$/;

type Key = string | symbol;

export interface Patch extends Difference {
  /** Where a worker has what holds it. */
  readonly holder: readonly [target: object, ReferenceNode];
  /** What stood there at first. */
  readonly original: unknown;
}

/** Each object that holds members of the built-in `name`, which is a global, or a module after `node:`. */
function holdersOf(name: string): [path: string[], holder: object][] {
  const isModule = name.startsWith('node:');
  const top: unknown = isModule ? load(name) : Reflect.get(globalThis, name);
  const classes = isModule || name === 'Intl' ? Object.getOwnPropertyNames(top) : [];
  const isClass = (key: string): boolean => /^[A-Z]/.test(key) && typeof ownValue(top, key) === 'function';
  return [
    [],
    ['prototype'],
    ...classes.filter(isClass).flatMap((key) => [[key], [key, 'prototype']]),
    ...(OPTIONS[name] ?? []).map((each) => each.split('.')),
  ]
    .map((keys): [string[], object] => [keys, valueAt(top, keys) as object])
    .filter(([, holder]) => isObject(holder));
}

/** A short stand-in that is the same in every process. */
function markOf(value: unknown): string {
  if (!hasIdentity(value)) return String(value);
  const signature = signatureOf(value);
  return `${signature.length} ${signature.slice(0, 40)}${signature.slice(-20)}`;
}

/** Node makes many members when they are first read, so a baseline reads them all. A comparison runs no such getter. */
function membersOf(holder: object, keys: readonly Key[], runsGetters: boolean): Map<Key, unknown> {
  const members = new Map<Key, unknown>();
  for (const key of keys) {
    const found = descriptorOf(holder, key);
    if (!found || STACKS.test(String(key)) || key === 'arguments' || key === 'caller') continue;
    const isSetting = typeof key === 'string' && ACCESSED.test(key) && !Object.hasOwn(holder, 'constructor');
    try {
      if (isSetting && key.startsWith('get')) members.set(key, JSON.stringify(found.value(false)));
      else members.set(key, isSetting || runsGetters ? Reflect.get(holder, key) : (found.get ?? found.value));
    } catch {
      // It needs an instance.
      members.set(key, undefined);
    }
  }
  return members;
}

export function describeBuiltIns(): BuiltIns {
  const globals = Object.getOwnPropertyNames(globalThis).filter((name) => !LEFT_OUT.test(name));
  const nodeModules = modules.builtinModules.filter((name) => !LEFT_OUT.test(name));
  const names = [...globals, ...nodeModules.map((name) => `node:${name}`)];
  // As text, so that a run reads only those that it compares.
  const describe = (holder: object, keys: readonly Key[]): string =>
    JSON.stringify(Array.from(membersOf(holder, keys, true), ([key, it]) => [nameOfKey(key), markOf(it)]));
  const builtIns = new Map([['', describe(globalThis, globals)]]);
  for (const name of names)
    for (const [keys, holder] of holdersOf(name))
      builtIns.set([name, ...keys].join('.'), describe(holder, Reflect.ownKeys(holder)));
  return builtIns;
}

/** The patches of the language's globals, and of the others and the modules that are `named`. */
export function patchesOf(
  builtIns: BuiltIns,
  named: readonly string[],
  isOnDriver: (word: string) => boolean,
): Patch[] {
  const names = [...new Set([...(languageIsPatched() ? LANGUAGE : []), ...named])].filter(
    (name) => !LEFT_OUT.test(name.replace('node:', '')),
  );
  const compare = (
    place: string,
    holder: object,
    keys: readonly Key[],
    reference: ReferenceNode,
  ): Patch[] => {
    if (!builtIns.has(place)) return [];
    const marks = new Map<string, string>(JSON.parse(builtIns.get(place)!));
    return [...membersOf(holder, keys, false)].flatMap(([key, value]): Patch[] => {
      const original = marks.get(nameOfKey(key));
      const isAccessed = typeof key === 'string' && ACCESSED.test(key);
      const isLazy = original !== undefined && !isAccessed && 'get' in descriptorOf(holder, key)!;
      // Node's flags add natives, and change some defaults.
      const isNodes = original === undefined && isNative(value) && !isBound(value);
      if (isLazy || isNodes || markOf(value) === original) return [];
      const setter = isAccessed && key.startsWith('get') ? key.replace('g', 's') : undefined;
      if (setter && !isOnDriver(setter)) return [];
      const change: Change | undefined = isAccessed
        ? typeof value === 'object'
          ? undefined
          : { kind: 'option', target: holder, key, value: setter ? JSON.parse(value as string) : value }
        : changeOf(holder, key);
      const name = `${place ? `${place}.` : ''}${String(setter ?? key)}`;
      return [{ root: name, name, change, value, isCache: false, holder: [holder, reference], original }];
    });
  };
  const replaced = compare('', globalThis, names.filter(isStandardGlobal), globalReference());
  const members = names.flatMap((name) => {
    if (!builtIns.has(name) || replaced.some((patch) => patch.name === name)) return [];
    const found: Patch[] = [];
    for (const [keys, holder] of holdersOf(name)) {
      // What a replacement holds travels with it.
      if (found.some((patch) => patch.name === `${name}.${keys[0]}`)) continue;
      const reference: ReferenceNode = name.startsWith('node:')
        ? { kind: 'reference', module: { kind: 'builtin', name: name.slice('node:'.length) }, path: keys }
        : globalReference(name, ...keys);
      found.push(...compare([name, ...keys].join('.'), holder, Reflect.ownKeys(holder), reference));
    }
    return found;
  });
  // A class may be both a global and a member of a module.
  const keyOf = ({ name }: Patch): string => name.split('.').at(-1)!;
  return [...replaced, ...members].filter(
    (patch, i, all) =>
      all.findIndex((other) => other.holder[0] === patch.holder[0] && keyOf(other) === keyOf(patch)) === i,
  );
}

/** How a worker finds, before it makes the `patches`, what holds one of them, or the function that one replaces. */
export function referenceInPatches(patches: readonly Patch[], value: unknown): ReferenceNode | undefined {
  for (const { holder, original, change } of patches) {
    if (value === holder[0]) return holder[1];
    if (change?.kind !== 'property' || typeof change.key !== 'string') continue;
    if (typeof value === 'function' && markOf(value) === original)
      return { ...holder[1], path: [...holder[1].path, change.key] };
  }
  return undefined;
}
