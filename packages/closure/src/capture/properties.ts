import type { Property, Slot } from '../graph.js';
import type { Session } from './session.js';
import type { Visit } from './trail.js';

/** The slot for a value that code may do anything with. */
export function exposedSlot(
  session: Session,
  value: unknown,
  from: Visit,
  edge: Visit['edge'],
  key?: unknown,
): Slot {
  if (typeof value === 'object' && session.modules.size > 0) session.modules.get(value!)?.(undefined);
  const slot = session.walk.slot(value, from, edge, key);
  if (typeof value === 'function') session.exposed.add((slot as readonly [number])[0]);
  return slot;
}

/** `asMethod` is for properties of a prototype, whose functions are called and not changed. */
export function propertyOf(
  session: Session,
  visit: Visit,
  key: string | symbol,
  descriptor: PropertyDescriptor,
  asMethod = false,
): Property {
  const { walk } = session;
  const { enumerable = false, configurable = false, writable, value, get, set } = descriptor as Descriptor;
  const keySlot = walk.slot(key, visit, 'field', key);
  if (!('value' in descriptor)) {
    const accessor = [walk.slot(get, visit, 'field', key), walk.slot(set, visit, 'field', key)] as const;
    return { key: keySlot, accessor, enumerable, configurable };
  }
  const isMethod = asMethod && typeof value === 'function';
  const slot = isMethod
    ? walk.slot(value, visit, 'field', key)
    : exposedSlot(session, value, visit, 'field', key);
  return { key: keySlot, value: slot, enumerable, writable, configurable };
}

/** A property descriptor whose accessors are values to look at, not methods to call. */
export interface Descriptor {
  readonly value?: unknown;
  readonly get?: Function;
  readonly set?: Function;
  readonly enumerable?: boolean;
  readonly writable?: boolean;
  readonly configurable?: boolean;
}

export function descriptorsOf(
  owner: object,
): [key: string | symbol, descriptor: PropertyDescriptor & Descriptor][] {
  return Reflect.ownKeys(owner).map((key) => [key, Object.getOwnPropertyDescriptor(owner, key)!]);
}
