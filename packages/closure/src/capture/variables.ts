// Reads a function's free variables from its scopes.
import { DRIVER_ONLY } from '@tsrdd/api/internal';
import type { Slot } from '../graph.js';
import { declarationOf } from '../runtime/declarations.js';
import { builtinExport, isStandardGlobal, tsrddExport } from '../runtime/globals.js';
import { inspector, isOwnScope, type Internals, type ScopeView } from '../runtime/inspector.js';
import { parseCallSite } from '../runtime/locate.js';
import { packageOf } from '../runtime/paths.js';
import { descriptorOf, isObject, isRequire } from '../runtime/reflect.js';
import type { FreeName } from '../source/shape.js';
import type { Cursor } from '../source/syntax.js';
import { isModule, loaderNode, moduleSlot, notInitialised, partOfDefault } from './modules.js';
import { ShipError, type Path, type Visit } from './path.js';
import type { FunctionView, Variable, Walk } from './walk.js';

/** Before V8 11.9, the inspector shows a variable that is not initialised as undefined. */
const HIDES_UNINITIALISED = Number.parseFloat(process.versions.v8) < 11.9;

/** Undefined for a name that the worker resolves for itself. */
export function readVariable(walk: Walk, view: FunctionView, free: FreeName): Variable | undefined {
  const { name } = free;
  const path: Path = { from: view.visit, edge: 'variable', key: name };
  const { internals } = view;
  if (!internals) return withoutInspector(walk, view, free);
  const found = lookUp(internals, path) ?? lookUpGlobal(view, free, path);
  if (!found) {
    walk.reach.addGlobal(name);
    return undefined;
  }
  if (view.isInstalled && isModuleLevel(found.scopes)) walk.likelyInstalled.add(found.value);
  else if (!view.isInstalled && typeof found.value === 'object') walk.named.add(found.value);
  if (found.value === undefined && HIDES_UNINITIALISED) checkInitialised(walk, view, path);
  return { free, ...found, slot: slotOf(walk, view, free, found.value) };
}

/** A variable that takes the place of something else in the source, such as `this`. */
export function standIn(name: string, value: unknown, slot: Slot, onlyCalled = false): Variable {
  return {
    free: { name, references: [], written: false, onlyCalled, members: undefined },
    value,
    scopes: [],
    slot,
  };
}

/** Whether the first of `scopes` is the body of a module. */
export function isModuleLevel(scopes: readonly ScopeView[]): boolean {
  return !scopes.slice(1).some(isOwnScope);
}

type Found = Pick<Variable, 'value' | 'scopes'>;

function lookUp({ scopes }: Internals, path: Path): Found | undefined {
  const name = path.key as string;
  const depth = scopes.findIndex(({ description, object }) =>
    description.startsWith('With') ? name in object : description !== 'Global' && Object.hasOwn(object, name),
  );
  if (depth < 0) return undefined;
  try {
    return { value: scopes[depth].object[name], scopes: scopes.slice(depth) };
  } catch {
    throw notInitialised(path);
  }
}

function lookUpGlobal({ internals, place }: FunctionView, free: FreeName, path: Path): Found | undefined {
  const { scopes } = internals!;
  const global = scopes.at(-1)?.object ?? (globalThis as Record<string, unknown>);
  const descriptor = descriptorOf(global, free.name);
  // `var` and `function` at the top of a script, as in the REPL, are variables like any other.
  const isDeclared = descriptor?.configurable === false && descriptor.enumerable;
  if (!isDeclared && (!descriptor || isStandardGlobal(free.name))) {
    checkGlobalMembers(global, free, path.from!);
    return undefined;
  }
  const value = global[free.name];
  // At a prompt, `n = 3` is a usual way to make a variable.
  if (isDeclared || /^REPL\d+$/.test(place.script) || isProvided(value)) {
    return { value, scopes: scopes.slice(-1) };
  }
  throw userGlobal(path);
}

/** What a REPL or `node -e` puts on the global object. A context is let through, to be refused for what it is. */
function isProvided(value: unknown): boolean {
  if (!isObject(value)) return false;
  return isRequire(value) || DRIVER_ONLY in value || Boolean(tsrddExport(value) ?? builtinExport(value));
}

