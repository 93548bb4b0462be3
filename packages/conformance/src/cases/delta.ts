import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '@tsrdd/api';
import { check, CORE, type Case } from '../case.js';
import { rejects, same } from '../expect.js';

interface Sale {
  readonly day: Date;
  readonly id: number;
}

const column = (name: string, type: string): object => ({
  name,
  type,
  nullable: true,
  metadata: { 'delta.columnMapping.physicalName': `col-${name}` },
});

const DELETED = [3, 4, 7, 11, 18, 29];
/** The example of the Delta protocol, which names the rows above. */
const VECTOR = {
  storageType: 'i',
  pathOrInlineDv: 'wi5b=000010000siXQKl0rr91000f55c8Xg0@@D72lkbi5=-{L',
  sizeInBytes: 40,
  cardinality: 6,
};

const salesOf = (day: number): Sale[] =>
  Array.from({ length: 30 }, (_, row) => ({ day: new Date(Date.UTC(2024, 0, day)), id: 100 * day + row }));

function commit(root: string, version: number, actions: readonly object[]): void {
  const path = join(root, '_delta_log', `${String(version).padStart(20, '0')}.json`);
  writeFileSync(path, actions.map((action) => JSON.stringify(action)).join('\n'));
}

/** Version 0 has three days. Version 1 drops the first, and some rows of the second. */
async function writeTable(sc: Context, root: string): Promise<void> {
  mkdirSync(join(root, '_delta_log'));
  const files: object[] = [];
  for (const day of [1, 2, 3]) {
    const path = `${day}.parquet`;
    const rows = salesOf(day).map(({ id }) => ({ 'col-id': id }));
    await sc.parallelize(rows, 1).saveAsParquetFile(join(root, path), { single: true, rowGroupSize: 8 });
    const { size } = statSync(join(root, path));
    files.push({ path, size, modificationTime: day, partitionValues: { 'col-day': `2024-01-0${day}` } });
  }
  const metaData = {
    schemaString: JSON.stringify({ type: 'struct', fields: [column('day', 'date'), column('id', 'long')] }),
    partitionColumns: ['day'],
    configuration: { 'delta.columnMapping.mode': 'name' },
  };
  const protocol = { minReaderVersion: 3, readerFeatures: ['columnMapping', 'deletionVectors'] };
  commit(root, 0, [{ protocol }, { metaData }, ...files.map((add) => ({ add }))]);
  commit(root, 1, [
    { remove: files[0] },
    { remove: files[1] },
    { add: { ...files[1], deletionVector: VECTOR } },
  ]);
}

const LATEST = [...salesOf(2).filter(({ id }) => !DELETED.includes(id - 200)), ...salesOf(3)];

export const deltaCases: readonly Case[] = [
  check(
    'deltaTable',
    'gives the rows of each version, without those that were deleted',
    async ({ sc, tempFolder }) => {
      const root = tempFolder();
      await writeTable(sc, root);
      same(await sc.deltaTable(root, { version: 0 }).collect(), [1, 2, 3].flatMap(salesOf));
      same(await sc.deltaTable(root, 12).collect(), LATEST);
      same(await sc.deltaTable(root).count(), LATEST.length);
    },
    CORE,
  ),
  check(
    'deltaTable',
    'filters by a partition column, and keeps to the version of its first action',
    async ({ sc, tempFolder }) => {
      const root = tempFolder();
      await writeTable(sc, root);
      const table = sc.deltaTable<Sale>(root);
      const end = new Date('2024-01-03');
      const isEarly = (sale: Sale): boolean => sale.day < end && sale.id > 205;
      same(
        await table
          .filter(isEarly)
          .map((sale) => sale.id)
          .collect(),
        LATEST.filter(isEarly).map((sale) => sale.id),
      );
      commit(root, 2, [{ protocol: { minReaderVersion: 3, readerFeatures: ['timeMachine'] } }]);
      same(await table.count(), LATEST.length);
      await rejects(sc.deltaTable(root).count(), 'MALFORMED_INPUT', 'timeMachine');
    },
  ),
];
