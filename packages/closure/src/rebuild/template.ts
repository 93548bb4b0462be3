// Rebuilds a graph. Every object is first created empty and filled later, which allows cycles.
import { KeyMap, type Handle } from '@tsrdd/api/internal';
import { buildKind, decodeValue, kindFor } from '@tsrdd/records';
import { blankError } from '../builtin-classes.js';
import { getOrInsert } from '../collections.js';
import {
  isLink,
  type DataNode,
  type FunctionNode,
  type Graph,
  type GraphNode,
  type LoaderNode,
  type Property,
  type Slot,
  type WeakNode,
} from '../graph.js';
import { util } from '../runtime/node.js';
import { descriptorOf } from '../runtime/reflect.js';
import { addEntry, type WeakCollection } from '../weak-fields.js';
import { decode } from '../wire.js';
import { deferredFactory, directFactory, newHooks } from './compile.js';
import { addBrands, branded, brandsOf, writePrivates, type LiveClass } from './live-class.js';
import { origins } from './origins.js';
import { sharingTest } from './sharing.js';
import type { WorkerClasses } from './worker-classes.js';

export type Resolve = (handle: Handle) => unknown;

/** Says, for each class that a copy meets, whether to set its state. */
export type ClassPolicy = (live: LiveClass, id: string) => boolean;

/** The objects that the steps of one task have in common. */
export interface Common {
  /** By node, for this graph. */
  readonly numbers: ReadonlyMap<number, number>;
  /** By number: those that the task has made so far. */
  readonly objects: Map<number, unknown>;
}

/** A decoded graph, from which any number of copies are made. */
export class Template {
  readonly #table: WorkerClasses;
  readonly #graph: Graph;
  readonly #isReadOnly: boolean;
  readonly #classNodes: number[] = [];
  /** Built though nothing may lead to them: kinds, and entries for collections that last. */
  readonly #eagerNodes: number[] = [];
  /** Values that no task can change, which all copies share. Known after the first. */
  #shared: unknown[] | undefined;

