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
import { indexLoadedModules, packageExport } from '../runtime/packages.js';
import { describeBuffer, describeView } from './binary.js';
import { ancestryOf, privateValues, type Ancestry } from './instances.js';
import { classifyIn, describeKind } from './kinds.js';
import { describeIntl } from './intl.js';
import { describeModule } from './modules.js';
import { exposedSlot, propertyOf, type Descriptor } from './properties.js';
import { exportOf, provenanceOf } from './provenance.js';
import type { Session } from './session.js';
import { CREATE_IN_TASK, Refusal, withArticle, type Visit } from './trail.js';
import { noteMaker } from './unshared.js';

export function describeObject(session: Session, visit: Visit): GraphNode {
  const value = visit.value as object;
  if (types.isProxy(value))
    throw new Refusal(visit, 'is a Proxy, whose behaviour cannot be copied', CREATE_IN_TASK);
  if (HANDLE in value) {
    session.handles.push(value);
    const { kind, id } = value[HANDLE] as Handle;
    return { kind: 'handle', handle: { kind, id } };
  }
  const constructor = session.identities.constructorOf(value);
  if (constructor) return describePrototype(session, visit, constructor);
  if (DRIVER_ONLY in value) {
    throw new Refusal(
      visit,
      `is ${value[DRIVER_ONLY] as string}, which only the driver can use`,
      'Combine RDDs with join, or collect the data first and share it with sc.broadcast(value).',
    );
  }
  if (types.isModuleNamespaceObject(value)) return describeModule(session, visit);

  const prototype: object | null = Object.getPrototypeOf(value);
  const { kind, ownClass } = classifyIn(session, value);
  if (kind !== undefined && !kind.container && ownClass === undefined)
    return withFields(session, visit, describeKind(session, visit, kind), kind);
  const ancestry = ancestryOf(session.identities, prototype, session.walk.origin.callSite);
  if (ancestry.base === 'Crypto' && value === globalThis.crypto) return globalReference('crypto');
  const reference =
    globalByName(value) ?? (isForeign(session, value, ancestry) ? exportOf(value) : undefined);
  return reference ?? describeData(session, visit, prototype, ancestry, kind);
}

/** A URL and its `searchParams` change together, so their copies must too. */
export function linkSearchParams({ walk }: Session): void {
  for (const [value, link] of walk.links) {
    const params =
      value instanceof URL && walk.nodes[link[0]]?.kind === 'data' && walk.linkOf(value.searchParams);
    if (params) walk.nodes[params[0]] = { kind: 'read', of: link, key: 'searchParams' };
  }
}

function describePrototype(session: Session, visit: Visit, constructor: Function): GraphNode {
  const origin = provenanceOf(constructor, session.walk.origin.callSite);
  if (origin.from === 'package' && !origin.reference) {
    // A package may keep a class to itself and still export its prototype.
    indexLoadedModules();
    const reference = packageExport(visit.value as object);
    if (reference) return reference;
  }
  const name = `class ${constructor.name}`;
  return {
    kind: 'prototype',
    of: session.walk.slot(constructor, visit.edge === 'part' ? visit.from : visit, 'part', name),
  };
}

/** Whether `value` may be an export of Node or of a package. Exports that are plain data are simply copied. */
function isForeign(session: Session, value: object, ancestry: Ancestry): boolean {
  if (ancestry.foreign) return true;
  if (ancestry.base !== 'Object' || ancestry.classes.length > 0) return false;
  let checked = 0;
  for (const key in value) {
    const member: unknown = Object.getOwnPropertyDescriptor(value, key)?.value;
    if (typeof member === 'function' && !types.isProxy(member)) {
      return provenanceOf(member, session.walk.origin.callSite).from !== 'program';
    }
    if (++checked > 16) break;
  }
  return false;
}

function describeData(
  session: Session,
  visit: Visit,
  prototype: object | null,
  ancestry: Ancestry,
  kind: Kind | undefined,
): DataNode {
  for (const { packageName } of ancestry.classes) noteMaker(session, visit, packageName);
  const node =
    kind !== undefined && !kind.container
      ? describeKind(session, visit, kind)
      : contentOf(session, visit, ancestry);
  if (ancestry.classes.length > 0 || prototype === null) {
    node.prototype = session.walk.slot(prototype, visit, 'part', 'its prototype');
    const privates = privateValues(visit, ancestry, session.copiesClass);
    if (privates)
      node.privates = privates.map(([name, field]) => exposedSlot(session, field, visit, 'field', name));
  }
  return withFields(session, visit, node, kind);
}

