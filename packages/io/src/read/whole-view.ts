// A store as readers see it: a directory that a commit has half changed shows its whole old or new contents.
import { TsrddError } from '@tsrdd/api';
import { MANIFEST, REPLACED, SUCCESS, TEMPORARY, workshopOf } from '../commit/names.js';
import { contentsBy, listIfAny, readJson, recordsAmong, type CommitRecord } from '../commit/record.js';
import { mapConcurrently } from '../concurrently.js';
import { isOutage } from '../fs/failures.js';
import { isHidden, join, nameOf, parentOf, splitRoot } from '../fs/paths.js';
import type { Bytes, Status, Store } from '../fs/store.js';
import { damageIn } from './damage.js';
import { inventoriesOf, rememberManifests, type Inventory } from './manifest.js';
import { KEEPERS, tablesAbove, unreadLogs } from './table-logs.js';
import { isOurs, refusalOf, type Workings } from './unfinished.js';

export interface Entry extends Status {
  /** Set on the `_temporary` of a directory that must not be read. */
  readonly refusal?: TsrddError;
}

/** The contents that a record stands for: the entries of each directory, by path. */
type Overlay = Map<string, Map<string, Status>>;

function overlayOf(root: string, files: Map<string, Status>): Overlay {
  const overlay: Overlay = new Map([[root, new Map<string, Status>()]]);
  for (const [name, file] of files) {
    if (name === '') continue;
    const path = join(root, name);
    let entry: Status =
      path === file.path ? file : { ...file, path, stamp: { ...file.stamp, location: file.path } };
    for (let parent = parentOf(path); entry.path !== root; parent = parentOf(parent)) {
      overlay.set(parent, (overlay.get(parent) ?? new Map<string, Status>()).set(entry.path, entry));
      entry = { path: parent, size: 0, isDirectory: true };
    }
  }
  return overlay;
}

/** Outermost first, and without the root, which is never an output. */
function ancestorsOf(path: string): string[] {
  const [root, names] = splitRoot(path);
  return names.slice(1).map((_, i) => join(root, ...names.slice(0, i + 1)));
}

/** Sizes and times are left out, so that a log may grow. */
function signatureOf(entries: readonly Status[]): string {
  const versionOf = ({ path, stamp }: Status): string | undefined =>
    nameOf(path) === SUCCESS ? stamp?.version : (stamp?.identity ?? stamp?.version);
  return JSON.stringify(entries.map((entry) => `${entry.path} ${versionOf(entry)}`).sort());
}

function unlessRefused(error: unknown): undefined {
  if (isOutage(error)) throw error;
  return undefined;
}

function readOnly(): never {
  throw new TsrddError('INTERNAL_ERROR', 'Readers never write.');
}

/** For one listing: it remembers what it has seen. */
export class WholeView implements Store {
  readonly create = readOnly;
  readonly mkdir = readOnly;
  readonly rename = readOnly;
  readonly delete = readOnly;
  readonly #store: Store;
  /** By directory. Undefined if it has no `_temporary`. */
  readonly #workings = new Map<string, Promise<Workings | undefined>>();
  readonly #overlays = new Map<string, Promise<Overlay>>();
  /** Each tells whether something that was seen is still so. */
  readonly #watches: (() => Promise<boolean>)[] = [];
  readonly #listed = new Set<string>();
  readonly #entries = new Map<string, Status>();

  constructor(store: Store) {
    this.#store = store;
    rememberManifests(this);
  }

