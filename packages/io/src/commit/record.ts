// What a commit has written down about itself, and what a directory holds according to that. Nothing here writes.
import { mapConcurrently } from '../concurrently.js';
import { isOutage } from '../fs/failures.js';
import { join, nameOf } from '../fs/paths.js';
import { bytesOf, type Status, type Store } from '../fs/store.js';
import { CLEARED, INTENT, JOB, PLACED, REPLACED, STARTED, TEMPORARY, UNDONE } from './names.js';

/** Names are relative to the directory. */
export interface Intent {
  /** The new files, `_SUCCESS` among them. */
  readonly adding: readonly string[];
  /** On a store that renames: the new files join old ones, which stay. */
  readonly isPartial?: boolean;
  /** On a store of objects, where they stay in place: the old ones that go. */
  readonly old?: readonly { readonly name: string; readonly version?: string }[];
  /** On a store of objects: the uploads that are to be completed. */
  readonly uploads?: readonly { readonly name: string; readonly receipt: unknown }[];
  /** On a store of objects: those in the job's folder that are to be copied into place, by their names there. */
  readonly copies?: readonly string[];
}

/** Earlier versions would undo a partial commit by deleting whole folders, so it is stored where they do not look. */
type StoredIntent = Intent | { readonly partial: Intent };

export function textOf(intent: Intent): string {
  return JSON.stringify((intent.isPartial ? { partial: intent } : intent) satisfies StoredIntent);
}

/** A commit that is under way, or was interrupted. */
export interface CommitRecord {
  readonly folder: string;
  readonly intent: Intent;
  /** While `clearing`, the directory has no new file. While `placing`, a new file's name never means an old file. */
  readonly phase: 'clearing' | 'placing' | 'placed';
}

/** Undefined if the file is missing, goes missing, or was never written to its end. */
export async function readJson<T>(store: Store, path: string): Promise<T | undefined> {
  const status = await store.stat(path);
  if (status === undefined || !(status.size > 0)) return undefined;
  try {
    return JSON.parse(
      (await bytesOf(store.read(status.stamp?.location ?? path, 0, status.size))).toString(),
    ) as T;
  } catch (error) {
    if (error instanceof SyntaxError || (!isOutage(error) && (await store.stat(path)) === undefined))
      return undefined;
    throw error;
  }
}

/** No entries if the directory is missing. */
export async function listIfAny(store: Store, directory: string): Promise<readonly Status[]> {
  try {
    return await store.list(directory);
  } catch (error) {
    if (!isOutage(error) && (await store.stat(directory)) === undefined) return [];
    throw error;
  }
}

export async function recordIn(store: Store, folder: string): Promise<CommitRecord | undefined> {
  const stored = await readJson<StoredIntent>(store, join(folder, INTENT));
  if (stored === undefined) return undefined;
  const intent = 'partial' in stored ? stored.partial : stored;
  const has = async (name: string): Promise<boolean> => (await store.stat(join(folder, name))) !== undefined;
  const isPlaced = (await has(PLACED)) && !(await has(UNDONE));
  const phase = isPlaced
    ? 'placed'
    : intent.old !== undefined || (await has(CLEARED))
      ? 'placing'
      : 'clearing';
  // Last, since a folder that is being deleted loses this first.
  return (await has(STARTED)) ? { folder, intent, phase } : undefined;
}

/** The records among the entries of a `_temporary`. A writer settles any that it finds before it makes its own. */
export async function recordsAmong(store: Store, entries: readonly Status[]): Promise<CommitRecord[]> {
  const jobs = entries.filter(({ path }) => nameOf(path).startsWith(JOB));
  return (await mapConcurrently(jobs, ({ path }) => recordIn(store, path))).filter(
    (record) => record !== undefined,
  );
}

/** The files under a directory, at any depth but outside its `_temporary`, by their relative names. */
export async function filesUnder(store: Store, directory: string): Promise<Map<string, Status>> {
  const temporary = join(directory, TEMPORARY);
  const walk = async (folder: string): Promise<Status[]> => {
    const entries = (await listIfAny(store, folder)).filter(({ path }) => path !== temporary);
    return (
      await mapConcurrently(entries, async (entry) => (entry.isDirectory ? walk(entry.path) : [entry]))
    ).flat();
  };
  return new Map((await walk(directory)).map((file) => [file.path.slice(directory.length + 1), file]));
}

/** The old objects that no new one overwrites. */
export function staleIn({ adding, old = [] }: Intent): NonNullable<Intent['old']> {
  const added = new Set(adding);
  return old.filter(({ name }) => !added.has(name));
}

/** The directory's whole contents, wherever each file now is: the new ones once they are placed, else the old. */
export async function contentsBy(
  store: Store,
  directory: string,
  record: CommitRecord,
): Promise<Map<string, Status>> {
  const { folder, intent, phase } = record;
  const files = await filesUnder(store, directory);
  if (phase === 'placed') {
    for (const { name } of staleIn(intent)) files.delete(name);
    return files;
  }
  if (phase === 'placing') for (const name of intent.adding) files.delete(name);
  for (const [name, file] of await filesUnder(store, join(folder, REPLACED))) {
    // A store that moves by copying may have been stopped with a part of the file in one of the two places.
    if (file.size > (files.get(name)?.size ?? -1)) files.set(name, file);
  }
  return files;
}
