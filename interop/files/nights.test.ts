// A table of 30 days takes day 31, an empty day and a redone day. Each save is killed at each of its changes in turn.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext } from 'tsrdd';
import { afterAll, expect, test } from 'vitest';
import { installSpark, pythonVenv, run } from '../harness/index.js';
import { startHdfs, startS3 } from './servers.js';

const folder = mkdtempSync(join(tmpdir(), 'tsrdd-nights-'));
afterAll(() => rmSync(folder, { recursive: true }));

const salesOf = (day: number, ...amounts: number[]) =>
  amounts.map((amount, i) => ({ day: `2024-01-${String(day).padStart(2, '0')}`, item: `item${i}`, amount }));
type Sale = ReturnType<typeof salesOf>[number];
const lineOf = ({ day, item, amount }: Sale): string => `${day} ${item} ${amount}`;

// Whole amounts at first, and fractions later.
const MONTH = Array.from({ length: 30 }, (_, i) => salesOf(i + 1, 10, 20, i)).flat();
const NIGHTS = [
  { mode: 'append', sales: salesOf(31, 0.25, 0.5, 7) },
  { mode: 'append', sales: [] },
  { mode: 'replacePartitions', sales: salesOf(17, 1.5, 2.5) },
] as const;

function after(before: Sale[], { mode, sales }: (typeof NIGHTS)[number]): Sale[] {
  const kept = before.filter(({ day }) => mode === 'append' || !sales.some((sale) => sale.day === day));
  return [...kept, ...sales].sort((a, b) => a.day.localeCompare(b.day));
}

async function open(settings = {}) {
  const sc = await createContext({ backend: 'sync', leaseTimeout: '1h', ...settings });
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  return {
    save: (
      path: string,
      { mode, sales }: { mode: 'append' | 'replacePartitions'; sales: readonly Sale[] },
      fileSize?: string,
    ) => sc.parallelize([...sales], 2).saveAsParquetFile(path, { mode, partitionBy: ['day'], fileSize }),
    read: (path: string) => sc.parquetFile<Sale>(path).collect(),
    async [Symbol.asyncDispose]() {
      await sc.stop();
      expect(warnings).toEqual([]);
    },
  };
}

test('on a disk, and Spark, DuckDB and polars agree with tsrdd on its rows', async () => {
  await using tables = await open();
  /** What other programs must read: each table that has been set right, or that has `_SUCCESS`. */
  const expected = new Map<string, Sale[]>();
  let [table, before] = [join(folder, 'month'), MONTH];
  await tables.save(table, { mode: 'append', sales: MONTH }, '128MB');

  for (const [n, night] of NIGHTS.entries()) {
    const wanted = after(before, night);
    const outcomes = new Set<number>();
    for (let step = 0; ; step++) {
      const path = join(folder, `night-${n}-step-${step}`);
      cpSync(table, path, { recursive: true });
      const program = join(import.meta.dirname, 'fixtures/night.mjs');
      const { signal, status } = spawnSync(
        process.execPath,
        [program, path, night.mode, JSON.stringify(night.sales), `${step}`],
        { stdio: 'inherit' },
      );
      const found = await tables.read(path);
      expected.set(path, wanted);
      if (signal === null) {
        expect([status, found, step > 20, outcomes.size]).toEqual([
          0,
          wanted,
          true,
          night.sales.length > 0 ? 2 : 1,
        ]);
        table = path;
        break;
      }
      expect([before, wanted], path).toContainEqual(found);
      outcomes.add(found.length);
      if (existsSync(join(path, '_SUCCESS'))) {
        cpSync(path, `${path}-killed`, { recursive: true });
        expected.set(`${path}-killed`, found);
      }
      // An append is run again only if it did not land. Otherwise the next night's save tidies up.
      const hasLanded = night.mode === 'append' && found.length > before.length;
      await tables.save(path, hasLanded ? { mode: 'append', sales: [] } : night);
      expect([await tables.read(path), existsSync(join(path, '_temporary'))], path).toEqual([wanted, false]);
    }
    before = wanted;
  }

  const script = join(import.meta.dirname, 'nights.py');
  const { python } = await pythonVenv(['pyarrow==26.0.1', 'duckdb==2.0.1', 'polars==2.2.0']);
  const paths = [...expected.keys()];
  // Spark is slow, so it reads one of the tables that have the same files, but for the ids of jobs.
  const namesIn = (path: string): string =>
    readdirSync(path, { recursive: true, encoding: 'utf8' })
      .map((name) => name.replace(/[\da-f-]{36}/g, ''))
      .sort()
      .join();
  const distinct = [...new Map(paths.map((path) => [namesIn(path), path])).values()];
  const printed = {
    duckdb: await run(python, [script, 'duckdb', ...paths]),
    polars: await run(python, [script, 'polars', ...paths]),
    spark: await (await installSpark()).submit([script, 'spark', ...distinct], { cwd: folder }),
  };
  for (const [engine, text] of Object.entries(printed)) {
    const read: Record<string, string[]> = JSON.parse(text);
    for (const path of engine === 'spark' ? distinct : paths)
      expect(read[path].sort(), `${engine} on ${path}`).toEqual(expected.get(path)!.map(lineOf).sort());
  }
});

test.each([
  [
    'S3',
    's3://data/sales',
    async () => startS3().then((s3) => ({ ...s3, settings: { s3: { endpoint: s3.endpoint } } })),
  ],
  [
    'HDFS',
    'hdfs:///sales',
    async () => startHdfs().then((hdfs) => ({ ...hdfs, settings: { hdfs: hdfs.settings } })),
  ],
])('on %s, where two appends at once both land', async (_, path, start) => {
  const server = await start();
  try {
    await using tables = await open(server.settings);
    await tables.save(path, { mode: 'append', sales: MONTH }, '128MB');
    for (const night of NIGHTS) await tables.save(path, night);
    const wanted = NIGHTS.reduce(after, MONTH);
    expect(await tables.read(path)).toEqual(wanted);

    const late = [salesOf(31, 100), salesOf(31, 200)];
    await Promise.all(late.map((sales) => tables.save(path, { mode: 'append', sales })));
    expect([late, late.toReversed()].map((order) => [...wanted, ...order.flat()])).toContainEqual(
      await tables.read(path),
    );
  } finally {
    await server.stop();
  }
});
