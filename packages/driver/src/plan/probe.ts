import type { Engine } from '../engine/engine.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { provideFields } from './provide-fields.js';
import { planStage } from './stages.js';
import type { Vertex } from './vertex.js';

/** The records of each of `partitions`, for the planner's own use: `maxResultSize` does not apply. */
export async function probe<T = unknown>(
  engine: Engine,
  job: Job,
  vertex: Vertex,
  partitions = allPartitions(vertex),
): Promise<T[][]> {
  const site = { origin: vertex.operator.site.origin };
  await provideFields(engine, job, vertex);
  const plan = await planStage(engine, job, vertex, { kind: 'result', maxBytes: Infinity, site });
  const results = new Map<number, T[]>();
  await engine.scheduler.run(job, { ...plan, isProbe: true }, partitions, (partition, blocks) => {
    results.set(partition, engine.decodeRecords(blocks));
  });
  return partitions.map((partition) => results.get(partition)!);
}
