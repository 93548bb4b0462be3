// The copies of decimal.js, luxon and the like whose values a context carries. Both sides number them alike.
import { TsrddError } from '@tsrdd/api';
import { libraryKindOf, type Kind, type Libraries, type Library } from '@tsrdd/api/internal';
import { getOrInsert } from './collections.js';
import { modules, path } from './runtime/node.js';
import { packageOf } from './runtime/paths.js';
import { valueAt } from './runtime/reflect.js';
import { load, type LibraryCopy } from './wire.js';

/** A program may make a constructor for each value, and those must not pile up. */
const MOST_CLONES = 64;

export abstract class LoadedLibraries implements Libraries {
  protected copies: readonly LibraryCopy[] = [];
  readonly #byPrototype = new WeakMap<object, Library>();
  readonly #opened: (Library | undefined)[] = [];
  /** By kind: a copy that is not among `copies`, such as one that only another package uses. */
  readonly #unlisted = new Map<Kind, Library>();

  /** The class of a listed copy. */
  protected abstract classOf(kind: Kind, copy: LibraryCopy): Function;
  /** Files from which a package may be found. */
  protected abstract neighbours(): string[];

  copyOf(kind: Kind, value: object): number | null {
    const library = this.meet(kind, value.constructor);
    const copy = this.copies.findIndex((it, i) => it.kind === kind.name && this.open(kind, i) === library);
    if (copy >= 0) return copy;
    if (!this.#unlisted.has(kind)) this.#unlisted.set(kind, library);
    return null;
  }

  open(kind: Kind, copy: number | null): Library {
    const index = copy ?? this.copies.findIndex((it) => it.kind === kind.name);
    if (index >= 0)
      return (this.#opened[index] ??= this.prefer(kind, this.classOf(kind, this.copies[index])));
    return getOrInsert(this.#unlisted, kind, () => {
      const [name] = kind.library!.packages;
      const type = classIn(kind, globalThis) ?? classIn(kind, this.#require(name));
      if (type === undefined) throw unavailable(name);
      return this.meet(kind, type);
    });
  }

  /** The library that `type` is the class of, or a clone of the class. */
  protected meet(kind: Kind, type: Function): Library {
    const library = getOrInsert(this.#byPrototype, type.prototype as object, () => ({
      constructors: [],
      require: (specifier: string) => this.#require(specifier, kind),
    }));
    const { constructors } = library;
    if (constructors.length < MOST_CLONES && !constructors.includes(type)) constructors.push(type);
    return library;
  }

  /** As `meet`, and puts `type` before any clone with the same settings. */
  protected prefer(kind: Kind, type: Function): Library {
    const library = this.meet(kind, type);
    library.constructors.sort((a, b) => Number(b === type) - Number(a === type));
    return library;
  }

  /** The CommonJS build of a package, or a file of it: from a copy that is loaded already, if there is one. */
  #require(specifier: string, owner?: Kind): unknown {
    const [name] = specifier.split('/');
    const loaded = Object.keys(load.cache).flatMap((file) => packageOf(file) ?? []);
    const rootsOf = (names: readonly string[] = []): string[] =>
      loaded.flatMap((it) => (names.includes(it.name) ? it.root : []));
    const attempts = [
      ...rootsOf([name]).map((root) => [root, root + specifier.slice(name.length)]),
      ...rootsOf(owner?.library!.packages).map((root) => [root, specifier]),
      ...this.neighbours().map((file) => [file, specifier]),
    ];
    for (const [from, target] of attempts) {
      const require = modules.createRequire(path.resolve(from));
      try {
        require.resolve(target);
      } catch {
        // The next place may have it.
        continue;
      }
      return require(target);
    }
    throw unavailable(specifier);
  }
}

/** The class of `kind` among a module's exports, if it is there. */
export function classIn(kind: Kind, exports: unknown): Function | undefined {
  for (const root of [(exports as { default?: unknown } | undefined)?.default, exports]) {
    const type = valueAt(root, kind.library!.path);
    if (typeof type === 'function' && libraryKindOf(type.prototype) === kind) return type;
  }
  return undefined;
}

function unavailable(specifier: string): TsrddError {
  return new TsrddError(
    'MODULE_UNAVAILABLE',
    `A record holds a value that needs ${specifier}, which cannot be found from here. Install it, and import it in the program.`,
  );
}
