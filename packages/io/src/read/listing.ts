import { TsrddError, type FileStatus, type FileSystem } from '@tsrdd/api';
import { sep } from 'node:path';
import { isOutage } from '../fs/failures.js';
import { join, nameOf, normalize, schemeOf, splitRoot } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import {
  byPath,
  filesOf,
  refuseUnfinished,
  visible,
  walk,
  type Descent,
  type ListedFile,
} from './directories.js';
import { ANY_DEPTH, expandAnyDepth, expandBraces, hasGlob, nameMatcher, splitAtCommas } from './globs.js';

export type FindFileSystem = (path: string) => Promise<Store>;

async function matchName(
  fs: FileSystem,
  directories: readonly FileStatus[],
  name: string,
): Promise<FileStatus[]> {
  const found: FileStatus[][] = [];
  const matches = nameMatcher(name);
  for (const directory of directories) {
    if (name === ANY_DEPTH) {
      found.push([directory, ...(await walk(fs, directory)).filter(({ isDirectory }) => isDirectory)]);
      continue;
    }
    const entries = await fs.list(directory.path);
    const matched = visible(entries).filter((entry) => matches(nameOf(entry.path)));
    if (matched.length > 0) refuseUnfinished(entries);
    found.push(matched);
  }
  return found.flat();
}

async function matchGlob(fs: FileSystem, pattern: string): Promise<FileStatus[]> {
  const [root, names] = splitRoot(pattern);
  const plain = names.findIndex(hasGlob);
  const base = await fs.stat(
    plain === -1 ? pattern : plain === 0 ? root : join(root, ...names.slice(0, plain)),
  );
  let found = base === undefined ? [] : [base];
  for (const name of plain === -1 ? [] : names.slice(plain))
    found = await matchName(
      fs,
      found.filter((entry) => entry.isDirectory),
      name,
    );
  if (!names.includes(ANY_DEPTH)) return found;
  // Such a glob matches directories as well as what is in them.
  const below: FileStatus[][] = [];
  for (const entry of found) below.push(entry.isDirectory ? await walk(fs, entry) : [entry]);
  return below.flat().filter(({ isDirectory }) => !isDirectory);
}

/** A path that exists as it is written is never taken for a list or a glob. */
async function match(given: string, find: FindFileSystem, opensZips: boolean): Promise<ListedFile[]> {
  // On Windows a backslash parts the names of a local path, so it escapes nothing there.
  const text = schemeOf(given) === undefined ? given.replaceAll(sep, '/') : given;
  const path = normalize(given);
  const parts = splitAtCommas(text);
  const mayBePattern = parts.length > 1 || /[*?[{\\]/.test(text);
  const fs = await find(path);
  if (fs.isWeb) return [(await fs.stat(text))!];
  // A store may refuse a pattern's characters in a name.
  const exact = await fs.stat(path).catch((error: unknown) => {
    if (!mayBePattern || isOutage(error)) throw error;
  });
  if (exact) return [exact];
  const found: FileStatus[][] = [];
  if (parts.length > 1) {
    for (const part of parts.filter(Boolean)) found.push(await match(part, find, opensZips));
    return found.flat();
  }
  for (const pattern of mayBePattern ? expandBraces(text).flatMap(expandAnyDepth) : [])
    found.push(await matchGlob(fs, anchor(pattern)));
  const unique = new Map(found.flat().map((entry) => [entry.path, entry]));
  if (unique.size > 0) return [...unique.values()].sort(byPath);
  const [, archive, within] = (opensZips && /^(.+?\.zip)\/+(.+)$/is.exec(text)) || [];
  const zips = within ? (await match(archive, find, false)).filter(({ isDirectory }) => !isDirectory) : [];
  if (zips.length > 0) return zips.map((zip) => ({ ...zip, within }));
  throw new TsrddError(
    'FILE_NOT_FOUND',
    mayBePattern ? `No file matches ${path}.` : `${path} does not exist.`,
  );
}

/** Makes a pattern absolute without letting the working directory's own name act as a glob. */
function anchor(pattern: string): string {
  const whole = normalize(pattern);
  const here = `${normalize('.')}/`;
  const isRelative = !pattern.startsWith('/') && whole.startsWith(here);
  return isRelative ? here.replace(/[*?[\\]/g, '\\$&') + whole.slice(here.length) : whole;
}

/** The files that `paths` name: in the order given, and sorted within each directory or glob. */
export async function listInputs(
  paths: readonly string[],
  find: FindFileSystem,
  descent: Descent & { readonly opensZips?: boolean },
): Promise<ListedFile[]> {
  const lists: ListedFile[][] = [];
  for (const path of paths) {
    for (const entry of await match(path, find, descent.opensZips === true))
      lists.push(entry.isDirectory ? await filesOf(await find(entry.path), entry, descent) : [entry]);
  }
  const files = lists.flat();
  const odd = files.find((file) => Number.isNaN(file.size));
  if (odd === undefined) return files;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `${odd.path} is a pipe, a device or a broken link, not a file. The path '-' reads standard input.`,
  );
}
