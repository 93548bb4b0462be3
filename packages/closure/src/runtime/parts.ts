// Names every part of a loaded package, hidden ones too, so that one copy of it can be compared with another.
import { getOrInsert } from '../collections.js';
import type { Change } from '../graph.js';
import { inspector, isOwnScope, peek, type ScopeView } from './inspector.js';
import { types } from './node.js';
import { chainOf, descriptorOf, isBound, isIncidental, isObject, ownValue, usesPrivates } from './reflect.js';

/**
 * Says where a part is in its holder. The first character is the kind:
 * `.` a field or variable, `<` and `>` a getter and setter, `?` the symbol that is a key, `^` the prototype,
 * `[` an item of a map or set, `#` a private field, `&` what a function is bound to, and `(` a scope of a function.
 */
export type Label = string;

/** The variables of one scope, which is no object of the language's. */
export class Variables {
  readonly view: ScopeView;

  constructor(view: ScopeView) {
    this.view = view;
  }
}

/** Innermost first, without the scopes that all scripts share. */
export function scopesOf(fn: Function): Variables[] {
  const scopes = inspector()?.internals(fn).scopes ?? [];
  return scopes.filter(isOwnScope).map((view) => new Variables(view));
}

/** What follows the kind in the label of a property. */
export function nameOfKey(key: string | symbol): string {
  return typeof key === 'string' ? `"${key}` : `@${key.description}`;
}

/** The name of the field or variable that a label stands for. Empty for any other part. */
export function nameIn(label: Label): string {
  return label[0] === '.' ? label.replace(/^\."?/, '') : '';
}

/** All but a function's scopes, which are slow to read. No getter runs. */
export function partsOf(holder: object): Map<Label, unknown> {
  const parts = new Map<Label, unknown>();
  if (holder instanceof Variables) {
    for (const name of Object.keys(holder.view.object)) parts.set(`.${name}`, peek(holder.view, name));
    return parts;
  }
  if (types.isModuleNamespaceObject(holder))
    return partsOf(new Variables({ description: 'Module', object: holder as never }));
  parts.set('^', Object.getPrototypeOf(holder));
  for (const key of Reflect.ownKeys(holder)) {
    if (isIncidental(holder, key)) continue;
    const name = nameOfKey(key);
    const descriptor = descriptorOf(holder, key)!;
    if (typeof key === 'symbol') parts.set(`?${name}`, key);
    if ('value' in descriptor) parts.set(`.${name}`, descriptor.value);
    else parts.set(`<${name}`, descriptor.get).set(`>${name}`, descriptor.set);
  }
  itemsOf(holder)?.forEach((item, index) => parts.set(`[${index}`, item));
  const binding = typeof holder === 'function' && isBound(holder) ? inspector()!.binding(holder) : undefined;
  const bound = binding ? [binding.target, binding.receiver, ...binding.args] : [];
  bound.forEach((part, index) => parts.set(`&${index}`, part));
  if (mayHavePrivates(holder))
    for (const [name, value] of inspector()!.privateFields(holder)) parts.set(name, value);
  return parts;
}

/** Adds the values of the parts to a list, without their labels, which is several times quicker than `partsOf`. */
export function listParts(holder: object, list: unknown[]): void {
  if (mayHavePrivates(holder)) for (const [, value] of inspector()!.privateFields(holder)) list.push(value);
  list.push(Object.getPrototypeOf(holder));
  for (const key of Reflect.ownKeys(holder)) {
    if (isIncidental(holder, key)) continue;
    const descriptor = descriptorOf(holder, key)!;
    list.push(key, descriptor.get ?? descriptor.value);
  }
  if (typeof holder !== 'function') for (const item of itemsOf(holder) ?? []) list.push(item);
}

/** A set's items, or a map's keys and values in turn. */
export function itemsOf(holder: object): unknown[] | undefined {
  if (types.isSet(holder)) return [...Set.prototype.values.call(holder)];
  return types.isMap(holder) ? [...Map.prototype.entries.call(holder)].flat() : undefined;
}

const hasPrivates = new WeakMap<Function, boolean>();

function mayHavePrivates(holder: object): boolean {
  const type = typeof holder === 'function' ? holder : ownValue(Object.getPrototypeOf(holder), 'constructor');
  // Most functions are no class, which is quicker to tell than to remember.
  if (typeof type !== 'function' || descriptorOf(type, 'prototype')?.writable !== false) return false;
  return getOrInsert(hasPrivates, type, () =>
    chainOf(type).some((it) => typeof it === 'function' && usesPrivates(it)),
  );
}

export function changeOf(target: object, key: string | symbol): Change {
  const descriptor = descriptorOf(target, key);
  return { kind: 'property', target, key, descriptor: descriptor && Object.entries(descriptor) };
}

/** Follows labels from a module's exports. Holders are read once, so a path must not change while it is in use. */
export class PartFinder {
  readonly #parts = new Map<object, Map<Label, unknown>>();

  find(root: unknown, path: readonly Label[]): unknown {
    let value = root;
    for (const label of path) {
      if (!isObject(value)) return undefined;
      const holder = value;
      const parts = getOrInsert(this.#parts, holder, () => partsOf(holder));
      if (label[0] === '(' && !parts.has(label) && typeof holder === 'function')
        scopesOf(holder).forEach((scope, depth) => parts.set(`(${depth}`, scope));
      value = parts.get(label);
    }
    return value;
  }
}
