// The commit on a store of objects: the winning attempts' uploads are completed in their final place.
//
// Completing destroys an old object of the same name, so those are first copied aside, within the store. The
// uploads alone would not do as the spare: nobody can read them, and a bucket's lifecycle rule may discard them.
//
// A file that joins a table gets its name only in the commit, so it waits as an object, and is copied into place.
import { mapConcurrently } from '../concurrently.js';
import { join, nameOf } from '../fs/paths.js';
import type { Objects, Status } from '../fs/store.js';
import { MANIFEST, REPLACED, SUCCESS, TEMPORARY, UNDONE } from './names.js';
import { stepThrough, type Protocol, type Site } from './protocol.js';
import { staleIn, type Intent } from './record.js';
import { writeFile } from './steps.js';

const OBJECTS_PER_STEP = 1000;

export function completing(objects: Objects): Protocol {
  /** By relative name. The directory's own marker, whose name is empty, is left alone. */
  async function objectsUnder(directory: string): Promise<Map<string, Status>> {
    const all = (await objects.under(directory)).map(
      (object) => [object.path.slice(directory.length + 1), object] as const,
    );
    return new Map(
      all.filter(([name, { size }]) => (name !== '' || size > 0) && !name.startsWith(`${TEMPORARY}/`)),
    );
  }

  /** The objects that a partial change takes away. */
  async function objectsIn(
    { store, directory }: Site,
    folders: readonly string[],
  ): Promise<Map<string, Status>> {
    const markers = await mapConcurrently([SUCCESS, MANIFEST], (name) => store.stat(join(directory, name)));
    const below = await mapConcurrently(folders, (name) => objects.under(join(directory, name)));
    const all = [...markers.filter((marker) => marker !== undefined), ...below.flat()];
    return new Map(all.map((object) => [object.path.slice(directory.length + 1), object]));
  }

  async function remove({ directory, claim }: Site, doomed: NonNullable<Intent['old']>): Promise<void> {
    for (let at = 0; at < doomed.length; at += OBJECTS_PER_STEP) {
      await claim.hold();
      const some = doomed.slice(at, at + OBJECTS_PER_STEP);
      await objects.remove(some.map(({ name, version }) => ({ path: join(directory, name), version })));
    }
  }

  return {
    async prepare(site, folder, { files, removing }) {
      const { directory } = site;
      const present = await (removing ? objectsIn(site, removing) : objectsUnder(directory));
      const uploads = files.flatMap(({ name, receipt }) => (receipt === undefined ? [] : { name, receipt }));
      const copies = files.flatMap(({ path, receipt }) => (receipt === undefined ? nameOf(path) : []));
      const adding = [...files.map(({ name }) => name), SUCCESS];
      const old = [...present].map(([name, { stamp }]) => ({ name, version: stamp?.version }));
      await stepThrough(
        site,
        adding.filter((name) => present.has(name)),
        (name) => objects.copy(present.get(name)!, join(folder, REPLACED, name)),
      );
      return {
        intent: { adding, old, uploads, copies },
        async replace() {
          await remove(
            site,
            old.filter(({ name }) => name === SUCCESS),
          );
          for (const round of [files.slice(0, 1), files.slice(1)])
            await stepThrough(site, round, ({ name, path, size, receipt }) =>
              receipt === undefined
                ? objects.copy({ path, size, isDirectory: false }, join(directory, name))
                : objects.complete(join(directory, name), receipt, { overwrite: true }),
            );
        },
      };
    },

    // Nothing can be renamed. `undo` takes the writer's uploads and files from it, and its deletions name versions.
    fence: async (_site, folder) => folder,

    async finish(site, { intent }) {
      await remove(site, staleIn(intent));
      await site.claim.hold();
      await writeFile(site.store, join(site.directory, SUCCESS));
    },

    async undo(site, { folder, intent: { adding, old = [], uploads = [], copies = [] } }) {
      const { store, directory } = site;
      await writeFile(store, join(folder, UNDONE));
      await stepThrough(site, uploads, ({ name, receipt }) =>
        objects.discard(join(directory, name), receipt),
      );
      await remove(
        { ...site, directory: folder },
        copies.map((name) => ({ name })),
      );
      const [present, saved] = [await objectsUnder(directory), await objectsUnder(join(folder, REPLACED))];
      const versionOf = (name: string): string | undefined => present.get(name)?.stamp?.version;
      const added = adding.filter((name) => present.has(name) && !saved.has(name));
      await remove(
        site,
        added.map((name) => ({ name, version: versionOf(name) })),
      );
      const lost = old.filter(
        ({ name, version }) => saved.has(name) && (version === undefined || versionOf(name) !== version),
      );
      for (const isMarker of [false, true]) {
        const round = lost.filter(({ name }) => (name === SUCCESS) === isMarker);
        await stepThrough(site, round, ({ name }) => objects.copy(saved.get(name)!, join(directory, name)));
      }
    },
  };
}
