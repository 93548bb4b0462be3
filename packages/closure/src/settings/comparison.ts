// Walks the driver's copy of some packages beside their baseline, and lists what would make the one into the other.
import type { KeptCollection } from '../capture/walk.js';
import { isLink, type Change, type ReferenceNode, type Slot } from '../graph.js';
import { inspector, peek } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import {
  changeOf,
  itemsOf,
  listParts,
  nameIn,
  nameOfKey,
  PartFinder,
  partsOf,
  scopesOf,
  type Label,
  type Variables,
} from '../runtime/parts.js';
import { descriptorOf, hasIdentity, isObject } from '../runtime/reflect.js';
import type { WeakCollection } from '../weak-fields.js';
import { belongsToRuntime, CACHE, signatureOf, type Baseline, type BaselineNode } from './baseline.js';

export interface Difference {
  /** The root folder of the package. Its differences travel together, or not at all. */
  readonly root: string;
  /** For messages: the variable or field that differs. */
  readonly name: string;
  /** Undefined if a worker has no way to make it. */
  readonly change: Change | undefined;
  /** By the look of it, it only remembers what the package has done. */
  readonly isCache: boolean;
  /** What the driver has there, if that is one value. */
  readonly value: unknown;
}

/** Scopes that nothing assigns to, which need reading only once. */
const fixedScopes = new WeakMap<Function, Variables[]>();

const MANY = 100;

export class Comparison {
  readonly differences: Difference[] = [];
  /** The root folders of the packages whose random state was left out of `differences`. */
  readonly random = new Set<string>();
  readonly #isNamed: (field: string) => boolean;
  readonly #baseline: Baseline;
  readonly #nodes: readonly BaselineNode[];
  /** The pairing is one to one. Whichever pairs it picks, the changes make the copies alike. */
  readonly #nodeOf = new Map<unknown, number>();
  readonly #valueOf = new Map<number, WeakKey>();
  /** The nodes that differ, with the names under which they do. */
  readonly #changed = new Map<number, Set<string>>();
  readonly #weak: number[] = [];
  /** The functions through which assigned variables were read, with the nodes of their scopes. */
  readonly #readers = new Map<Function, readonly number[]>();
  readonly #queue: number[] = [];
  /** Assigned variables wait, so that an object which one now points to is first paired where it belongs. */
  readonly #variables: (() => void)[] = [];
  #unpaired: Map<string, number | undefined> | undefined;

