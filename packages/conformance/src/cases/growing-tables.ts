import type { Context } from '@tsrdd/api';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, type Case } from '../case.js';
import { rejects, same } from '../expect.js';

interface Sale {
  readonly day: string;
  readonly item: string;
  readonly amount: number;
}

const sale = (day: string, item: string, amount: number): Sale => ({ item, amount, day });

/** The data files under a folder, in a reader's order. */
function partsIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names
    .map((name) => name.replaceAll('\\', '/'))
    .filter((name) => name.includes('part-'))
    .sort();
}

const FORMATS = {
  saveAsCsvFile: (sc: Context, path: string) => sc.csvFile(path, { types: { amount: 'number' } }).collect(),
  saveAsJsonFile: (sc: Context, path: string) => sc.jsonFile(path).collect(),
  saveAsParquetFile: (sc: Context, path: string) => sc.parquetFile(path).collect(),
};

const tableCases = (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((saver) => [
  check(saver, 'a table takes a new day, an empty day and a redone day', async ({ sc, tempFolder }) => {
    const path = join(tempFolder(), 'sales');
    const save = (mode: 'append' | 'replacePartitions', ...sales: Sale[]): Promise<void> =>
      sc.parallelize(sales, 2)[saver](path, { mode, partitionBy: ['day'] });
    await save('append', sale('d1', 'tea', 10), sale('d2', 'jam', 3));
    await save('append', sale('d3', 'rye', 0.25), sale('d1', 'oat', 0.5));
    await save('append');
    await save('replacePartitions');
    await save('replacePartitions', sale('d2', '=fig', 4));
    same(await FORMATS[saver](sc, path), [
      sale('d1', 'tea', 10),
      sale('d1', 'oat', 0.5),
      sale('d2', '=fig', 4),
      sale('d3', 'rye', 0.25),
    ]);
    await rejects(
      sc.parallelize([sale('d4', 'tea', 1)])[saver](path, { partitionBy: ['day'] }),
      'OUTPUT_EXISTS',
      "'append'",
      "'replacePartitions'",
    );
    await rejects(
      sc.parallelize([sale('d4', 'tea', 1)])[saver](path, { mode: 'append' }),
      'INVALID_ARGUMENT',
      'partitionBy: ["day"]',
    );
  }),

  check(
    saver,
    'appends that run at once all land, in the columns of the first',
    async ({ sc, tempFolder }) => {
      const path = join(tempFolder(), 'sales');
      const sales = [sale('d1', 'a', 1), { day: 'd1', amount: 2, item: 'b' }, sale('d1', 'c', 3)];
      await Promise.all(sales.map((one) => sc.parallelize([one], 1)[saver](path, { mode: 'append' })));
      const rows = (await FORMATS[saver](sc, path)) as Sale[];
      same(rows.map(({ item, amount }) => item + amount).sort(), ['a1', 'b2', 'c3']);
      if (saver === 'saveAsCsvFile') same(new Set(rows.map((row) => Object.keys(row).join())).size, 1);
      same(readdirSync(path).length, 5);
    },
  ),

  check(saver, 'fileSize gives a small folder one file, in order', async ({ sc, tempFolder }) => {
    const path = join(tempFolder(), 'sales');
    const sales = Array.from({ length: 90 }, (_, i) => sale(`d${i % 3}`, 'tea', i));
    await sc.parallelize(sales, 9)[saver](path, { partitionBy: ['day'], fileSize: '128MB' });
    same(
      partsIn(path).map((name) => name.slice(0, 6)),
      ['day=d0', 'day=d1', 'day=d2'],
    );
    same(
      await FORMATS[saver](sc, path),
      sales.toSorted((a, b) => a.day.localeCompare(b.day)),
    );
  }),
]);

export const growingTableCases: readonly Case[] = [
  ...tableCases,
  check(
    'saveAsJsonFile',
    'a day given as text replaces the folder that a Date made',
    async ({ sc, tempFolder }) => {
      const path = join(tempFolder(), 'days');
      const options = { mode: 'replacePartitions', partitionBy: ['day'] } as const;
      await sc.parallelize([{ day: new Date('2024-01-01'), n: 1 }], 1).saveAsJsonFile(path, options);
      await sc.parallelize([{ day: '2024-01-01', n: 2 }], 1).saveAsJsonFile(path, options);
      const rows = await sc.jsonFile<{ n: number }>(path, { types: { day: 'date' } }).collect();
      same(
        rows.map(({ n }) => n),
        [2],
      );
    },
  ),

  check('saveAsJsonFile', 'fileSize refuses records that cannot travel', async ({ sc, tempFolder }) => {
    const records = sc.range(0, 2).map((n) => ({ toJSON: () => n }));
    await rejects(
      records.saveAsJsonFile(join(tempFolder(), 'out'), { fileSize: '1MB' }),
      'UNSUPPORTED_VALUE',
      'fileSize',
    );
  }),

  check(
    'saveAsTextFile',
    'appended files sort after the old ones, which stay as they are',
    async ({ sc, tempFolder }) => {
      const path = join(tempFolder(), 'log');
      await sc.parallelize(['a', 'b'], 2).saveAsTextFile(path);
      await sc.parallelize(['c'], 3).saveAsTextFile(path, { mode: 'append' });
      await sc.parallelize(['d', 'e'], 2).saveAsTextFile(path, { mode: 'append' });
      same(partsIn(path), [
        'part-00000',
        'part-00001',
        'part-v000001-00002',
        'part-v000002-00000',
        'part-v000002-00001',
      ]);
      same(await sc.textFile(path).collect(), ['a', 'b', 'c', 'd', 'e']);
    },
  ),

  check('saveAsTextFile', 'mode and fileSize refuse what they cannot mean', async ({ sc, tempFolder }) => {
    const [folder, rows] = [tempFolder(), sc.parallelize([{ n: 1 }])];
    const path = join(folder, 'out');
    await rejects(
      rows.saveAsTextFile(path, { mode: 'append', overwrite: true }),
      'INVALID_ARGUMENT',
      'overwrite',
    );
    await rejects(rows.saveAsTextFile(path, { mode: 'append', single: true }), 'INVALID_ARGUMENT', 'single');
    await rejects(rows.saveAsTextFile(path, { fileSize: 'large' }), 'INVALID_ARGUMENT', 'fileSize');
    await rejects(rows.saveAsTextFile(path, { fileSize: 100, single: true }), 'INVALID_ARGUMENT', 'single');
    await rejects(
      rows.saveAsJsonFile(path, { mode: 'replacePartitions' }),
      'INVALID_ARGUMENT',
      'partitionBy',
    );
    same(readdirSync(folder), []);
  }),

  check(
    'saveAsTextFile',
    'fileSize cuts and joins partitions into files of about that size',
    async ({ sc, tempFolder }) => {
      const path = join(tempFolder(), 'out');
      // One partition is far above the size, and the others far below.
      const lines = sc
        .range(0, 12, 1, 12)
        .flatMap((i) => Array.from({ length: i === 4 ? 9000 : 300 }, (_, k) => `${i} ${k}`.padEnd(19)));
      await lines.saveAsTextFile(path, { fileSize: '40KB' });
      const sizes = partsIn(path).map((name) => statSync(join(path, name)).size);
      same(sizes, [41_000, 41_000, 41_000, 41_000, 41_000, 41_000]);
      same(await sc.textFile(path).collect(), await lines.collect());
    },
  ),

  check(
    'saveAsParquetFile',
    "a record that does not fit the table's types changes nothing",
    async ({ sc, tempFolder }) => {
      const path = join(tempFolder(), 'sales');
      const append = (row: object, more = {}): Promise<void> =>
        sc.parallelize([row], 1).saveAsParquetFile(path, { mode: 'append', ...more });
      await rejects(append({ units: 1, note: null }), 'UNSUPPORTED_VALUE', 'note', 'schema');
      await append({ units: 1, price: 2 }, { schema: { units: 'int32', price: 'decimal(9,2)' } });
      const before = [readdirSync(path), readFileSync(join(path, '_tsrdd.json'), 'utf8')];
      await rejects(append({ units: 0.5 }), 'UNSUPPORTED_VALUE', 'units');
      await rejects(append({ price: 1.005 }), 'UNSUPPORTED_VALUE', 'price');
      await rejects(append({ colour: 'red' }), 'UNSUPPORTED_VALUE', 'colour');
      await rejects(append({ units: 1 }, { schema: { units: 'double' } }), 'INVALID_ARGUMENT', 'units');
      same([readdirSync(path), readFileSync(join(path, '_tsrdd.json'), 'utf8')], before);
      await append({ price: 1.005 }, { round: true });
      same(await sc.parquetFile(path).collect(), [
        { units: 1, price: '2.00' },
        { units: null, price: '1.01' },
      ]);
    },
  ),
];
