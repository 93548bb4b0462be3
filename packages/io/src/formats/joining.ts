// A save with `mode`: what it takes from the table before its tasks write, and what its commit then changes.
import type { Limits } from '@tsrdd/api';
import { codecOfPath, type FileSink } from '@tsrdd/api/internal';
import { TableChanged } from '../commit/target.js';
import type { TableFile } from '../format.js';
import type { KeyType } from '../fs/hive.js';
import { join } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import type { Manifest } from '../read/manifest.js';
import { checkFormat, checkKeys, refuseLoggedTable, refuseUnfinished } from '../table/checks.js';
import { placementOf, type Placement } from '../table/placement.js';
import { GrowingTable } from '../table/growing-table.js';
import type { WrittenPart } from '../write/record-writer.js';
import { writeFormatOf } from './registry.js';

interface Conformed {
  /** Undefined while the table has no columns of its own. */
  readonly sink?: FileSink;
  readonly sample?: TableFile;
}

/** Throws unless the files of `request` can join the table. */
async function conformTo(table: GrowingTable, request: FileSink): Promise<Conformed> {
  await refuseLoggedTable(table);
  await refuseUnfinished(table, '');
  const sample = await table.lastFile();
  if (sample === undefined) return {};
  checkKeys(table, table.keysAbove(sample.file), request);
  await checkFormat(table, sample, request);
  // A Parquet file has no codec as a whole.
  const sink =
    request.format === 'parquet'
      ? request
      : { ...request, codec: request.codec ?? codecOfPath(sample.file.path) };
  const rules = await writeFormatOf(sink).tableRules?.();
  return { sample, sink: rules ? await rules.conform(sink, (from) => table.files(from)) : sink };
}

/** `request`, with the columns of the table in `directory`, if that has any. */
export async function conformed(
  store: Store,
  directory: string,
  limits: Limits,
  request: FileSink,
): Promise<FileSink> {
  return (await conformTo(new GrowingTable(store, directory, limits), request)).sink ?? request;
}

/** What a save's tasks made of its `request`. */
export interface Written {
  readonly request: FileSink;
  readonly sink: FileSink;
  readonly parts: readonly WrittenPart[];
  readonly keyTypes: ReadonlyMap<string, KeyType>;
}

export interface Amendment extends Placement {
  /** What stays true of the table's manifest. */
  readonly kept: Partial<Manifest>;
}

export async function amendmentOf(
  store: Store,
  directory: string,
  limits: Limits,
  { request, sink, parts, keyTypes }: Written,
): Promise<Amendment> {
  const table = new GrowingTable(store, directory, limits);
  const now = await conformTo(table, request);
  const files = parts.flatMap((part) => (part.isEmpty ? [] : part.files));
  const rules = await writeFormatOf(sink).tableRules?.();
  if (files.length > 0 && now.sink !== undefined && rules?.agree(sink, now.sink) === false)
    throw new TableChanged(
      'OUTPUT_EXISTS',
      `Another job gave ${table.directory} other columns while this one was writing to it.`,
    );
  // A file with no records is worth keeping only to give a new table its columns.
  const blank = now.sample === undefined ? parts.at(0)?.files.filter(({ size }) => size > 0) : undefined;
  const staged = files.length > 0 ? files : (blank ?? []);
  const placement = await placementOf(table, sink, staged, keyTypes, now.sample);
  // A replaced folder that someone has deleted is still listed.
  const refilled =
    sink.mode === 'replacePartitions'
      ? placement.files.map(({ name }) => name.slice(0, name.lastIndexOf('/')))
      : [];
  return { ...placement, kept: await keptOf(table, [...placement.removing, ...refilled]) };
}

/** A folder of a larger table starts with what that table's manifest says of it. */
async function keptOf(table: GrowingTable, removing: readonly string[]): Promise<Partial<Manifest>> {
  const inventory = (await table.inventoriesAt(table.directory)).at(0);
  if (inventory === undefined) return {};
  const prefix = join(table.directory, '').slice(join(inventory.root, '').length);
  const removed = new Set(removing);
  const files = Object.entries(inventory.manifest.files).flatMap(([path, size]) => {
    const name = path.slice(prefix.length);
    return path.startsWith(prefix) && !removed.has(name.slice(0, name.lastIndexOf('/')))
      ? [[name, size] as const]
      : [];
  });
  return { ...inventory.manifest, files: Object.fromEntries(files) };
}
