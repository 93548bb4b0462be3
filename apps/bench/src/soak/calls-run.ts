// node calls-run.js JOB FOLDER WORKERS MEMORY
// Runs one job of calls-bounds.js, and prints whether its result is right.
import { join } from 'node:path';
import { createContext, type Context } from 'tsrdd';

const RESULTS = 10_000_000;
const REJECTS = 1_000_000;

/** With `isPaid`, any call is a fault. */
async function remember(sc: Context, folder: string, isPaid: boolean): Promise<boolean> {
  const tiersOf = async (ids: number[]): Promise<{ id: number; tier: string }[]> => {
    if (isPaid) throw new Error(`${ids[0]} was not remembered.`);
    return ids.map((id) => ({ id, tier: `tier ${id % 5}` }));
  };
  const results = sc.range(0, RESULTS).mapBatches(100, tiersOf, { memo: join(folder, 'memo') });
  const sum = await results.map(({ id, tier }) => (tier === `tier ${id % 5}` ? id : NaN)).sum();
  return sum === (RESULTS * (RESULTS - 1)) / 2;
}

async function reject(sc: Context, folder: string): Promise<boolean> {
  const file = join(folder, 'rows.jsonl');
  await sc
    .range(0, 2 * REJECTS)
    .map((id) => ({ id, note: `${id} `.repeat(40) }))
    .saveAsJsonFile(file, { single: true });
  const bad = sc.rejects();
  const check = (row: { id: number }): void => {
    if (row.id % 2 === 1) throw new Error(`Row ${row.id} is odd.`);
  };
  await sc.jsonFile<{ id: number }>(file).map(check, { rejects: bad }).count();
  const placed = bad.records.filter(({ line, record }) => line === (record as { id: number }).id + 1);
  return bad.count === REJECTS && (await placed.count()) === REJECTS;
}

const [job, folder, workers, memory] = process.argv.slice(2);
const sc = await createContext({
  workers: Number(workers),
  memory: Number(memory),
  backend: 'threads',
  progress: false,
});
console.log(await (job === 'reject' ? reject(sc, folder) : remember(sc, folder, job === 'recall')));
await sc.stop();
