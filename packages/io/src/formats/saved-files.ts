import type { Settings } from '@tsrdd/api';
import type { FileSink } from '@tsrdd/api/internal';
import { SUCCESS, TEMPORARY, MANIFEST } from '../commit/names.js';
import { join, nameOf, normalize, parentOf } from '../fs/paths.js';
import { fileSystemFor, servicesOf } from '../fs/storage.js';
import type { Status } from '../fs/store.js';

export interface SavedFile {
  /** Relative to the output directory. */
  readonly name: string;
  readonly size: number;
}

/**
 * What is there now of the `files` that `sink` once saved, and whatever else saving again would remove, in order of name.
 * Its file systems must be live.
 */
export async function inspectSaved(
  sink: FileSink,
  files: readonly SavedFile[],
  settings: Settings,
): Promise<(SavedFile & { version: unknown })[]> {
  const path = normalize(sink.path);
  const store = await fileSystemFor(path, servicesOf(settings), sink.fileSystems);
  const directory = sink.single ? parentOf(path) : path;
  const own = new Set(files.map(({ name }) => join(directory, name)));
  const replaces = sink.overwrite || sink.mode === 'replacePartitions';
  const found: Status[] = sink.single ? [(await store.stat(path)) ?? []].flat() : [];
  // The set grows while it is walked.
  const folders = new Set(
    sink.single ? [] : [...(sink.overwrite ? [directory] : []), ...Array.from(own, parentOf)],
  );
  for (const folder of folders) {
    for (const status of (await store.stat(folder)) ? await store.list(folder) : []) {
      if ([SUCCESS, TEMPORARY, MANIFEST].includes(nameOf(status.path))) continue;
      if (status.isDirectory && sink.overwrite) folders.add(status.path);
      if (!status.isDirectory && (replaces || own.has(status.path))) found.push(status);
    }
  }
  return found
    .map(({ path: whole, size, stamp }) => ({
      name: whole.slice(join(directory, '').length),
      size,
      version: stamp?.version ?? stamp?.modified,
    }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}
