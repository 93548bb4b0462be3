import type { FileSystems } from '@tsrdd/api/internal';
import { localFileSystem } from '../fs/local.js';
import { join, normalize } from '../fs/paths.js';
import { fileSystemFor, type Services } from '../fs/storage.js';
import { localBlobs, storeBlobs, UNFINISHED, type Blobs } from './blobs.js';
import { EntryWriter, readEntry, readPiece, type Entry } from './entry.js';

/** All lies in a folder of its own, so that nothing of the user's can be evicted. */
const SUBFOLDER = 'tsrdd-kept';
const OURS = /^[\da-f]+\.(?:output|note)$/;
/** When the outputs were last reused, for those that have been. */
const USE = '0.note';
const HOUR = 3_600_000;
const NOTES_LAST = 90 * 24 * HOUR;

/** By file: what removes it. */
const exitRemovals = new Map<string, () => void>();
function onExit(code: number): void {
  if (code === 0) for (const remove of exitRemovals.values()) remove();
}

export interface FolderOptions {
  readonly path: string;
  /** In bytes. */
  readonly size: number;
  readonly services: Services;
  /** Live. */
  readonly fileSystems: FileSystems | undefined;
  readonly warn: (message: string) => void;
}

/**
 * Entries by name. It is a cache, so nothing here fails: what cannot be read is missing, and what cannot be written is
 * dropped, each with a warning. A name ends in `.output`, or in `.note` for a small entry that is not evicted for room.
 */
export class ResumeFolder {
  readonly #options: FolderOptions;
  /** Least recently used first. */
  readonly #sizes = new Map<string, number>();
  readonly #reused = new Map<string, number>();
  #blobs: Blobs | undefined;
  #total = 0;
  #hasNewUse = false;

  private constructor(options: FolderOptions) {
    this.#options = options;
  }

  /** It sees what is there now, and what it adds itself. */
  static async open(options: FolderOptions): Promise<ResumeFolder> {
    const folder = new ResumeFolder(options);
    await folder.#attempt('cannot be used, so nothing is kept or reused', () => folder.#list());
    return folder;
  }

  get isUsable(): boolean {
    return this.#blobs !== undefined;
  }

  async read<Facts>(name: string): Promise<Entry<Facts> | undefined> {
    const size = this.#sizes.get(name);
    return size === undefined
      ? undefined
      : this.#reading(name, () => readEntry<Facts>(this.#blobs!, name, size));
  }

  piece({ name, pieces }: Entry<unknown>, index: number): Promise<Buffer | undefined> {
    return this.#reading(name, () => readPiece(this.#blobs!, name, pieces[index]));
  }

  async create(name: string): Promise<EntryWriter | undefined> {
    const file = await this.#writing(async () => this.#blobs?.create(name));
    return file && new EntryWriter(name, file);
  }

  /** False if the entry is given up. */
  async add(writer: EntryWriter, piece: Uint8Array): Promise<boolean> {
    const fits = writer.size + piece.length <= this.#options.size;
    if (!fits) this.#warn('has no room for an output that is larger than resumeSize');
    if (fits && (await this.#writing(() => writer.add(piece).then(() => true)))) return true;
    await writer.abort().catch(() => {});
    return false;
  }

  async close<Facts>(writer: EntryWriter, facts: Facts): Promise<Entry<Facts> | undefined> {
    const entry = await this.#writing(() => writer.close(facts));
    if (entry === undefined)
      return writer.abort().then(
        () => undefined,
        () => undefined,
      );
    this.#note(writer.name, writer.size);
    await this.#evict();
    return entry;
  }

  /** False if it could not be written. */
  async write(name: string, facts: unknown): Promise<boolean> {
    exitRemovals.delete(join(this.#options.path, name));
    const writer = await this.create(name);
    return writer !== undefined && (await this.close(writer, facts)) !== undefined;
  }

  async remove(name: string): Promise<void> {
    this.#note(name, undefined);
    await this.#writing(async () => this.#blobs?.remove(name));
  }

  /** Removes a local entry when the process exits well, unless it is written again first, and any other now. */
  async removeAtExit(name: string): Promise<void> {
    const removeNow = this.#blobs?.removeNow;
    if (removeNow === undefined) return this.remove(name);
    process.off('exit', onExit).on('exit', onExit);
    exitRemovals.set(join(this.#options.path, name), () => removeNow(name));
  }

  /** Makes an output the last to be evicted. Later runs know of that from the next `flush` on. */
  touch(name: string): void {
    this.#note(name, this.#sizes.get(name));
    this.#reused.set(name, Date.now());
    this.#hasNewUse = true;
  }

  async flush(): Promise<void> {
    if (!this.#hasNewUse) return;
    this.#hasNewUse = false;
    await this.write(
      USE,
      [...this.#reused].filter(([name]) => this.#sizes.has(name)),
    );
  }

  async #list(): Promise<void> {
    const { path, services, fileSystems } = this.#options;
    const folder = join(normalize(path), SUBFOLDER);
    const store = await fileSystemFor(folder, services, fileSystems);
    const blobs = store === localFileSystem ? localBlobs(folder) : storeBlobs(store, folder);
    const all = await blobs.list();
    this.#blobs = blobs;
    this.#note(USE, all.find(({ name }) => name === USE)?.size);
    for (const [name, time] of (await this.read<[string, number][]>(USE))?.facts ?? [])
      this.#reused.set(name, time);
    const lastUse = ({ name, modified }: (typeof all)[0]): number =>
      Math.max(modified, this.#reused.get(name) ?? 0);
    for (const blob of all.sort((a, b) => lastUse(a) - lastUse(b))) {
      const { name, size, modified } = blob;
      const age = modified > 0 ? Date.now() - lastUse(blob) : 0;
      const isOld = name.endsWith(UNFINISHED)
        ? age > HOUR
        : OURS.test(name) && name.endsWith('.note') && age > NOTES_LAST;
      if (isOld) await this.remove(name);
      else if (OURS.test(name)) this.#note(name, size);
    }
    await this.#evict();
  }

  #note(name: string, size: number | undefined): void {
    this.#total += (size ?? 0) - (this.#sizes.get(name) ?? 0);
    this.#sizes.delete(name);
    if (size !== undefined) this.#sizes.set(name, size);
  }

  async #evict(): Promise<void> {
    for (const name of this.#sizes.keys()) {
      if (this.#total <= this.#options.size) return;
      if (name.endsWith('.output')) await this.remove(name);
    }
  }

  async #reading<T>(name: string, read: () => Promise<T>): Promise<T | undefined> {
    const found = await this.#attempt('has entries that are damaged or gone, whose work is done again', read);
    if (found === undefined) this.#note(name, undefined);
    return found;
  }

  #writing<T>(write: () => Promise<T>): Promise<T | undefined> {
    return this.#attempt('cannot be written, so a later run will have less to reuse', write);
  }

  async #attempt<T>(consequence: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      // Without the file's name, so that one cause is one warning.
      const { code, message } = error as NodeJS.ErrnoException;
      this.#warn(
        `${consequence}: ${code?.startsWith('E') ? message.split(',')[0] : message.replace(/[\da-f-]{32,}/g, '…')}`,
      );
      return undefined;
    }
  }

  #warn(problem: string): void {
    this.#options.warn(`The resume folder ${this.#options.path} ${problem}.`);
  }
}
