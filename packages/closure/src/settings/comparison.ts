// Walks the driver's copy of some packages beside their baseline, and lists what would make the one into the other.
import type { Change, ReferenceNode } from '../graph.js';
import { inspector } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { itemsOf, nameOfKey, partsOf, scopesOf, type Label, type Variables } from '../runtime/parts.js';
import { CACHE, isHosts, signatureOf, type Baseline, type BaselineNode, type Part } from './baseline.js';

export interface Difference {
  /** The root folder of the package. */
  readonly root: string;
  /** For messages: the variable or field that differs. */
  readonly name: string;
  /** Undefined if a worker has no way to make it. */
  readonly change: Change | undefined;
  /** By the look of it, it only remembers what the package has done. */
  readonly isCache: boolean;
  /** A fresh copy has another value in its place, rather than nothing. */
  readonly replaces: boolean;
}

/** Scopes that nothing assigns to, which need reading only once. */
export type ScopeCache = WeakMap<Function, Variables[]>;

export class Comparison {
  readonly differences: Difference[] = [];
  /** The root folders of the packages whose random state was left out of `differences`. */
  readonly random = new Set<string>();
  readonly #isNamed: (field: string) => boolean;
  readonly #baseline: Baseline;
  readonly #nodes: readonly BaselineNode[];
  readonly #scopeCache: ScopeCache;
  /** The pairing is one to one. Whichever pairs it picks, the changes make the copies alike. */
  readonly #nodeOf = new Map<unknown, number>();
  readonly #valueOf = new Map<number, WeakKey>();
  readonly #queue: number[] = [];
  /** Assigned variables wait, so that an object which one now points to is first paired where it belongs. */
  readonly #variables: (() => void)[] = [];
  #unpaired: Map<string, number | undefined> | undefined;

