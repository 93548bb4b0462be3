// Describes functions: by reference if workers have them, and otherwise as source and variables.
import type { FunctionNode, GraphNode, Property } from '../graph.js';
import { declarationOf } from '../runtime/declarations.js';
import { inspector, peek, scopeWith, valuesIn, type Internals } from '../runtime/inspector.js';
import { isBundledPackage } from '../runtime/locate.js';
import { types, util } from '../runtime/node.js';
import { isIndexed, knownExport } from '../runtime/packages.js';
import { chainOf, descriptorsOf, isNative, isObject, ownValue, sourceOf } from '../runtime/reflect.js';
import { asOriginal } from '../runtime/replaced.js';
import type { Edit } from '../source/edit.js';
import { IMPORT } from '../source/render.js';
import { shapeOf, type FreeName, type Shape } from '../source/shape.js';
import { explicitBindings, type Binding } from '../with-env.js';
import { borrowsPrototype, describeClass, isConstructorFunction, isDeclaredMethod } from './classes.js';
import { importedObject } from './imported-objects.js';
import { describeIntlMethod } from './intl.js';
import { describeClone } from './kinds.js';
import { loaderNode } from './modules.js';
import { propertyOf } from './properties.js';
import { knownFunction, libraryFunction, writtenFunction } from './provenance.js';
import { receiverVariables } from './receiver.js';
import { markTaskClasses, type TaskClass } from './task-classes.js';
import { CREATE_IN_TASK, ShipError, type Visit } from './path.js';
import { noteMaker } from './unshared.js';
import { importMeta, isModuleLevel, readVariable, standIn } from './variables.js';
import type { FunctionEntry, FunctionView, Variable, Walk } from './walk.js';

/** Undefined while it waits for a look at a package's exports. */
export function describeFunction(walk: Walk, visit: Visit): GraphNode | undefined {
  const fn = visit.value as Function;
  if (types.isProxy(fn))
    throw new ShipError(visit, 'is a Proxy, whose behaviour cannot be copied', CREATE_IN_TASK);
  const explicit = explicitBindings.get(fn);
  if (explicit) return describeBound(walk, visit, explicit);
  const known = knownFunction(fn);
  if (known?.reference) return isNative(fn) ? asOriginal(fn, known.reference) : known.reference;
  if (known) {
    const exported = importedObject(walk, visit);
    if (exported) return exported === 'waiting' ? undefined : exported;
    const binding = inspector()?.binding(fn);
    return binding
      ? describeBound(walk, visit, binding)
      : (describeIntlMethod(walk, visit) ?? refuseInternal(visit, fn));
  }

  const source = sourceOf(fn);
  // The root is the program's own nearly always, so parsing it first is no waste, and may spare the inspector.
  const isClosed = !visit.from && !needsScopes(shapeOf(source));
  const library = libraryFunction(fn, walk.callSite);
  let internals = isClosed || knownExport(fn) ? undefined : inspector()?.internals(fn);
  const origin =
    library ?? writtenFunction(fn, walk.callSite, isClosed ? undefined : inspector()?.locationOf(fn));
  if (origin.from !== 'program') {
    const isPackages = origin.from === 'package';
    if (isPackages && origin.owner) walk.reach.addPackage(origin.owner.root, fn);
    if (isPackages && origin.reference && hasMethods(fn)) walk.classes.add(fn.prototype);
    if (origin.reference) return isPackages ? origin.reference : asOriginal(fn, origin.reference);
    if (isPackages && origin.place.isModule && !isIndexed(origin.place.script))
      return void walk.waiting.push({ visit, file: origin.place.script });
    const promisified = isPackages ? undefined : describePromisified(walk, visit);
    if (promisified) return promisified;
    // Node makes wrappers for packages, as `util.deprecate` does.
    if (!isPackages || (internals && isModuleLevel(internals.scopes))) walk.likelyInstalled.add(fn);
    const installed = walk.installedPart(visit);
    if (installed !== 'absent') return installed;
    if (!isPackages) return refuseInternal(visit, fn);
    noteMaker(walk, visit, origin.owner?.name);
  }
  if (!isClosed) internals ??= inspector()?.internals(fn);
  const clone = describeClone(walk, visit, origin.from === 'program');
  if (clone) return clone;
  const shape = shapeOf(source);
  if (!shape)
    throw new ShipError(visit, 'has source text that cannot be parsed', 'Rewrite it in standard JavaScript.');
  if (shape.needsOwner) return describeMember(walk, visit, internals ?? inspector()?.internals(fn));

  const view = { visit, shape, place: origin.place, internals, isInstalled: origin.from === 'package' };
  const entry = describeSource(walk, view, origin.from === 'program' && !isBundledPackage(origin.place));
  // A package's wrapper only passes its `this` on.
  if (!entry.strict && shape.usesThis && !visit.from && entry.isProgram) {
    throw new ShipError(
      visit,
      'uses `this`, which outside strict mode is the global object',
      'Use a variable instead.',
    );
  }
  markTaskClasses(walk, entry);
  const properties = ownProperties(walk, visit, shape);
  if (properties.length > 0) entry.node.properties = properties;
  if (shape.class || isConstructorFunction(walk, fn, shape)) describeClass(walk, visit, entry);
  else if (!hasUsualPrototype(fn))
    entry.node.prototype = walk.slot(Object.getPrototypeOf(fn), visit, 'part', 'its prototype');
  return entry.node;
}

