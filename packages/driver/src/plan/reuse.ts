// What planning needs of `resume`, whose code loads only for a context that has it.
import type { ContextEvents, Settings } from '@tsrdd/api';
import type { PlanNode } from '@tsrdd/api/internal';
import type { Needs } from '@tsrdd/compiler';
import type { Destination, Keeping } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { Job } from '../scheduler/job.js';
import type { TaskReuse } from '../scheduler/stage-plan.js';
import type { Shuffle } from './shuffle.js';
import type { Vertex } from './vertex.js';

export type ReuseNote = NonNullable<ContextEvents['stageStart']['reuse']>;

/** The stage that takes the records of `root` to `output`, or to an action. */
export interface StageWork {
  readonly root: Vertex;
  readonly output: Dataset | undefined;
  /** It fills the cache of `root`. */
  readonly isCached: boolean;
  readonly isKeyed: boolean;
  /** The one that it writes, whose fold is part of its work. */
  readonly shuffle?: Shuffle;
}

/** Such a stage, as this run has planned it. */
export interface PlannedWork extends StageWork {
  readonly destination: Destination;
  /** What is needed of its records, if not all. */
  readonly needs: Needs | undefined;
}

export interface StageReuse {
  /** A task that is kept or restored has a `keeping`. */
  task(partition: number): TaskReuse & { keeping(): Keeping | undefined };
  describe(partitions: readonly number[]): Promise<ReuseNote>;
}

export interface Reuser {
  /** By the last RDD of each stage: what was reused when that last ran, or was passed over. */
  readonly notes: WeakMap<PlanNode, ReuseNote & { readonly of: number }>;
  forStage(job: Job, work: PlannedWork): StageReuse;
}

export const reusers = new WeakMap<Engine, Reuser>();

/** Whether it takes blocks of tables, in buckets. `resume` keeps those as they are. */
export function storesTables(destination: Destination): boolean {
  return (
    destination.kind === 'shuffle' || (destination.kind === 'cache' && destination.pageSize === undefined)
  );
}

/** Whether a task's output may be filtered by another input, or made in pieces. One that is kept must stand alone. */
export function mayReshape({ optimize, debug, resume }: Settings): boolean {
  return optimize !== false && !debug && resume === undefined;
}