  /** `isNamed` says whether the program's source has the name of a field, and so may have set it. */
  constructor(
    baseline: Baseline,
    exports: readonly unknown[],
    scopeCache: ScopeCache,
    isNamed: (field: string) => boolean,
  ) {
    this.#isNamed = isNamed;
    this.#baseline = baseline;
    this.#nodes = baseline.nodes;
    this.#scopeCache = scopeCache;
    exports.forEach((value, index) => this.#matches(value, baseline.roots[index]));
    this.#drain();
    this.#compareGlobals();
    for (const [index, value] of this.#valueOf)
      if (this.#nodes[index].weak) this.#compareWeakMap(index, value);
    this.#drain();
  }

  /** How a worker finds its own counterpart of `value`, if it has one. */
  referenceTo(value: unknown): ReferenceNode | undefined {
    const index = this.#nodeOf.get(value) ?? this.#displaced(value);
    if (index === undefined) return undefined;
    const [first, ...path] = this.#pathTo(index);
    if (path.some((label) => label[0] === '{')) return undefined;
    return first[0] === '.'
      ? { kind: 'reference', module: { kind: 'global' }, path: [first, ...path], byLabels: true }
      : { kind: 'reference', module: this.#baseline.files[Number(first)], path, byLabels: true };
  }

  /** A function that a plugin has wrapped is no longer where the baseline has it. Its source tells which it is. */
  #displaced(value: unknown): number | undefined {
    if (typeof value !== 'function') return undefined;
    if (!this.#unpaired) {
      const unique = (this.#unpaired = new Map<string, number | undefined>());
      this.#nodes.forEach(({ signature, scopes }, index) => {
        if (scopes)
          unique.set(signature, unique.has(signature) || this.#valueOf.has(index) ? undefined : index);
      });
    }
    const index = this.#unpaired.get(signatureOf(value));
    if (index === undefined) return undefined;
    // Another closure with that source would have variables of its own.
    const scopes = scopesOf(inspector()!.internals(value).scopes);
    const isSame = this.#nodes[index].scopes!.every((scope, depth) => {
      const known = this.#valueOf.get(scope);
      const parts = known && scopes[depth] && partsOf(scopes[depth]);
      return (
        parts && [...partsOf(known as object)].every(([label, part]) => Object.is(parts.get(label), part))
      );
    });
    return isSame ? index : undefined;
  }

  #pathTo(index: number): Label[] {
    const path: Label[] = [];
    for (let at: number | undefined = index; at !== undefined; at = this.#nodes[at].holder)
      path.push(this.#nodes[at].label);
    return path.reverse();
  }

  #drain(): void {
    while (this.#queue.length > 0 || this.#variables.length > 0) {
      for (const index of this.#queue.splice(0)) this.#compare(index);
      if (this.#queue.length === 0) this.#variables.shift()?.();
    }
  }

  /** Whether `value` can stand for `part`. If they are newly paired, their insides are compared later. */
  #matches(value: unknown, part: Part): boolean {
    if (typeof part !== 'object' || part === null) return Object.is(value, part);
    if (Object(value) !== value && typeof value !== 'symbol') return false;
    const [index] = part;
    const node = this.#nodes[index];
    if (this.#nodeOf.get(value) === index) return true;
    const isAlike = signatureOf(value as WeakKey) === node.signature;
    if (!node.parts && typeof value !== 'symbol') return isAlike || isHosts(value as object);
    if (!isAlike || this.#nodeOf.has(value) || this.#valueOf.has(index)) return false;
    if (node.locked && !hasSamePrimitives(value as object, node)) return false;
    this.#pair(value as WeakKey, index);
    return true;
  }

  #pair(value: WeakKey, index: number): void {
    this.#nodeOf.set(value, index);
    this.#valueOf.set(index, value);
    if (typeof value !== 'symbol') this.#queue.push(index);
  }

  #compare(index: number): void {
    const node = this.#nodes[index];
    const target = this.#valueOf.get(index) as object;
    const parts = partsOf(target);
    if (node.assigned || node.signature === 'Module') return this.#compareVariables(index, parts);
    if (node.scopes) this.#pairScopes(target as Function, node.scopes);

    const changed = new Set<string>();
    const note = (label: Label): unknown =>
      changed.add(/^[.<>?]/.test(label) ? label.slice(1) : label[0] === '[' ? '[' : label);
    for (const [label, value] of parts) {
      if (node.parts!.has(label) && this.#matches(value, node.parts!.get(label))) continue;
      if (this.#isRandom(node, label, value)) this.random.add(this.#rootOf(index));
      else note(label);
    }
    for (const label of node.parts!.keys()) if (!parts.has(label)) note(label);
    for (const name of changed) {
      const change = node.locked ? undefined : changeOf(target, name, parts);
      const replaces = node.parts!.has(`.${name}`) && !Array.isArray(target);
      this.#differ(index, name.replace(/^["@]/, '').replace(/^[[^]$/, ''), change, replaces);
    }
  }

  #isRandom(node: BaselineNode, label: Label, value: unknown): boolean {
    const field = label.slice(2);
    const isDrawn =
      typeof value === 'number'
        ? node.random?.has(label)
        : ArrayBuffer.isView(value) && this.#baseline.drawn.has(field);
    return isDrawn === true && (/^\d+$/.test(field) || !this.#isNamed(field));
  }

  #rootOf(index: number): string {
    return this.#baseline.files[Number(this.#pathTo(index)[0]) || 0].root;
  }

  #pairScopes(fn: Function, indexes: readonly number[]): void {
    const wanted = indexes.filter((index) => !this.#valueOf.has(index));
    if (wanted.length === 0) return;
    const isFixed = wanted.every((index) => this.#nodes[index].assigned!.size === 0);
    const scopes =
      (isFixed ? this.#scopeCache.get(fn) : undefined) ?? scopesOf(inspector()!.internals(fn).scopes);
    this.#scopeCache.set(fn, scopes);
    indexes.forEach(
      (index, depth) => wanted.includes(index) && scopes[depth] && this.#pair(scopes[depth], index),
    );
  }

  #compareVariables(index: number, values: Map<Label, unknown>): void {
    const { parts, assigned, door } = this.#nodes[index];
    for (const [label, part] of parts!) {
      const [name, value] = [label.slice(1), values.get(label)];
      if (!assigned?.has(name)) {
        this.#matches(value, part);
        continue;
      }
      this.#variables.push(() => {
        if (this.#matches(value, part)) return;
        this.#differ(
          index,
          name,
          door && { kind: 'variable', door: this.#standIn(door[0]), depth: door[1], name, value },
          true,
        );
      });
    }
  }

  /** Something that is shipped as a reference to the node, which the driver's copy may no longer reach. */
  #standIn(index: number): Function {
    const standIn = (): void => {};
    this.#nodeOf.set(standIn, index);
    return standIn;
  }

  #compareWeakMap(index: number, map: WeakKey): void {
    if (!types.isWeakMap(map)) return;
    const weak = this.#nodes[index].weak!;
    for (const [at, key] of this.#valueOf) {
      if (!map.has(key as object) && !weak.has(at)) continue;
      const value = map.get(key as object);
      if (!this.#matches(value, weak.get(at)))
        this.#differ(index, '', { kind: 'entry', target: map, key, value });
    }
  }

  /** A global is the packages' if loading them defines it, or if they hold its symbol or assign to its name. */
  #compareGlobals(): void {
    const { globals } = this.#baseline;
    for (const key of Reflect.ownKeys(globalThis)) {
      const { value, enumerable } = Object.getOwnPropertyDescriptor(globalThis, key)!;
      if (!enumerable || value === undefined || (Object(value) === value && isHosts(value))) continue;
      const name = nameOfKey(key);
      if (globals.has(name) && this.#matches(value, globals.get(name))) continue;
      const assignment =
        typeof key === 'string' &&
        /^\w+$/.test(key) &&
        new RegExp(`\\bglobal(?:This)?\\.${key}\\s*[?|]*=(?!=)`);
      const user =
        this.#nodeOf.get(key) ??
        (assignment ? this.#nodes.findIndex(({ signature }) => assignment.test(signature)) : -1);
      if (user >= 0)
        this.#differ(user, String(key), changeOf(globalThis, name, new Map([[`?${name}`, key]])));
    }
    this.#drain();
  }

  #differ(index: number, name: string, change: Change | undefined, replaces = false): void {
    const path = this.#pathTo(index).slice(1);
    const names = [
      ...path.flatMap((label) => (label[0] === '.' ? label.replace(/^\."?/, '') : [])),
      name,
    ].filter(Boolean);
    const near = names.slice(-2).join('.');
    this.differences.push({
      root: this.#rootOf(index),
      name: near,
      change,
      replaces,
      isCache: CACHE.test(near) || this.#nodes[index].counts === true,
    });
  }
}

function hasSamePrimitives(value: object, { parts }: BaselineNode): boolean {
  const own = partsOf(value);
  const isNode = (part: Part): boolean => typeof part === 'object' && part !== null;
  return (
    own.size === parts!.size &&
    [...parts!].every(([label, part]) => isNode(part) || Object.is(own.get(label), part))
  );
}

function changeOf(target: object, name: string, parts: Map<Label, unknown>): Change | undefined {
  if (name === '^') return { kind: 'prototype', target, value: Object.getPrototypeOf(target) };
  if (name === '[') return { kind: 'items', target, items: itemsOf(target)! };
  const key = name[0] === '"' ? name.slice(1) : (parts.get(`?${name}`) as symbol | undefined);
  if (key === undefined) return undefined;
  const descriptor = Object.getOwnPropertyDescriptor(target, key);
  return { kind: 'property', target, key, descriptor: descriptor && Object.entries(descriptor) };
}
