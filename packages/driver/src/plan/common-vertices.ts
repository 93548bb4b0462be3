// Vertices that several operations and actions are built from.
import type { Step } from '@tsrdd/api/internal';
import type { Site, PartitionSummary } from '@tsrdd/stage';
import { Vertex, type VertexInit } from './vertex.js';

type Traits = Pick<VertexInit, 'placement' | 'pairs' | 'data'>;

export function stepOver(parent: Vertex, step: Step, site: Site, traits: Traits = {}): Vertex {
  return new Vertex({
    operator: { kind: 'steps', steps: [{ step, site }], site },
    parents: [parent],
    ...traits,
  });
}

export function summaryOf(
  parent: Vertex,
  summary: PartitionSummary,
  site: Site,
  data?: (partition: number) => unknown,
): Vertex {
  return new Vertex({
    operator: { kind: 'summary', summary, site },
    parents: [parent],
    data: data && (() => data),
  });
}

/** The same records, as a vertex that can be cached on its own. */
export function aliasOf(parent: Vertex, site: Site): Vertex {
  const { placement, pairs } = parent;
  return new Vertex({ operator: { kind: 'concat', site }, parents: [parent], placement, pairs });
}

/** Partition `i` joins the parent's partitions from `edge(i)` up to `edge(i + 1)`. */
export function runsOf(parent: Vertex, partitions: number, edge: (i: number) => number, site: Site): Vertex {
  return new Vertex({
    operator: { kind: 'concat', site },
    parents: [parent],
    partitions,
    feeds: (i) => Array.from({ length: edge(i + 1) - edge(i) }, (_, k) => [parent, edge(i) + k]),
  });
}

export function nothing(site: Site): Vertex {
  return new Vertex({ operator: { kind: 'concat', site }, partitions: 0 });
}
