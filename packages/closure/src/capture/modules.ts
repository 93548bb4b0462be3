// Module objects. Only the members that a function uses are shipped, since the rest may be large or unshippable.
import type { DataNode, LoaderNode, Slot } from '../graph.js';
import { fs, modules, path, types } from '../runtime/node.js';
import { isProgramExports, packageFor } from '../runtime/packages.js';
import { packageOf } from '../runtime/paths.js';
import { descriptorOf, isObject, ownValue, sourceOf } from '../runtime/reflect.js';
import type { FreeName, Shape } from '../source/shape.js';
import { exportOf } from './provenance.js';
import { ShipError, type Path, type Visit } from './path.js';
import type { Walk } from './walk.js';

const TEST_RUNNER_IMPORT = /^__vi(?:te_ssr)?_(?:import_\d+|exports)__$/;

/** A namespace, or what a compiler, a test runner or `require` gives in place of one. */
export function isModule(name: string, value: unknown, members: readonly string[]): value is object {
  if (!isObject(value)) return false;
  if (TEST_RUNNER_IMPORT.test(name)) return true;
  if (typeof value !== 'object') return false;
  // Vitest wraps the namespaces of packages.
  if (types.isProxy(value)) return Reflect.get(value!, Symbol.toStringTag) === 'Module';
  const object = value as Record<string, unknown>;
  if (ownValue(object, Symbol.toStringTag) === 'Module') return true;
  if (Object.hasOwn(object, '__esModule') || isInteropWrapper(object)) return !callsOnThis(object, members);
  if (Object.getPrototypeOf(object) !== Object.prototype) return false;
  return isProgramExports(object) && !callsOnThis(object, members);
}

/** esbuild's view of a CommonJS module: the module as `default`, and a getter for each of its exports. */
function isInteropWrapper(object: object): boolean {
  const fallback = descriptorOf(object, 'default');
  if (fallback?.configurable !== false || !('value' in fallback) || !Object.isExtensible(object))
    return false;
  return Object.keys(object).every((key) => key === 'default' || 'get' in descriptorOf(object, key)!);
}

/** A method that uses `this` may need the members that nothing else names. */
function callsOnThis(object: object, members: readonly string[]): boolean {
  const methods = members.map((member) => member !== 'default' && ownValue(object, member));
  return methods.some((it) => typeof it === 'function' && /^(?!class\b)[^]*\bthis\b/.test(sourceOf(it)));
}

/**
 * Stands in for a library that a bundler has made part of the program, when the function only calls some of its
 * functions, as in `import_lodash.default.camelCase(text)`. The whole of it would be slow to copy, or impossible.
 */
export function partOfDefault(
  module: object,
  { references }: FreeName,
  { source, offset }: Shape,
): object | undefined {
  const library = ownValue(module, 'default');
  if (typeof library !== 'function' || Object.keys(library).length < LIBRARY_SIZE || exportOf(library))
    return undefined;
  const part: Record<string, unknown> = {};
  for (const { end } of references) {
    const member = /^\.default\.([\w$]+)\(/.exec(source.slice(end - offset, end - offset + 80))?.[1];
    const value: unknown = member && ownValue(library, member);
    if (typeof value !== 'function' || callsOnThis(library, [member!])) return undefined;
    part[member!] = value;
  }
  return { default: part };
}

/** A function with this many properties is a library's, not a class or a helper. */
const LIBRARY_SIZE = 50;

export function moduleSlot(walk: Walk, module: object, path: Path, members: readonly string[]): Slot {
  const known = walk.modules.get(module)?.(members) ?? walk.links.get(module);
  if (known) return known;
  const link = walk.reserve(module);
  walk.nodes[link[0]] = describeModule(walk, { ...path, value: module, index: link[0] }, members);
  return link;
}

/** A plain object with `members`, or with all of them. */
export function describeModule(walk: Walk, visit: Visit, members?: readonly string[]): DataNode {
  const module = visit.value as Record<string, unknown>;
  const node = { kind: 'data', type: 'object', keys: [] as string[], values: [] as Slot[] } as const;
  const extend = (wanted: readonly string[] = Object.getOwnPropertyNames(module)): Slot => {
    for (const key of wanted) {
      if (node.keys.includes(key) || !(key in module)) continue;
      const position = node.keys.push(key) - 1;
      const value = readMember(visit, key);
      node.values[position] = walk.exposedSlot(value, visit, 'field', key);
      const isLive = types.isModuleNamespaceObject(module) || 'get' in (descriptorOf(module, key) ?? {});
      if (isLive) walk.liveExports.push({ from: visit, edge: 'field', key, value });
    }
    return [visit.index];
  };
  walk.modules.set(module, extend);
  extend(members);
  return node;
}

function readMember(visit: Visit, key: string): unknown {
  try {
    return (visit.value as Record<string, unknown>)[key];
  } catch {
    throw notInitialised({ from: visit, edge: 'field', key });
  }
}

export function notInitialised(path: Path): ShipError {
  return new ShipError(
    path,
    'is not initialised yet',
    'Captured values are read when the transformation is called, so declare it before that.',
  );
}

export function loaderNode(
  style: LoaderNode['style'],
  file: string,
  specifiers: readonly (string | undefined)[],
): LoaderNode {
  const literals = [...new Set(specifiers)].filter((specifier) => specifier !== undefined);
  const aliases = literals.flatMap((specifier): [string, string][] => {
    const target = testRunnerTarget(specifier, file);
    return target === undefined ? [] : [[specifier, target]];
  });
  const packages = [
    ...literals.flatMap((specifier) => packageFor(specifier, file) ?? []),
    ...aliases.flatMap(([, target]) => packageOf(target) ?? []),
  ];
  const builtIns = literals
    .filter((name) => modules.isBuiltin(name))
    .map((name) => name.replace(/^(?:node:)?/, 'node:'));
  return { kind: 'loader', style, file, packages, builtIns, aliases: new Map(aliases) };
}

/** Vitest turns what `import()` names into a path from the project's root, or into `/@fs/` and a full path. */
function testRunnerTarget(specifier: string, file: string): string | undefined {
  if (!specifier.startsWith('/')) return undefined;
  if (specifier.startsWith('/@fs/')) return path.resolve(specifier.slice('/@fs'.length));
  for (let folder = file; folder !== (folder = path.dirname(folder));) {
    if (fs.existsSync(path.join(folder, specifier))) return path.join(folder, specifier);
  }
  return undefined;
}
