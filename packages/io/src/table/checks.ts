// The tables that a save refuses to join.
import type { FileSink } from '@tsrdd/api/internal';
import { TEMPORARY } from '../commit/names.js';
import { listIfAny, recordsAmong } from '../commit/record.js';
import { mapConcurrently } from '../concurrently.js';
import type { TableFile } from '../format.js';
import { isOutage } from '../fs/failures.js';
import { join, nameOf, parentOf } from '../fs/paths.js';
import { KEEPERS } from '../read/table-logs.js';
import { isOurs, refusalOf } from '../read/unfinished.js';
import { extensionOf } from './file-names.js';
import type { GrowingTable } from './growing-table.js';

const MAGICS = { PAR1: 'parquet', ARROW1: 'arrow', 'SEQ\x06': 'sequence', 'PK\x03\x04': 'zip' };
const EXTENSIONS: Readonly<Partial<Record<string, string>>> = {
  '.csv': 'csv',
  '.tsv': 'csv',
  '.json': 'json',
  '.jsonl': 'json',
  '.ndjson': 'json',
};

/** The program whose log says which files of a directory count, if one does. */
async function keeperOf({ store }: GrowingTable, directory: string): Promise<string | undefined> {
  const logs = Object.entries(KEEPERS);
  const found = await mapConcurrently(logs, ([name]) => store.stat(join(directory, name)));
  const log = logs.find((_, i) => found[i] !== undefined);
  if (log !== undefined) return log[1];
  // Iceberg keeps its log in `metadata`, beside a folder `data`.
  if (nameOf(directory) !== 'data') return undefined;
  const beside = await listIfAny(store, join(parentOf(directory), 'metadata'));
  return beside.some(({ path }) => path.endsWith('.metadata.json')) ? 'Iceberg' : undefined;
}

/** Its log would not know of the new files, and would still list the old. That holds for each of its folders too. */
export async function refuseLoggedTable(table: GrowingTable): Promise<void> {
  for (let directory = table.directory; ; directory = parentOf(directory)) {
    const keeper = await keeperOf(table, directory).catch((error: unknown) => {
      // Permission to write a folder need not extend to those above it.
      if (isOutage(error)) throw error;
    });
    if (keeper !== undefined)
      throw table.refusal(
        `is ${directory === table.directory ? '' : 'part of '}a table of ${keeper}, whose log tsrdd does not write. ` +
          'Save to another directory, and add that with a program that keeps the log.',
      );
    if (!nameOf(directory).includes('=') || parentOf(directory) === directory) return;
  }
}

/** The commit's `_SUCCESS` would pass off what another job has half written as whole. */
export async function refuseUnfinished(table: GrowingTable, folder: string): Promise<void> {
  const [directory, contents] = [table.pathOf(folder), await table.entriesIn(folder)];
  const temporary = join(directory, TEMPORARY);
  if (!contents.some(({ path }) => path === temporary)) return;
  const entries = await listIfAny(table.store, temporary);
  // At the top, the commit has settled what tsrdd's own jobs left.
  if (folder === '' && entries.every(isOurs)) return;
  const record = folder === '' ? undefined : (await recordsAmong(table.store, entries)).at(0);
  if (record !== undefined)
    throw table.refusal(
      `has a save to ${directory} whose commit has not ended. Wait for it, or run it again.`,
    );
  const refusal = await refusalOf(table.store, directory, contents, { entries });
  if (refusal !== undefined) throw refusal;
}

export function checkKeys(
  table: GrowingTable,
  keys: readonly string[],
  { partitionBy = [] }: FileSink,
): void {
  if (keys.length === partitionBy.length && keys.every((key, i) => key === partitionBy[i])) return;
  throw table.refusal(
    keys.length === 0
      ? 'has no key=value folders, so a save that joins it must leave out partitionBy.'
      : `has folders by ${keys.join(', ')}, so a save that joins it needs partitionBy: ${JSON.stringify(keys)}.`,
  );
}

/** Undefined for text that does not say what kind it is. */
async function formatOf({ file, provenance }: TableFile): Promise<string | undefined> {
  if (provenance !== undefined) return provenance.format === 'textPairs' ? 'text' : provenance.format;
  const head = (await file.head()).toString('latin1', 0, 8);
  const magic = Object.entries(MAGICS).find(([start]) => head.startsWith(start));
  return magic?.[1] ?? EXTENSIONS[extensionOf(file.path).toLowerCase()];
}

export async function checkFormat(
  table: GrowingTable,
  sample: TableFile,
  { format }: FileSink,
): Promise<void> {
  const found = (await formatOf(sample)) ?? (format === 'parquet' ? 'text' : format);
  if (found !== format)
    throw table.refusal(
      `holds ${found} files, such as ${nameOf(sample.file.path)}, which ${format} files cannot join.`,
    );
}
