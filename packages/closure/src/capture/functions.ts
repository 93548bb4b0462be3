// Describes functions: by reference if workers have them, and otherwise as source and variables.
import {
  LOCAL_CLASS_MARK,
  type FunctionNode,
  type GraphNode,
  type MemberPart,
  type Property,
} from '../graph.js';
import { isDeclaredOutside } from '../runtime/declarations.js';
import { isNative } from '../runtime/globals.js';
import { inspector, peek, type Internals } from '../runtime/inspector.js';
import { isBundledPackage } from '../runtime/locate.js';
import { types, util } from '../runtime/node.js';
import { packageExport, packageOf } from '../runtime/packages.js';
import { insert, type Edit } from '../source/edit.js';
import { IMPORT } from '../source/render.js';
import { shapeOf, type FreeName, type Shape } from '../source/shape.js';
import { explicitBindings, type Binding } from '../with-env.js';
import { borrowsPrototype, describeClass, isConstructorFunction, isDeclaredMethod } from './classes.js';
import { importedObject } from './imported-objects.js';
import { describeClone } from './kinds.js';
import { describeIntlMethod } from './intl.js';
import { loaderNode } from './modules.js';
import { descriptorsOf, exposedSlot, propertyOf } from './properties.js';
import { knownFunction, sourceOf, writtenFunction } from './provenance.js';
import { receiverVariables } from './receiver.js';
import type { FunctionEntry, Reader, Session, TaskClass, Variable } from './session.js';
import { taskClassesOf } from './task-classes.js';
import { CREATE_IN_TASK, Refusal, type Visit } from './trail.js';
import { noteMaker } from './unshared.js';
import { importMeta, isModuleLevel, readVariable } from './variables.js';

/** Undefined while it waits for a look at a package's exports. */
export function describeFunction(session: Session, visit: Visit): GraphNode | undefined {
  const fn = visit.value as Function;
  if (types.isProxy(fn))
    throw new Refusal(visit, 'is a Proxy, whose behaviour cannot be copied', CREATE_IN_TASK);
  const explicit = explicitBindings.get(fn);
  if (explicit) return describeBound(session, visit, explicit);
  const known = knownFunction(fn);
  if (known && 'reference' in known) {
    const exported = known.reference ? undefined : importedObject(session, visit);
    if (exported) return exported === 'waiting' ? undefined : exported;
    const binding = known.reference ? undefined : inspector()?.binding(fn);
    if (binding) return describeBound(session, visit, binding);
    return known.reference ?? describeIntlMethod(session, visit) ?? refuseInternal(visit, fn);
  }

  const source = sourceOf(fn);
  // The root is the program's own nearly always, so parsing it first is no waste, and may spare the inspector.
  const isClosed = !visit.from && !needsScopes(shapeOf(source));
  let internals = isClosed || packageExport(fn) ? undefined : inspector()?.internals(fn);
  const location = internals?.location ?? (isClosed ? undefined : inspector()?.locationOf(fn));
  const origin = writtenFunction(fn, session.walk.origin.callSite, location);
  if (origin.from !== 'program') {
    const root = origin.from === 'package' ? packageOf(origin.place.script)?.root : undefined;
    if (root !== undefined) session.reach.addPackage(root, fn);
    if (origin.reference) {
      if (origin.from === 'package' && hasMethods(fn)) session.classes.add(fn.prototype);
      return origin.reference;
    }
    if (origin.from === 'package' && origin.undecided)
      return void session.waiting.push({ visit, file: origin.place.script });
    const promisified = origin.from === 'package' ? undefined : describePromisified(session, visit);
    if (promisified) return promisified;
    // Node makes wrappers for packages, as `util.deprecate` does.
    if (origin.from !== 'package' || (internals && isModuleLevel(internals.scopes)))
      session.likelyInstalled.add(fn);
    const installed = session.installedPart(visit);
    if (installed !== 'absent') return installed;
    if (origin.from !== 'package') return refuseInternal(visit, fn);
    noteMaker(session, visit, packageOf(origin.place.script)?.name);
  }
  if (!isClosed) internals ??= inspector()?.internals(fn);
  const clone = describeClone(session, visit, origin.from === 'program');
  if (clone) return clone;
  const shape = shapeOf(source);
  if (!shape)
    throw new Refusal(visit, 'has source text that cannot be parsed', 'Rewrite it in standard JavaScript.');
  if (shape.needsOwner) return describeMember(session, visit, internals ?? inspector()?.internals(fn));

  const reader = { visit, shape, place: origin.place, internals, isInstalled: origin.from === 'package' };
  const name: unknown = Object.getOwnPropertyDescriptor(fn, 'name')?.value;
  const entry = describeSource(
    session,
    reader,
    typeof name === 'string' ? name : '',
    origin.from === 'program' && !isBundledPackage(origin.place),
  );
  // A package's wrapper only passes its `this` on.
  if (!entry.strict && shape.usesThis && !visit.from && entry.isProgram) {
    throw new Refusal(
      visit,
      'uses `this`, which outside strict mode is the global object',
      'Use a variable instead.',
    );
  }
  markTaskClasses(session, reader, entry);
  const properties = ownProperties(session, visit, shape);
  if (properties.length > 0) entry.node.properties = properties;
  if (shape.class || isConstructorFunction(session, fn, shape)) describeClass(session, visit, entry);
  else if (!hasUsualPrototype(fn))
    entry.node.prototype = session.walk.slot(Object.getPrototypeOf(fn), visit, 'part', 'its prototype');
  return entry.node;
}

