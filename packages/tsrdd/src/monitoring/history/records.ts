import type { ContextEvents } from '@tsrdd/api';
import type { AttemptStart, ComingStage, Progress } from '@tsrdd/driver';
import type { HeavyKeys } from './heavy-keys.js';
import { StepTotals } from './step-totals.js';

export type Attempt = ContextEvents['taskEnd'];

export type RunningTask = AttemptStart & { readonly startTime: number; progress?: Progress };

export type StageRecord = ContextEvents['stageStart'] & {
  readonly attempts: Attempt[];
  readonly running: Set<RunningTask>;
  /** Of the attempts that have ended. */
  readonly stepTotals: StepTotals;
  readonly keys: HeavyKeys;
  /** All that the shuffles and caches which it reads hold. */
  storedRecords: number;
  /** The joins that its tasks ran, by place, and whether each has gone through its inputs without a match. */
  readonly joins: Map<string, { readonly isUnmatched: boolean }>;
  /** Its tasks write a summary of their records, such as a count. */
  summarises: boolean;
  endTime?: number;
};

export type JobRecord = ContextEvents['jobStart'] & {
  readonly stages: StageRecord[];
  readonly coming: Set<ComingStage>;
  end?: ContextEvents['jobEnd'];
};

export function wasCancelled({ end }: JobRecord): boolean {
  return end?.error?.code === 'CANCELLED' || end?.error?.code === 'CONTEXT_STOPPED';
}

export function hasFailed(job: JobRecord): boolean {
  return job.end?.error !== undefined && !wasCancelled(job);
}

const PARTIAL_ACTIONS = new Set(['take', 'first', 'isEmpty', 'lookup', 'show', 'toLocalIterator']);

/** Whether its action may compute only part of an RDD. */
export function mayStopEarly({ operation }: JobRecord): boolean {
  return PARTIAL_ACTIONS.has(operation);
}

export function attemptsOf(job: JobRecord): Attempt[] {
  return job.stages.flatMap((stage) => stage.attempts);
}

/** The successful attempt of each partition that has one, in partition order. */
export function successesOf({ attempts }: StageRecord): Attempt[] {
  const byPartition = new Map(attempts.filter(({ error }) => !error).map((task) => [task.partition, task]));
  return [...byPartition.values()].sort((a, b) => a.partition - b.partition);
}

/** `ended`, and what the running tasks of `stages` have done so far. */
export function withRunningTasks(ended: readonly StepTotals[], stages: readonly StageRecord[]): StepTotals {
  const totals = new StepTotals();
  for (const { steps } of ended) totals.add(steps);
  for (const { running } of stages) for (const { progress } of running) totals.add(progress?.steps ?? []);
  return totals;
}

export function stepsOf(stages: readonly StageRecord[]): StepTotals {
  return withRunningTasks(
    stages.map(({ stepTotals }) => stepTotals),
    stages,
  );
}

export type Quantity = 'recordsRead' | 'recordsWritten' | 'bytesRead' | 'bytesWritten' | 'spilledBytes';

export function total(attempts: readonly Attempt[], quantity: Quantity): number {
  return attempts.reduce((sum, attempt) => sum + attempt[quantity], 0);
}
