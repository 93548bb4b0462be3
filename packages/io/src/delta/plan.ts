// On the driver: cuts a table into splits from its log alone, so that a file which a job can skip costs no request.
import { TsrddError } from '@tsrdd/api';
import { describe, type DeltaSource, type FileSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../concurrently.js';
import { isOutage } from '../fs/failures.js';
import { normalize } from '../fs/paths.js';
import { FooterReader, HAS_NULLS, HAS_VALUES } from '../parquet/read/footer.js';
import { leavesOf } from '../parquet/read/schema.js';
import { tableOf } from '../parquet/read/table.js';
import { InputFile } from '../read/input-file.js';
import type { TableContext } from '../read/reader.js';
import type { ColumnInfo } from '../read/request.js';
import { cutsOf, type FileRange } from '../read/splits.js';
import { mapOf, type Add } from './actions.js';
import { named, parseColumns, schemaFor, type Column } from './columns.js';
import { placeOf } from './deletion-vectors.js';
import { damagedTable, unsupported } from './faults.js';
import type { FileLayout, TableLayout } from './layout.js';
import { isOnWeb } from './locations.js';
import { mappingOf } from './protocol.js';
import { replay } from './replay.js';
import { middlesOf } from './row-groups.js';
import { statisticsOf } from './statistics.js';

/** If a table has no more files to cut than this, their footers are read, so that no split is left without rows. */
const MOST_FOOTERS = 64;

type DataFile = FileRange & { readonly layout: FileLayout };

function rootOf(path: string): string {
  if (!isOnWeb(path) || !/[?#]|^[^/]*\/\/[^/]*@/.test(path)) return normalize(path);
  throw new TsrddError(
    'INVALID_ARGUMENT',
    "A Delta table's address can have no query or password, since it has many files.",
  );
}

/** Those that `columns` names, or all. One that it names and the table lacks is left for `tableOf` to report. */
function chosenColumns(root: string, all: readonly Column[], { columns }: DeltaSource): readonly Column[] {
  const chosen = columns
    ? [...new Set(columns)].flatMap((name) => all.filter((column) => column.name === name))
    : all;
  for (const { path, annotation } of leavesOf(schemaFor(chosen)))
    if (annotation.name === 'unknown')
      throw unsupported(
        root,
        `the type ${annotation.what} in its column ${path}`,
        'Leave that column out with columns.',
      );
  return chosen;
}

function dataFileOf(path: string, add: Add, table: TableLayout, partitioning: ReadonlySet<Column>): DataFile {
  const size = Number(add.size ?? NaN);
  if (!Number.isSafeInteger(size) || size <= 0)
    throw damagedTable(table.root, `its log has no size for ${path}`);
  const values = mapOf(add.partitionValues);
  const valueOf = (column: Column): string | null | undefined => {
    if (!partitioning.has(column)) return undefined;
    const value = named(values, column.physicalName) ?? '';
    return value === '' ? null : String(value);
  };
  const layout: FileLayout = {
    table,
    partitionValues: partitioning.size === 0 ? [] : table.columns.map(valueOf),
    statistics: statisticsOf(add, table.columns),
    deletionVector: add.deletionVector?.storageType ? placeOf(table.root, add.deletionVector) : undefined,
  };
  return { path, size, start: 0, end: size, layout };
}

function warnOfLocalTimes(
  { root, columns }: TableLayout,
  files: readonly DataFile[],
  warn?: (message: string) => void,
): void {
  const lacksZone = (value: string | null | undefined): boolean =>
    Boolean(value) && !/(?:Z|[+-]\d\d:\d\d)$/.test(value!);
  for (const [i, { name, type }] of columns.entries())
    if (type === 'timestamp' && files.some(({ layout }) => lacksZone(layout.partitionValues[i])))
      warn?.(
        `The log of ${root} has the partition column ${describe(name)} with no time zone, so it is read as UTC. ` +
          "That is right for delta-rs, but Spark may have written it in its session's zone.",
      );
}

/** Parquet's rules decide what each column holds, and check the options that name columns. */
function columnInfosOf(
  all: readonly Column[],
  table: TableLayout,
  files: readonly DataFile[],
  source: DeltaSource,
  log: InputFile,
): ColumnInfo[] {
  const schema = schemaFor(all);
  const contents = new Uint8Array(leavesOf(schema).length).fill(HAS_VALUES + HAS_NULLS);
  const nodes = new Map(schema.fields);
  for (const [i, { name }] of table.columns.entries()) {
    const node = nodes.get(name)!;
    const isFull = ({ layout: { partitionValues, statistics } }: DataFile): boolean =>
      partitionValues[i] === undefined ? statistics[i]?.[0] === 'none' : partitionValues[i] !== null;
    if (node.kind === 'leaf' && files.every(isFull)) contents[node.column] = HAS_VALUES;
  }
  return tableOf([log], [{ schema, contents, index: undefined, groups: [{}] }], {
    ...source,
    format: 'parquet',
  }).columns;
}

/** Those of `cuts` that lie between two row groups. A file that cannot be read fails the task that needs it, if any does. */
async function usefulCuts(
  range: FileRange,
  cuts: number[],
  { find, reading }: TableContext,
): Promise<number[]> {
  try {
    const middles = middlesOf(
      await new FooterReader().read(new InputFile(await find(range.path), range, reading)),
    );
    return cuts.filter(
      (cut, i) => middles[0] < cut && middles.some((at) => at >= cut && at < (cuts[i + 1] ?? Infinity)),
    );
  } catch (error) {
    if (isOutage(error)) throw error;
    return [];
  }
}

async function cut(files: readonly DataFile[], context: TableContext): Promise<FileRange[]> {
  const splitSize = context.splitSizeFor(files.reduce((sum, { size }) => sum + size, 0));
  const cuts = new Map(files.map((file) => [file, cutsOf(file.size, splitSize)]));
  const large = files.filter((file) => cuts.get(file)!.length > 0);
  if (large.length <= MOST_FOOTERS)
    await mapConcurrently(large, async (file) =>
      cuts.set(file, await usefulCuts(file, cuts.get(file)!, context)),
    );
  return [...cuts].flatMap(([file, own]) =>
    [0, ...own].map((start, i) => ({ ...file, start, end: own[i] ?? file.size })),
  );
}

export async function planTable(
  source: FileSource<DeltaSource>,
  context: TableContext,
): Promise<FileRange[]> {
  const { find, reading } = context;
  const root = rootOf(source.paths[0]);
  const { version, protocol, metadata, files: adds } = await replay(root, source.version, find, reading);
  const all = parseColumns(root, metadata.schemaString, mappingOf(root, protocol, metadata));
  const byName = new Map(all.map((column) => [column.name, column]));
  const partitioning = new Set(
    (metadata.partitionColumns ?? []).map((name) => {
      const column = named(byName, name);
      if (typeof column?.type === 'string') return column;
      throw damagedTable(root, `its partition column ${describe(name)} is no primitive column of its schema`);
    }),
  );
  const table: TableLayout = { root, version, columns: chosenColumns(root, all, source) };
  // A checkpoint keeps no order of its own, and this one is the same with or without it.
  const timeOf = ({ modificationTime }: Add): number => Number(modificationTime) || 0;
  const files = [...adds]
    .sort(([a, first], [b, second]) => timeOf(first) - timeOf(second) || (a < b ? -1 : 1))
    .map(([path, add]) => dataFileOf(path, add, table, partitioning));
  warnOfLocalTimes(table, files, reading.warn);
  const columns = columnInfosOf(
    all,
    table,
    files,
    source,
    new InputFile(await find(root), { path: root, size: 0 }, reading),
  );
  return (await cut(files, context)).map((range) => ({ ...range, columns }));
}
