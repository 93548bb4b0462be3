// Describes objects: plain ones, collections, binary data and instances of classes.
import {
  DRIVER_ONLY,
  HANDLE,
  KEY_MAP_FIELDS,
  KeyMap,
  REGISTERED_TAG,
  type Handle,
  type Kind,
} from '@tsrdd/api/internal';
import { namedFields } from '@tsrdd/records';
import type { DataNode, GraphNode, Slot } from '../graph.js';
import { globalByName, globalReference } from '../runtime/globals.js';
import { types } from '../runtime/node.js';
import { packageExport } from '../runtime/packages.js';
import { descriptorOf, ownValue, type Descriptor } from '../runtime/reflect.js';
import { describeBuffer, describeView } from './binary.js';
import { ancestryOf, privateValues, type Ancestry } from './instances.js';
import { constructed, describeIntl } from './intl.js';
import { classifyIn, describeKind } from './kinds.js';
import { describeModule } from './modules.js';
import { propertyOf } from './properties.js';
import { exportOf, provenanceOf } from './provenance.js';
import { CREATE_IN_TASK, ShipError, withArticle, type Visit } from './path.js';
import { noteMaker } from './unshared.js';
import type { Walk } from './walk.js';

export function describeObject(walk: Walk, visit: Visit): GraphNode {
  const value = visit.value as object;
  if (types.isProxy(value))
    throw new ShipError(visit, 'is a Proxy, whose behaviour cannot be copied', CREATE_IN_TASK);
  if (HANDLE in value) {
    walk.handles.push(value);
    const { kind, id } = value[HANDLE] as Handle;
    return { kind: 'handle', handle: { kind, id } };
  }
  const constructor = walk.identities.constructorOf(value);
  if (constructor) return describePrototype(walk, visit, constructor);
  if (DRIVER_ONLY in value) {
    throw new ShipError(
      visit,
      `is ${value[DRIVER_ONLY] as string}, which only the driver can use`,
      'Combine RDDs with join, or collect the data first and share it with sc.broadcast(value).',
    );
  }
  if (types.isModuleNamespaceObject(value)) return describeModule(walk, visit);

  const prototype: object | null = Object.getPrototypeOf(value);
  const { kind, ownClass } = classifyIn(walk, value);
  if (kind !== undefined && !kind.container && ownClass === undefined)
    return withFields(walk, visit, describeKind(walk, visit, kind), kind);
  const ancestry = ancestryOf(walk, prototype);
  if (ancestry.base === 'Crypto' && value === globalThis.crypto) return globalReference('crypto');
  const reference = globalByName(value) ?? (isForeign(walk, value, ancestry) ? exportOf(value) : undefined);
  if (reference) return reference;

  for (const { packageName } of ancestry.classes) noteMaker(walk, visit, packageName);
  const node = kind && !kind.container ? describeKind(walk, visit, kind) : contentOf(walk, visit, ancestry);
  if (ancestry.classes.length > 0 || prototype === null) {
    node.prototype = walk.slot(prototype, visit, 'part', 'its prototype');
    const privates = privateValues(visit, ancestry, walk.host.counterparts?.copiesClass);
    if (privates) node.privates = privates.map(([name, it]) => walk.exposedSlot(it, visit, 'field', name));
  }
  return withFields(walk, visit, node, kind);
}

/** A URL and its `searchParams` change together, so their copies must too. */
export function linkSearchParams(walk: Walk): void {
  for (const [value, link] of walk.links) {
    const params =
      value instanceof URL && walk.nodes[link[0]]?.kind === 'data' && walk.links.get(value.searchParams);
    if (params) walk.nodes[params[0]] = { kind: 'read', of: link, key: 'searchParams' };
  }
}

function describePrototype(walk: Walk, visit: Visit, constructor: Function): GraphNode {
  const origin = provenanceOf(constructor, walk.callSite);
  // A package may keep a class to itself and still export its prototype.
  const reference = origin.from === 'package' && !origin.reference && packageExport(visit.value as object);
  const from = visit.edge === 'part' ? visit.from : visit;
  return (
    reference || { kind: 'prototype', of: walk.slot(constructor, from, 'part', `class ${constructor.name}`) }
  );
}

/** Whether `value` may be an export of Node or of a package. Exports that are plain data are simply copied. */
function isForeign(walk: Walk, value: object, ancestry: Ancestry): boolean {
  if (ancestry.foreign) return true;
  if (ancestry.base !== 'Object' || ancestry.classes.length > 0) return false;
  let checked = 0;
  for (const key in value) {
    const member = ownValue(value, key);
    if (typeof member === 'function' && !types.isProxy(member)) {
      return provenanceOf(member, walk.callSite).from !== 'program';
    }
    if (++checked > 16) break;
  }
  return false;
}

