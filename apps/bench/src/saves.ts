// Times local saves with and without their flushes, and an append to a small table and to a large one.
// Usage: node apps/bench/dist/saves.js [rounds]
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createContext, type RDD } from 'tsrdd';

const rounds = Number(process.argv[2] ?? 5);
const root = fs.mkdtempSync(join(tmpdir(), 'tsrdd-saves-'));
// Its tasks run in this thread, where a flush can be left out.
const sc = await createContext({ backend: 'sync' });
let made = 0;
const newPath = (): string => join(root, String(made++));

const salesOf = (rows: number, days: number): RDD<object> =>
  sc.range(0, rows, 1, 16).map((id) => ({ id, day: `d${id % days}`, amount: ((id * 7919) % 10_000) / 100 }));

async function withoutFlushes(work: () => Promise<void>): Promise<void> {
  const { open } = fs.promises;
  fs.promises.open = (async () => ({
    sync: async () => {},
    close: async () => {},
  })) as unknown as typeof open;
  await work().finally(() => (fs.promises.open = open));
}

/** Prints the median milliseconds of each way, which take turns. */
async function compare(name: string, ways: Record<string, () => Promise<void>>): Promise<void> {
  const times = Object.values(ways).map((): number[] => []);
  for (let round = 0; round <= rounds; round++)
    for (const [i, way] of Object.values(ways).entries()) {
      const start = performance.now();
      await way();
      if (round > 0) times[i].push(performance.now() - start);
      // What one way left unflushed must not be the next one's to flush.
      if (process.platform !== 'win32') execFileSync('sync');
    }
  const medians = times.map((all) => all.sort((a, b) => a - b)[all.length >> 1]);
  const figures = Object.keys(ways).map((way, i) => `${medians[i].toFixed(0)} ms ${way}`);
  console.log(`${name}: ${figures.join(', ')} (${(medians[1] / medians[0]).toFixed(2)}×)`);
}

const SAVES: Readonly<Record<string, () => Promise<void>>> = {
  '1 small file': () => sc.range(0, 10, 1, 1).saveAsTextFile(newPath()),
  '480 small files in 30 folders': () =>
    salesOf(48_000, 30).saveAsJsonFile(newPath(), { partitionBy: ['day'] }),
  '5 million rows of JSON, 16 files': () => salesOf(5e6, 30).saveAsJsonFile(newPath()),
  '5 million rows of Parquet, 16 files': () =>
    salesOf(5e6, 30).saveAsParquetFile(newPath(), {
      schema: { id: 'int32', day: 'string', amount: 'double' },
    }),
};

try {
  for (const [name, save] of Object.entries(SAVES))
    await compare(name, { 'with no flush': () => withoutFlushes(save), flushed: save });

  const options = { mode: 'append', partitionBy: ['day'], fileSize: '128MB' } as const;
  const [small, large] = [newPath(), newPath()];
  await salesOf(30, 30).saveAsParquetFile(small, options);
  await salesOf(3000, 3000).saveAsParquetFile(large, options);
  await compare('An append of 100,000 rows', {
    'to 30 days': () => salesOf(1e5, 1).saveAsParquetFile(small, options),
    'to 3,000 days': () => salesOf(1e5, 1).saveAsParquetFile(large, options),
  });

  const byDay = (fileSize?: string) => () =>
    salesOf(1e6, 30).saveAsParquetFile(newPath(), { partitionBy: ['day'], fileSize });
  await compare('A million rows in 30 folders', {
    'as 480 files': byDay(),
    'with fileSize, as 30': byDay('128MB'),
  });
} finally {
  await sc.stop();
  fs.rmSync(root, { recursive: true });
}
