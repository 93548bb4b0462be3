// Actions that return some of the records.
import type { Compare } from '@tsrdd/api';
import type { Action } from '@tsrdd/api/internal';
import { comparison } from '@tsrdd/records';
import { DRIVER, least, Random, type Picks } from '@tsrdd/stage';
import { storeIfAsync } from '../plan/async-once.js';
import { summaryOf } from '../plan/common-vertices.js';
import type { ActionRun } from './action-run.js';

type Asking<Kind> = Extract<Action, { kind: Kind }>;

const GROWTH = 4;

/** Scans ever more partitions, by Spark's rule, until `read` has found `wanted` records in all. */
async function scan(
  count: number,
  wanted: number,
  read: (partitions: number[]) => Promise<number>,
): Promise<number> {
  let found = 0;
  for (let scanned = 0; scanned < count && found < wanted;) {
    const estimate = found === 0 ? Infinity : Math.ceil((1.5 * (wanted - found) * scanned) / found);
    const length = Math.min(count - scanned, Math.max(1, Math.min(estimate, GROWTH * scanned)));
    const first = scanned;
    found += await read(Array.from({ length }, (_, i) => first + i));
    scanned += length;
  }
  return found;
}

export async function take(n: number, run: ActionRun): Promise<unknown[]> {
  let taken: unknown[] = [];
  await scan(run.vertex.partitions, n, async (partitions) => {
    const records = await run.fetch(run.vertex, { partitions, limit: n - taken.length });
    taken = taken.concat(records);
    return records.length;
  });
  return taken.slice(0, n);
}

export async function isEmpty(run: ActionRun): Promise<boolean> {
  const anyIn = async (partitions: number[]): Promise<number> =>
    Number((await run.summarise<number>({ kind: 'any' }, { partitions })).includes(1));
  return (await scan(run.vertex.partitions, 1, anyIn)) === 0;
}

export async function takeOrdered(
  { n, ascending, compare }: Asking<'takeOrdered'>,
  run: ActionRun,
): Promise<unknown[]> {
  if (n === 0) return [];
  const candidates = await run.summarise({ kind: 'least', n, ascending, compare });
  const { captures, monitor } = run.engine;
  const order = comparison(compare && captures.original<Compare<unknown>>(compare), ascending, {
    origin: run.origin,
    warn: (message) => monitor.warnOnce(message),
  });
  return run.finish(() => leastOf(candidates, n, order));
}

function leastOf<T>(candidates: readonly T[], n: number, order: Compare<T>): T[] {
  const best = least(n, order as Compare<unknown>);
  for (const candidate of candidates) best.add(candidate);
  return best.finish() as T[];
}

export async function takeSample(
  { withReplacement, n, seed }: Asking<'takeSample'>,
  run: ActionRun,
): Promise<unknown[]> {
  if (n === 0) return [];
  if (withReplacement) return drawWithReplacement(n, new Random(seed, DRIVER), run);
  const draws = await run.summarise<[draw: number, record: unknown]>({ kind: 'leastDraws', n, seed });
  return leastOf(draws, n, (a, b) => a[0] - b[0]).map(([, record]) => record);
}

async function drawWithReplacement(n: number, random: Random, run: ActionRun): Promise<unknown[]> {
  storeIfAsync(run.engine, run.job, run.vertex);
  await run.provideFor(run.vertex);
  const counts = await run.summarise<number>({ kind: 'count' });
  const total = counts.reduce((sum, count) => sum + count, 0);
  if (total === 0) return [];
  const draws = Array.from({ length: n }, (_, turn) => ({ turn, position: random.below(total) }));
  draws.sort((a, b) => a.position - b.position);

  const positions = new Map<number, number[]>();
  let [partition, start] = [0, 0];
  for (const { position } of draws) {
    while (position >= start + counts[partition]) start += counts[partition++];
    if (!positions.get(partition)?.push(position - start)) positions.set(partition, [position - start]);
  }
  const picks = summaryOf(run.vertex, { kind: 'pick' }, run.site(), (i): Picks => [
    counts[i],
    positions.get(i)!,
  ]);
  const records = await run.fetch(picks, { partitions: [...positions.keys()] });
  const sample = Array.from<unknown>({ length: n });
  for (const [i, { turn }] of draws.entries()) sample[turn] = records[i];
  return sample;
}
