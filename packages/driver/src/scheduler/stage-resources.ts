import type { Stage } from '@tsrdd/api';
import type { DatasetOwner } from './dataset.js';
import type { BackendResource } from './lease.js';
import type { StageCode, StagePlan } from './stage-plan.js';

/** What a stage keeps in the backend, until it and the last of its attempts have ended. */
export class StageResources {
  readonly #leases: BackendResource[] = [];
  readonly #programs: number[] = [];
  readonly #owner: DatasetOwner;
  #holders = 0;

  constructor(owner: DatasetOwner) {
    this.#owner = owner;
  }

  pinDatasets({ reads, output }: StagePlan): void {
    for (const dataset of output === undefined ? reads : [...reads, output]) {
      dataset.pin();
      this.#leases.push(dataset);
    }
  }

  /** The stage as a backend sees it. Takes over the leases of `code`. */
  describe({ label, partitions, output }: StagePlan, code: StageCode): Omit<Stage, 'id'> {
    const id = this.#owner.nextId();
    this.#leases.push(...code.leases);
    this.#programs.push(id);
    return {
      label,
      partitions,
      resources: [{ id, bytes: code.program }, ...code.shared],
      packages: code.packages,
      output: output && { dataset: output.id, kind: output.recipe.kind, buckets: output.recipe.buckets },
    };
  }

  hold(): () => void {
    this.#holders++;
    return () => {
      if (--this.#holders > 0) return;
      for (const lease of this.#leases) lease.unpin();
      for (const id of this.#programs) this.#owner.release(id);
    };
  }
}
