import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from 'tsrdd';
import { expect } from 'vitest';
import { pythonVenv, run } from '../harness/index.js';
import { plain } from '../parquet/values.js';

// oxlint-disable-next-line typescript/no-explicit-any -- the tables differ
type Row = Record<string, any>;

export async function writeWithDeltalake(folder: string): Promise<void> {
  const { python } = await pythonVenv(['deltalake==1.6.6', 'pyarrow==26.0.1']);
  await run(python, [join(import.meta.dirname, 'deltalake_tables.py'), folder]);
}

export function tablesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => /^(.+)\.expected$/.exec(name)?.[1] ?? []);
}

/** In which the columns' order counts, and the rows' does not. */
const textOf = (rows: readonly Row[]): string =>
  rows
    .map((row) => JSON.stringify(plain(row)))
    .sort()
    .join('\n');

/** Each can skip some files, by their partition values or their statistics. */
const FILTERS: ((row: Row) => boolean)[] = [
  (row) => row.id >= 40 && row.id < 100,
  (row) => row.amount > 1000 || row.amount === 0.25,
  (row) => row.name > 'x' && row.paid === true,
  (row) => row.ratio >= 0.100_000_001 && row.tiny !== 0,
  (row) => row.at >= 86_400_123,
  (row) => row.day < 1_704_153_600_000,
];

/** Every version of the table `name`, whose copy is at `path`, has the rows that its writer reads. */
export async function expectAsWritten(
  sc: Context,
  folder: string,
  name: string,
  path = join(folder, name),
): Promise<void> {
  const expected = join(folder, `${name}.expected`);
  const versions = readdirSync(expected).map((file) => parseInt(file, 10));
  expect(versions).not.toEqual([]);
  for (const version of versions) {
    const compare = async (options: object, filters: typeof FILTERS): Promise<void> => {
      const rows = await sc.parquetFile<Row>(join(expected, `${version}.parquet`), options).collect();
      const table = sc.deltaTable<Row>(path, { ...options, version });
      const about = `${name} at ${version} with ${JSON.stringify(options)}`;
      expect(textOf(await table.collect()), about).toBe(textOf(rows));
      expect(await table.count(), about).toBe(rows.length);
      for (const filter of filters) {
        const ids = await table
          .filter(filter)
          .map((row) => [row.id, row.name, row.buyer?.zip])
          .collect();
        const kept = rows.filter(filter).map((row) => [row.id, row.name, row.buyer?.zip]);
        expect(textOf(ids), `${about}: ${String(filter)}`).toBe(textOf(kept));
      }
    };
    await compare({ bigints: true }, version % 2 === 0 ? FILTERS : []);
    if (version === Math.max(...versions))
      await compare({ bigints: true, decimals: 'number', timestamps: 'bigint', minPartitions: 9 }, []);
  }
}
