import type { FileStatus } from '@tsrdd/api';
import { mapConcurrently } from '../concurrently.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Store, Uploads } from '../fs/storage.js';
import type { OutputPlace, StagedFile } from './attempt.js';

// Both ways of putting a job's files in place take `_SUCCESS` away first. `_temporary` is there throughout, so a
// directory that is caught halfway reads as unfinished.

export const TEMPORARY = '_temporary';
const SUCCESS = '_SUCCESS';

/** The directory could not be put back as it was, so the job's own directory must stay. */
export class Stranded extends Error {}

async function touch(store: Store, path: string): Promise<void> {
  await (await store.create(path)).close();
}

export async function markStarted(store: Store, { staging }: OutputPlace): Promise<void> {
  await store.mkdir(staging);
  // A store with no real directories needs a file to show that this one exists.
  await touch(store, join(staging, '_STARTED'));
}

/** In Hadoop's order, so that nothing changes after `_SUCCESS` appears. */
export async function markFinished(store: Store, place: OutputPlace): Promise<void> {
  try {
    await store.delete(join(place.directory, TEMPORARY));
    await touch(store, join(place.directory, SUCCESS));
  } catch (error) {
    await markStarted(store, place).catch(() => {});
    const message = `${(error as Error).message} Every new file is in place, but the output is left unfinished.`;
    throw new Stranded(message, { cause: error });
  }
}

async function oldEntries(store: Store, directory: string): Promise<FileStatus[]> {
  return (await store.list(directory)).filter(({ path }) => nameOf(path) !== TEMPORARY);
}

/** Moves old files aside and new ones in. If a move fails, the old files go back. */
export async function publishByRenaming(
  store: Store,
  { directory, staging }: OutputPlace,
  files: readonly StagedFile[],
): Promise<void> {
  const aside = join(staging, 'replaced');
  const moved: string[] = [];
  const moveAside = async ({ path }: FileStatus): Promise<void> => {
    await store.rename(path, join(aside, nameOf(path)));
    moved.push(nameOf(path));
  };
  const old = await oldEntries(store, directory);
  let isClear = false;
  try {
    if (old.length > 0) await store.mkdir(aside);
    const isMarker = ({ path }: FileStatus): boolean => nameOf(path) === SUCCESS;
    await mapConcurrently(old.filter(isMarker), moveAside);
    await mapConcurrently(
      old.filter((entry) => !isMarker(entry)),
      moveAside,
    );
    isClear = true;
    const parents = new Set(files.map(({ name }) => parentOf(join(directory, name))));
    await mapConcurrently([...parents], (parent) => store.mkdir(parent));
    await mapConcurrently(files, ({ path, name }) => store.rename(path, join(directory, name)));
  } catch (error) {
    try {
      if (isClear)
        await mapConcurrently(await oldEntries(store, directory), ({ path }) => store.delete(path));
      for (const name of moved.reverse()) await store.rename(join(aside, name), join(directory, name));
    } catch {
      const where = moved.length > 0 ? ` The files that it was replacing are in ${aside}.` : '';
      throw new Stranded(`${(error as Error).message} The output is left unfinished.${where}`, {
        cause: error,
      });
    }
    throw error;
  }
}

async function filesUnder(store: Store, entries: readonly FileStatus[]): Promise<string[]> {
  const lists = await mapConcurrently(entries, async ({ path, isDirectory }) =>
    isDirectory ? filesUnder(store, await store.list(path)) : [path],
  );
  return lists.flat();
}

/** Completes the winning attempts' uploads, which copies nothing, and then deletes the old files. */
export async function publishByCompleting(
  store: Store,
  uploads: Uploads,
  { directory }: OutputPlace,
  files: readonly StagedFile[],
): Promise<void> {
  const stale = new Set(await filesUnder(store, await oldEntries(store, directory)));
  if (stale.delete(join(directory, SUCCESS))) await store.delete(join(directory, SUCCESS));
  try {
    await mapConcurrently(files, ({ name, receipt }) => uploads.complete(join(directory, name), receipt));
    for (const { name } of files) stale.delete(join(directory, name));
    await mapConcurrently([...stale], (path) => store.delete(path));
  } catch (error) {
    throw new Stranded(`${(error as Error).message} The output is left unfinished.`, { cause: error });
  }
  // Those of losing attempts. They are invisible, so a store that refuses this has still got the right result.
  await uploads.abortAll(directory).catch(() => {});
}
