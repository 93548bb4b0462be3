// One file, written whole or not at all. It takes its place in a single step, so it needs no claim and no record.
import { TsrddError } from '@tsrdd/api';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Creation, Store } from '../fs/store.js';
import { JOB, REPLACED, STARTED, workshopOf } from './names.js';
import { disown, hasEnded, own, type Owner } from './owner.js';
import type { StagedFile } from './protocol.js';
import { listIfAny, readJson } from './record.js';
import { ancestorsOf, deleteIfEmpty, newJobFolder, writeFile } from './steps.js';
import { exists, TIDIER, type Target, type TargetOptions } from './target.js';

export class FileTarget implements Target {
  readonly directory: string;
  readonly staging: string;
  readonly #options: TargetOptions;
  readonly #owner: Owner;
  readonly #workshop: string;
  /** Where the old file waits, on a store that cannot replace one in a single step. Readers look there too. */
  readonly #aside: string;

  private constructor(options: TargetOptions) {
    this.directory = parentOf(options.path);
    this.#workshop = workshopOf(options.path);
    this.#aside = join(this.#workshop, REPLACED);
    this.staging = newJobFolder(this.#workshop);
    this.#options = options;
    this.#owner = own(nameOf(this.staging));
  }

  static async begin(options: TargetOptions): Promise<FileTarget> {
    const store = await options.connect({ checkCancelled: options.checkCancelled });
    const target = new FileTarget(options);
    try {
      await target.#checkPlace(store);
      await store.mkdir(target.staging);
      await writeFile(store, join(target.staging, STARTED), JSON.stringify(target.#owner));
    } catch (error) {
      await target.abort([]);
      throw error;
    }
    return target;
  }

  async commit([file]: readonly StagedFile[]): Promise<void> {
    const { path, overwrite, advice, connect, warn } = this.#options;
    const store = await connect({});
    await this.#checkPlace(store);
    let outcome: Creation | undefined = await (store.objects?.complete(path, file.receipt, { overwrite }) ??
      store.place?.(file.path, path, { overwrite }));
    if (outcome === undefined || (outcome === 'exists' && overwrite)) outcome = await this.#swap(store, file);
    if (outcome === 'exists') throw exists(path, `. ${advice}`);
    await store.flush?.(ancestorsOf(path));
    try {
      const tidier = await connect(TIDIER);
      // Another job may by now be replacing this one's file.
      if ((await tidier.stat(path)) !== undefined) await tidier.delete(this.#aside);
      await this.#tidy(tidier);
    } catch (error) {
      warn(
        `${path} is saved, but ${this.#workshop} is left for the next save to remove: ${(error as Error).message}`,
      );
    }
  }

  async abort(files: readonly StagedFile[]): Promise<void> {
    try {
      const store = await this.#options.connect(TIDIER);
      for (const { receipt } of files)
        await store.objects?.discard(this.#options.path, receipt).catch(() => {});
      await this.#tidy(store);
    } catch {
      // What is left is hidden.
    }
  }

  async #checkPlace(store: Store): Promise<void> {
    const { path, overwrite, advice } = this.#options;
    const found = (await store.stat(path)) ?? (await store.stat(this.#aside));
    if (found?.isDirectory) throw exists(path, ' as a directory, and with single the output is a file.');
    if (Number.isNaN(found?.size))
      throw new TsrddError('INVALID_ARGUMENT', `${path} is a pipe or a device, not a file.`);
    if (found !== undefined && !overwrite) throw exists(path, `. ${advice}`);
  }

  async #swap(store: Store, file: StagedFile): Promise<Creation> {
    const { path, overwrite } = this.#options;
    const isTaken = (await store.stat(path)) !== undefined;
    if (isTaken && !overwrite) return 'exists';
    try {
      if (isTaken) {
        await store.delete(this.#aside);
        await store.rename(path, this.#aside);
      }
      await store.rename(file.path, path);
      return 'created';
    } catch (error) {
      // If this fails too, the old file still reads from where it is.
      await this.#putBack(store).catch(() => {});
      throw error;
    }
  }

  async #putBack(store: Store): Promise<void> {
    const { path } = this.#options;
    if ((await store.stat(path)) === undefined && (await store.stat(this.#aside)) !== undefined)
      await store.rename(this.#aside, path);
  }

  /** Removes the folders of this job, and of others that are known to have ended. */
  async #tidy(store: Store): Promise<void> {
    disown(this.#owner);
    for (const { path } of await listIfAny(store, this.#workshop)) {
      if (!nameOf(path).startsWith(JOB)) continue;
      const owner = path === this.staging ? this.#owner : await readJson<Owner>(store, join(path, STARTED));
      if (owner !== undefined && hasEnded(owner)) await store.delete(path);
    }
    await deleteIfEmpty(store, this.#workshop);
  }
}
