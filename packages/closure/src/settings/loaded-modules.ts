// The modules that the driver has loaded: the files of packages, and the text of the program's own.
import { reachable } from '../collections.js';
import type { PackageFile } from '../graph.js';
import { inspector, loadedScripts } from '../runtime/inspector.js';
import { fs, path } from '../runtime/node.js';
import { loadedFiles, manifestOf, moduleCache, packageFor } from '../runtime/packages.js';
import { packageOf, toPath } from '../runtime/paths.js';

let listed: { readonly key: string; readonly files: PackageFile[] } | undefined;

/**
 * The loaded files of the packages at `roots` and of all that they depend on. Listing ES modules costs a garbage
 * collection, so `known`, the number of files that functions refer to, says when there may be new ones.
 */
export function filesOf(roots: readonly string[], known: number): PackageFile[] {
  const key = [known, Object.keys(moduleCache()).length, ...roots].join();
  if (roots.length === 0) return [];
  if (listed?.key !== key) {
    inspector()!.findModules();
    const loaded = loadedFiles();
    const all = withDependencies(roots, loaded);
    listed = { key, files: loaded.filter(({ root }) => all.has(root)) };
  }
  return listed.files;
}

/** `roots`, and the root folders of all that they depend on among the packages of `files`. */
export function withDependencies(roots: readonly string[], files: readonly PackageFile[]): Set<string> {
  const loaded = new Set(files.map(({ name }) => name).filter((name) => !/^@?tsrdd(?:\/|$)/.test(name)));
  return reachable(roots, (root) => {
    const manifest = manifestOf(root);
    const all = { ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies };
    const names = Object.keys(all).filter((name) => loaded.has(name));
    return names.flatMap((name) => packageFor(name, path.join(root, 'package.json'))?.root ?? []);
  });
}

/** The folder that holds tsrdd's own packages, which is outside `node_modules` when it is linked. */
const OURS = toPath(new URL('../..', import.meta.url).href);
const WORD = /[\w$]+/g;

/** How often each word stands in the program's own files, less how often in the functions that it has shipped. */
export class DriverWords {
  readonly #counts = new Map<string, number>();
  readonly #counted = new Set<string>();

  /** `callers` are files that call tsrdd. They are the program's, even if it is itself installed. */
  update(callers: readonly string[], shipped: ReadonlySet<string>): void {
    const homes = new Set([undefined, ...callers.map((file) => packageOf(file)?.root)]);
    for (const file of [...callers, ...loadedScripts().map((it) => it.file), ...Object.keys(moduleCache())]) {
      if (this.#counted.has(file)) continue;
      const isOurs =
        file.startsWith(OURS) && /^[^\\/]+[\\/](?:dist|commonjs)[\\/]/.test(file.slice(OURS.length));
      const isCode = path.isAbsolute(file) && !/\.(?:json|node)$/.test(file);
      const isOwn = isCode && !isOurs && homes.has(packageOf(file)?.root);
      this.#count(file, isOwn && fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '', 1);
    }
    for (const source of shipped) if (!this.#counted.has(source)) this.#count(source, source, -1);
  }

  /** Whether code that runs on the driver has the word. */
  has(word: string): boolean {
    return (this.#counts.get(word) ?? 0) > 0;
  }

  #count(key: string, text: string, step: number): void {
    this.#counted.add(key);
    for (const word of text.match(WORD) ?? []) this.#counts.set(word, (this.#counts.get(word) ?? 0) + step);
  }
}
