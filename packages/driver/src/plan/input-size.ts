import type { Split } from '@tsrdd/io/worker';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import type { Vertex } from './vertex.js';

/** A long lineage is not walked to its end for every stage. */
const MOST_VERTICES = 256;
/** What a number of a range is taken to become. */
const BYTES_PER_NUMBER = 32;
/** What a partition of a database is taken to hold. */
const BYTES_PER_SCAN = 1 << 21;

/** Roughly how many bytes `root` is computed from: those of its sources, or of what is stored on the way. */
export async function inputSize(root: Vertex, job: Job): Promise<number> {
  let bytes = 0;
  const vertices = new Set([root]);
  // The set grows while it is walked.
  for (const vertex of vertices) {
    const { cache, source, parents } = vertex;
    const stored = [cache, source?.dataset].find((dataset) => dataset?.isComplete);
    if (stored !== undefined) bytes += stored.size.bytes;
    else if (source === undefined && parents.length === 0) bytes += await sourceSize(vertex, job);
    else if (vertices.size < MOST_VERTICES)
      for (const input of source === undefined ? parents : [source.writer]) vertices.add(input);
  }
  return bytes;
}

const SIZES: Partial<Record<Vertex['operator']['kind'], (data: never) => number>> = {
  files: ({ ranges }: Split) => sum(ranges.map(({ start, end }) => end - start)),
  postgres: () => BYTES_PER_SCAN,
  range: ([from, to]: [number, number]) => BYTES_PER_NUMBER * (to - from),
  records: (blocks: readonly Uint8Array[]) => sum(blocks.map(({ length }) => length)),
};

export async function sourceSize(vertex: Vertex, job: Job): Promise<number> {
  const sizeOf = SIZES[vertex.operator.kind];
  if (sizeOf === undefined) return 0;
  const dataOf = await vertex.data!(job);
  return sum(allPartitions(vertex).map((partition) => sizeOf(dataOf(partition) as never)));
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
