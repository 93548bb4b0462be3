import type { Hooks } from '../graph.js';
import { chainOf } from '../runtime/reflect.js';
import type { Assign } from './compile.js';

/** A class as a worker keeps it, for as long as the context lives. Its state is put back for each task. */
export interface LiveClass {
  readonly constructor: Function;
  /** Absent for the program's own class, whose state is not ours to set. `declared` are the statics in its source. */
  readonly copy?: {
    readonly assign: Assign;
    readonly hooks: Hooks;
    readonly declared: ReadonlySet<PropertyKey>;
  };
  /** The bundle whose captures last set its state. */
  setBy?: object;
}

/** A class that declares `#private` members. */
export type Brand = { readonly constructor: Function; readonly hooks: Hooks };

/** By prototype. */
export const branded = new WeakMap<object, Brand>();

/** The classes on a prototype chain that declare `#private` members, the base first. */
export function brandsOf(prototype: object | null): Brand[] {
  return chainOf(prototype)
    .flatMap((it) => branded.get(it) ?? [])
    .reverse();
}

let pending: object;

/** As the parent of a class, makes `super()` adopt an object that exists already. */
function Adopt(): object {
  return pending;
}

/** Gives `blank` the private members of `brands`, or makes a new object that has them. No code of the program runs. */
export function addBrands(blank: object, brands: readonly Brand[]): object {
  let instance = blank;
  for (const { constructor, hooks } of brands) {
    const parent: object = Object.getPrototypeOf(constructor);
    const isDerived = parent !== Function.prototype;
    const keys = Reflect.ownKeys(instance).length;
    hooks.blank = true;
    if (isDerived) Object.setPrototypeOf(constructor, Adopt);
    try {
      pending = instance;
      instance = Reflect.construct(constructor, []);
    } finally {
      hooks.blank = false;
      if (isDerived) Object.setPrototypeOf(constructor, parent);
    }
    // Public fields were declared too. Removing the newest first keeps the object's layout fast.
    for (const key of Reflect.ownKeys(instance).slice(keys).reverse()) Reflect.deleteProperty(instance, key);
  }
  const prototype: object = Object.getPrototypeOf(blank);
  return Object.getPrototypeOf(instance) === prototype
    ? instance
    : Object.setPrototypeOf(instance, prototype);
}

export function readPrivates(instance: object, brands: readonly Brand[]): unknown[] {
  const values: unknown[] = [];
  for (const { hooks } of brands) hooks.read!(instance, values);
  return values;
}

export function writePrivates(instance: object, brands: readonly Brand[], values: readonly unknown[]): void {
  let from = 0;
  for (const { hooks } of brands) {
    hooks.write!(instance, values, from);
    from += hooks.count;
  }
}
