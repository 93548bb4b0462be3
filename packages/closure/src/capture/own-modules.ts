// A function that loads one of the program's own modules gets a copy of the driver's, as an `import` at the top would give it.
import type { LoaderNode } from '../graph.js';
import { inspector, loadedScripts } from '../runtime/inspector.js';
import { path } from '../runtime/node.js';
import { moduleCache } from '../runtime/packages.js';
import { loadedByTasks, ownModulePath, packageOf } from '../runtime/paths.js';
import type { FunctionEntry, Walk } from './walk.js';

export interface OwnModule {
  /** As `ownModulePath` gives it for the specifier. */
  readonly key: string;
  readonly file: string;
  /** In an array, since exports may have a `then`. Undefined if getting them would run the module again. */
  readonly exports: [unknown] | undefined;
}

/** The start of a specifier that is put together at run time. */
const PREFIX = /(?:import|require|import__)\(\s*(?:`(\.[^`$]*)\$|["'](\.[^"']*)["']\s*\+)/g;
const ENDINGS = ['', '.js', '.json', '.ts', '/index.js', '/index.ts'];

/** A `require` or `import()` in a function of the program's. */
export interface Loading {
  readonly entry: FunctionEntry;
  readonly loader: LoaderNode;
  /** The variable's value, unless it is the language's own `import()`. */
  readonly original: unknown;
}

export function loadingsOf(walk: Walk): Loading[] {
  return walk.functions.flatMap((entry) =>
    entry.variables.flatMap(({ slot, value }) => {
      const loader = entry.isProgram ? walk.nodeAt(slot) : undefined;
      return loader?.kind === 'loader' ? { entry, loader, original: value } : [];
    }),
  );
}

/** The modules that it may be asked for, and that the driver has loaded. Any other is the same everywhere. */
export async function ownModulesOf({ entry, loader, original }: Loading): Promise<OwnModule[]> {
  const { variables, shape } = entry;
  const written = [
    ...shape.imports.map(({ specifier }) => specifier),
    ...variables.flatMap(({ free, value }) =>
      value === original ? free.references.map(({ detail }) => detail) : [],
    ),
  ];
  const captured = written.includes(undefined)
    ? variables.map(({ value }) => (value instanceof URL ? value.href : value))
    : [];
  const specifiers = [...written, ...captured].filter((specifier) => typeof specifier === 'string');
  const keys = new Map(specifiers.map((specifier) => [ownModulePath(specifier, loader), specifier]));
  keys.delete(undefined);
  const prefixes = Array.from(shape.source.matchAll(PREFIX), ([, a, b]) =>
    path.join(path.dirname(loader.file), a ?? b),
  );
  if (keys.size === 0 && prefixes.length === 0) return [];

  inspector()?.findScripts();
  const scripts = new Map(loadedScripts().map((script) => [script.file, script]));
  const cache = moduleCache();
  for (const file of [...scripts.keys(), ...Object.keys(cache)])
    if (file !== loader.file && !keys.has(file) && prefixes.some((prefix) => file.startsWith(prefix)))
      keys.set(file, file);

  const found: OwnModule[] = [];
  for (const [key, specifier] of keys as Map<string, string>) {
    const candidates = [...ENDINGS.map((ending) => key + ending), key.replace(/js$/, 'ts')];
    const file = candidates.find((candidate) => scripts.has(candidate) || cache[candidate]);
    if (file === undefined || loadedByTasks.has(key)) continue;
    if (packageOf(file)?.root !== packageOf(loader.file)?.root) continue;
    const required: unknown = cache[file]?.exports;
    let exports: [unknown] | undefined;
    // The module that is running may be waiting for this very job.
    if (file === loader.file || file === process.argv[1]) exports = undefined;
    else if (cache[file]) exports = [loader.style === 'require' ? required : namespaceOf(required)];
    else if (scripts.get(file)!.isModule) exports = [await import(scripts.get(file)!.url)];
    else if (typeof original === 'function') exports = [await original(specifier)];
    found.push({ key, file, exports });
  }
  return found;
}

function namespaceOf(exports: unknown): unknown {
  const copy: { __esModule?: boolean } = { ...(exports as object) };
  return (exports as typeof copy | undefined)?.__esModule ? copy : { ...copy, default: exports };
}
