import { HashPartitioner, RangePartitioner, type Origin, type Partitioner } from '@tsrdd/api';
import type { PartArgument, Shipped } from '@tsrdd/api/internal';
import { isBuiltInPartitioner, type Captures } from '../engine/captures.js';
import { callUser } from '../engine/user-errors.js';
import type { Job } from '../scheduler/job.js';
import type { Deferred, Vertex } from './vertex.js';

/** Which partition holds each key: a partitioner, as the planner sees it. */
export type Placement = { readonly partitions: number } & (
  | { readonly kind: 'hash' }
  | { readonly kind: 'range'; readonly bounds: Deferred<readonly unknown[]>; readonly ascending: boolean }
  | { readonly kind: 'custom'; readonly partitioner: Partitioner; readonly ticket: Shipped }
);

export function byHash(partitions: number): Placement {
  return { kind: 'hash', partitions };
}

export function placementOf(part: PartArgument, captures: Captures): Placement | undefined {
  if (part === undefined) return undefined;
  if (typeof part === 'number') return byHash(part);
  const partitioner = captures.original<Partitioner>(part);
  const partitions = partitioner.numPartitions;
  if (!isBuiltInPartitioner(partitioner)) return { kind: 'custom', partitions, partitioner, ticket: part };
  if (!(partitioner instanceof RangePartitioner)) return byHash(partitions);
  return { kind: 'range', partitions, bounds: () => partitioner.bounds, ascending: partitioner.ascending };
}

/** Spark's rule for a shuffle that is given no `part`. */
export function defaultPlacement(inputs: readonly Vertex[]): Placement {
  const widest = inputs.reduce((most, input) => Math.max(most, input.partitions), 0);
  let best: Placement | undefined;
  for (const { placement } of inputs) {
    if (placement !== undefined && placement.partitions > (best?.partitions ?? 0)) best = placement;
  }
  return best !== undefined && widest < 10 * best.partitions ? best : byHash(widest);
}

export async function partitionerOf(placement: Placement, job: Job): Promise<Partitioner> {
  if (placement.kind === 'custom') return placement.partitioner;
  if (placement.kind === 'hash') return new HashPartitioner(placement.partitions);
  const { ascending, partitions } = placement;
  return new RangePartitioner(await placement.bounds(job), { ascending, numPartitions: partitions });
}

export async function samePlacement(
  present: Placement | undefined,
  wanted: Placement,
  job: Job,
  origin: Origin,
): Promise<boolean> {
  if (present === wanted) return true;
  if (present?.partitions !== wanted.partitions) return false;
  if (present.kind !== 'custom' && (present.kind !== wanted.kind || present.kind === 'hash')) {
    return present.kind === wanted.kind;
  }
  const [a, b] = [await partitionerOf(present, job), await partitionerOf(wanted, job)];
  return callUser(origin, () => a.equals(b));
}

export function describePlacement(placement: Placement): string {
  const names = { hash: 'HashPartitioner', range: 'RangePartitioner' };
  const name = placement.kind === 'custom' ? placement.partitioner.constructor.name : names[placement.kind];
  return `${name}(${placement.partitions})`;
}
