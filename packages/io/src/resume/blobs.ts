// The files of a resume folder, each of which appears whole or not at all.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { mkdir, open, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import type { FileWriter } from '@tsrdd/api';
import { mapConcurrently } from '../concurrently.js';
import { join, nameOf } from '../fs/paths.js';
import { bytesOf, type Store } from '../fs/store.js';

export interface Blob {
  readonly name: string;
  readonly size: number;
  readonly modified: number;
}

export interface Blobs {
  /** Makes the folder, if it is missing. */
  list(): Promise<Blob[]>;
  read(name: string, start: number, end: number): Promise<Buffer>;
  /** Replaces any of that name when it is closed. */
  create(name: string): Promise<FileWriter>;
  remove(name: string): Promise<void>;
  /** For a process that is exiting. It never fails. */
  readonly removeNow?: (name: string) => void;
}

/** What a writer that was killed has left. */
export const UNFINISHED = '.unfinished';

/** Only the user can read them. Nothing is flushed: after a power cut, a checksum makes a damaged one a miss. */
export function localBlobs(folder: string): Blobs {
  return {
    async list() {
      if ((await mkdir(folder, { recursive: true, mode: 0o700 })) !== undefined)
        await writeFile(join(folder, '.gitignore'), '*\n', { mode: 0o600 });
      const found = await mapConcurrently(await readdir(folder), async (name) => {
        const status = await stat(join(folder, name)).catch(() => undefined);
        return status?.isFile() ? [{ name, size: status.size, modified: status.mtimeMs }] : [];
      });
      return found.flat();
    },
    async read(name, start, end) {
      const file = await open(join(folder, name));
      try {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(end - start), 0, end - start, start);
        return buffer.subarray(0, bytesRead);
      } finally {
        await file.close();
      }
    },
    async create(name) {
      const path = join(folder, `${randomUUID()}${UNFINISHED}`);
      const file = await open(path, 'wx', 0o600);
      return {
        write: (bytes) => file.writeFile(bytes),
        close: () => file.close().then(() => rename(path, join(folder, name))),
        abort: () => file.close().finally(() => rm(path, { force: true })),
      };
    },
    remove: (name) => rm(join(folder, name), { force: true }),
    removeNow(name) {
      try {
        rmSync(join(folder, name));
      } catch {
        // Nobody is left to tell.
      }
    },
  };
}

export function storeBlobs(store: Store, folder: string): Blobs {
  return {
    async list() {
      await store.mkdir(folder);
      const entries = (await store.stat(folder)) ? await store.list(folder) : [];
      return entries.map(({ path, size, stamp }) => ({
        name: nameOf(path),
        size,
        modified: stamp?.modified ?? 0,
      }));
    },
    read: (name, start, end) => bytesOf(store.read(join(folder, name), start, end)),
    async create(name) {
      if (store.objects !== undefined) return store.create(join(folder, name));
      const path = join(folder, `${randomUUID()}${UNFINISHED}`);
      const writer = await store.create(path);
      return {
        write: (bytes) => writer.write(bytes),
        async close() {
          await writer.close();
          await store.delete(join(folder, name));
          await store.rename(path, join(folder, name));
        },
        async abort() {
          await writer.abort?.();
          await store.delete(path);
        },
      };
    },
    remove: (name) => store.delete(join(folder, name)),
  };
}