/** The function that makes a class which was declared inside a task. */
export function describeTaskClass(
  walk: Walk,
  visit: Visit,
  { source, place, internals }: TaskClass,
): GraphNode {
  const shape = shapeOf(source);
  if (!shape || shape.needsOwner || shape.thisUses.length > 0)
    throw new ShipError(visit, 'cannot be declared outside its function', '');
  return describeSource(walk, { visit, shape, place, internals }, false).node;
}

function needsScopes(shape: Shape | undefined): boolean {
  return !shape || shape.free.length > 0 || shape.self !== undefined || usesOuterThis(shape);
}

function usesOuterThis({ form, thisUses }: Shape): boolean {
  return form === 'arrow' && thisUses.length > 0;
}

/** That of an ordinary, async or generator function, in any realm. */
function hasUsualPrototype(fn: Function): boolean {
  return isNative(ownValue(Object.getPrototypeOf(fn), 'constructor'));
}

function hasMethods({ prototype }: Function): boolean {
  return isObject(prototype) && Object.hasOwn(prototype, 'constructor');
}

function refuseInternal(visit: Visit, fn: Function): never {
  if (fn.name.startsWith('bound ') && !inspector()) {
    throw new ShipError(
      visit,
      "is a bound function, and Node's inspector is not available",
      'Use withEnv(env, fn) instead.',
    );
  }
  throw new ShipError(
    visit,
    'is a function inside Node or a native addon, which cannot be copied',
    CREATE_IN_TASK,
  );
}

/** Node's wrappers hold the function that they wrap as `original`, or as `orig` in `child_process`. */
function describePromisified(walk: Walk, visit: Visit): GraphNode | undefined {
  const fn = visit.value as Function;
  const scope =
    Reflect.get(fn, util.promisify.custom) === fn ? inspector()?.internals(fn).scopes[0] : undefined;
  const original = scope && (peek(scope, 'original') ?? peek(scope, 'orig'));
  if (typeof original !== 'function') return undefined;
  return { kind: 'promisified', of: walk.slot(original, visit, 'part', 'the function that it wraps') };
}

function describeBound(walk: Walk, visit: Visit, { target, receiver, args }: Binding): GraphNode {
  const isExplicit = explicitBindings.has(visit.value as Function);
  return {
    kind: 'bound',
    receiver: walk.exposedSlot(receiver, visit, 'variable', 'this'),
    target: walk.slot(target, visit, 'part', 'the function that it calls'),
    args: args.map((arg, i) =>
      walk.exposedSlot(arg, visit, 'variable', isExplicit ? 'env' : `arguments[${i}]`),
    ),
  };
}

