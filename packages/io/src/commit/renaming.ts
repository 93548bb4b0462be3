// The commit on a store that can rename: old files move aside, and then new ones move in.
//
// Every move starts or ends in the job's folder. So once that folder has another name, a writer that was taken
// for dead can do no harm, however late it wakes.
import { randomUUID } from 'node:crypto';
import { mapConcurrently } from '../concurrently.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Status } from '../fs/store.js';
import { CLEARED, MANIFEST, REPLACED, SUCCESS, TEMPORARY } from './names.js';
import { stepThrough, type Protocol, type Site } from './protocol.js';
import { listIfAny } from './record.js';
import { deleteIfEmpty, mark, newJobFolder, writeFile } from './steps.js';

/** In the order of leaving. Other programs go by `_SUCCESS`, and while any part is there the manifest tells what is not. */
function inRounds(entries: readonly Status[]): Status[][] {
  const roundOf = ({ path }: Status): number =>
    nameOf(path) === SUCCESS ? 0 : nameOf(path) === MANIFEST ? 2 : 1;
  return [0, 1, 2].map((round) => entries.filter((entry) => roundOf(entry) === round));
}

function discard({ store }: Site, folder: string, path: string): Promise<void> {
  return store.rename(path, join(folder, `discarded-${randomUUID()}`));
}

/** Something is in the way only if the store moves by copying, and was stopped halfway. */
async function restore(site: Site, folder: string, entry: Status, to: string): Promise<void> {
  const { store } = site;
  const there = await store.stat(to);
  if (there?.isDirectory && entry.isDirectory) {
    const children = await store.list(entry.path);
    return stepThrough(site, children, (child) => restore(site, folder, child, join(to, nameOf(child.path))));
  }
  if (there !== undefined && there.size >= entry.size) return;
  if (there !== undefined) await discard(site, folder, to);
  await store.rename(entry.path, to);
}

/** `root`, and the folders between it and each of the relative `names`. Each comes before those that it holds. */
function foldersAbove(root: string, names: readonly string[]): string[] {
  const folders = new Set([root]);
  for (const name of names)
    for (const { index } of name.matchAll(/\//g)) folders.add(join(root, name.slice(0, index)));
  return [...folders];
}

/** Those of the relative `names` that exist. */
async function entriesNamed({ store, directory }: Site, names: readonly string[]): Promise<Status[]> {
  const paths = new Set(names.map((name) => join(directory, name)));
  const listings = await mapConcurrently([...new Set([...paths].map(parentOf))], (parent) =>
    listIfAny(store, parent),
  );
  return listings.flat().filter(({ path }) => paths.has(path));
}

async function makeParents(site: Site, root: string, names: readonly string[]): Promise<void> {
  const parents = new Set(names.map((name) => parentOf(join(root, name))));
  parents.delete(root);
  await stepThrough(site, [...parents], (parent) => site.store.mkdir(parent));
}

export const renaming: Protocol = {
  async prepare(site, folder, { files, removing }) {
    const { store, directory, claim } = site;
    const aside = join(folder, REPLACED);
    const old = removing
      ? await entriesNamed(site, [SUCCESS, MANIFEST, ...removing])
      : (await store.list(directory)).filter(({ path }) => nameOf(path) !== TEMPORARY);
    const adding = [...files.map(({ name }) => name), SUCCESS];
    await store.mkdir(aside);
    await makeParents(site, aside, removing ?? []);
    await writeFile(store, join(folder, SUCCESS));
    return {
      intent: { adding, isPartial: removing && true },
      async replace() {
        for (const round of inRounds(old))
          await stepThrough(site, round, ({ path }) =>
            store.rename(path, aside + path.slice(directory.length)),
          );
        await store.flush?.([aside, directory].flatMap((root) => foldersAbove(root, removing ?? [])));
        await claim.hold();
        await mark(store, folder, CLEARED);
        await makeParents(site, directory, adding);
        for (const round of [files.slice(0, 1), files.slice(1)])
          await stepThrough(site, round, ({ path, name }) => store.rename(path, join(directory, name)));
        await store.flush?.(foldersAbove(directory, adding));
      },
    };
  },

  async fence({ store }, folder) {
    if (!store.renamesAtOnce) return folder;
    const moved = newJobFolder(parentOf(folder));
    await store.rename(folder, moved);
    return moved;
  },

  async finish({ store, directory }, { folder }) {
    if ((await store.stat(join(directory, SUCCESS))) === undefined)
      await store.rename(join(folder, SUCCESS), join(directory, SUCCESS));
    await store.flush?.([directory]);
  },

  async undo(site, { folder, intent: { adding, isPartial }, phase }) {
    const { store, directory, claim } = site;
    const added = isPartial ? adding : adding.map((name) => name.split('/', 1)[0]);
    const folders = foldersAbove(directory, added);
    const flushFolders = async (): Promise<void> => {
      if (store.flush === undefined) return;
      const found = await mapConcurrently(folders, (path) => store.stat(path));
      await store.flush([folder, ...found.flatMap((entry) => entry?.path ?? [])]);
    };
    if (phase === 'placing') {
      for (const round of inRounds(await entriesNamed(site, added)))
        await stepThrough(site, round, ({ path }) => discard(site, folder, path));
      for (const path of folders.slice(1).reverse()) {
        await claim.hold();
        await deleteIfEmpty(store, path);
      }
      await flushFolders();
      await claim.hold();
      await store.delete(join(folder, CLEARED));
      await store.flush?.([folder]);
    }
    for (const round of inRounds(await listIfAny(store, join(folder, REPLACED))).reverse())
      await stepThrough(site, round, (entry) =>
        restore(site, folder, entry, join(directory, nameOf(entry.path))),
      );
    await flushFolders();
  },
};
