// Lowers the operations that move no record between partitions.
import { TsrddError } from '@tsrdd/api';
import { formatOrigin, type Source, type Transform } from '@tsrdd/api/internal';
import type { HeldRecords } from '../held/held-records.js';
import { nothing, runsOf } from './common-vertices.js';
import { lowerFiles } from './lower-files.js';
import { lowerHeld } from './lower-held.js';
import { lowerStep } from './lower-steps.js';
import { noteLineage, watchGrowth } from './partition-growth.js';
import { samePlacement } from './placement.js';
import type { Lowering } from './planner.js';
import { siteOf, Vertex, type Feed } from './vertex.js';

/** Bytes. A task's records are copied several times on their way, and each copy lingers until it is collected. */
const REJECTS_PARTITION_SIZE = 2 * 1024 * 1024;

/** Undefined for the operations that may shuffle. */
export function lowerNarrow(lowering: Lowering): Vertex | Promise<Vertex> | undefined {
  const { node, parents } = lowering;
  const { op } = node;
  noteLineage(lowering);
  switch (op.kind) {
    case 'parallelize':
      return new Vertex({
        operator: { kind: 'records', site: siteOf(node) },
        partitions: op.slices.length,
        data: () => (partition) => op.slices[partition],
      });
    case 'held':
      return lowerHeld(op.records as HeldRecords, op.edges, node, lowering.engine);
    case 'rejects': {
      const records = lowering.engine.rejects.recordsOf(op.id);
      const partitions = Math.max(1, Math.ceil(records.size / REJECTS_PARTITION_SIZE));
      return lowerHeld(records, records.edges(partitions), node, lowering.engine);
    }
    case 'range':
      return range(op, lowering);
    case 'files':
      return lowerFiles(op, lowering);
    case 'postgres':
      return import('./lower-postgres.js').then(({ lowerPostgres }) => lowerPostgres(op.source, lowering));
    case 'step':
      return lowerStep(op.step, lowering);
    case 'transform':
      return transform(op.transform, lowering);
    case 'union':
      return union(lowering).then((vertex) => watchGrowth(vertex, lowering));
    case 'cartesian':
      return watchGrowth(cartesian(lowering), lowering);
    case 'coalesce': {
      const [{ partitions: before }] = parents;
      const after = Math.min(op.numPartitions, before);
      return runsOf(parents[0], after, (i) => Math.floor((i * before) / after), siteOf(node));
    }
    default:
      return undefined;
  }
}

function range(
  { start, step, count, numPartitions }: Extract<Source, { kind: 'range' }>,
  { node }: Lowering,
): Vertex {
  // The product may be past 2^53.
  const edge = (i: number): number => Number((BigInt(i) * BigInt(count)) / BigInt(numPartitions));
  return new Vertex({
    operator: { kind: 'range', start, step, site: siteOf(node) },
    partitions: numPartitions,
    data: () => (partition) => [edge(partition), edge(partition + 1)],
  });
}

async function transform(how: Transform, lowering: Lowering): Promise<Vertex> {
  const { node, parents } = lowering;
  const counts = parents.map((parent) => parent.partitions);
  if (counts.some((count) => count !== counts[0])) {
    throw new TsrddError(
      'ZIP_MISMATCH',
      `${formatOrigin(node.origin)} needs RDDs with the same number of partitions, but they have ${counts.join(' and ')}.`,
      node.origin,
    );
  }
  return new Vertex({
    operator: { kind: 'transform', transform: how, site: siteOf(node) },
    parents,
    placement: how.kind === 'mapPartitions' && how.preservesPartitioning ? parents[0].placement : undefined,
    data:
      how.kind === 'calls' && how.hasContext
        ? await (await import('./lower-calls.js')).callDataOf(how, lowering)
        : undefined,
  });
}

async function union({ node, parents: all, job }: Lowering): Promise<Vertex> {
  const operator = { kind: 'concat', site: siteOf(node) } as const;
  const parents = all.filter((parent) => parent.partitions > 0);
  if (parents.length === 0) return nothing(operator.site);
  let { placement } = parents[0];
  for (const parent of parents) {
    if (placement && !(await samePlacement(parent.placement, placement, job, node.origin)))
      placement = undefined;
  }
  if (placement !== undefined) {
    return new Vertex({ operator, parents, placement, pairs: parents.every((parent) => parent.pairs) });
  }
  let partitions = 0;
  const starts = parents.map((parent) => (partitions += parent.partitions) - parent.partitions);
  const feeds = (partition: number): Feed[] => {
    const i = starts.findLastIndex((start) => start <= partition);
    return [[parents[i], partition - starts[i]]];
  };
  return new Vertex({ operator, parents, partitions, feeds });
}

function cartesian({ node, parents }: Lowering): Vertex {
  const [left, right] = parents;
  return new Vertex({
    operator: { kind: 'cartesian', site: siteOf(node) },
    parents,
    partitions: left.partitions * right.partitions,
    feeds: (partition) => [
      [left, Math.floor(partition / right.partitions)],
      [right, partition % right.partitions],
    ],
  });
}
