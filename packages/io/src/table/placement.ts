// Where a save's files go in a table, and which folders they replace. The commit asks while it holds the claim.
import type { FileSink } from '@tsrdd/api/internal';
import type { StagedFile } from '../commit/protocol.js';
import { mapConcurrently } from '../concurrently.js';
import type { TableFile } from '../format.js';
import { parseFolder, type KeyType } from '../fs/hive.js';
import { nameOf } from '../fs/paths.js';
import { groupBy } from '../group-by.js';
import { checkKeys, refuseUnfinished } from './checks.js';
import { extensionOf, prefixAfter, renamed } from './file-names.js';
import { KeyFolders } from './folder-names.js';
import type { GrowingTable } from './growing-table.js';

/** Names are relative to the table. */
export interface Placement {
  readonly files: readonly StagedFile[];
  readonly removing: readonly string[];
}

interface Destination {
  readonly folder: string;
  /** All the folders that hold its values now, however they are spelt. */
  readonly existing: readonly string[];
}

const within = (folder: string, name: string): string => (folder === '' ? name : `${folder}/${name}`);

class Destinations {
  readonly #table: GrowingTable;
  readonly #sink: FileSink;
  readonly #types: ReadonlyMap<string, KeyType>;
  /** The folders above one of the table's files, outermost first. */
  readonly #sample: readonly string[];
  readonly #siblings = new Map<string, Promise<KeyFolders>>();

  constructor(
    table: GrowingTable,
    sink: FileSink,
    types: ReadonlyMap<string, KeyType>,
    sample: TableFile | undefined,
  ) {
    this.#table = table;
    this.#sink = sink;
    this.#types = types;
    this.#sample = sample === undefined ? [] : table.foldersAbove(sample.file);
  }

  /** `own` is a folder as the tasks spelt it. */
  async of(own: string): Promise<Destination> {
    let [folder, existing] = ['', ['']];
    for (const [level, name] of (own === '' ? [] : own.split('/')).entries()) {
      const found: string[] = [];
      for (const parent of existing)
        for (const match of (await this.#siblingsIn(parent, level)).like(name))
          found.push(within(parent, match));
      folder = found[0] ?? within(folder, (await this.#siblingsIn(existing[0], level)).spell(name));
      if (found.length === 0 && existing.length > 0) await this.#checkFree(existing[0], folder);
      existing = found;
    }
    return { folder, existing };
  }

  /** `parent` is undefined if it is a new folder. */
  #siblingsIn(parent: string | undefined, level: number): Promise<KeyFolders> {
    const make = async (): Promise<KeyFolders> => {
      const cousins =
        level < this.#sample.length
          ? await this.#foldersIn(this.#sample.slice(0, level).join('/'), level)
          : [];
      const names = parent === undefined ? [] : await this.#foldersIn(parent, level);
      return new KeyFolders(names, cousins, this.#types.get(this.#sink.partitionBy![level]));
    };
    const siblings = this.#siblings.get(parent ?? `/${level}`) ?? make();
    this.#siblings.set(parent ?? `/${level}`, siblings);
    return siblings;
  }

  async #foldersIn(parent: string, level: number): Promise<string[]> {
    const entries = await this.#table.contentsOf(parent);
    const odd = entries.find(({ path, isDirectory, size }) =>
      isDirectory ? parseFolder(nameOf(path))![0] !== this.#sink.partitionBy![level] : size > 0,
    );
    if (odd === undefined)
      return entries.filter(({ isDirectory }) => isDirectory).map(({ path }) => nameOf(path));
    throw this.#table.refusal(
      `holds ${odd.path}, where partitionBy would put folders by ${this.#sink.partitionBy![level]}.`,
    );
  }

  /** Some disks take names that differ only in case for one. */
  async #checkFree(parent: string, folder: string): Promise<void> {
    const path = this.#table.pathOf(folder);
    const twin = (await this.#table.entriesIn(parent)).find(
      (entry) => entry.path.length === path.length && entry.path.toLowerCase() === path.toLowerCase(),
    );
    if (twin !== undefined && (await this.#table.store.stat(path))?.isDirectory)
      throw this.#table.refusal(
        `has ${twin.path}, which this disk cannot tell from a new folder ${nameOf(path)}.`,
      );
  }
}

/** `types` are those of the values of the keys. `sample` is one of the table's files, if it has any. */
export async function placementOf(
  table: GrowingTable,
  sink: FileSink,
  staged: readonly StagedFile[],
  types: ReadonlyMap<string, KeyType>,
  sample: TableFile | undefined,
): Promise<Placement> {
  const destinations = new Destinations(table, sink, types, sample);
  const extension = sample === undefined ? '' : extensionOf(sample.file.path);
  const byFolder = groupBy(staged, ({ name }) => name.slice(0, Math.max(0, name.lastIndexOf('/'))));
  const placed = await mapConcurrently([...byFolder], async ([own, files]) => {
    const { folder, existing } = await destinations.of(own);
    let last: string | undefined;
    for (const old of existing.toReversed()) {
      if (old !== '') await refuseUnfinished(table, old);
      const entries = await table.contentsOf(old);
      const deeper = entries.find(({ isDirectory }) => isDirectory);
      if (deeper !== undefined) checkKeys(table, table.keysAbove({ path: `${deeper.path}/` }), sink);
      last = entries.map(({ path }) => nameOf(path)).at(-1);
    }
    const prefix = prefixAfter(last);
    return {
      files: files.map((file) => ({
        ...file,
        name: within(folder, renamed(nameOf(file.name), prefix, extension)),
      })),
      removing: sink.mode === 'replacePartitions' ? existing : [],
    };
  });
  return {
    files: placed.flatMap(({ files }) => files),
    removing: placed.flatMap(({ removing }) => removing),
  };
}
