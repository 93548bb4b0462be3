// Reads a whole table, to find its columns and the options that lose none of its values.
import { TsrddError, type Context, type CsvOptions, type JsonOptions, type RDD } from '@tsrdd/api';
import type { TableIdentity } from '@tsrdd/driver';
import { bigintFieldsOf, columnsOf, emptyColumn, type Column } from './columns.js';
import { emptyTally, mergeTallies, tallyOf, type Tally, type TextColumns } from './tally.js';

export const READERS = {
  csv: 'csvFile',
  json: 'jsonFile',
  parquet: 'parquetFile',
  arrow: 'arrowFile',
  delta: 'deltaTable',
} as const;

export type Format = TableIdentity['format'];
export type ReaderOptions = CsvOptions & Pick<JsonOptions, 'bigints'>;

export interface Table {
  readonly rows: RDD<unknown>;
  /** Those that were given, and `bigints` if it needs that. */
  readonly options: ReaderOptions;
  readonly tally: Tally;
  readonly columns: readonly Column[];
}

export async function readTable(
  sc: Context,
  path: string,
  { format, folderKeys }: TableIdentity,
  given: ReaderOptions,
): Promise<Table> {
  const { decimal, thousands, types = {}, pathField, lineField } = given;
  const textColumns: TextColumns = {
    csv: format === 'csv' ? { decimal, thousands } : undefined,
    folderKeys,
    added: [lineField, ...folderKeys, pathField].filter((name) => name !== undefined),
    settled: [...Object.keys(types ?? {}), pathField, lineField].filter((name) => name !== undefined),
  };
  const open = (options: ReaderOptions): RDD<unknown> =>
    (sc[READERS[format]] as (path: string, options: object) => RDD<unknown>)(path, options);
  const read = async (options: ReaderOptions): Promise<Table> => {
    const rows = open(options);
    const tallies = await rows.mapPartitions((records) => [tallyOf(records, textColumns)]).collect();
    const tally = tallies.reduce(mergeTallies, emptyTally());
    return { rows, options, tally, columns: columnsOf(tally, textColumns) };
  };

  if (format === 'csv') {
    const table = await read(given);
    return table.tally.rows > 0
      ? table
      : { ...table, columns: (await headerOf(open, given)).map(emptyColumn) };
  }
  if ('bigints' in given) return read(given);
  if (format === 'json') {
    const table = await read({ ...given, bigints: true });
    const { tally } = table;
    const bigints = bigintFieldsOf(tally);
    if (bigints === undefined) return table;
    const options = bigints.length > 0 ? { ...given, bigints } : given;
    return { rows: open(options), options, tally, columns: columnsOf(tally, textColumns, bigints) };
  }
  try {
    return await read(given);
  } catch (error) {
    // The readers refuse an integer that a number would round, and name the option that keeps it.
    if (!(error instanceof TsrddError && /\bbigints\b/.test(error.message)) || path === '-') throw error;
    return read({ ...given, bigints: true });
  }
}

const ONLY_CELLS = {
  header: false,
  padRows: true,
  types: undefined,
  pathField: undefined,
  lineField: undefined,
};

/** The names of the columns of a CSV table that has no rows. */
async function headerOf(
  open: (options: ReaderOptions) => RDD<unknown>,
  { header = true, ...options }: ReaderOptions,
): Promise<readonly string[]> {
  if (header !== true) return header || [];
  // A title may stand above the header.
  const lines = (await open({ ...options, ...ONLY_CELLS }).collect()) as (string | null)[][];
  return (lines.at(-1) ?? []).flatMap((name) => name?.trim() || []);
}
