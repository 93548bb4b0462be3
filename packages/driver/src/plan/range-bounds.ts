import type { Compare, Origin } from '@tsrdd/api';
import { withTypes, type Ordering } from '@tsrdd/api/internal';
import { comparison } from '@tsrdd/records';
import type { Engine } from '../engine/engine.js';
import { callUser } from '../engine/user-errors.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { storeIfAsync } from './async-once.js';
import { summaryOf } from './common-vertices.js';
import { probe } from './probe.js';
import type { Vertex } from './vertex.js';

const SAMPLES_PER_PARTITION = 60;
const MOST_SAMPLES = 3_000_000;
/** In the natural order, the start of a long string or of long bytes serves as a bound. */
const LONGEST_SAMPLE = 16_384;

type Reservoir = [rows: number, ...keys: unknown[]];

/** Keys that cut `input` into `partitions` ranges of about equal size, as docs/placement.md describes. */
export async function rangeBounds(
  engine: Engine,
  job: Job,
  input: Vertex,
  partitions: number,
  { keyFunc, compare }: Omit<Ordering, 'ascending'>,
  origin: Origin,
): Promise<unknown[]> {
  if (partitions <= 1) return [];
  storeIfAsync(engine, job, input);
  const longest = compare === undefined ? LONGEST_SAMPLE : Infinity;
  const sample = (sizeOf: (partition: number) => number, which: number[]): Promise<Reservoir[]> =>
    probe(
      engine,
      job,
      summaryOf(input, { kind: 'reservoir', keyFunc }, { origin }, (partition) => [
        sizeOf(partition),
        longest,
      ]),
      which,
    ) as Promise<Reservoir[]>;

  const wanted = Math.min(SAMPLES_PER_PARTITION * partitions, MOST_SAMPLES);
  const usual = Math.ceil(wanted / input.partitions);
  const reservoirs = await sample(() => usual, allPartitions(input));
  const total = reservoirs.reduce((sum, [rows]) => sum + rows, 0);
  const shares = reservoirs.map(([rows]) => (rows * wanted) / total);
  const large = allPartitions(input).filter((partition) => shares[partition] > 3 * usual);
  const again = await sample((partition) => Math.ceil(shares[partition]), large);
  for (const [i, partition] of large.entries()) reservoirs[partition] = again[i];

  const order = comparison(compare && engine.captures.original<Compare<unknown>>(compare));
  return callUser(origin, () =>
    withTypes(engine.shipper.types, () => chooseBounds(reservoirs, total, partitions, order)),
  );
}

function chooseBounds(
  reservoirs: readonly Reservoir[],
  total: number,
  partitions: number,
  order: Compare<unknown>,
): unknown[] {
  const samples = reservoirs
    .flatMap(([rows, ...keys]) => keys.map((key) => ({ key, weight: rows / keys.length })))
    .sort((a, b) => order(a.key, b.key));
  const ranges = Math.min(partitions, samples.length);
  const step = total / ranges;
  const bounds: unknown[] = [];
  let passed = 0;
  let target = step;
  for (let i = 0; bounds.length < ranges - 1 && i < samples.length; i++) {
    const { key, weight } = samples[i];
    passed += weight;
    if (passed >= target && (bounds.length === 0 || order(key, bounds.at(-1)) > 0)) {
      bounds.push(key);
      target += step;
    }
  }
  return bounds;
}