function withFields(walk: Walk, visit: Visit, node: DataNode, kind: Kind | undefined): DataNode {
  const value = visit.value as object;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (!Object.isExtensible(value)) {
    node.lock = Object.isFrozen(value) ? 'freeze' : Object.isSealed(value) ? 'seal' : 'preventExtensions';
  }
  for (const key of ownKeys(value, node, kind)) {
    let descriptor: Descriptor = descriptorOf(value, key)!;
    if (node.type === 'error' && key === 'stack')
      descriptor = { value: (value as Error).stack, writable: true, configurable: true };
    const isOrdinary =
      typeof key === 'string' &&
      key !== '__proto__' &&
      descriptor.enumerable &&
      (node.lock === 'freeze'
        ? 'value' in descriptor
        : descriptor.writable && (descriptor.configurable || node.lock)) &&
      // Assignment would run an inherited setter, and would put the field ahead of earlier special ones.
      !(node.prototype && key in prototype!) &&
      !node.properties;
    if (isOrdinary) {
      walk.grow(key.length, visit);
      (node.keys ??= []).push(key);
      (node.values ??= []).push(walk.exposedSlot(descriptor.value, visit, 'field', key));
    } else (node.properties ??= []).push(propertyOf(walk, visit, key, descriptor));
  }
  return node;
}

function ownKeys(value: object, node: DataNode, kind: Kind | undefined): (string | symbol)[] {
  if (node.type === 'construct') return [];
  const isDense = node.type === 'array' && node.items!.length === (value as unknown[]).length;
  if (node.type === 'view' ? 'length' in value : isDense && node.items!.length > LONG_ARRAY)
    return [...namedFields(value as unknown[]), ...Object.getOwnPropertySymbols(value)];
  const keys = Reflect.ownKeys(value);
  if (node.type === 'array')
    return keys.slice(node.items!.length).filter((key) => key !== 'length' || !isDense);
  if (node.type === 'keyMap') return keys.filter((key) => !Object.hasOwn(KEY_MAP_FIELDS, key));
  if (node.type !== 'kind') return keys;
  if (kind!.tag === REGISTERED_TAG) return [];
  // Node keeps the state of its own classes under hidden symbols.
  return keys.filter((key) =>
    typeof key === 'string' ? !kind!.owns?.(key) : Object.prototype.propertyIsEnumerable.call(value, key),
  );
}

/** From this length, listing every key of an array costs more than its hidden fields are worth. */
const LONG_ARRAY = 1000;

function contentOf(walk: Walk, visit: Visit, { base }: Ancestry): DataNode {
  const value = visit.value as object;
  if (Array.isArray(value)) return { kind: 'data', type: 'array', items: itemsOf(walk, visit, value) };
  if (base === 'Object' && !hasHiddenState(value)) return { kind: 'data', type: 'object' };
  if (types.isMap(value)) {
    const items: Slot[] = [];
    for (const [key, item] of Map.prototype.entries.call(value))
      items.push(
        walk.exposedSlot(key, visit, 'part', 'a key of it'),
        walk.exposedSlot(item, visit, 'entry', key),
      );
    return { kind: 'data', type: value instanceof KeyMap ? 'keyMap' : 'map', items };
  }
  if (types.isSet(value)) {
    const items = Array.from(Set.prototype.values.call(value), (it, i) =>
      walk.exposedSlot(it, visit, 'item', i),
    );
    return { kind: 'data', type: 'set', items };
  }
  if (base.endsWith('Error')) return { kind: 'data', type: 'error', items: [base] };
  if (types.isArrayBuffer(value)) return describeBuffer(walk, visit);
  if (ArrayBuffer.isView(value)) return describeView(walk, visit, base);
  if (types.isBoxedPrimitive(value)) return constructed(walk, visit, ['Object'], value.valueOf());
  if (base === 'TextEncoder') return constructed(walk, visit, [base]);
  if (base === 'TextDecoder') {
    const { encoding, fatal, ignoreBOM } = value as InstanceType<typeof TextDecoder>;
    return constructed(walk, visit, [base], encoding, { fatal, ignoreBOM });
  }
  const intl = describeIntl(walk, visit, base);
  if (intl) return intl;
  const kind = base === 'Object' ? Object.prototype.toString.call(value).slice(8, -1) : base;
  const fix = types.isPromise(value) ? 'Await it first, and capture its value.' : CREATE_IN_TASK;
  throw new ShipError(visit, `is ${withArticle(kind)}, which cannot be copied to a worker`, fix);
}

/** Objects that look plain, but whose state is out of reach. */
function hasHiddenState(value: object): boolean {
  // Deno lacks the test.
  if (types.isExternal?.(value)) return true;
  return (
    Symbol.toStringTag in value &&
    /(?:Iterator(?: Helper)?|Generator)$/.test(String(value[Symbol.toStringTag]))
  );
}

/** The elements up to the first hole. Those after it go as fields. */
function itemsOf(walk: Walk, visit: Visit, array: unknown[]): Slot[] {
  const items: Slot[] = [];
  for (let i = 0; i < array.length && i in array; i++)
    items.push(walk.exposedSlot(array[i], visit, 'item', i));
  return items;
}
