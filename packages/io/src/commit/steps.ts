// Small changes to a store, of which every commit is made.
import { randomUUID } from 'node:crypto';
import { join, parentOf } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import { JOB, STARTED } from './names.js';

export function newJobFolder(parent: string): string {
  return join(parent, JOB + randomUUID());
}

/** The directories above a path, up to its root. A save may have made any of them. */
export function ancestorsOf(path: string): string[] {
  const parent = parentOf(path);
  return parent === path ? [] : [parent, ...ancestorsOf(parent)];
}

export async function writeFile(store: Store, path: string, text = ''): Promise<void> {
  const writer = await store.create(path);
  if (text !== '') await writer.write(Buffer.from(text));
  await writer.close();
}

/** Writes one of the empty files that tell how far a commit has come, so that it outlasts a power cut. */
export async function mark(store: Store, folder: string, name: string): Promise<void> {
  await writeFile(store, join(folder, name));
  await store.flush?.([folder]);
}

export async function deleteIfEmpty(store: Store, path: string): Promise<void> {
  if (store.deleteIfEmpty !== undefined) return store.deleteIfEmpty(path);
  if ((await store.stat(path)) !== undefined && (await store.list(path)).length === 0)
    await store.delete(path);
}

/** Deletes a job's folder. The first step voids whatever is left, however far the second gets. */
export async function retire(store: Store, folder: string): Promise<void> {
  await store.delete(join(folder, STARTED));
  await store.delete(folder);
}
