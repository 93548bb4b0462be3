// What a class or a constructor function needs beyond an ordinary function.
import type { ClassPart, Slot } from '../graph.js';
import { constructorOf, descriptorsOf, sourceOf, type Descriptor } from '../runtime/reflect.js';
import { PARENT, type ClassRewrite } from '../source/rewrite-class.js';
import type { Shape } from '../source/shape.js';
import { readPrivates } from './instances.js';
import { propertyOf } from './properties.js';
import { ShipError, type Visit } from './path.js';
import type { FunctionEntry, Walk } from './walk.js';

/** Whether a plain function serves as a class, and so must keep one identity. */
export function isConstructorFunction({ identities }: Walk, fn: Function, shape: Shape): boolean {
  const prototype: unknown = fn.prototype;
  if (shape.form !== 'function' || typeof prototype !== 'object' || prototype === null) return false;
  if (Symbol.toStringTag in fn || borrowsPrototype(fn)) return false;
  return (
    identities.isClass(prototype) ||
    (shape.usesThis && /^_*[A-Z]/.test(fn.name)) ||
    Object.getPrototypeOf(prototype) !== Object.prototype ||
    Reflect.ownKeys(prototype).some((key) => key !== 'constructor')
  );
}

/** Whether it shows another function's prototype as its own, as a factory does for the sake of `instanceof`. */
export function borrowsPrototype(fn: Function): boolean {
  return (constructorOf(fn.prototype) ?? fn) !== fn;
}

/** Whether evaluating the class's source defines this property as it is now. */
export function isDeclaredMethod(
  shape: Shape,
  key: string | symbol,
  { value, get, set, enumerable }: Descriptor,
): boolean {
  const parts = [value, get, set].filter((part) => part !== undefined);
  const name = typeof key === 'string' ? key : key.description === undefined ? '' : `[${key.description}]`;
  const isDeclared = (part: unknown): boolean =>
    typeof part === 'function' &&
    shape.class?.methods.has(sourceOf(part)) === true &&
    [name, `get ${name}`, `set ${name}`].includes(part.name);
  return !enumerable && parts.length > 0 && parts.every(isDeclared);
}

export function describeClass(walk: Walk, visit: Visit, entry: FunctionEntry): void {
  const { identities } = walk;
  const fn = visit.value as Function;
  const prototype = fn.prototype as object;
  const rewrite = entry.shape.class;
  walk.classes.add(prototype);
  if (identities.constructorOf(prototype) !== fn) {
    // `F.prototype = { … }` looks like any object until its function turns up.
    identities.setConstructor(prototype, fn);
    const met = walk.links.get(prototype);
    if (met) walk.nodes[met[0]] = { kind: 'prototype', of: [visit.index] };
  }

  const part: ClassPart = {
    id: identities.classId(prototype),
    constants: [],
    prototypeProperties: [],
    staticPrivates: [],
  };
  entry.node.class = part;
  const parent = (of: object): Slot =>
    walk.slot(Object.getPrototypeOf(of), visit, 'part', 'its parent class');
  if (rewrite?.derived) {
    entry.constants.push(PARENT);
    part.constants.push(Object.getPrototypeOf(fn) === Function.prototype ? null : parent(fn));
  } else if (Object.getPrototypeOf(Object.getPrototypeOf(prototype) ?? prototype) !== null) {
    const hasParent = typeof Object.getPrototypeOf(fn).prototype === 'object';
    part.inherits = [hasParent ? parent(fn) : undefined, parent(prototype)];
  }

  const prototypeVisit: Visit = { ...visit, value: prototype, from: visit, edge: 'field', key: 'prototype' };
  for (const [key, descriptor] of descriptorsOf(prototype)) {
    if ((key === 'constructor' && descriptor.value === fn) || isDeclaredMethod(entry.shape, key, descriptor))
      continue;
    part.prototypeProperties.push(propertyOf(walk, prototypeVisit, key, descriptor, true));
  }
  if (rewrite) describeHidden(walk, entry, rewrite, part);
}

/** Computed keys and static `#private` fields. */
function describeHidden(
  walk: Walk,
  { visit, constants }: FunctionEntry,
  rewrite: ClassRewrite,
  part: ClassPart,
): void {
  const fn = visit.value as Function;
  const taken = new Set<unknown>();
  const unknownKey = (): ShipError =>
    new ShipError(
      visit,
      'has a member with a computed key that cannot be worked out',
      'Assign it in the constructor instead.',
    );
  if (rewrite.hasComputedField) throw unknownKey();
  for (const { variable, source, isStatic } of rewrite.computed) {
    const isIt = (method: unknown): boolean =>
      typeof method === 'function' &&
      !taken.has(method) &&
      sourceOf(method) === source &&
      Boolean(taken.add(method));
    const found = descriptorsOf(isStatic ? fn : fn.prototype).find(([, { value, get, set }]) =>
      [value, get, set].some(isIt),
    );
    if (!found) throw unknownKey();
    constants.push(variable);
    part.constants.push(walk.slot(found[0], visit, 'field', found[0]));
  }
  const fields = readPrivates(fn, rewrite.staticPrivateFields);
  if (!fields) {
    throw new ShipError(
      visit,
      "has static #private fields, and Node's inspector is not available",
      'Make them public.',
    );
  }
  part.staticPrivates = fields.map(([name, value]) => walk.exposedSlot(value, visit, 'field', name));
}
