// The files of an input directory: its own, those at any depth, or those of its `key=value` folders.
import { TsrddError, type FileStatus, type FileSystem } from '@tsrdd/api';
import { createRequire } from 'node:module';
import type * as NodeFs from 'node:fs';
import { mapConcurrently } from '../concurrently.js';
import { parseFolder, type FolderField } from '../fs/hive.js';
import { isHidden, join, nameOf, schemeOf } from '../fs/paths.js';
import type { Status } from '../fs/store.js';
import type { Entry } from './whole-view.js';

/** A file to read. */
export interface ListedFile extends Status {
  /** Of the `key=value` folders between the given directory and the file. */
  readonly folders?: readonly FolderField[];
  /** For a zip of which only some entries are wanted: the rest of the path that named it. */
  readonly within?: string;
  /** Its directory has `_SUCCESS`. */
  readonly isMarkedDone?: boolean;
}

/** Which directories within an input directory are read. */
export interface Descent {
  readonly recursive?: boolean;
  /** Those named `key=value`. */
  readonly tabular?: boolean;
}

export function byPath(a: FileStatus, b: FileStatus): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}

/** A column `_id` gives folders such as `_id=1`, which are hidden only beside something other than a table's folders. */
export function visible<S extends FileStatus>(entries: readonly S[]): S[] {
  const shown = entries.filter(({ path }) => !isHidden(nameOf(path)));
  const keyOf = (entry: FileStatus): string | undefined =>
    isKeyFolder(entry) ? parseFolder(nameOf(entry.path))![0] : undefined;
  const key = shown.length > 0 ? keyOf(shown[0]) : undefined;
  const folders = entries.filter(
    (entry) =>
      nameOf(entry.path).startsWith('_') &&
      isKeyFolder(entry) &&
      (shown.length === 0 || keyOf(entry) === key),
  );
  return [...shown, ...folders].sort(byPath);
}

function has(entries: readonly FileStatus[], name: string): boolean {
  return entries.some(({ path }) => path.endsWith(name) && nameOf(path) === name);
}

export function refuseUnfinished(entries: readonly Entry[]): void {
  const refusal = entries.find((entry) => entry.refusal)?.refusal;
  if (refusal !== undefined) throw refusal;
}

/** With links followed, on the local disk. */
function realPath(path: string): string {
  if (schemeOf(path) !== undefined) return path;
  try {
    return (createRequire(import.meta.url)('node:fs') as typeof NodeFs).realpathSync.native(path);
  } catch {
    return path;
  }
}

export function isKeyFolder({ path, isDirectory }: FileStatus): boolean {
  return isDirectory && !nameOf(path).startsWith('.') && parseFolder(nameOf(path)) !== undefined;
}

async function entriesOf(fs: FileSystem, directory: string): Promise<ListedFile[]> {
  const entries = await fs.list(directory);
  refuseUnfinished(entries);
  const shown = visible(entries);
  return has(entries, '_SUCCESS') ? shown.map((entry) => ({ ...entry, isMarkedDone: true })) : shown;
}

/** Everything visible below `root`, sorted by path. A directory that links reach in several ways comes once. */
export async function walk(
  fs: FileSystem,
  root: FileStatus,
  { recursive = true, tabular = false }: Descent = {},
): Promise<ListedFile[]> {
  const seen = new Set<string>();
  const isNew = ({ path }: FileStatus): boolean => seen.size < seen.add(realPath(path)).size;
  const levels: ListedFile[][] = [];
  for (let directories = [root].filter(isNew); directories.length > 0;) {
    const entries = (await mapConcurrently(directories, ({ path }) => entriesOf(fs, path))).flat();
    const nested = entries.filter(({ isDirectory }) => isDirectory);
    const refused = recursive ? undefined : nested.find((entry) => !tabular || !isKeyFolder(entry));
    if (refused !== undefined) {
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `${refused.path} is a directory within an input directory. To read one level down, use ${root.path}/*; ` +
          'to read any depth, { recursive: true }.',
      );
    }
    // A link such as `latest` gives way to the directory that it names.
    const named = new Set(nested.filter(({ path }) => realPath(path).endsWith(nameOf(path))));
    directories = [...new Set([...named, ...nested])].filter(isNew);
    levels.push(
      entries.filter(({ isDirectory }) => !isDirectory),
      directories,
    );
  }
  return levels.flat().sort(byPath);
}

function keysOf({ folders = [] }: ListedFile): string {
  return folders.map(([key]) => key).join(', ') || 'none';
}

export async function filesOf(
  fs: FileSystem,
  root: FileStatus,
  { recursive = false, tabular }: Descent,
): Promise<ListedFile[]> {
  const entries = await walk(fs, root, { recursive, tabular });
  const files = entries.filter(({ isDirectory }) => !isDirectory);
  if (!tabular || !entries.some(isKeyFolder)) return files;
  const prefix = join(root.path, '').length;
  const table = files.map((file) => {
    const names = file.path.slice(prefix).split('/').slice(0, -1);
    return { ...file, folders: names.map(parseFolder).filter((field) => field !== undefined) };
  });
  // Hadoop's S3 clients leave empty files that stand for folders.
  const [first, ...others] = table.filter(({ size }) => size > 0);
  const odd = recursive ? undefined : others.find((file) => keysOf(file) !== keysOf(first));
  if (odd === undefined) return table;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `${root.path} is not one table: the keys of the folders above ${first.path} are ${keysOf(first)}, but those ` +
      `above ${odd.path} are ${keysOf(odd)}. { recursive: true } reads every file with the keys that it has.`,
  );
}