function withFields(session: Session, visit: Visit, node: DataNode, kind: Kind | undefined): DataNode {
  const value = visit.value as object;
  const prototype: object | null = Object.getPrototypeOf(value);
  if (!Object.isExtensible(value)) {
    node.lock = Object.isFrozen(value) ? 'freeze' : Object.isSealed(value) ? 'seal' : 'preventExtensions';
  }
  for (const key of ownKeys(value, node, kind)) {
    let descriptor: Descriptor = Object.getOwnPropertyDescriptor(value, key)!;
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
      session.walk.grow(key.length, visit);
      (node.keys ??= []).push(key);
      (node.values ??= []).push(exposedSlot(session, descriptor.value, visit, 'field', key));
    } else (node.properties ??= []).push(propertyOf(session, visit, key, descriptor as PropertyDescriptor));
  }
  return node;
}

function ownKeys(value: object, node: DataNode, kind: Kind | undefined): (string | symbol)[] {
  if (node.type === 'boxed' || node.type === 'construct') return [];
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

function contentOf(session: Session, visit: Visit, { base }: Ancestry): DataNode {
  const { walk } = session;
  const value = visit.value as object;
  const construct = (path: string[], ...args: unknown[]): DataNode => ({
    kind: 'data',
    type: 'construct',
    items: [
      walk.add(globalReference(...path)),
      ...args.map((arg) => walk.slot(arg, visit, 'part', 'its content')),
    ],
  });

  if (Array.isArray(value)) return { kind: 'data', type: 'array', items: itemsOf(session, visit, value) };
  if (base === 'Object' && !hasHiddenState(value)) return { kind: 'data', type: 'object' };
  if (types.isMap(value)) {
    const items: Slot[] = [];
    Map.prototype.forEach.call(value, (item, key) => {
      items.push(
        exposedSlot(session, key, visit, 'part', 'a key of it'),
        exposedSlot(session, item, visit, 'entry', key),
      );
    });
    return { kind: 'data', type: value instanceof KeyMap ? 'keyMap' : 'map', items };
  }
  if (types.isSet(value)) {
    const items: Slot[] = [];
    Set.prototype.forEach.call(value, (item) =>
      items.push(exposedSlot(session, item, visit, 'item', items.length)),
    );
    return { kind: 'data', type: 'set', items };
  }
  if (base.endsWith('Error')) return { kind: 'data', type: 'error', items: [base] };
  if (types.isArrayBuffer(value)) return describeBuffer(session, visit);
  if (ArrayBuffer.isView(value)) return describeView(session, visit, base);
  if (types.isBoxedPrimitive(value)) {
    return { kind: 'data', type: 'boxed', items: [walk.slot(value.valueOf(), visit, 'part', 'its content')] };
  }
  switch (base) {
    case 'TextEncoder':
      return construct([base]);
    case 'TextDecoder': {
      const { encoding, fatal, ignoreBOM } = value as InstanceType<typeof TextDecoder>;
      return construct([base], encoding, { fatal, ignoreBOM });
    }
  }
  const intl = describeIntl(session, visit, base);
  if (intl) return intl;
  const kind = base === 'Object' ? Object.prototype.toString.call(value).slice(8, -1) : base;
  const fix = types.isPromise(value) ? 'Await it first, and capture its value.' : CREATE_IN_TASK;
  throw new Refusal(visit, `is ${withArticle(kind)}, which cannot be copied to a worker`, fix);
}

/** Objects that look plain, but whose state is out of reach. */
function hasHiddenState(value: object): boolean {
  // Deno lacks the test.
  if (types.isExternal?.(value)) return true;
  return (
    Symbol.toStringTag in value &&
    /(?:Iterator|Generator|Iterator Helper)$/.test(String(value[Symbol.toStringTag]))
  );
}

/** The elements up to the first hole. Those after it go as fields. */
function itemsOf(session: Session, visit: Visit, array: unknown[]): Slot[] {
  const items: Slot[] = [];
  for (let i = 0; i < array.length && i in array; i++)
    items.push(exposedSlot(session, array[i], visit, 'item', i));
  return items;
}