/** The function that makes a class which was declared inside a task. */
export function describeTaskClass(
  session: Session,
  visit: Visit,
  { source, place, internals }: TaskClass,
): GraphNode {
  const shape = shapeOf(source);
  if (!shape || shape.needsOwner || shape.thisUses.length > 0)
    throw new Refusal(visit, 'cannot be declared outside its function', '');
  return describeSource(session, { visit, shape, place, internals }, '', false).node;
}

function needsScopes(shape: Shape | undefined): boolean {
  return !shape || shape.free.length > 0 || shape.self !== undefined || usesOuterThis(shape);
}

function usesOuterThis({ form, thisUses }: Shape): boolean {
  return form === 'arrow' && thisUses.length > 0;
}

/** That of an ordinary, async or generator function, in any realm. */
function hasUsualPrototype(fn: Function): boolean {
  const prototype: object | null = Object.getPrototypeOf(fn);
  const type: unknown = prototype && Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  return typeof type === 'function' && isNative(type);
}

function hasMethods({ prototype }: Function): boolean {
  return Object(prototype) === prototype && Object.hasOwn(prototype, 'constructor');
}

function refuseInternal(visit: Visit, fn: Function): never {
  if (fn.name.startsWith('bound ') && !inspector()) {
    throw new Refusal(
      visit,
      "is a bound function, and Node's inspector is not available",
      'Use withEnv(env, fn) instead.',
    );
  }
  throw new Refusal(
    visit,
    'is a function inside Node or a native addon, which cannot be copied',
    CREATE_IN_TASK,
  );
}

/** Node's wrappers hold the function that they wrap as `original`, or as `orig` in `child_process`. */
function describePromisified({ walk }: Session, visit: Visit): GraphNode | undefined {
  const fn = visit.value as Function;
  const scope =
    Reflect.get(fn, util.promisify.custom) === fn ? inspector()?.internals(fn).scopes[0] : undefined;
  const original = scope && (peek(scope, 'original') ?? peek(scope, 'orig'));
  if (typeof original !== 'function') return undefined;
  return { kind: 'promisified', of: walk.slot(original, visit, 'part', 'the function that it wraps') };
}

function describeBound(session: Session, visit: Visit, { target, receiver, args }: Binding): GraphNode {
  const isExplicit = explicitBindings.has(visit.value as Function);
  return {
    kind: 'bound',
    receiver: exposedSlot(session, receiver, visit, 'variable', 'this'),
    target: session.walk.slot(target, visit, 'part', 'the function that it calls'),
    args: args.map((arg, i) =>
      exposedSlot(session, arg, visit, 'variable', isExplicit ? 'env' : `arguments[${i}]`),
    ),
  };
}

/** A method that uses `super` or a `#private` name goes as a path from its class. */
function describeMember(session: Session, visit: Visit, internals: Internals | undefined): GraphNode {
  const fn = visit.value as Function;
  const holder = visit.from?.value;
  const receiver = typeof holder === 'function' ? inspector()?.binding(holder)?.receiver : undefined;
  const nearby =
    internals?.scopes
      .slice(0, -1)
      .flatMap((scope) => Object.keys(scope.object).map((name) => peek(scope, name))) ?? [];
  for (const candidate of [receiver, holder, ...nearby]) {
    for (const start of typeof candidate === 'function' ? [candidate, candidate.prototype] : [candidate]) {
      for (
        let owner = start;
        Object(owner) === owner && !types.isProxy(owner);
        owner = Object.getPrototypeOf(owner)
      ) {
        const constructor = typeof owner === 'function' ? owner : session.identities.constructorOf(owner);
        if (!constructor || !sourceOf(constructor).startsWith('class')) continue;
        if (!shapeOf(sourceOf(constructor))?.class?.methods.has(sourceOf(fn))) continue;
        for (const [key, descriptor] of descriptorsOf(owner)) {
          const part = (['value', 'get', 'set'] as MemberPart[]).find((name) => descriptor[name] === fn);
          if (!part) continue;
          const { walk } = session;
          return {
            kind: 'member',
            owner: walk.slot(owner, visit, 'part', 'its class'),
            key: walk.slot(key, visit, 'field', key),
            part,
          };
        }
      }
    }
  }
  throw new Refusal(
    visit,
    'uses `super` or a #private name, so it only works as a method of a class',
    'Call it through its object: (x) => object.method(x).',
  );
}

