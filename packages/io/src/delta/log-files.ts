// Which files of `_delta_log` make one version of a table: the newest whole checkpoint up to it, and the commits since.
import { TsrddError } from '@tsrdd/api';
import { isNotFound } from '../fs/failures.js';
import { join, nameOf } from '../fs/paths.js';
import { bytesOf, type Status, type Store } from '../fs/store.js';
import { damagedTable } from './faults.js';

export const LOG = '_delta_log';

const COMMIT = /^(\d{20})\.json$/;
/** Classic; or one of several parts, with their number; or named by a UUID. */
const CHECKPOINT = /^(\d{20})\.checkpoint\.(?:parquet|\d{10}\.(\d{10})\.parquet|[^.]+\.(?:json|parquet))$/;

export interface LogFiles {
  readonly version: number;
  /** Its parts. None if the commits start at version 0. */
  readonly checkpoint: readonly Status[];
  readonly commits: readonly Status[];
  /** The writer's own summary of the version, if it left one. */
  readonly summary: Status | undefined;
}

/** What `_last_checkpoint` holds. */
interface Pointer {
  readonly version: number;
  readonly parts?: number | null;
  readonly v2Checkpoint?: { readonly path: string } | null;
}

const padded = (number: number, digits = 20): string => String(number).padStart(digits, '0');

/** A web server's store throws where others give undefined. */
function find(store: Store, path: string): Promise<Status | undefined> {
  return store.stat(path).catch((error: unknown) => {
    if (!isNotFound(error)) throw error;
    return undefined;
  });
}

/** Undefined unless it is JSON. The files that are read this way are only hints. */
export async function readHint<T>(store: Store, file: Status | undefined): Promise<T | undefined> {
  const text = file && String(await bytesOf(store.read(file.path, 0, file.size)));
  try {
    return (JSON.parse(text ?? '') as T | null) ?? undefined;
  } catch {
    return undefined;
  }
}

function namesOf({ version, parts, v2Checkpoint }: Pointer): string[] {
  if (v2Checkpoint) return [nameOf(v2Checkpoint.path)];
  const start = `${padded(version)}.checkpoint`;
  if (!parts) return [`${start}.parquet`];
  return Array.from(
    { length: parts },
    (_, i) => `${start}.${padded(i + 1, 10)}.${padded(parts, 10)}.parquet`,
  );
}

/** A web server lists nothing, so it is asked for the last checkpoint, and for each commit until one is missing. */
async function probe(store: Store, log: string, wanted = Infinity): Promise<Status[]> {
  const pointer = await readHint<Pointer>(store, await find(store, join(log, '_last_checkpoint')));
  const isUsable = pointer !== undefined && pointer.version <= wanted;
  const found: Status[] = [];
  const add = async (name: string): Promise<boolean> => {
    const status = await find(store, join(log, name));
    if (status !== undefined) found.push(status);
    return status !== undefined;
  };
  let isWhole = isUsable;
  for (const name of isUsable ? namesOf(pointer) : []) isWhole &&= await add(name);
  let version = isWhole ? pointer!.version + 1 : 0;
  while (version <= wanted && (await add(`${padded(version)}.json`))) version++;
  // So that an error can say which versions there are.
  if (!isUsable && pointer !== undefined && version <= wanted)
    for (const name of namesOf(pointer)) await add(name);
  return found;
}

async function entriesOf(store: Store, root: string, wanted?: number): Promise<readonly Status[]> {
  const log = join(root, LOG);
  if (store.isWeb) return probe(store, log, wanted);
  if ((await store.stat(log))?.isDirectory) return store.list(log);
  if ((await store.stat(root)) === undefined)
    throw new TsrddError('FILE_NOT_FOUND', `${root} does not exist.`);
  return [];
}

/** By version, those that have all their parts. A writer that failed may have left some, or an empty file. */
function checkpointsAmong(entries: readonly Status[]): Map<number, Status[]> {
  const begun = new Map<string, Status[]>();
  const whole = new Map<number, Status[]>();
  for (const entry of entries.toSorted((a, b) => (a.path < b.path ? -1 : 1))) {
    const [name, version, count] = CHECKPOINT.exec(nameOf(entry.path)) ?? [];
    if (name === undefined || entry.size === 0) continue;
    const key = count === undefined ? name : `${version} ${count}`;
    const parts = begun.get(key) ?? [];
    begun.set(key, parts);
    if (parts.push(entry) === Number(count ?? 1)) whole.set(Number(version), parts);
  }
  return whole;
}

const greatest = (versions: readonly number[]): number => versions.reduce((a, b) => Math.max(a, b), -1);

/** `wanted` is the latest version by default. */
export async function logFilesOf(store: Store, root: string, wanted?: number): Promise<LogFiles> {
  const entries = await entriesOf(store, root, wanted);
  const byName = new Map(entries.map((entry) => [nameOf(entry.path), entry]));
  const checkpoints = checkpointsAmong(entries);
  const committed = [...byName.keys()].flatMap((name) => (COMMIT.test(name) ? parseInt(name, 10) : []));
  const latest = greatest([...committed, ...checkpoints.keys()]);
  if (latest === -1)
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `${root} is not a Delta table: it has no commit in ${LOG}. Name the folder that holds ${LOG}, or read plain files with parquetFile.`,
    );
  const version = wanted ?? latest;
  if (version > latest)
    throw new TsrddError(
      'INVALID_ARGUMENT',
      `The Delta table ${root} has no version ${version}. Its latest is ${latest}.`,
    );

  const base = greatest([...checkpoints.keys()].filter((each) => each <= version));
  const commits: Status[] = [];
  for (let next = base + 1; next <= version; next++) {
    const name = `${padded(next)}.json`;
    // A listing may miss a commit that was made while it ran, and still see a later one.
    const commit = byName.get(name) ?? (await find(store, join(root, LOG, name)));
    if (commit !== undefined) {
      commits.push(commit);
      continue;
    }
    const later = [...checkpoints.keys()].find((each) => each > version);
    if (later === undefined) throw damagedTable(root, `its log lacks the commit ${name}`);
    throw new TsrddError(
      'FILE_NOT_FOUND',
      `Version ${version} of the Delta table ${root} has been cleaned out of its log. The next that can be read is ${later}.`,
    );
  }
  return {
    version,
    checkpoint: checkpoints.get(base) ?? [],
    commits,
    summary: byName.get(`${padded(version)}.crc`),
  };
}
