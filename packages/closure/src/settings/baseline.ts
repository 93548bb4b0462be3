// A map of packages as they are when freshly loaded, which is how a worker has them.
import type { PackageFile, Slot } from '../graph.js';
import { builtinExport, globalByName } from '../runtime/globals.js';
import { types } from '../runtime/node.js';
import type { Label } from '../runtime/parts.js';
import {
  constructorOf,
  isBound,
  isNative,
  isObject,
  isRequire,
  ownValue,
  sourceOf,
} from '../runtime/reflect.js';

export interface BaselineNode {
  /** Equal for the same part of two copies. */
  readonly signature: string;
  /** How it was first reached. A module's exports have no holder, and the index of their file as the label. */
  readonly holder: number | undefined;
  readonly label: Label;
  /** Undefined for what belongs to JavaScript or Node, or cannot be looked into. */
  parts?: Map<Label, Slot>;
  /** It cannot be changed in place. */
  locked?: boolean;
  /** The parts that are other numbers or strings in each fresh copy. */
  random?: Set<Label>;
  /** Of an object: only functions that draw random values use it. Of a scope: such variables. */
  drawing?: true | Set<string>;
  /** Of a function: the nodes of its scopes, innermost first. */
  scopes?: number[];
  /** Of a scope: the variables that some function assigns to. */
  assigned?: Set<string>;
  /** Of a scope: it belongs to one function, and nothing in it can change. */
  inert?: boolean;
  /** Of a scope: it belongs to one function, which counts its calls there. */
  counts?: boolean;
  /** Of a scope: the variables that only functions with no parameters assign to, which no setting reaches. */
  derived?: Set<string>;
  /** Of a scope: a harmless function, through which a worker can assign to them. */
  via?: readonly [node: number, depth: number];
  /** Of a `WeakMap`: its entries whose keys are nodes. Empty for a `WeakSet`. */
  weak?: Map<number, Slot>;
}

/** By the path of what holds them: the members of JavaScript's and Node's own objects. */
export type BuiltIns = ReadonlyMap<string, string>;

/** What a walk from the exports finds. */
export interface PackageMap {
  /** The exports of each file. */
  readonly roots: readonly Slot[];
  readonly nodes: readonly BaselineNode[];
  /** The globals that loading them defined, by the names of their keys. */
  readonly globals: ReadonlyMap<string, Slot>;
  /** The functions that loading them added to the language's globals. */
  readonly polyfills: readonly number[];
  /** The modules of Node's that they use, after `node:`. */
  readonly modules: readonly string[];
  /** Functions of native addons, whose state cannot be seen, that are named like setters. */
  readonly addonSetters: readonly string[];
  /** The names of the fields in which they keep random bytes. */
  readonly drawn: ReadonlySet<string>;
  /** The names of the fields to which they assign what a call returns. */
  readonly remade: ReadonlySet<string>;
}

export interface Baseline extends PackageMap {
  readonly files: readonly PackageFile[];
  /** Those of them that load the rest. */
  readonly entries: readonly PackageFile[];
  /** The environment variables that loading them reads. */
  readonly variables: readonly string[];
  /** Loading them draws random values. */
  readonly isRandom: boolean;
  readonly builtIns: BuiltIns;
}

/** The names of what only remembers what a package has done. */
export const CACHE = /cache|memo/i;

export function signatureOf(value: WeakKey): string {
  if (typeof value === 'symbol') return value.toString();
  if (types.isProxy(value)) return 'Proxy';
  if (typeof value === 'function') return sourceOf(value) + (isNative(value) ? String(value.name) : '');
  if (types.isRegExp(value)) return `/${value.source}/${value.flags}`;
  if (types.isDate(value)) return `Date ${Date.prototype.getTime.call(value)}`;
  if (Array.isArray(value)) return 'Array';
  if (types.isModuleNamespaceObject(value)) return 'Module';
  const tag = ownValue(value, Symbol.toStringTag);
  return `${constructorOf(Object.getPrototypeOf(value))?.name} ${typeof tag === 'string' ? tag : ''}`;
}

const TRANSPARENT = /^(?:Object|Array|Map|Set|WeakMap|WeakSet|RegExp|Date|EventEmitter|\w*Error)$/;

/** Whether `value` is JavaScript's or Node's, or an instance whose state is theirs. Any realm's. */
export function belongsToRuntime(value: unknown): boolean {
  if (!isObject(value)) return false;
  if (types.isProxy(value) || value === process.env) return true;
  if (globalByName(value) ?? builtinExport(value)) return true;
  if (typeof value === 'function') return (isNative(value) && !isBound(value)) || isRequire(value);
  const isModule = Object.hasOwn(value, 'exports') && Object.hasOwn(value, 'children');
  if (isModule || Object.hasOwn(value, 'globalThis')) return true;
  const own = constructorOf(value);
  if (own) return belongsToRuntime(own);
  const type = constructorOf(Object.getPrototypeOf(value));
  return type !== undefined && !TRANSPARENT.test(type.name) && belongsToRuntime(type);
}