function describeSource(session: Session, reader: Reader, name: string, isProgram: boolean): FunctionEntry {
  const { visit, shape, place, internals } = reader;
  refuseUnreadable(visit, shape);
  session.walk.grow(shape.source.length, visit);
  const edits: Edit[] = [];
  const names: FreeName[] = [...shape.free];
  if (shape.self && isOuterVariable(reader)) {
    names.push(shape.self);
    edits.push(shape.self.declaration);
  }
  const variables = names.flatMap((free): Variable | [] => readVariable(session, reader, free) ?? []);
  if (usesOuterThis(shape)) variables.push(...receiverVariables(session, reader, isProgram, edits));
  if (shape.imports.length > 0) {
    const specifiers = shape.imports.map(({ specifier }) => specifier);
    const free = { name: IMPORT, references: [], written: false, onlyCalled: true, members: undefined };
    variables.push({
      free,
      value: undefined,
      scopes: [],
      slot: session.walk.add(loaderNode('import', place.script, specifiers)),
    });
  }
  // Other forms give no sign of their mode, and behave alike in both.
  const strict = !shape.needsSloppy && !(shape.form === 'function' && isSloppy(visit.value as Function));
  const node = { kind: 'function', values: [] } as unknown as FunctionNode;
  const entry = {
    node,
    visit,
    shape,
    place,
    internals,
    name,
    strict,
    isProgram,
    variables,
    constants: [],
    edits,
  };
  session.functions.push(entry);
  return entry;
}

/** Reading a strict function's `caller` throws. */
function isSloppy(fn: Function): boolean {
  try {
    return fn.caller !== undefined;
  } catch {
    return false;
  }
}

/** Whether a function's own name now stands for something else, as after `fib = memoize(fib)`. */
function isOuterVariable({ visit, shape, internals }: Reader): boolean {
  const { name, written } = shape.self!;
  if (!internals?.location) return false;
  const outer = internals.scopes.find(({ object }) => Object.hasOwn(object, name));
  if (!outer) return false;
  const isSame = peek(outer, name) === visit.value;
  return (written || !isSame) && isDeclaredOutside(internals.location, name);
}

function refuseUnreadable(visit: Visit, { unreadable }: Shape): void {
  if (unreadable === undefined) return;
  if (unreadable === 'import.meta') throw importMeta(visit);
  if (unreadable === 'eval') {
    throw new Refusal(
      visit,
      'uses eval, so the variables that it needs cannot be known',
      'Write the code as a function.',
    );
  }
  throw new Refusal(
    visit,
    `is an arrow function that uses \`${unreadable}\`, which cannot be read from outside it`,
    'Copy what it needs into a constant first.',
  );
}

function markTaskClasses(session: Session, reader: Reader, entry: FunctionEntry): void {
  const { shape } = reader;
  if (shape.localClasses.length === 0) return;
  const ids = shape.localClasses.map((_, index) => session.identities.taskClassId(shape.source, index));
  const marks = shape.localClasses.map(({ bodyStart }, index) =>
    insert(bodyStart, `${LOCAL_CLASS_MARK}${ids[index]}*/`),
  );
  entry.edits.push(...marks);
  session.taskClasses.push(...taskClassesOf(reader, ids, marks));
}

const INBORN = new Set<string | symbol>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** The properties that evaluating the source would not give it. */
function ownProperties(session: Session, visit: Visit, shape: Shape): Property[] {
  return descriptorsOf(visit.value as object).flatMap(([key, descriptor]) => {
    const isRenamed = key === 'name' && shape.name !== undefined && descriptor.value !== shape.name;
    const isInborn =
      key === 'prototype' ? !borrowsPrototype(visit.value as Function) : !descriptor.enumerable && !isRenamed;
    if (INBORN.has(key) && isInborn) return [];
    return isDeclaredMethod(shape, key, descriptor) ? [] : propertyOf(session, visit, key, descriptor);
  });
}
