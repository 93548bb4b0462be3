import type { Context, ContextEvents } from '@tsrdd/api';

export type Attempt = ContextEvents['taskEnd'];

export type StageRecord = ContextEvents['stageStart'] & {
  readonly attempts: Attempt[];
  endTime?: number;
};

export type JobRecord = ContextEvents['jobStart'] & {
  readonly stages: StageRecord[];
  end?: ContextEvents['jobEnd'];
};

/** What a context has done. */
export interface History {
  /** The latest ones, oldest first. */
  readonly jobs: JobRecord[];
  /** How many earlier jobs were dropped. */
  forgottenJobs: number;
  readonly lostWorkers: ContextEvents['workerRemoved'][];
}

/** Bound the memory of a context that lives long, and the size of its page. */
const MOST_JOBS = 200;
const MOST_ATTEMPTS = 200_000;

/** A history that fills as `sc` works. */
export function recordHistory(sc: Pick<Context, 'on'>): History {
  const history: History = { jobs: [], forgottenJobs: 0, lostWorkers: [] };
  const jobOf = (id: number): JobRecord | undefined => history.jobs.findLast(({ job }) => job === id);
  const stageOf = (event: { job: number; stage: number }): StageRecord | undefined =>
    jobOf(event.job)?.stages.findLast(({ stage }) => stage === event.stage);
  let attempts = 0;

  sc.on('jobStart', (event) => {
    while (history.jobs.length >= MOST_JOBS || attempts > MOST_ATTEMPTS) {
      attempts -= attemptsOf(history.jobs.shift()!).length;
      history.forgottenJobs++;
    }
    history.jobs.push({ ...event, stages: [] });
  });
  sc.on('stageStart', (event) => jobOf(event.job)?.stages.push({ ...event, attempts: [] }));
  sc.on('taskEnd', (event) => {
    if (stageOf(event)?.attempts.push(event)) attempts++;
  });
  sc.on('stageEnd', (event) => Object.assign(stageOf(event) ?? {}, { endTime: event.time }));
  sc.on('jobEnd', (event) => Object.assign(jobOf(event.job) ?? {}, { end: event }));
  sc.on('workerRemoved', (event) => {
    if (history.lostWorkers.push(event) > MOST_JOBS) history.lostWorkers.shift();
  });
  return history;
}

export function attemptsOf(job: JobRecord): Attempt[] {
  return job.stages.flatMap((stage) => stage.attempts);
}

/** The successful attempt of each partition that has one, in partition order. */
export function successesOf({ attempts }: StageRecord): Attempt[] {
  const byPartition = new Map(attempts.filter(({ error }) => !error).map((task) => [task.partition, task]));
  return [...byPartition.values()].sort((a, b) => a.partition - b.partition);
}

export type Quantity = 'recordsRead' | 'recordsWritten' | 'bytesRead' | 'bytesWritten' | 'spilledBytes';

export function total(attempts: readonly Attempt[], quantity: Quantity): number {
  return attempts.reduce((sum, attempt) => sum + attempt[quantity], 0);
}

/** When the last attempt ended, for work that did not run to its end. */
export function latestTime(attempts: readonly Attempt[], start: number): number {
  return attempts.reduce((latest, { time }) => Math.max(latest, time), start);
}
