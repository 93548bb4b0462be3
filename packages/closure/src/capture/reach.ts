import type { GraphNode, PackageFile } from '../graph.js';
import { LANGUAGE, languageIsPatched } from '../runtime/globals.js';
import type { Walk } from './walk.js';

/** What a context's shipped functions can reach, beyond what travels with them. It only grows. */
export class ReachedCode {
  /** By root folder. With each, the first of its functions that was met, if any. */
  readonly packages = new Map<string, Function | undefined>();
  /** The files of packages that are referred to. */
  readonly files = new Set<string>();
  /** Node's globals, and its modules after `node:`. */
  readonly builtIns = new Set<string>();
  /** The source of each of the program's functions. */
  readonly sources = new Set<string>();
  /** The files that have called tsrdd. */
  readonly callers = new Set<string>();
  /** As of the context's start, or its latest action. A polyfill is reached through the globals that it patches. */
  isPatched = languageIsPatched();

  get hasPackages(): boolean {
    return this.packages.size > 0 || this.isPatched;
  }

  /** Takes in what a walk refers to, and returns the files and the root folders of its packages. */
  add({ nodes, functions }: Walk): { files: PackageFile[]; packages: string[] } {
    const [files, packages] = [new Set<PackageFile>(), new Set<string>()];
    for (const node of nodes as (GraphNode | undefined)[]) {
      if (node?.kind === 'loader') {
        for (const { root } of node.packages) packages.add(root);
        for (const name of node.builtIns) this.builtIns.add(name);
      } else if (node?.kind !== 'reference') continue;
      else if ('root' in node.module) files.add(node.module);
      else if (node.module.kind === 'builtin') this.builtIns.add(`node:${node.module.name}`);
    }
    for (const { root, file } of files) {
      packages.add(root);
      this.files.add(`${root}/${file}`);
    }
    for (const root of packages) this.addPackage(root);
    for (const { isProgram, shape } of functions) if (isProgram) this.sources.add(shape.source);
    return { files: [...files], packages: [...packages] };
  }

  addPackage(root: string, fn?: Function): void {
    this.packages.set(root, this.packages.get(root) ?? fn);
  }

  addGlobal(name: string): void {
    const isFixed = /^(?:undefined|NaN|Infinity|console|process|global(?:This)?)$/.test(name);
    if (!isFixed && !LANGUAGE.includes(name)) this.builtIns.add(name);
  }
}
