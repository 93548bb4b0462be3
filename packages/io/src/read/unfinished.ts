// Whether a directory that has `_temporary` may be read.
import { TsrddError } from '@tsrdd/api';
import { OURS, REPLACED, SUCCESS, TEMPORARY } from '../commit/names.js';
import { listIfAny, type CommitRecord } from '../commit/record.js';
import { mapConcurrently } from '../concurrently.js';
import { holdsData } from '../fs/hive.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import type { Status, Store } from '../fs/store.js';

/** What a directory's `_temporary` holds. */
export interface Workings {
  readonly entries: readonly Status[];
  readonly record?: CommitRecord;
}

export function isOurs({ path }: Status): boolean {
  return nameOf(path).startsWith(OURS);
}

async function adviceOn(store: Store, others: readonly Status[]): Promise<string> {
  const folders = others.filter(({ isDirectory }) => isDirectory);
  const old = (await mapConcurrently(folders, ({ path }) => listIfAny(store, join(path, REPLACED))))
    .flat()
    .at(0);
  if (old === undefined) {
    return (
      'Wait for that job, or run it again with overwrite. To read the files that are there, which may be ' +
      `incomplete or from two runs, move ${TEMPORARY} out of the directory and keep it.`
    );
  }
  return (
    `Do not delete ${TEMPORARY}: an earlier version of tsrdd was stopped after it moved old files to ` +
    `${parentOf(old.path)}, which may hold their only copy. The files still in the directory may be old or new. ` +
    'Copy the whole directory before you sort them out, or write it again from its source with overwrite.'
  );
}

/** Undefined if `contents`, the directory's entries as its record gives them, are known to be whole. */
export async function refusalOf(
  store: Store,
  directory: string,
  contents: readonly Status[],
  { entries, record }: Workings,
): Promise<TsrddError | undefined> {
  const names = contents.map(({ path }) => nameOf(path));
  if (names.includes(SUCCESS) || record?.phase === 'placed') return undefined;
  // tsrdd changes nothing without a record. Any other writer may have, and only `_SUCCESS` says that it ended.
  const isOnlyOurs = entries.length > 0 && entries.every(isOurs);
  if (isOnlyOurs && names.some(holdsData)) return undefined;
  const advice = isOnlyOurs
    ? 'Wait for that job, or run it again.'
    : await adviceOn(
        store,
        entries.filter((entry) => !isOurs(entry)),
      );
  return new TsrddError(
    'MALFORMED_INPUT',
    `${directory} is the output of a job that has not finished: it has ${TEMPORARY} and no ${SUCCESS}. ${advice}`,
  );
}