  async stat(path: string): Promise<Status | undefined> {
    // A disk may know a name by more than one spelling, so only tsrdd's own is taken to be absent from a listing.
    if (this.#entries.has(path) || (nameOf(path) === MANIFEST && this.#listed.has(parentOf(path))))
      return this.#entries.get(path);
    const found = await this.#store.stat(path);
    const overlay = await this.#overlayAbove(path);
    const status =
      overlay === undefined
        ? (found ?? (await this.#setAside(path)))
        : overlay.get(parentOf(path))?.get(path);
    if (status !== undefined) this.#entries.set(path, status);
    return status;
  }

  async list(directory: string): Promise<readonly Entry[]> {
    const overlay = await this.#overlayAbove(directory);
    const entries =
      overlay === undefined ? await this.#listOwn(directory) : [...(overlay.get(directory)?.values() ?? [])];
    this.#listed.add(directory);
    for (const entry of entries) this.#entries.set(entry.path, entry);
    return entries;
  }

  read(path: string, start: number, end: number): Bytes {
    return this.#store.read(path, start, end);
  }

  /** False if a commit moved on while the listing was made, which may then hold some of each side. */
  async isStill(): Promise<boolean> {
    return (await mapConcurrently(this.#watches, (watch) => watch())).every(Boolean);
  }

  /** Warnings for the directories that have lost a part, or some of one, since tsrdd wrote them, or that have a log. */
  async warnings(): Promise<string[]> {
    const parts = [...this.#entries.keys()].filter((path) => nameOf(path).startsWith('part-'));
    const inventories = new Map<string, Inventory>();
    await mapConcurrently([...new Set([...this.#listed, ...parts.map(parentOf)])], async (directory) => {
      const found = await inventoriesOf(this, directory).catch(unlessRefused);
      for (const inventory of found ?? []) inventories.set(inventory.root, inventory);
    });
    const seen = { listed: this.#listed, entries: this.#entries };
    const damage = [...inventories.values()].flatMap((inventory) => damageIn(inventory, seen) ?? []);
    const tables = tablesAbove(this.#listed);
    const logs = tables.flatMap((table) => Object.keys(KEEPERS).map((name) => join(table, name)));
    const found = await mapConcurrently(logs, (log) => this.#store.stat(log).catch(unlessRefused));
    const exists = (path: string): boolean =>
      this.#entries.has(path) || found.some((log) => log?.path === path);
    return [...damage, ...unreadLogs([...this.#listed, ...tables], exists)].sort();
  }

  async #listOwn(directory: string): Promise<readonly Entry[]> {
    const stored = await this.#store.list(directory);
    const entryNamed = (name: string): Status | undefined => {
      const wanted = join(directory, name);
      return stored.find(({ path }) => path === wanted);
    };
    const marker = entryNamed(TEMPORARY);
    const reading = marker?.isDirectory ? this.#readWorkings(directory) : Promise.resolve(undefined);
    this.#workings.set(directory, reading);
    const workings = (await reading) ?? { entries: [] };
    if (entryNamed(MANIFEST) !== undefined || workings.entries.some(isOurs))
      this.#watchAll(directory, stored, marker && workings);
    else if (marker !== undefined || !this.#listed.has(parentOf(directory)))
      this.#watchMarkers(directory, marker !== undefined);
    const manifest = entryNamed(MANIFEST);
    if (manifest !== undefined && manifest.stamp?.version === undefined) await this.#watchTable(directory);
    if (marker === undefined) return stored;
    const overlay = workings.record && (await this.#overlayOf(directory, workings.record));
    const contents = overlay
      ? [...overlay.get(directory)!.values()]
      : stored.filter((entry) => entry !== marker);
    const refusal = await refusalOf(this.#store, directory, contents, workings);
    return refusal === undefined ? contents : [...contents, { ...marker, refusal }];
  }

  /** For a directory that tsrdd has written, or is writing. `stored` must have been listed before `workings`. */
  #watchAll(directory: string, stored: readonly Status[], workings: Workings | undefined): void {
    this.#watches.push(async () => {
      const [was, is] = [workings?.record, workings && (await this.#readWorkings(directory)).record];
      if (was?.folder !== is?.folder || was?.phase !== is?.phase) return false;
      return signatureOf(await listIfAny(this.#store, directory)) === signatureOf(stored);
    });
  }

  /** Any other directory may gain files at any time. But a commit to it leaves its marks, in this order. */
  #watchMarkers(directory: string, hadTemporary: boolean): void {
    const has = async (name: string): Promise<boolean> =>
      (await this.#store.stat(join(directory, name)).catch(unlessRefused)) !== undefined;
    this.#watches.push(async () => (await has(TEMPORARY)) === hadTemporary && !(await has(MANIFEST)));
  }

  /**
   * A commit may change a table's folders and leave its top as it was, but for the manifest. Call this before any of
   * the folders is listed.
   */
  async #watchTable(directory: string): Promise<void> {
    const path = join(directory, MANIFEST);
    const look = async (): Promise<string> => {
      const { record } = await this.#readWorkings(directory);
      const found = await this.#store.stat(path);
      const version =
        found && (found.stamp?.version === undefined ? await readJson(this.#store, path) : found.stamp);
      return JSON.stringify([record?.folder, record?.phase, version]);
    };
    const before = await look().catch(unlessRefused);
    this.#watches.push(async () => (await look().catch(unlessRefused)) === before);
  }

  async #readWorkings(directory: string): Promise<Workings> {
    try {
      const entries = await listIfAny(this.#store, join(directory, TEMPORARY));
      return { entries, record: (await recordsAmong(this.#store, entries)).at(0) };
    } catch (error) {
      // A commit takes `_SUCCESS` away first, so with it there a `_temporary` that is closed to this user is no matter.
      if (isOutage(error) || (await this.#store.stat(join(directory, SUCCESS))) === undefined) throw error;
      return { entries: [] };
    }
  }

  /** The commit that covers a path may be that of any directory above it. */
  async #overlayAbove(path: string): Promise<Overlay | undefined> {
    const ancestors = ancestorsOf(path);
    const isTable = (i: number): boolean => nameOf(ancestors[i + 1] ?? path).includes('=');
    const all = await Promise.all(ancestors.map((directory, i) => this.#workingsOf(directory, isTable(i))));
    const index = all.findIndex((workings) => workings?.record !== undefined);
    if (index === -1 || `${path}/`.startsWith(join(ancestors[index], TEMPORARY, ''))) return undefined;
    return this.#overlayOf(ancestors[index], all[index]!.record!);
  }

  #workingsOf(directory: string, isTable: boolean): Promise<Workings | undefined> {
    // Permission to read a path need not extend to the directories above it.
    const workings = this.#workings.get(directory) ?? this.#probe(directory, isTable).catch(unlessRefused);
    this.#workings.set(directory, workings);
    return workings;
  }

  async #probe(directory: string, isTable: boolean): Promise<Workings | undefined> {
    if (isTable) await this.#watchTable(directory);
    const temporary = join(directory, TEMPORARY);
    const found = await this.#store.stat(temporary);
    if (!found?.isDirectory || !(await listIfAny(this.#store, temporary)).some(isOurs)) return undefined;
    const stored = await this.#store.list(directory);
    const workings = await this.#readWorkings(directory);
    this.#watchAll(directory, stored, workings);
    return workings;
  }

  #overlayOf(root: string, record: CommitRecord): Promise<Overlay> {
    const overlay =
      this.#overlays.get(root) ??
      contentsBy(this.#store, root, record).then((files) => overlayOf(root, files));
    this.#overlays.set(root, overlay);
    return overlay;
  }

  /** A single file that was being replaced, on a store that cannot do that in one step. */
  async #setAside(path: string): Promise<Status | undefined> {
    if (this.#store.objects !== undefined || isHidden(nameOf(path))) return undefined;
    const old = await this.#store.stat(join(workshopOf(path), REPLACED)).catch(unlessRefused);
    return old && { ...old, path, stamp: { ...old.stamp, location: old.path } };
  }
}
