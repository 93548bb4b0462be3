import type { FileStatus } from '@tsrdd/api';
import { MANIFEST } from '../commit/names.js';
import { readJson } from '../commit/record.js';
import { isOutage } from '../fs/failures.js';
import type { KeyType } from '../fs/hive.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Store } from '../fs/store.js';

/** What tsrdd wrote to a directory and how, so that a reader can miss a part, and needs no guess. */
export interface Manifest {
  readonly format: string;
  readonly delimiter?: string;
  readonly quote?: string | false;
  readonly escape?: string;
  readonly header?: boolean;
  readonly guardFormulas?: boolean;
  /** Of CSV files that have no header. */
  readonly columns?: readonly string[];
  /** The keys of folders whose values were not strings. */
  readonly keys?: Readonly<Record<string, KeyType>>;
  /** Of the latest appends that were made with `resume`. */
  readonly receipts?: readonly string[];
  /** Sizes by relative name. A file that is not listed, or has changed size, is someone else's. */
  readonly files: Readonly<Record<string, number>>;
}

export type Provenance = Omit<Manifest, 'files' | 'keys' | 'receipts'>;

/** A manifest, and the directory that it is in. */
export interface Inventory {
  readonly root: string;
  readonly manifest: Manifest;
}

/** Those that have been read, by directory. */
export type Manifests = Map<string, Promise<Manifest | undefined>>;

/** A table of many folders has one manifest, which is read once for each listing. */
const manifests = new WeakMap<Store, Manifests>();

export async function readManifest(fs: Store, directory: string): Promise<Manifest | undefined> {
  const path = join(directory, MANIFEST);
  // Permission to read one file need not extend to its neighbours.
  const status = await fs.stat(path).catch((error: unknown) => {
    if (isOutage(error)) throw error;
  });
  const manifest = status?.isDirectory === false ? await readJson<Manifest | null>(fs, path) : undefined;
  return typeof manifest?.files === 'object' && manifest.files !== null ? manifest : undefined;
}

/** Makes `fs`, which must show one state of its store, remember the manifests that it has read. */
export function rememberManifests(fs: Store): void {
  manifests.set(fs, new Map());
}

/** The manifests of a directory, and of the tables to which a `key=value` folder belongs, nearest first. */
export async function inventoriesOf(
  fs: Store,
  directory: string,
  known = manifests.get(fs),
): Promise<Inventory[]> {
  if (fs.isWeb) return [];
  const inventories: Inventory[] = [];
  for (let root = directory; ; root = parentOf(root)) {
    const reading = known?.get(root) ?? readManifest(fs, root);
    known?.set(root, reading);
    const manifest = await reading;
    if (manifest !== undefined) inventories.push({ root, manifest });
    if (!nameOf(root).includes('=') || parentOf(root) === root) return inventories;
  }
}

/** The first of `inventories` that lists a file as it is. */
export function manifestWith(
  inventories: readonly Inventory[],
  { path, size }: Pick<FileStatus, 'path' | 'size'>,
): Manifest | undefined {
  return inventories.find(({ root, manifest }) => manifest.files[path.slice(join(root, '').length)] === size)
    ?.manifest;
}

/** Says of each file in `directory` how tsrdd wrote it, if it did so in `format`. */
export async function provenanceIn(
  fs: Store,
  directory: string,
  format: 'csv' | 'json',
): Promise<(file: Pick<FileStatus, 'path' | 'size'>) => Provenance | undefined> {
  const usable = (await inventoriesOf(fs, directory)).filter(
    ({ manifest }) => manifest.format === format && (format === 'json' || manifest.delimiter?.length === 1),
  );
  const provenances = new Map<Manifest | undefined, Provenance>(
    usable.map(({ manifest }) => {
      const { files: _files, keys: _keys, receipts: _receipts, ...provenance } = manifest;
      return [manifest, provenance];
    }),
  );
  return (file) => provenances.get(manifestWith(usable, file));
}