/** A method that uses `super` or a `#private` name goes as a path from its class. */
function describeMember(walk: Walk, visit: Visit, internals: Internals | undefined): GraphNode {
  const fn = visit.value as Function;
  const holder = visit.from?.value;
  const receiver = typeof holder === 'function' ? inspector()?.binding(holder)?.receiver : undefined;
  const nearby = internals?.scopes.slice(0, -1).flatMap(valuesIn) ?? [];
  const starts = [receiver, holder, ...nearby].flatMap((it) =>
    typeof it === 'function' ? [it, it.prototype] : [it],
  );
  for (const owner of starts.flatMap(chainOf)) {
    const type = typeof owner === 'function' ? owner : walk.identities.constructorOf(owner);
    const source = type ? sourceOf(type) : '';
    if (!source.startsWith('class') || !shapeOf(source)?.class?.methods.has(sourceOf(fn))) continue;
    for (const [name, descriptor] of descriptorsOf(owner)) {
      const part = (['value', 'get', 'set'] as const).find((it) => descriptor[it] === fn);
      if (!part) continue;
      const key = walk.slot(name, visit, 'field', name);
      return { kind: 'member', owner: walk.slot(owner, visit, 'part', 'its class'), key, part };
    }
  }
  throw new ShipError(
    visit,
    'uses `super` or a #private name, so it only works as a method of a class',
    'Call it through its object: (x) => object.method(x).',
  );
}

function describeSource(walk: Walk, view: FunctionView, isProgram: boolean): FunctionEntry {
  const { visit, shape, place } = view;
  refuseUnreadable(visit, shape);
  walk.grow(shape.source.length, visit);
  const edits: Edit[] = [];
  const names: FreeName[] = [...shape.free];
  if (shape.self && isOuterVariable(view)) {
    names.push(shape.self);
    edits.push(shape.self.declaration);
  }
  const variables = names.flatMap((free): Variable | [] => readVariable(walk, view, free) ?? []);
  if (usesOuterThis(shape)) variables.push(...receiverVariables(walk, view, isProgram, edits));
  if (shape.imports.length > 0) {
    const specifiers = shape.imports.map(({ specifier }) => specifier);
    variables.push(
      standIn(IMPORT, undefined, walk.add(loaderNode('import', place.script, specifiers)), true),
    );
  }
  // Other forms give no sign of their mode, and behave alike in both.
  const strict = !shape.needsSloppy && !(shape.form === 'function' && isSloppy(visit.value as Function));
  const node = { kind: 'function', values: [] } as unknown as FunctionNode;
  const own = typeof visit.value === 'function' && ownValue(visit.value, 'name');
  const name = typeof own === 'string' ? own : '';
  const entry = { ...view, node, name, strict, isProgram, variables, constants: [], edits };
  walk.functions.push(entry);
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
function isOuterVariable({ visit, shape, internals }: FunctionView): boolean {
  const { name, written } = shape.self!;
  const outer = internals?.location && scopeWith(internals.scopes, name);
  if (!outer) return false;
  const isSame = peek(outer, name) === visit.value;
  return (written || !isSame) && declarationOf(internals.location!, name)?.type === 'FunctionDeclaration';
}

function refuseUnreadable(visit: Visit, { unreadable }: Shape): void {
  if (unreadable === undefined) return;
  if (unreadable === 'import.meta') throw importMeta(visit);
  if (unreadable === 'eval') {
    throw new ShipError(
      visit,
      'uses eval, so the variables that it needs cannot be known',
      'Write the code as a function.',
    );
  }
  throw new ShipError(
    visit,
    `is an arrow function that uses \`${unreadable}\`, which cannot be read from outside it`,
    'Copy what it needs into a constant first.',
  );
}

const AUTOMATIC = new Set<string | symbol>(['length', 'name', 'prototype', 'arguments', 'caller']);

/** The properties that evaluating the source would not give it. */
function ownProperties(walk: Walk, visit: Visit, shape: Shape): Property[] {
  return descriptorsOf(visit.value as object).flatMap(([key, descriptor]) => {
    const isRenamed = key === 'name' && shape.name !== undefined && descriptor.value !== shape.name;
    const isAutomatic =
      key === 'prototype' ? !borrowsPrototype(visit.value as Function) : !descriptor.enumerable && !isRenamed;
    if (AUTOMATIC.has(key) && isAutomatic) return [];
    return isDeclaredMethod(shape, key, descriptor) ? [] : propertyOf(walk, visit, key, descriptor);
  });
}
