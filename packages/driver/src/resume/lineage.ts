import type { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { digestOf } from './digest.js';
import type { Fingerprints } from './fingerprints.js';

/** All the work behind some records. */
export interface Lineage {
  /** Undefined if a part of it is never reused. */
  readonly digest: string | undefined;
  readonly isRepeatable: boolean;
  /** It may add to accumulators or rejects. */
  readonly hasEffects: boolean;
  readonly fetches: ReadonlySet<string>;
}

export async function lineageOf(root: Vertex, fingerprints: Fingerprints, job: Job): Promise<Lineage> {
  const found = { isRepeatable: true, hasEffects: false, fetches: new Set<string>() };
  let isDoubted = false;
  const known = new Map<Dataset, Map<number | undefined, string>>();
  const ofTasks = async (
    work: Parameters<Fingerprints['of']>[0],
    only: number | undefined,
  ): Promise<string> => {
    const digests: string[] = [];
    for (const partition of only === undefined ? allPartitions(work.root) : [only]) {
      const fingerprint = await fingerprints.of(work, partition, job);
      isDoubted ||= fingerprint.doubt !== undefined;
      found.isRepeatable &&= fingerprint.isRepeatable;
      found.hasEffects ||= fingerprint.places.some(
        ({ accumulators, rejects }) => accumulators.length > 0 || rejects !== undefined,
      );
      for (const fetch of fingerprint.fetches) found.fetches.add(fetch);
      digests.push(fingerprint.digest);
      for (const input of fingerprint.inputs) {
        const { output: dataset, partition: own } = input;
        const parts = known.get(dataset) ?? new Map<number | undefined, string>();
        if (!parts.has(own)) known.set(dataset, parts.set(own, await ofTasks(input, own)));
        digests.push(parts.get(own)!);
      }
    }
    return digestOf(digests);
  };
  const digest = await ofTasks({ root, isCached: false }, undefined);
  return { ...found, digest: isDoubted ? undefined : digest };
}
