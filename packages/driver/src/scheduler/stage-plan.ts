// All that the scheduler knows of a stage. It knows no operator.
import type { ContextEvents, Resource } from '@tsrdd/api';
import type { Update } from '@tsrdd/stage';
import type { Dataset } from './dataset.js';
import type { Leased } from './lease.js';

/** One bucket, from the output of one partition or from those of all. */
export interface Reading {
  readonly dataset: Dataset;
  readonly bucket: number;
  readonly partition?: number;
}

/** With `corrects`, it replaces what was counted for its step and partition. */
export type AcceptedUpdate = readonly [...update: Update, corrects?: true];

export interface TaskPlan {
  readonly partition: number;
  readonly readings: readonly Reading[];
  payload(programId: number): Uint8Array;
}

export interface StageCode {
  readonly program: Uint8Array;
  /** The broadcasts and merge functions that it uses, and their leases, which are pinned already. */
  readonly shared: readonly Resource[];
  readonly leases: readonly Leased[];
  readonly packages: readonly string[];
  readonly compiled?: ContextEvents['stageStart']['compiled'];
}

export interface StagePlan {
  readonly label: string;
  readonly partitions: number;
  readonly reads: readonly Dataset[];
  readonly output?: Dataset;
  /** Its results only guide the plan, and are no part of the action's answer. */
  readonly isSurvey?: boolean;
  readonly joinFilter?: ContextEvents['stageStart']['joinFilter'];
  steps(): ContextEvents['stageStart']['steps'];
  task(partition: number): TaskPlan;
  encode(): Promise<StageCode>;
}
