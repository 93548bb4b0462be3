// Picks the packages that the program may have configured. The rest cost nothing more, and are never warned of.
import type { Package, PackageFile } from '../graph.js';
import { inspector } from '../runtime/inspector.js';
import { toPath } from '../runtime/locate.js';
import { fs, path } from '../runtime/node.js';
import { moduleCache, packageFile, packageFor, packageOf } from '../runtime/packages.js';
import { packageUses, type LateSetting, type PackageCall, type PackageUse } from '../source/package-uses.js';

export interface Suspect extends Package {
  /** The file that gives most cause. */
  readonly file: string;
  readonly kind: PackageUse['kind'];
}

interface ProgramModule {
  readonly scriptId: string | undefined;
  readonly text: string;
  /** The packages that it names, by specifier. */
  readonly packages: ReadonlyMap<string, Package>;
  uses?: readonly PackageUse[];
}

const SPECIFIER = /(?:\bfrom|\bimport|require\w*|import__)\s*\(?\s*["']([^"'.\n][^"'\n]*)["']/g;
const DYNAMIC_IMPORT = /\bimport\s*\((?:\s*(["'])([^"'\n]*)\1\s*\))?/g;
const WEIGHTS: readonly PackageUse['kind'][] = ['load', 'effect', 'unclear', 'setting'];

/** The modules that the driver has loaded. */
export class LoadedModules {
  readonly #own = new Map<string, ProgramModule>();
  readonly #callers = new Set<string>();
  #requiredCount = -1;
  /** The files that `import()` may yet load, with undefined for any that only running it would name. */
  readonly #awaited = new Set<string | undefined>();

  /**
   * `callers` are files that call tsrdd. They are the program's, even if it is itself installed. Listing the ES
   * modules costs a garbage collection, so it is done again only if there may be new ones.
   */
  refresh(callers: ReadonlySet<string>): void {
    const required = Object.keys(moduleCache());
    const isKnown = callers.size === this.#callers.size && required.length === this.#requiredCount;
    if (isKnown && this.#awaited.size === 0) return;
    this.#requiredCount = required.length;
    for (const caller of callers) this.#callers.add(caller);
    inspector()?.findScripts();
    const scripts = new Map(
      inspector()
        ?.scripts()
        .map(({ url, id }) => [toPath(url), id]),
    );
    const homes = new Set([undefined, ...Array.from(callers, (file) => packageOf(file)?.root)]);
    for (const file of [...scripts.keys(), ...required, ...callers]) {
      if (
        this.#own.has(file) ||
        file.startsWith('node:') ||
        !homes.has(packageOf(file)?.root) ||
        isOurs(file)
      )
        continue;
      const module = readModule(file, scripts.get(file));
      this.#own.set(file, module);
      for (const [, , specifier] of module.text.matchAll(DYNAMIC_IMPORT))
        if (!specifier?.startsWith('node:'))
          this.#awaited.add(specifier?.startsWith('.') ? path.resolve(file, '..', specifier) : undefined);
    }
    for (const file of this.#own.keys()) this.#awaited.delete(file);
  }

  /** The packages whose settings could matter to functions that use those at `used`. */
  suspects(used: readonly string[]): Suspect[] {
    const found = new Map<string, Suspect>();
    const add = (suspect: Suspect): void => {
      const known = found.get(suspect.root);
      if (!known || WEIGHTS.indexOf(suspect.kind) > WEIGHTS.indexOf(known.kind))
        found.set(suspect.root, suspect);
    };
    for (const user of used.flatMap((root) => packageOf(root + path.sep) ?? [])) {
      for (const [file, module] of this.#own) {
        for (const [specifier, named] of module.packages) {
          const isNeeded = needs(user, named);
          if (!isNeeded && !dependsOn(named, user)) continue;
          for (const { kind } of usesOf(module).filter((use) => use.specifier === specifier)) {
            const isPlugin = !isNeeded && (kind === 'effect' || named.name.startsWith(`${user.name}-`));
            if (kind === 'load' && !isPlugin) continue;
            if (!isNeeded) add({ ...user, file, kind: 'unclear' });
            if (isNeeded || isPlugin) add({ ...named, file, kind });
          }
        }
      }
    }
    return [...found.values()];
  }

  /** The calls that look like mere use, of the packages at `used` and of those that they depend on. */
  calls(used: readonly string[]): [Suspect, PackageCall][] {
    return this.#usesFor(used).flatMap(([suspect, { call }]) => (call ? [[suspect, call]] : []));
  }

  /** The statements that may configure those packages after a job has been started. */
  lateSettings(used: readonly string[]): [Suspect, LateSetting][] {
    return this.#usesFor(used).flatMap(([suspect, { late }]) => (late ? [[suspect, late]] : []));
  }

  #usesFor(used: readonly string[]): [Suspect, PackageUse][] {
    const users = used.flatMap((root) => packageOf(root + path.sep) ?? []);
    return [...this.#own].flatMap(([file, module]) =>
      [...module.packages]
        .filter(([, named]) => users.some((user) => needs(user, named)))
        .flatMap(([specifier, named]) =>
          usesOf(module)
            .filter((use) => use.specifier === specifier)
            .map((use): [Suspect, PackageUse] => [{ ...named, file, kind: 'unclear' }, use]),
        ),
    );
  }

  /** Whether any of the program's modules has the word. */
  names(word: string): boolean {
    return [...this.#own.values()].some(({ text }) => text.includes(word));
  }

  /** As `names`, for a field that may be set through a longer name, as `options` is by `setOptions`. */
  mentions(field: string): boolean {
    return this.names(field) || this.names(field.charAt(0).toUpperCase() + field.slice(1));
  }

  /** Whether the program calls a function of the package at `root` that is named for seeding. */
  seeds(root: string): boolean {
    return [...this.#own.values()].some(
      (module) =>
        [...module.packages.values()].some((named) => named.root === root) &&
        usesOf(module).some(
          ({ specifier, name }) => /seed/i.test(name ?? '') && module.packages.get(specifier)?.root === root,
        ),
    );
  }

  /** The loaded files of the packages at `roots`, in the order that they were loaded. */
  filesOf(roots: ReadonlySet<string>): PackageFile[] {
    const imported = inspector()!
      .scripts()
      .filter(({ isModule }) => isModule)
      .map(({ url }) => toPath(url));
    const required = Object.keys(moduleCache()).filter((file) => !imported.includes(file));
    const files = [
      ...imported.map((file) => packageFile('import', file)),
      ...required.map((file) => packageFile('require', file)),
    ];
    return files.filter((file): file is PackageFile => file !== undefined && roots.has(file.root));
  }
}

/** The folder that holds tsrdd's own packages, which is outside `node_modules` when it is linked. */
const OURS = toPath(new URL('../..', import.meta.url).href);

function isOurs(file: string): boolean {
  return file.startsWith(OURS) && /^[^\\/]+[\\/](?:dist|commonjs)[\\/]/.test(file.slice(OURS.length));
}

function readModule(file: string, scriptId: string | undefined): ProgramModule {
  let text = '';
  try {
    text = fs.readFileSync(file, 'utf8');
  } catch {
    // Not a file: a line at the prompt, or `node -e`.
    if (scriptId !== undefined && /^(?:REPL\d+|.*\[(?:eval\d*|stdin)\])$/.test(file))
      text = compiledText(scriptId);
  }
  const packages = new Map<string, Package>();
  for (const [, specifier] of text.matchAll(SPECIFIER)) {
    const named = packageFor(specifier, file);
    if (named) packages.set(specifier, named);
  }
  return { scriptId, text, packages };
}

function compiledText(scriptId: string): string {
  try {
    return inspector()!.scriptSource(scriptId);
  } catch {
    // V8 has let go of a script that left no function behind.
    return '';
  }
}

/** TypeScript is read as it was compiled. Where that fails too, any package that the module names may be configured. */
function usesOf(module: ProgramModule): readonly PackageUse[] {
  if (module.uses) return module.uses;
  const { text, scriptId, packages } = module;
  const uses =
    packageUses(text) ?? (scriptId === undefined ? undefined : packageUses(compiledText(scriptId))) ?? [];
  const unread = [...packages.keys()].filter((specifier) => !uses.some((use) => use.specifier === specifier));
  return (module.uses = [...uses, ...unread.map((specifier) => ({ specifier, kind: 'unclear' as const }))]);
}

function needs(user: Package, other: Package): boolean {
  return other.root === user.root || dependsOn(user, other);
}

const dependencies = new Map<string, readonly string[]>();

function dependsOn({ root }: Package, other: Package): boolean {
  if (!dependencies.has(root)) {
    const file = path.join(root, 'package.json');
    const manifest = fs.existsSync(file) ? JSON.parse(fs.readFileSync(file, 'utf8')) : {};
    dependencies.set(root, Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }));
  }
  return dependencies.get(root)!.includes(other.name);
}