  constructor(table: WorkerClasses, bytes: Uint8Array, isReadOnly = false) {
    this.#isReadOnly = isReadOnly;
    this.#table = table;
    this.#graph = decode<Graph>(bytes);
    this.#graph.nodes.forEach((node, index) => {
      if (node.kind === 'function' && node.class) this.#classNodes.push(index);
      else if (node.kind === 'data' ? node.type === 'kind' : node.kind === 'weak' && node.into !== undefined)
        this.#eagerNodes.push(index);
    });
  }

  copy(resolve: Resolve, policy: ClassPolicy, common?: Common): unknown {
    const { root, nodes } = this.#graph;
    if (!isLink(root)) return root;
    const ready = this.#classNodes.length === 0 ? this.#shared?.[root[0]] : undefined;
    if (ready !== undefined) return ready;
    const values = this.#shared?.slice() ?? Array.from<unknown>({ length: nodes.length });
    common?.numbers.forEach((number, index) => (values[index] = common.objects.get(number) ?? values[index]));
    const copy = new Copy(this.#table, nodes, values, resolve);
    // Kinds run the program's own code, such as `decode`, so they come before any class is half reset.
    for (const index of this.#eagerNodes) copy.value([index]);
    const value = copy.value(root);
    for (const index of this.#classNodes) copy.setClassState(index, policy);
    copy.fill();
    common?.numbers.forEach((number, index) => values[index] && common.objects.set(number, values[index]));
    if (!this.#shared) {
      const isShared = sharingTest(nodes, this.#isReadOnly);
      this.#shared = values.map((built, index) => (isShared(index) ? built : undefined));
    }
    return value;
  }
}

/** Helpers are built before their callers, so that callers hold them as constants; but only to this depth. */
const MAX_NESTING = 64;
const FUNCTION_HOOKS = newHooks();

class Copy {
  readonly #table: WorkerClasses;
  readonly #nodes: readonly GraphNode[];
  readonly #values: unknown[];
  readonly #resolve: Resolve;
  /** Objects that are still empty, by index, and other work that must wait until everything exists. */
  readonly #unfilled: (number | (() => void))[] = [];
  /** Maps and sets are filled last, since a `KeyMap` looks inside its keys. */
  readonly #keyMaps: number[] = [];
  readonly #building = new Set<number>();

  constructor(table: WorkerClasses, nodes: readonly GraphNode[], values: unknown[], resolve: Resolve) {
    this.#table = table;
    this.#nodes = nodes;
    this.#values = values;
    this.#resolve = resolve;
  }

  value(slot: Slot): unknown {
    if (typeof slot !== 'object' || slot === null) return slot;
    return (this.#values[slot[0]] ??= this.#create(slot[0]));
  }

  fill(): void {
    for (const work of this.#unfilled) {
      if (typeof work === 'number') this.#fillData(work);
      else work();
    }
    for (const index of this.#keyMaps.reverse()) this.#fillMap(index, KeyMap);
  }

  setClassState(index: number, policy: ClassPolicy): void {
    const { code, values, properties = [], class: part } = this.#nodes[index] as FunctionNode;
    this.value([index]);
    const live = this.#table.classes.get(part!.id)!;
    if (!live.copy || !policy(live, part!.id)) return;
    const [{ constructor }, { assign, hooks, declared }] = [live, live.copy];
    assign(this.#all(values));
    origins.set(constructor, { code, values: this.#all(values) });
    hooks.writeStatics?.(this.#all(part!.staticPrivates));
    const wanted = new Set(properties.map(({ key }) => this.value(key)));
    for (const key of Reflect.ownKeys(constructor)) {
      if (!declared.has(key) && !wanted.has(key)) Reflect.deleteProperty(constructor, key);
    }
    for (const property of properties) this.#redefine(constructor, property);
    for (const property of part!.prototypeProperties) this.#redefine(constructor.prototype, property);
  }

  #all(slots: readonly Slot[]): unknown[] {
    return slots.map((slot) => this.value(slot));
  }

  #create(index: number): unknown {
    const node = this.#nodes[index];
    switch (node.kind) {
      case 'data':
        return this.#createData(node, index);
      case 'function':
        return node.class ? this.#createClass(node) : this.#createFunction(node, index);
      case 'bound': {
        const [target, receiver] = this.#all([node.target, node.receiver]);
        return Function.prototype.bind.call(target as Function, receiver, ...this.#all(node.args));
      }
      case 'promisified':
        return util.promisify(this.value(node.of) as Function);
      case 'prototype':
        return (this.value(node.of) as Function).prototype;
      case 'member':
        return descriptorOf(this.value(node.owner), this.value(node.key) as string)![node.part];
      case 'reference':
        return this.#table.modules.resolve(node);
      case 'loader':
        return this.#createLoader(node);
      case 'read':
        return Reflect.get(this.value(node.of) as object, node.key);
      case 'weak':
        return this.#createWeak(node);
      case 'handle':
        return this.#resolve(node.handle);
      case 'serialized':
        return decode(node.bytes);
      case 'symbol':
        if (node.id === undefined) return Symbol.for(node.description!);
        return getOrInsert(this.#table.symbols, node.id, () => Symbol(node.description));
    }
  }

  #createLoader(node: LoaderNode): unknown {
    const copies = new Map<string, unknown>();
    this.#unfilled.push(() =>
      node.copies?.forEach(([path, exports]) => copies.set(path, this.value(exports))),
    );
    return this.#table.modules.loader(node, copies);
  }

  #createWeak({ keys, values, into }: WeakNode): object {
    const lasting =
      typeof into === 'number' ? this.#table.weak(into, values !== undefined) : this.value(into);
    const weak = (lasting ?? (values ? new WeakMap() : new WeakSet())) as WeakCollection;
    this.#unfilled.push(() => {
      for (const [i, key] of (this.#all(keys) as object[]).entries())
        if (!weak.has(key)) addEntry(weak, key, this.value(values?.[i]));
    });
    return weak;
  }

  #createFunction({ code, values, properties, prototype }: FunctionNode, index: number): Function {
    this.#building.add(index);
    const isReady = (slot: Slot): boolean => {
      if (!isLink(slot) || this.#values[slot[0]] !== undefined) return true;
      const { kind } = this.#nodes[slot[0]];
      return kind === 'function'
        ? !this.#building.has(slot[0]) && this.#building.size < MAX_NESTING
        : kind !== 'bound' && kind !== 'promisified';
    };
    let fn: Function;
    if (values.every(isReady)) fn = directFactory(code)(FUNCTION_HOOKS, ...this.#all(values));
    else {
      const [made, assign] = deferredFactory(code)(FUNCTION_HOOKS);
      this.#unfilled.push(() => assign(this.#all(values)));
      fn = made;
    }
    this.#building.delete(index);
    // A constructor function's prototype may have led back here.
    if (this.#values[index] !== undefined) return this.#values[index] as Function;
    this.#unfilled.push(() => origins.set(fn, { code, values: this.#all(values) }));
    if (prototype !== undefined)
      this.#unfilled.push(() => Object.setPrototypeOf(fn, this.value(prototype) as object));
    if (properties) this.#unfilled.push(() => properties.forEach((property) => this.#define(fn, property)));
    return fn;
  }

  #createClass({ code, class: part }: FunctionNode): Function {
    const { id, constants, inherits } = part!;
    const known = this.#table.classes.get(id);
    if (known) return known.constructor;
    const hooks = newHooks();
    const [constructor, assign] = deferredFactory(code)(hooks, ...this.#all(constants));
    if (inherits) {
      if (inherits[0] !== undefined) Object.setPrototypeOf(constructor, this.value(inherits[0]) as object);
      Object.setPrototypeOf(constructor.prototype, this.value(inherits[1]) as object);
    }
    const declared = new Set(Reflect.ownKeys(constructor));
    this.#table.classes.set(id, { constructor, copy: { assign, hooks, declared } });
    this.#table.onClass(id, constructor.prototype);
    if (hooks.read) branded.set(constructor.prototype, { constructor, hooks });
    return constructor;
  }

  #createData(node: DataNode, index: number): object {
    const prototype = this.value(node.prototype) as object | null | undefined;
    let object: object;
    if (node.type === 'object') object = prototype === undefined ? {} : Object.create(prototype);
    else {
      object = this.#createBuiltin(node);
      if (prototype !== undefined) Object.setPrototypeOf(object, prototype);
    }
    this.#unfilled.push(index);
    return node.privates ? addBrands(object, brandsOf(prototype!)) : object;
  }

  #createBuiltin({ type, items = [], bytes }: DataNode): object {
    switch (type) {
      case 'array':
        return items.slice();
      case 'map':
        return new Map();
      case 'keyMap':
        return new KeyMap([], this.#table.types);
      case 'kind': {
        const [kind, copy, primitive] = items as [string | number, number | null, unknown];
        const content = bytes === undefined ? primitive : decodeValue(bytes, this.#table);
        return buildKind(kindFor(kind, this.#table)!, content, this.#table, copy);
      }
      case 'set':
        return new Set();
      case 'error':
        return blankError((Reflect.get(globalThis, items[0] as string) ?? Error).prototype);
      case 'buffer':
        return new Uint8Array(bytes!).buffer;
      case 'view': {
        const [name, , offset, length] = items as [string, Slot, number, number];
        const buffer = (this.value(items[1]) as ArrayBuffer | undefined) ?? new Uint8Array(bytes!).buffer;
        return name === 'Buffer'
          ? Buffer.from(buffer, offset, length)
          : new (Reflect.get(globalThis, name))(buffer, offset, length);
      }
      default: {
        const [constructor, ...args] = this.#all(items);
        // The only objects among the arguments are options, which hold nothing but primitives.
        for (const slot of items.slice(1)) if (isLink(slot)) this.#fillData(slot[0]);
        return Reflect.construct(constructor as Function, args);
      }
    }
  }

  #fillData(index: number): void {
    const { type, items, keys, values, properties, privates, lock } = this.#nodes[index] as DataNode;
    const object = this.#values[index] as Record<string, unknown>;
    if (type === 'array') {
      for (let i = 0; i < items!.length; i++)
        if (typeof items![i] === 'object') object[i] = this.value(items![i]);
    } else if (type === 'set') {
      for (const item of items!) Set.prototype.add.call(object, this.value(item));
    } else if (type === 'map') this.#fillMap(index, Map);
    else if (type === 'keyMap') {
      this.#all(items!);
      this.#keyMaps.push(index);
    }
    if (keys) for (let i = 0; i < keys.length; i++) object[keys[i]] = this.value(values![i]);
    if (properties) for (const property of properties) this.#define(object, property);
    if (privates) writePrivates(object, brandsOf(Object.getPrototypeOf(object)), this.#all(privates));
    if (lock) (Object[lock] as (object: object) => void)(object);
  }

  /** Through `type`'s own `set`, since a subclass's could do anything. */
  #fillMap(index: number, type: { prototype: Map<unknown, unknown> }): void {
    const [map, items] = [this.#values[index], (this.#nodes[index] as DataNode).items!];
    for (let i = 0; i < items.length; i += 2)
      type.prototype.set.call(map, this.value(items[i]), this.value(items[i + 1]));
  }

  #descriptor({ value, accessor, enumerable, writable, configurable }: Property): PropertyDescriptor {
    if (!accessor) return { value: this.value(value), enumerable, writable, configurable };
    const [get, set] = this.#all(accessor) as [() => unknown, (value: unknown) => void];
    return { get, set, enumerable, configurable };
  }

  #define(object: object, property: Property): void {
    Object.defineProperty(object, this.value(property.key) as PropertyKey, this.#descriptor(property));
  }

  /** A class's properties stay configurable, so that the next task can have its own. */
  #redefine(owner: object, property: Property): void {
    const key = this.value(property.key) as PropertyKey;
    const wanted = this.#descriptor(property);
    const current = descriptorOf(owner, key);
    // Writing the same value again would still throw away code that was optimised for it.
    const isSame =
      current && (['value', 'get', 'set'] as const).every((part) => Object.is(current[part], wanted[part]));
    if (!isSame) Reflect.defineProperty(owner, key, { ...wanted, configurable: true });
  }
}
