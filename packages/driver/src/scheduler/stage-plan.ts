// All that the scheduler knows of a stage. It knows no operator.
import type { ContextEvents, Resource, TsrddError } from '@tsrdd/api';
import type { Update } from '@tsrdd/stage';
import type { Size } from './bucket-sizes.js';
import type { Dataset } from './dataset.js';
import type { BackendResource } from './lease.js';

/** One bucket, from the output of one partition or from those of all. */
export interface BucketRead {
  readonly dataset: Dataset;
  readonly bucket: number;
  readonly partition?: number;
  /** Of a shuffle: only the outputs from the first of these partitions up to the second. */
  readonly range?: readonly [from: number, to: number];
}

/** Of the whole buckets, whatever range is read of them. */
export function sizeOfAll(readings: readonly BucketRead[]): Size {
  const total = { records: 0, bytes: 0 };
  for (const { dataset, bucket, partition } of readings) {
    const { records, bytes } = dataset.sizeOf(bucket, partition);
    total.records += records;
    total.bytes += bytes;
  }
  return total;
}

/** With `corrects`, it replaces what was counted for its step and partition. */
export type AcceptedUpdate = readonly [...update: Update, corrects?: true];

/** Whether an earlier run has kept a task's records. */
export interface TaskReuse {
  /** Decides, from what is known of its inputs now. Call it before anything else. */
  lookUp(): Promise<void>;
  /** False once an output has changed since. */
  readonly isCurrent: boolean;
  /** It needs none of its readings. */
  readonly isReused: boolean;
  /** Whether a failure may come of keeping or restoring its records. It then does without. */
  excuses(error: TsrddError): boolean;
  /** `store` is told whether the output contradicts what readers have taken it for. */
  succeeded(content: string | undefined, store: (differs: boolean) => void): void;
}

export interface TaskPlan {
  readonly reuse?: TaskReuse;
  readonly partition: number;
  readonly readings: readonly BucketRead[];
  payload(programId: number): Uint8Array;
}

export interface StageCode {
  readonly program: Uint8Array;
  /** The broadcasts and merge functions that it uses, and their leases, which are pinned already. */
  readonly shared: readonly Resource[];
  readonly leases: readonly BackendResource[];
  readonly packages: readonly string[];
  readonly compiled?: ContextEvents['stageStart']['compiled'];
}

/** Another way to compute one partition of a stage, which gives the same records if it succeeds. */
export interface Split {
  /** Its tasks store the pieces, in a dataset that nothing else reads. Running them has no effect that shows. */
  readonly pieces: StagePlan;
  /** So many pieces, from the first, read a range each. Together the ranges cover their bucket. */
  readonly ranges: number;
  /** The stage itself, but it reads the pieces in order. Only the split partition can be run. */
  readonly joined: StagePlan;
}

export interface StagePlan {
  readonly label: string;
  readonly partitions: number;
  readonly reads: readonly Dataset[];
  readonly output?: Dataset;
  /** In its job's snapshots. */
  readonly readsDatabase?: boolean;
  /** Its results only guide the plan, and are no part of the action's answer. */
  readonly isProbe?: boolean;
  readonly joinFilter?: ContextEvents['stageStart']['joinFilter'];
  steps(): ContextEvents['stageStart']['steps'];
  task(partition: number): TaskPlan;
  /** With `resume`, once those tasks have been looked up. */
  describeReuse?(partitions: readonly number[]): Promise<ContextEvents['stageStart']['reuse']>;
  encode(): Promise<StageCode>;
  /** For those of `partitions` that would keep one of `slots` busy for too long. Its inputs must be there. */
  split?(partitions: readonly number[], slots: number): Promise<ReadonlyMap<number, Split>>;
}

/** What must be there before the task can start. */
export function neededBy({ readings, reuse }: TaskPlan): readonly BucketRead[] {
  return reuse?.isReused ? [] : readings;
}
