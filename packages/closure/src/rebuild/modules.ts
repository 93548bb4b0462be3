// Finds, on the worker, what travels by reference.
import { TsrddError } from '@tsrdd/api';
import { TSRDD } from '../builtin-classes.js';
import { getOrInsert } from '../collections.js';
import type { LoaderNode, ModuleRef, PackageFile, ReferenceNode } from '../graph.js';
import { modules, path, url } from '../runtime/node.js';
import { PartFinder } from '../runtime/parts.js';
import { loadedByTasks, loadFile, ownModulePath } from '../runtime/paths.js';
import { valueAt } from '../runtime/reflect.js';
import { originalOf } from '../runtime/replaced.js';
import { load } from '../wire.js';

export interface LoadOptions {
  /** Where a package is on this machine, given its root folder on the driver. */
  readonly locatePackage?: (root: string) => string;
  /** Names this machine in errors. */
  readonly remoteName?: string;
}

export class Modules {
  options: LoadOptions = {};
  readonly #loaded = new Map<string, unknown>();
  /** For references to the insides of a package. */
  finder = new PartFinder();

  /** Loads, in order, those that are new. */
  async load(files: readonly PackageFile[]): Promise<void> {
    for (const file of files) {
      if (this.#loaded.has(keyOf(file))) continue;
      try {
        this.#loaded.set(keyOf(file), (await loadFile({ ...file, root: this.locate(file.root) }))[0]);
      } catch (error) {
        throw this.#unavailable(`The package ${file.name}`, error);
      }
    }
  }

  resolve({ module, path: keys, byLabels, isOriginal }: ReferenceNode): unknown {
    const root = this.#module(module);
    const original = isOriginal ? originalOf(valueAt(root, keys.slice(0, -1)), keys.at(-1)!) : undefined;
    const value = original ?? (byLabels ? this.finder.find(root, keys) : valueAt(root, keys));
    if (value !== undefined) return value;
    const owner =
      'root' in module ? `the package ${module.name}` : 'name' in module ? `node:${module.name}` : 'Node';
    throw this.#unavailable(
      `\`${keys.join('.')}\` of ${owner}`,
      new Error('The driver has it, but here it is undefined.'),
    );
  }

  /** A `require` or `import` that finds packages where this machine keeps them. */
  loader(
    node: LoaderNode,
    copies: ReadonlyMap<string, unknown>,
  ): (specifier: string, options?: unknown) => unknown {
    const { style, file, packages, aliases } = node;
    const copyOf = (specifier: string): unknown => {
      const own = ownModulePath(String(specifier), node);
      if (own !== undefined && !copies.has(own)) loadedByTasks.add(own);
      return own === undefined ? undefined : copies.get(own);
    };
    const parentOf = (specifier: string): string => {
      const owner = packages.find(({ name }) => specifier === name || specifier.startsWith(`${name}/`));
      const isMoved = owner !== undefined && this.locate(owner.root) !== owner.root;
      return isMoved ? path.join(this.locate(owner.root), 'package.json') : path.resolve(file);
    };
    const targetOf = (specifier: string): string => {
      const target = aliases.get(specifier);
      if (target === undefined) return specifier;
      const owner = packages.find(({ root }) => target.startsWith(root + path.sep));
      return url.pathToFileURL(owner ? this.locate(owner.root) + target.slice(owner.root.length) : target)
        .href;
    };
    const fail = (specifier: string, error: unknown): never => {
      const { code } = Object(error) as { code?: unknown };
      throw /MODULE_NOT_FOUND|DLOPEN_FAILED/.test(String(code))
        ? this.#unavailable(`The module ${specifier}`, error)
        : error;
    };
    if (style === 'import') {
      return async (specifier, options) =>
        copyOf(specifier) ??
        importerAt(parentOf(String(specifier)))(targetOf(specifier), options).catch((error: unknown) =>
          fail(specifier, error),
        );
    }
    const required = new Map<string, unknown>();
    const requireFor = (specifier: string): NodeJS.Require => modules.createRequire(parentOf(specifier));
    const require = (specifier: string): unknown => {
      try {
        return getOrInsert(required, specifier, () => copyOf(specifier) ?? requireFor(specifier)(specifier));
      } catch (error) {
        return fail(specifier, error);
      }
    };
    return Object.assign(require, { resolve: (name: string) => requireFor(name).resolve(name) });
  }

  #module(module: ModuleRef): unknown {
    if ('root' in module) return this.#loaded.get(keyOf(module));
    if (module.kind !== 'builtin') return module.kind === 'global' ? globalThis : TSRDD;
    return modules.isBuiltin(`node:${module.name}`) ? load(`node:${module.name}`) : undefined;
  }

  /** Where the package with this root folder on the driver is on this machine. */
  locate(root: string): string {
    return this.options.locatePackage?.(root) ?? root;
  }

  #unavailable(what: string, cause: unknown): TsrddError {
    const { remoteName } = this.options;
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : String(cause);
    const fix =
      remoteName === undefined ? '' : ' A package with a native addon is not shipped: install it there.';
    return new TsrddError(
      'MODULE_UNAVAILABLE',
      `${what} cannot be loaded on ${remoteName ?? 'a worker'}: ${reason.replace(/\.?$/, '.')}${fix}`,
      { cause },
    );
  }
}

function keyOf({ kind, root, file }: PackageFile): string {
  return `${kind} ${root}/${file}`;
}

type Importer = (specifier: string, options?: unknown) => Promise<unknown>;
const importers = new Map<string, Importer>();

/** `import()` as a module at `file` would have it. The public way to get one prints a warning. */
function importerAt(file: string): Importer {
  return getOrInsert(importers, file, () => {
    const name = `${file}.cjs`;
    const module = new modules.Module(name) as NodeJS.Module & { _compile(code: string, file: string): void };
    module._compile('module.exports = (specifier, options) => import(specifier, options);', name);
    return module.exports as Importer;
  });
}
