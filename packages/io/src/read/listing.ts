import { TsrddError, type FileStatus, type FileSystem } from '@tsrdd/api';
import { isHidden, join, nameOf, normalize, splitRoot } from '../fs/paths.js';
import { expandBraces, hasGlob, nameMatcher, splitAtCommas } from './globs.js';

export type FindFileSystem = (path: string) => Promise<FileSystem>;

function byPath(a: FileStatus, b: FileStatus): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}

function visible(entries: readonly FileStatus[]): FileStatus[] {
  return entries.filter(({ path }) => !isHidden(nameOf(path))).sort(byPath);
}

function refuseUnfinished(directory: string, entries: readonly FileStatus[]): void {
  const has = (name: string): boolean => entries.some(({ path }) => nameOf(path) === name);
  if (!has('_temporary') || has('_SUCCESS')) return;
  throw new TsrddError(
    'MALFORMED_INPUT',
    `${directory} is the output of a job that has not finished: it has _temporary and no _SUCCESS. ` +
      'Run that job again, or delete _temporary to read what is there.',
  );
}

async function matchGlob(fs: FileSystem, pattern: string): Promise<FileStatus[]> {
  const [root, names] = splitRoot(pattern);
  const plain = names.findIndex(hasGlob);
  const base = await fs.stat(
    plain === -1 ? pattern : plain === 0 ? root : join(root, ...names.slice(0, plain)),
  );
  let found = base === undefined ? [] : [base];
  for (const name of plain === -1 ? [] : names.slice(plain)) {
    const matches = nameMatcher(name);
    const next: FileStatus[][] = [];
    for (const { path } of found.filter((entry) => entry.isDirectory)) {
      const entries = await fs.list(path);
      const matched = visible(entries).filter((entry) => matches(nameOf(entry.path)));
      if (matched.length > 0) refuseUnfinished(path, entries);
      next.push(matched);
    }
    found = next.flat();
  }
  return found;
}

/** A path that exists as it is written is never taken for a list or a glob. */
async function match(text: string, find: FindFileSystem): Promise<FileStatus[]> {
  const path = normalize(text);
  const parts = splitAtCommas(text);
  const mayBePattern = parts.length > 1 || /[*?[{\\]/.test(text);
  const fs = await find(path);
  // A store may refuse a pattern's characters in a name.
  const exact = await fs.stat(path).catch((error: unknown) => {
    if (!mayBePattern) throw error;
  });
  if (exact) return [exact];
  const found: FileStatus[][] = [];
  if (parts.length > 1) {
    for (const part of parts.filter(Boolean)) found.push(await match(part, find));
    return found.flat();
  }
  for (const pattern of mayBePattern ? expandBraces(text) : [])
    found.push(await matchGlob(fs, anchor(pattern)));
  const unique = new Map(found.flat().map((entry) => [entry.path, entry]));
  if (unique.size > 0) return [...unique.values()].sort(byPath);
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

async function filesOf(entry: FileStatus, find: FindFileSystem): Promise<FileStatus[]> {
  if (!entry.isDirectory) return [entry];
  const entries = await (await find(entry.path)).list(entry.path);
  refuseUnfinished(entry.path, entries);
  const files = visible(entries);
  const nested = files.find((file) => file.isDirectory);
  if (nested === undefined) return files;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `${nested.path} is a directory within an input directory. To read one level down, use ${entry.path}/*.`,
  );
}

/** The files that `paths` name: in the order given, and sorted within each directory or glob. */
export async function listInputs(paths: readonly string[], find: FindFileSystem): Promise<FileStatus[]> {
  const lists: FileStatus[][] = [];
  for (const path of paths) {
    for (const entry of await match(path, find)) lists.push(await filesOf(entry, find));
  }
  const files = lists.flat();
  const odd = files.find((file) => Number.isNaN(file.size));
  if (odd === undefined) return files;
  throw new TsrddError('INVALID_ARGUMENT', `${odd.path} is a pipe, a device or a broken link, not a file.`);
}
