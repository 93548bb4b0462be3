import { TsrddError, type Context } from '@tsrdd/api';
import { identifyTable, type TableIdentity } from '@tsrdd/driver';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { settingsOf } from '../../config/resolve.js';
import { createContext } from '../../create-context.js';
import type { Column } from '../describe/columns.js';
import { readerCall } from '../describe/reader-call.js';
import { READERS, readTable, type Format, type ReaderOptions } from '../describe/read-table.js';
import { addBackendFlags, applyContextFlags } from '../flags/context-flags.js';

const FIRST_ROWS = 5;

interface Flags {
  readonly json?: true;
  readonly format?: Format;
  readonly options?: ReaderOptions;
}

export function define(command: Command): void {
  addBackendFlags(command)
    .description(
      "Read a whole table, and print its first rows, each column's type, nulls and range, and the call that reads it.",
    )
    .argument('<path>', 'a file, folder, glob or URL: CSV, JSON, Parquet, Arrow or Delta')
    .option('--json', 'print JSON')
    .addOption(
      new Option('--format <name>', 'its format, if not the one that it seems to have').choices(
        Object.keys(READERS),
      ),
    )
    .option('--options <json>', 'options for its reader, such as {"nullValues":["NA"]}', parseOptions)
    .action(async (path: string, flags: Flags) => {
      const settings = settingsOf(await applyContextFlags(command));
      const found: TableIdentity =
        path === '-' ? { format: 'csv', folderKeys: [] } : await identifyTable(path, settings);
      const sc = await createContext();
      try {
        await describe(sc, path, { ...found, format: flags.format ?? found.format }, flags);
      } catch (error) {
        // The calls are this command's own, so their places would tell the user nothing.
        if (!(error instanceof TsrddError) || error.callSite === undefined) throw error;
        throw new TsrddError(error.code, error.message.replace(` at ${error.callSite}`, ''));
      } finally {
        await sc.stop();
      }
    });
}

function parseOptions(text: string): object {
  try {
    const options: unknown = JSON.parse(text);
    if (typeof options === 'object' && options !== null && !Array.isArray(options)) return options;
  } catch {
    // It gets the same message as any other value.
  }
  throw new InvalidArgumentError('Expected a JSON object.');
}

async function describe(sc: Context, path: string, table: TableIdentity, flags: Flags): Promise<void> {
  const { format } = table;
  const { rows, options, tally, columns } = await readTable(sc, path, table, flags.options ?? {});
  const types = {
    ...Object.fromEntries(columns.flatMap(({ name, cellType }) => (cellType ? [[name, cellType]] : []))),
    ...options.types,
  };
  const namesRow = format !== 'csv' && columns.length > 0 && !tally.hasBareValues;
  const all = Object.keys(types).length > 0 ? { ...options, types } : options;
  const call = readerCall(READERS[format], path, all, namesRow ? columns : undefined);
  if (flags.json) {
    const first = await rows.take(FIRST_ROWS);
    const description = { format, rows: tally.rows, types, columns: columns.map(factsOf), first, call };
    return console.log(JSON.stringify(description, asJson, 2));
  }
  const width = columns.length > 0 ? `, ${counted(columns.length, 'column')}` : '';
  console.log(`${format}, ${counted(tally.rows, 'row')}${width}\n`);
  if (tally.rows > 0) {
    await rows.show(FIRST_ROWS);
    console.log();
  }
  if (columns.length > 0) {
    const lines = columns.map(factsOf).map(({ name, type, nulls, min, max }) => ({
      column: name,
      type,
      nulls,
      min: min ?? '',
      max: max ?? '',
    }));
    await sc.parallelize(lines, 1).show(lines.length);
    console.log();
  }
  console.log(call);
}

function factsOf({
  name,
  kinds,
  nulls,
  range,
}: Column): Record<'name' | 'type' | 'nulls' | 'min' | 'max', unknown> {
  return {
    name,
    type: kinds.join(' or ') || 'null',
    nulls,
    min: range?.[0] ?? null,
    max: range?.[1] ?? null,
  };
}

/** What JSON has no form for becomes text, and a map its entries. */
function asJson(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value)))
    return String(value);
  return value instanceof Map ? [...value] : value;
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
