import { KINDS, type ClassTable, type Kind } from '@tsrdd/api/internal';
import { provenanceOf } from './capture/provenance.js';
import type { Walk } from './capture/walk.js';
import { getOrInsert } from './collections.js';
import type { PackageFile } from './graph.js';
import { classIn, LoadedLibraries } from './libraries.js';
import { inspector } from './runtime/inspector.js';
import { parseCallSite } from './runtime/locate.js';
import { modules, path } from './runtime/node.js';
import { loadedFiles, manifestOf, packageFile, packageFor } from './runtime/packages.js';
import { loadFile, packageNameAt } from './runtime/paths.js';
import { load, type EncodedLibraries, type LibraryCopy } from './wire.js';

const LIBRARY_KINDS = KINDS.filter(({ library }) => library !== undefined);
const PACKAGES = [...new Set(LIBRARY_KINDS.flatMap(({ library }) => library!.packages))];

type LibraryHost = Pick<Walk, 'callSite' | 'identities'> & Pick<ClassTable, 'idOf'>;

/** Finds out which copies of the packages the program uses. */
export class DriverLibraries extends LoadedLibraries {
  /** The root folders of packages that were loaded only in case a file needs them. The program has not configured those. */
  readonly unused = new Set<string>();
  readonly #host: LibraryHost;
  readonly #classes = new Map<LibraryCopy, Function>();
  readonly #traced = new WeakSet<object>();
  /** The files that have been looked at, and the root folders of packages that add to a library. */
  readonly #files = new Map<string, Promise<void>>();
  readonly #companions = new Set<string>();
  readonly #neighbours = new Set<string>();

  constructor(host: LibraryHost) {
    super();
    this.#host = host;
  }

  override copyOf(kind: Kind, value: object): number | null {
    for (const root of this.unused)
      if (kind.library!.packages.includes(packageNameAt(root)!)) this.unused.delete(root);
    this.trace(kind, value.constructor);
    return super.copyOf(kind, value);
  }

  /** Lists the copy that `type` belongs to. */
  trace(kind: Kind, type: Function): void {
    const prototype = type.prototype as Record<string, Function>;
    if (this.#traced.has(prototype)) return;
    this.#traced.add(prototype);
    const origin = provenanceOf(prototype[kind.library!.landmark], this.#host.callSite);
    const place = 'place' in origin ? origin.place : undefined;
    const file = place && packageFile(place.isModule ? 'import' : 'require', place.script);
    if (file && kind.library!.packages.includes(file.name)) {
      // A package of several files exports its classes from the first.
      const entry = loadedFiles().find((it) => it.root === file.root && it.kind === file.kind);
      const isFromEntry = kind.library!.path.length > 1 && file.kind === 'import';
      return this.#add(kind, { kind: kind.name, file: (isFromEntry && entry) || file }, type);
    }
    const { identities } = this.#host;
    if (!identities.constructorOf(prototype)) identities.setConstructor(prototype, type);
    const classId = this.#host.idOf(prototype);
    if (classId !== undefined) this.#add(kind, { kind: kind.name, classId }, type);
  }

  /**
   * Every copy, once those among `files` and `roots` have been taken in, and all the packages that workers
   * need. `roots` are the folders of those that the captures use.
   */
  async list(files: readonly PackageFile[], roots: readonly string[]): Promise<EncodedLibraries> {
    for (const root of roots) this.#neighbours.add(path.join(root, 'package.json'));
    for (const file of [...files, ...this.#listedFiles()]) await this.#takeIn(file);
    for (const name of roots.map(packageNameAt))
      if (name && PACKAGES.includes(name)) await this.#takeInByName(name);
    const packages = [
      ...new Set([...roots, ...this.#listedFiles().map(({ root }) => root), ...this.#companions]),
    ];
    return { copies: this.copies, packages };
  }

  /** A file may hold values of any package that the program has installed. */
  async expectAny(callSite: string): Promise<void> {
    for (const name of PACKAGES) {
      const isListed = this.#listedFiles().some((file) => file.name === name);
      const root = isListed ? undefined : packageFor(name, parseCallSite(callSite).file)?.root;
      if (root === undefined) continue;
      inspector()?.findModules();
      const isLoaded = loadedFiles().some((file) => file.root === root);
      // Of several that provide one kind, a file's values go to the one that the program has.
      const hasOther = LIBRARY_KINDS.some((kind) => {
        const { packages } = kind.library!;
        if (!packages.includes(name) || packages.length === 1) return false;
        return classIn(kind, globalThis) ?? loadedFiles().some((file) => packages.includes(file.name));
      });
      if (!isLoaded && hasOther) continue;
      const companions = new Set(this.#companions);
      await this.#takeInByName(name, callSite);
      if (!isLoaded)
        for (const each of [root, ...this.#companions]) if (!companions.has(each)) this.unused.add(each);
    }
  }

  protected classOf(_kind: Kind, copy: LibraryCopy): Function {
    return this.#classes.get(copy)!;
  }

  protected neighbours(): string[] {
    return [parseCallSite(this.#host.callSite).file, ...this.#neighbours];
  }

  #listedFiles(): PackageFile[] {
    return this.copies.flatMap((copy) => ('file' in copy ? [copy.file] : []));
  }

  /** The copy that the program would get by naming the package, unless one is listed already. */
  async #takeInByName(name: string, callSite = this.#host.callSite): Promise<void> {
    if (this.#listedFiles().some((file) => file.name === name)) return;
    const { file: caller } = parseCallSite(callSite);
    const found = packageFor(name, caller);
    if (found === undefined) return;
    const manifest = manifestOf(found.root);
    const [targets] = [manifest.exports?.['.']].flat();
    const target =
      caller in load.cache && targets?.require
        ? undefined
        : (targets?.import ?? (manifest.type === 'module' ? targets : undefined));
    const moduleEntry: unknown = target?.default ?? target;
    const file =
      typeof moduleEntry === 'string' && !(caller in load.cache && manifest.type !== 'module')
        ? packageFile('import', path.join(found.root, moduleEntry))
        : packageFile('require', modules.createRequire(path.resolve(caller)).resolve(name));
    if (file !== undefined) await this.#takeIn(file);
  }

  #takeIn(file: PackageFile): Promise<void> | undefined {
    const kinds = LIBRARY_KINDS.filter(
      ({ library }) => library!.packages.includes(file.name) || library!.companion === file.name,
    );
    if (kinds.length === 0) return undefined;
    return getOrInsert(this.#files, path.join(file.root, file.file), async () => {
      const [exports] = await loadFile(file);
      for (const kind of kinds) {
        const type = classIn(kind, exports);
        if (type !== undefined) this.#add(kind, { kind: kind.name, file }, type);
      }
    });
  }

  #add(kind: Kind, copy: LibraryCopy, type: Function): void {
    this.#traced.add(type.prototype as object);
    const known = this.copies.find((other) => this.#classes.get(other)!.prototype === type.prototype);
    // What is found first may be a clone, and what a file exports never is.
    this.#classes.set(known ?? copy, type);
    this.prefer(kind, type);
    if (known === undefined) this.copies = [...this.copies, copy];
    const { companion } = kind.library!;
    const root = companion && packageFor(companion, parseCallSite(this.#host.callSite).file)?.root;
    if (root) this.#companions.add(root);
  }
}
