// Actions that answer with figures.
import { TsrddError, type Stats } from '@tsrdd/api';
import {
  DETERMINISM_ADVICE,
  HyperLogLog,
  mergeMoments,
  noMoments,
  toStats,
  type Moments,
} from '@tsrdd/stage';
import { storeIfAsync } from '../plan/async-once.js';
import { aliasOf, summaryOf } from '../plan/common-vertices.js';
import { cacheFor } from '../plan/stages.js';
import type { Vertex } from '../plan/vertex.js';
import type { ActionRun } from './action-run.js';

export async function total(kind: 'count' | 'sum', run: ActionRun): Promise<number> {
  return (await run.summarise<number>({ kind })).reduce((sum, part) => sum + part, 0);
}

export async function stats(run: ActionRun, numbers = run.vertex): Promise<Stats> {
  const parts = await run.fetch<Moments>(summaryOf(numbers, { kind: 'stats' }, run.site()));
  return toStats(parts.reduce(mergeMoments, noMoments()));
}

export async function histogram(buckets: number | readonly number[], run: ActionRun): Promise<unknown> {
  if (typeof buckets !== 'number') return countsBetween(buckets, run.vertex, run);
  storeIfAsync(run.engine, run.job, run.vertex);
  const result = await evenHistogram(buckets, run.vertex, run);
  if (result !== undefined) return result;
  // The numbers differ each time that they are computed, so both passes must read one copy of them.
  const stored = aliasOf(run.vertex, run.site());
  const cache = (stored.cache = cacheFor(run.engine, stored));
  cache.pin();
  try {
    const again = await evenHistogram(buckets, stored, run);
    if (again !== undefined) return again;
    throw new TsrddError('NOT_DETERMINISTIC', `its input is not deterministic. ${DETERMINISM_ADVICE}.`);
  } finally {
    cache.discard();
    cache.unpin();
  }
}

/** Undefined if the second pass did not find the first one's numbers within their range. */
async function evenHistogram(buckets: number, numbers: Vertex, run: ActionRun): Promise<unknown> {
  const { count, min, max } = await stats(run, numbers);
  if (count === 0) throw new TsrddError('EMPTY_RDD', 'it has no range to divide, because the RDD is empty.');
  if (!Number.isFinite(max - min)) {
    throw new TsrddError(
      'INVALID_ARGUMENT',
      'it cannot divide a range with NaN or an infinity in it. Give it edges.',
    );
  }
  const starts = Array.from(
    { length: min === max ? 1 : buckets },
    (_, i) => min + (i * (max - min)) / buckets,
  );
  const edges = [...starts, max];
  const counts = await countsBetween(edges, numbers, run);
  return counts.reduce((sum, n) => sum + n) === count ? [edges, counts] : undefined;
}

async function countsBetween(edges: readonly number[], numbers: Vertex, run: ActionRun): Promise<number[]> {
  const parts = await run.fetch<number[]>(summaryOf(numbers, { kind: 'histogram', edges }, run.site()));
  return edges.slice(1).map((_, i) => parts.reduce((sum, counts) => sum + counts[i], 0));
}

export async function countApproxDistinct(precision: number, run: ActionRun): Promise<number> {
  const sketches = await run.summarise<Uint8Array>({ kind: 'sketch', precision });
  return sketches.length === 0 ? 0 : HyperLogLog.estimate(sketches.reduce((a, b) => HyperLogLog.merge(a, b)));
}
