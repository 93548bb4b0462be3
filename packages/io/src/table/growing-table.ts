// A table as a save that joins it sees it. Only the folders that are asked about are listed, each once.
import { TsrddError, type Limits } from '@tsrdd/api';
import { listIfAny } from '../commit/record.js';
import type { TableFile } from '../format.js';
import { parseFolder } from '../fs/hive.js';
import { join, parentOf } from '../fs/paths.js';
import type { Status, Store } from '../fs/store.js';
import { isKeyFolder, visible } from '../read/directories.js';
import { InputFile } from '../read/input-file.js';
import { inventoriesOf, manifestWith, type Inventory, type Manifests } from '../read/manifest.js';

export class GrowingTable {
  readonly store: Store;
  readonly directory: string;
  readonly #limits: Limits;
  readonly #except: string | undefined;
  readonly #manifests: Manifests = new Map();
  readonly #listings = new Map<string, Promise<readonly Status[]>>();

  /** The store must not change meanwhile. The folder at `except` is taken not to be there. */
  constructor(store: Store, directory: string, limits: Limits, except?: string) {
    this.store = store;
    this.directory = directory;
    this.#limits = limits;
    this.#except = except;
  }

  /** Hidden ones too. `folder` is relative, and empty for the top. */
  entriesIn(folder: string): Promise<readonly Status[]> {
    const listing = this.#listings.get(folder) ?? listIfAny(this.store, this.pathOf(folder));
    this.#listings.set(folder, listing);
    return listing;
  }

  /** The entries that a reader sees, in its order. Hadoop's S3 clients leave empty files that stand for folders. */
  async contentsOf(folder: string): Promise<Status[]> {
    const entries = visible(await this.entriesIn(folder)).filter(({ path }) => path !== this.#except);
    const odd = entries.some(isKeyFolder)
      ? entries.find((entry) => !isKeyFolder(entry) && (entry.isDirectory || entry.size > 0))
      : entries.find(({ isDirectory }) => isDirectory);
    if (odd === undefined) return entries;
    throw this.refusal(
      `is not one table: it holds ${odd.path}, and a table's folders hold only files, or only key=value folders.`,
    );
  }

  pathOf(folder: string): string {
    return folder === '' ? this.directory : join(this.directory, folder);
  }

  /** The names of the folders between the top and a file. */
  foldersAbove({ path }: Pick<Status, 'path'>): string[] {
    return path
      .slice(this.directory.length + 1)
      .split('/')
      .slice(0, -1);
  }

  keysAbove(file: Pick<Status, 'path'>): string[] {
    return this.foldersAbove(file).map((name) => parseFolder(name)![0]);
  }

  /** The files that are not empty, in a reader's order or its reverse. */
  async *files(from: 'first' | 'last', folder = ''): AsyncGenerator<TableFile> {
    const entries = await this.contentsOf(folder);
    let inventories: Inventory[] | undefined;
    for (const entry of from === 'first' ? entries : entries.reverse()) {
      if (entry.isDirectory) yield* this.files(from, entry.path.slice(this.directory.length + 1));
      else if (entry.size > 0) {
        inventories ??= await this.inventoriesAt(parentOf(entry.path));
        yield {
          file: new InputFile(this.store, entry, { limits: this.#limits }),
          provenance: manifestWith(inventories, entry),
        };
      }
    }
  }

  inventoriesAt(path: string): Promise<Inventory[]> {
    return inventoriesOf(this.store, path, this.#manifests);
  }

  async lastFile(): Promise<TableFile | undefined> {
    return (await this.files('last').next()).value as TableFile | undefined;
  }

  /** `problem` completes a sentence that starts with the table's path. */
  refusal(problem: string): TsrddError {
    return new TsrddError('INVALID_ARGUMENT', `${this.directory} ${problem}`);
  }
}