function checkGlobalMembers(global: object, free: FreeName, from: Visit): void {
  if (free.name !== 'globalThis' && free.name !== 'global') return;
  const uses = free.references.filter(({ use }) => use === 'member');
  for (const { detail: member = '' } of uses) {
    if (!Object.hasOwn(global, member) || isStandardGlobal(member)) continue;
    // A function that sets the global itself, as a cache, does not expect to find it.
    const isSet = uses.some(({ detail, at }) => detail === member && isGivenValue(at.parent!));
    if (!isSet) throw userGlobal({ from, edge: 'variable', key: `${free.name}.${member}` });
  }
}

function isGivenValue({ key, parent }: Cursor): boolean {
  return key === 'left' && /^(?:\?\?|\|\|)?=$/.test(Reflect.get(parent!.node, 'operator'));
}

function userGlobal(path: Path): ShipError {
  return new ShipError(
    path,
    'is a global that the program defined, and workers do not have it',
    'Copy it into a constant with another name, and use that.',
  );
}

/** Stands in for the helper with which esbuild, and so tsx, names functions. */
function __name(target: object, value: string): object {
  return Object.defineProperty(target, 'name', { value, configurable: true });
}

function withoutInspector(walk: Walk, { visit }: FunctionView, free: FreeName): Variable | undefined {
  const { name } = free;
  if (isStandardGlobal(name)) {
    checkGlobalMembers(globalThis, free, visit);
    return undefined;
  }
  if (name === '__name') return standIn(name, __name, walk.slot(__name, visit, 'variable', name), true);
  const runtime = process.versions.bun ? 'Bun' : process.versions.deno && 'Deno';
  const problem = runtime
    ? `cannot be read under ${runtime}: capturing variables needs Node.js, 20.15 or later`
    : "cannot be read, because Node's inspector is not available, as under the permission model";
  const list = `what the function needs: withEnv({ ${name} }, (env, x) => … env.${name} …).`;
  const fix = `${runtime ? 'Run the program with node, or list' : 'List'} ${list}`;
  throw new ShipError({ from: visit, edge: 'variable', key: name }, problem, fix);
}

function checkInitialised(walk: Walk, { visit, shape, place, internals }: FunctionView, path: Path): void {
  const name = path.key as string;
  const location = internals?.location;
  // A package has finished loading, and finding out means parsing its file.
  if (!location || (visit.from && packageOf(place.script))) return;
  const caller = parseCallSite(walk.callSite);
  const isArgument =
    !visit.from && shape.form === 'arrow' && caller.file === place.file && caller.line <= place.line;
  const declared = declarationOf(location, name);
  if (declared?.neverUndefined || (isArgument && declared?.follows)) throw notInitialised(path);
  if (typeof visit.value !== 'function' || declared?.reassigned) return;
  const fn = visit.value;
  walk.laterChecks.push(() => {
    if (lookUp(inspector()!.internals(fn), path)?.value !== undefined) throw notInitialised(path);
  });
}

function slotOf(walk: Walk, { visit, place, shape }: FunctionView, free: FreeName, value: unknown): Slot {
  const { name, members } = free;
  if (name === '__vite_ssr_import_meta__') throw importMeta(visit);
  const style = name === '__vite_ssr_dynamic_import__' ? 'import' : isRequire(value) ? 'require' : undefined;
  if (style) {
    const specifiers = free.references.map(({ use, detail }) => (use === 'call' ? detail : undefined));
    return walk.add(loaderNode(style, place.script, specifiers));
  }
  if (members && isModule(name, value, members)) {
    const path: Path = { from: visit, edge: 'variable', key: name };
    const part = partOfDefault(value, free, shape);
    return part ? walk.slot(part, visit, 'variable', name) : moduleSlot(walk, value, path, members);
  }
  if (free.onlyCalled && typeof value === 'function') return walk.slot(value, visit, 'variable', name);
  return walk.exposedSlot(value, visit, 'variable', name);
}

export function importMeta(visit: Visit): ShipError {
  return new ShipError(
    visit,
    'uses import.meta, which describes a module on the driver',
    'Read what you need outside the function: const { url } = import.meta.',
  );
}