  /** `isNamed` says whether the driver's code has the name of a field, and so may have set it. */
  constructor(baseline: Baseline, exports: readonly unknown[], isNamed: (field: string) => boolean) {
    this.#isNamed = isNamed;
    this.#baseline = baseline;
    this.#nodes = baseline.nodes;
    exports.forEach((value, index) => this.#matches(value, baseline.roots[index]));
    const finder = new PartFinder();
    for (const index of baseline.polyfills)
      this.#matches(finder.find(globalThis, this.#pathTo(index)), [index]);
    this.#drain();
    this.#compareGlobals();
    for (const index of this.#weak) this.#compareWeakMap(index, this.#valueOf.get(index)!);
    this.#drain();
  }

  /** All that it has looked at and that can change, as it is now. While this stays the same, so would a new comparison. */
  state(): unknown[] {
    const state: unknown[] = [];
    listParts(globalThis, state);
    for (const [index, value] of this.#valueOf) {
      const { assigned, signature } = this.#nodes[index];
      if (typeof value === 'symbol' || assigned || signature === 'Module') continue;
      listParts(value, state);
      for (const map of this.#weak)
        state.push((this.#valueOf.get(map) as WeakMap<object, unknown>).get?.(value));
    }
    for (const [fn, indexes] of this.#readers) {
      const { scopes } = inspector()!.internals(fn);
      for (const [depth, index] of indexes.entries())
        for (const name of this.#nodes[index].assigned!)
          state.push(scopes[depth] && peek(scopes[depth], name));
    }
    return state;
  }

  /** How a worker finds its own counterpart of `value`, if it has one. */
  referenceTo(value: unknown): ReferenceNode | undefined {
    const index = this.#nodeOf.get(value) ?? this.#displaced(value);
    return index === undefined ? undefined : this.#referenceAt(index);
  }

  /** As `referenceTo`, if the way there is the same with and without the settings, and its package is not `failed`. */
  lastingReferenceTo(value: unknown, failed: ReadonlyMap<string, unknown>): ReferenceNode | undefined {
    const index = this.#nodeOf.get(value);
    if (index === undefined || failed.has(this.#rootOf(index))) return undefined;
    for (const { holder, label } of this.#wayTo(index)) {
      if (holder === undefined) continue;
      const name = memberIn(label);
      // A copy of a symbol is of no use.
      const mayMove = typeof value !== 'symbol' && this.#nodes[holder].assigned?.has(name);
      if (label[0] === '[' || mayMove || this.#changed.get(holder)?.has(name)) return undefined;
    }
    return this.#referenceAt(index);
  }

  /** The weak collections in which the packages keep something about objects, other than caches. */
  weakCollections(failed: ReadonlyMap<string, unknown>): KeptCollection[] {
    return this.#weak.flatMap((index) => {
      const collection = this.#valueOf.get(index) as WeakCollection;
      const reference = !CACHE.test(this.#nameOf(index, '')) && this.lastingReferenceTo(collection, failed);
      return reference ? { collection, reference, root: this.#rootOf(index) } : [];
    });
  }

  #referenceAt(index: number): ReferenceNode | undefined {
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
    const scopes = scopesOf(value);
    const isSame = this.#nodes[index].scopes!.every((scope, depth) => {
      const known = this.#valueOf.get(scope);
      if (!known || !scopes[depth]) return false;
      const parts = partsOf(scopes[depth]);
      return [...partsOf(known as object)].every(([label, part]) => Object.is(parts.get(label), part));
    });
    return isSame ? index : undefined;
  }

  /** The nodes through which it was first reached, and then itself. */
  #wayTo(index: number): BaselineNode[] {
    const way: BaselineNode[] = [];
    for (let at: number | undefined = index; at !== undefined; at = this.#nodes[at].holder)
      way.push(this.#nodes[at]);
    return way.reverse();
  }

  #pathTo(index: number): Label[] {
    return this.#wayTo(index).map(({ label }) => label);
  }

  #drain(): void {
    while (this.#queue.length > 0 || this.#variables.length > 0) {
      for (const index of this.#queue.splice(0)) this.#compare(index);
      if (this.#queue.length === 0) this.#variables.shift()?.();
    }
  }

  /** Whether `value` can stand for `part`. If they are newly paired, their insides are compared later. */
  #matches(value: unknown, part: Slot): boolean {
    if (!isLink(part)) return Object.is(value, part);
    if (!hasIdentity(value)) return false;
    const [index] = part;
    const node = this.#nodes[index];
    if (this.#nodeOf.get(value) === index) return true;
    const isAlike = signatureOf(value as WeakKey) === node.signature;
    if (!node.parts && typeof value !== 'symbol') {
      if (isAlike && typeof value === 'function' && !this.#nodeOf.has(value)) this.#nodeOf.set(value, index);
      return isAlike || belongsToRuntime(value);
    }
    if (!isAlike || this.#nodeOf.has(value) || this.#valueOf.has(index)) return false;
    if (node.locked && !hasSamePrimitives(value as object, node)) return false;
    if (node.scopes && this.#mayBeReplaced(index) && !this.#hasSameConstants(value as Function, node.scopes))
      return false;
    this.#pair(value as WeakKey, index);
    return true;
  }

  /** Reading a closure's scope is slow. So one that cannot change is read only where other code may have put another. */
  #mayBeReplaced(index: number): boolean {
    const nodes = [this.#nodes[index], this.#nodes[this.#nodes[index].holder ?? index]];
    return nodes.some(({ holder, label }) => {
      if (holder === undefined || label[0] !== '.') return false;
      if (label[1] !== '"') return this.#nodes[holder].assigned?.has(label.slice(1)) === true;
      return (
        label !== '."prototype' && (this.#baseline.remade.has(nameIn(label)) || this.#isNamed(nameIn(label)))
      );
    });
  }

  /** Two closures with one source differ in what they were made with. */
  #hasSameConstants(fn: Function, indexes: readonly number[]): boolean {
    const { parts, assigned, random } = this.#nodes[indexes[0]] ?? {};
    const isInner = indexes.length > 1 || this.#nodes[indexes[0]]?.inert;
    if (!isInner || parts!.size > MANY || this.#valueOf.has(indexes[0])) return true;
    const [scope] = scopesOf(fn);
    const values = scope ? partsOf(scope) : new Map<Label, unknown>();
    return [...parts!].every(([label, part]) => {
      const value = values.get(label);
      if (assigned!.has(label.slice(1)) || random?.has(label)) return true;
      if (!Array.isArray(part)) return Object.is(value, part);
      const { scopes, signature } = this.#nodes[part[0]];
      return !scopes || (typeof value === 'function' && signatureOf(value) === signature);
    });
  }

  #pair(value: WeakKey, index: number): void {
    this.#nodeOf.set(value, index);
    this.#valueOf.set(index, value);
    if (this.#nodes[index].weak) this.#weak.push(index);
    if (typeof value !== 'symbol') this.#queue.push(index);
  }

  #compare(index: number): void {
    const node = this.#nodes[index];
    const target = this.#valueOf.get(index) as object;
    const parts = partsOf(target);
    if (node.assigned || node.signature === 'Module') return this.#compareVariables(index, parts);
    // The scopes of a function with many properties are slow to read, and its members mostly share them.
    if (node.scopes && parts.size > MANY)
      this.#variables.push(() => this.#pairScopes(target as Function, node.scopes!));
    else if (node.scopes) this.#pairScopes(target as Function, node.scopes);

    const changed = new Set<string>();
    for (const [label, value] of parts) {
      if (node.parts!.has(label) && this.#matches(value, node.parts!.get(label))) continue;
      if (this.#isRandom(node, label, value)) this.random.add(this.#rootOf(index));
      else changed.add(memberIn(label));
    }
    for (const label of node.parts!.keys()) if (!parts.has(label)) changed.add(memberIn(label));
    if (changed.size > 0) this.#changed.set(index, changed);
    for (const name of changed) {
      const key = name[0] === '"' ? name.slice(1) : (parts.get(`?${name}`) as symbol | undefined);
      let change: Change | undefined;
      if (name === '^') change = { kind: 'prototype', target, value: Object.getPrototypeOf(target) };
      else if (name === '[') change = { kind: 'items', target, items: itemsOf(target)! };
      else if (key !== undefined) change = changeOf(target, key);
      const shown = name.replace(/^["@]/, '').replace(/^[[^]$/, '');
      this.#differ(index, shown, node.locked ? undefined : change, parts.get(`.${name}`));
    }
  }

  #isRandom(node: BaselineNode, label: Label, value: unknown): boolean {
    const field = nameIn(label);
    const isDrawn =
      node.random?.has(label) ||
      (node.drawing === true && isNumeric(value)) ||
      (ArrayBuffer.isView(value) && this.#baseline.drawn.has(field));
    return isDrawn && (/^\d+$/.test(field) || !this.#isNamed(field));
  }

  #rootOf(index: number): string {
    return this.#baseline.files[Number(this.#pathTo(index)[0]) || 0]?.root ?? '';
  }

  #pairScopes(fn: Function, indexes: readonly number[]): void {
    const wanted = indexes.filter((index) => !this.#valueOf.has(index));
    if (wanted.every((index) => this.#nodes[index].inert)) return;
    const isFixed = wanted.every((index) => this.#nodes[index].assigned!.size === 0);
    const scopes = (isFixed ? fixedScopes.get(fn) : undefined) ?? scopesOf(fn);
    fixedScopes.set(fn, scopes);
    if (!isFixed) this.#readers.set(fn, indexes);
    for (const [depth, index] of indexes.entries())
      if (wanted.includes(index) && scopes[depth]) this.#pair(scopes[depth], index);
  }

  #compareVariables(index: number, values: Map<Label, unknown>): void {
    const { parts, assigned, via, drawing, random } = this.#nodes[index];
    for (const [label, part] of parts!) {
      const [name, value] = [label.slice(1), values.get(label)];
      if (!assigned?.has(name)) {
        this.#matches(value, part);
        continue;
      }
      this.#variables.push(() => {
        if (this.#matches(value, part)) return;
        if (random?.has(label) || (drawing !== true && drawing?.has(name) && isNumeric(value)))
          return void this.random.add(this.#rootOf(index));
        const change =
          via && ({ kind: 'variable', via: this.#standIn(via[0]), depth: via[1], name, value } as const);
        this.#differ(index, name, change, value);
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
      const { value, enumerable } = descriptorOf(globalThis, key)!;
      if (!enumerable || value === undefined || belongsToRuntime(value)) continue;
      const name = nameOfKey(key);
      if (globals.has(name) && this.#matches(value, globals.get(name))) continue;
      const assignment =
        typeof key === 'string' &&
        /^\w+$/.test(key) &&
        new RegExp(`\\bglobal(?:This)?\\.${key}\\s*[?|]*=(?!=)`);
      const user =
        this.#nodeOf.get(key) ??
        (assignment ? this.#nodes.findIndex(({ signature }) => assignment.test(signature)) : -1);
      if (user >= 0) this.#differ(user, String(key), changeOf(globalThis, key), value);
    }
    this.#drain();
  }

  #differ(index: number, name: string, change: Change | undefined, value?: unknown): void {
    const near = this.#nameOf(index, name);
    const { counts, derived } = this.#nodes[index];
    const isCache = CACHE.test(near) || counts === true || (derived?.has(name) === true && isObject(value));
    this.differences.push({ root: this.#rootOf(index), name: near, change, value, isCache });
  }

  /** The last two names on the way to the node's part. */
  #nameOf(index: number, part: string): string {
    const names = this.#pathTo(index).map(nameIn);
    return [...names, part].filter(Boolean).slice(-2).join('.');
  }
}

/** What several labels have in common: a property with its accessors and its symbol, or all the items. */
function memberIn(label: Label): string {
  return /^[.<>?]/.test(label) ? label.slice(1) : label[0] === '[' ? '[' : label;
}

function isNumeric(value: unknown): boolean {
  const isNumber = (item: unknown): boolean => typeof item === 'number';
  return isNumber(value) || ArrayBuffer.isView(value) || (Array.isArray(value) && value.every(isNumber));
}

function hasSamePrimitives(value: object, { parts }: BaselineNode): boolean {
  const own = partsOf(value);
  return (
    own.size === parts!.size &&
    [...parts!].every(([label, part]) => isLink(part) || Object.is(own.get(label), part))
  );
}
