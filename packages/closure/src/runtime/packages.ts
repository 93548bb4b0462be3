// Finds a value among the exports of installed packages, which travel by name instead of by source.
import { getOrInsert } from '../collections.js';
import type { Package, PackageFile, ReferenceNode } from '../graph.js';
import { load } from '../wire.js';
import { addToIndex, type Index } from './globals.js';
import { loadedScripts } from './inspector.js';
import { fs, modules, path } from './node.js';
import { packageOf } from './paths.js';
import { sandbox } from './sandbox.js';

type Manifest = Partial<Record<'dependencies' | 'peerDependencies' | 'optionalDependencies', object>> & {
  readonly type?: string;
  readonly exports?: Conditions;
};
type Conditions = { readonly [condition: string]: Conditions | undefined };

/** The package that `specifier` names when `file` loads it. */
export function packageFor(specifier: string, file: string): Package | undefined {
  const name = /^(?:@[^/]+\/)?[^/.#:][^/:]*(?=\/|$)/.exec(specifier)?.[0];
  const { createRequire, isBuiltin } = modules;
  if (name === undefined || isBuiltin(specifier)) return undefined;
  const folders = createRequire(path.resolve(file)).resolve.paths(name) ?? [];
  const root = folders.map((folder) => path.join(folder, name)).find((folder) => fs.existsSync(folder));
  return root === undefined ? undefined : { name, root: fs.realpathSync(root) };
}

export function packageFile(kind: PackageFile['kind'], file: string): PackageFile | undefined {
  const owner = packageOf(file);
  return owner && { kind, ...owner, file: path.relative(owner.root, file).replaceAll(path.sep, '/') };
}

const exported: Index = new WeakMap();
const indexed = new Set<string>();
const indexedModules = new WeakSet<NodeJS.Module>();
/** The `exports` objects of the program's own CommonJS modules. */
const programExports = new WeakSet<object>();
const OPTIONS = { depth: 2, getters: (_: string, level: number) => level === 0 };

/** The CommonJS modules as the program has them. */
export function moduleCache(): NodeJS.Dict<NodeJS.Module> {
  return sandbox()?.cache ?? load.cache;
}

/** The files of installed packages that the program has loaded, in order. ES modules are those that the inspector has listed. */
export function loadedFiles(): PackageFile[] {
  const imported = new Set(loadedScripts().flatMap(({ file, isModule }) => (isModule ? file : [])));
  const required = Object.keys(moduleCache()).filter((file) => !imported.has(file));
  return [...imported, ...required].flatMap(
    (file) => packageFile(imported.has(file) ? 'import' : 'require', file) ?? [],
  );
}

/** Takes in the CommonJS modules that have loaded since the last call. A package's entry comes before its parts. */
function indexLoadedModules(): void {
  const cache = moduleCache();
  for (const file in cache) {
    const module = cache[file];
    if (!module || indexedModules.has(module)) continue;
    const source = packageFile('require', file);
    if (!source && Object(module.exports) === module.exports) programExports.add(module.exports);
    if (!module.loaded) continue;
    indexedModules.add(module);
    if (source) addToIndex(exported, source, module.exports, OPTIONS);
  }
}

export function packageExport(value: WeakKey): ReferenceNode | undefined {
  indexLoadedModules();
  return knownExport(value);
}

/** As `packageExport`, among the modules that have been looked at already. */
export function knownExport(value: WeakKey): ReferenceNode | undefined {
  const reference = exported.get(value);
  return reference && hidden?.has((reference.module as PackageFile).root) ? undefined : reference;
}

let hidden: ReadonlySet<string> | undefined;

/** Runs `action` as if the packages at `roots` exported nothing: what a setting added to one, workers lack. */
export function withoutExportsOf<T>(roots: ReadonlySet<string> | undefined, action: () => T): T {
  const before = hidden;
  hidden = roots;
  try {
    return action();
  } finally {
    hidden = before;
  }
}

export function isProgramExports(value: object): boolean {
  indexLoadedModules();
  return programExports.has(value);
}

/** Whether `indexImports` has already been through the ES module `file`. */
export function isIndexed(file: string): boolean {
  return indexed.has(file);
}

/**
 * Takes in the exports of an ES module of a package. The package's entry goes first, since its parts may rely on
 * being loaded in its order. Both are loaded already, so no code runs.
 */
export async function indexImports(file: string): Promise<void> {
  const { root } = packageOf(file)!;
  const loaded = loadedScripts().filter((it) => it.isModule && packageOf(it.file)?.root === root);
  for (const script of [loaded[0], loaded.find((it) => it.file === file)]) {
    if (!script || isIndexed(script.file)) continue;
    addToIndex(
      exported,
      packageFile('import', script.file)!,
      await import(script.url).catch(() => undefined),
      OPTIONS,
    );
    indexed.add(script.file);
  }
  indexed.add(file);
}

const manifests = new Map<string, Manifest>();

export function manifestOf(root: string): Manifest {
  const file = path.join(root, 'package.json');
  return getOrInsert(manifests, root, () =>
    fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {},
  );
}
