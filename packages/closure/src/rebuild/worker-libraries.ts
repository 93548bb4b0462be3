import type { Kind } from '@tsrdd/api/internal';
import { classIn, LoadedLibraries } from '../libraries.js';
import { path } from '../runtime/node.js';
import type { EncodedLibraries, LibraryCopy } from '../wire.js';
import type { Modules } from './modules.js';

/** This worker's own copies of the packages that the driver has listed. */
export class WorkerLibraries extends LoadedLibraries {
  readonly #modules: Modules;
  readonly #programClass: (id: string) => Function;
  readonly #neighbours = new Set<string>();

  constructor(modules: Modules, programClass: (id: string) => Function) {
    super();
    this.#modules = modules;
    this.#programClass = programClass;
  }

  async offer({ copies, packages }: EncodedLibraries): Promise<void> {
    for (const root of packages) this.#neighbours.add(path.join(this.#modules.locate(root), 'package.json'));
    await this.#modules.load(copies.flatMap((copy) => ('file' in copy ? copy.file : [])));
    if (copies.length > this.copies.length) this.copies = copies;
  }

  protected classOf(kind: Kind, copy: LibraryCopy): Function {
    if ('classId' in copy) return this.#programClass(copy.classId);
    // A polyfill may export nothing, and define a global instead.
    const exports = this.#modules.resolve({ kind: 'reference', module: copy.file, path: [] });
    return (classIn(kind, exports) ?? classIn(kind, globalThis))!;
  }

  protected neighbours(): string[] {
    return [...this.#neighbours, path.resolve('package.json')];
  }
}
