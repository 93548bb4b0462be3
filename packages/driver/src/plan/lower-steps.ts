// Lowers record-by-record steps. A few must first learn something of their input.
import { TsrddError } from '@tsrdd/api';
import { withTypes, type Step } from '@tsrdd/api/internal';
import { checkPartition, type Numbering } from '@tsrdd/stage';
import { callUser } from '../engine/user-errors.js';
import { storeIfAsync } from './async-once.js';
import { runsOf, stepOver, summaryOf } from './common-vertices.js';
import { exactQuotas } from './exact-quotas.js';
import { partitionerOf, type Placement } from './placement.js';
import type { Lowering } from './planner.js';
import { probe } from './probe.js';
import { once, siteOf, type Vertex } from './vertex.js';

export function lowerStep(step: Step, lowering: Lowering): Vertex | Promise<Vertex> {
  const { engine, node, parents } = lowering;
  const [parent] = parents;
  const { placement, pairs } = parent;
  const site = siteOf(node);
  switch (step.kind) {
    case 'filter':
    case 'sampleRange':
    case 'samplePoisson':
    case 'sampleByKey':
      return stepOver(parent, step, site, { placement, pairs });
    case 'map':
    case 'flatMap':
      return stepOver(parent, step, site, step.preservesPartitioning ? { placement } : undefined);
    case 'mapValues':
    case 'flatMapValues':
      return stepOver(parent, step, site, { placement, pairs: true });
    case 'sampleByKeyExact':
      return stepOver(parent, step, site, {
        placement,
        pairs,
        data: once((job) => exactQuotas(engine, job, parent, step, node.origin)),
      });
    case 'zipWithUniqueId':
      return stepOver(parent, step, site, {
        data:
          () =>
          (partition): Numbering => [partition, parent.partitions],
      });
    case 'zipWithIndex':
      return stepOver(parent, step, site, {
        data: once(async (job) => {
          if (parent.partitions > 1) storeIfAsync(engine, job, parent);
          const allButLast = runsOf(parent, Math.max(0, parent.partitions - 1), (i) => i, site);
          const counts = await probe<number>(engine, job, summaryOf(allButLast, { kind: 'count' }, site));
          const firsts = [0];
          for (const [count] of counts) firsts.push(firsts.at(-1)! + count);
          return (partition): Numbering => [firsts[partition], 1, counts[partition]?.[0]];
        }),
      });
    case 'lookup': {
      const keys = placement && rebuilt(step.key, lowering);
      return placement && keys ? pruned(step, keys, placement, lowering) : stepOver(parent, step, site);
    }
    case 'filterByRange':
      if (placement?.kind !== 'range') return stepOver(parent, step, site, { placement, pairs });
      return pruned(step, engine.decode(step.bounds), placement, lowering);
    default:
      return stepOver(parent, step, site);
  }
}

/** The key in a list, or undefined if only workers can rebuild it, as when it has `#private` fields. */
function rebuilt(key: Uint8Array, { engine }: Lowering): [unknown] | undefined {
  try {
    return [engine.decode(key)];
  } catch (error) {
    if (error instanceof TsrddError && error.code === 'UNSUPPORTED_VALUE') return undefined;
    throw error;
  }
}

/** Applies `step` to the partitions that span `keys`, and drops the rest. */
async function pruned(
  step: Step,
  keys: unknown[],
  placement: Placement,
  { engine, job, node, parents }: Lowering,
): Promise<Vertex> {
  const partitioner = await partitionerOf(placement, job);
  const homeOf = (key: unknown): number =>
    checkPartition(partitioner.getPartition(key), key, partitioner, placement.partitions);
  const homes = callUser(node.origin, () => withTypes(engine.shipper.types, () => keys.map(homeOf)));
  const first = Math.min(...homes);
  const kept = runsOf(parents[0], Math.max(...homes) - first + 1, (i) => first + i, siteOf(node));
  return stepOver(kept, step, siteOf(node));
}
