import type { Limits } from '@tsrdd/api';
import type { FileSink } from '@tsrdd/api/internal';
import { parseFolder } from '../fs/hive.js';
import { nameOf, parentOf } from '../fs/paths.js';
import type { Store } from '../fs/store.js';
import { GrowingTable } from '../table/growing-table.js';
import { writeFormatOf } from './registry.js';

/** A warning if `folder`, which was saved on its own, is one of a table whose other folders have other types. */
export async function clashWithNeighbours(
  store: Store,
  folder: string,
  sink: FileSink,
  limits: Limits,
): Promise<string | undefined> {
  const keys = [...(sink.partitionBy ?? [])];
  let directory = folder;
  for (
    let field;
    (field = parseFolder(nameOf(directory))) && parentOf(directory) !== directory;
    directory = parentOf(directory)
  )
    keys.unshift(field[0]);
  const table = new GrowingTable(store, directory, limits, folder);
  const clash = await (await writeFormatOf(sink).tableRules?.())?.clash?.(sink, (from) => table.files(from));
  return (
    clash &&
    `${folder} differs from the rest of ${directory}: ${clash}. Programs such as DuckDB give every file the first one's ` +
      `types. To keep to the table's, save to ${directory} with { mode: 'replacePartitions', partitionBy: ${JSON.stringify(keys)} }.`
  );
}
