import type { Context, ContextEvents } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import type {
  AttemptStart,
  AttemptWatcher,
  ComingStage,
  Progress,
  Timing,
  WatchedAccumulator,
  WatchedRejects,
  Watcher,
} from '@tsrdd/driver';
import { HeavyKeys } from './heavy-keys.js';
import {
  attemptsOf,
  hasFailed,
  withRunningTasks,
  type JobRecord,
  type RunningTask,
  type StageRecord,
} from './records.js';
import { StepTotals } from './step-totals.js';

/** These bound the memory of a context that lives long, and the size of its page. */
const MOST_JOBS = 200;
const MOST_FAILED_JOBS = 50;
const MOST_ATTEMPTS = 200_000;
const MOST_ITEMS = 50;

function keepLatest<T>(items: T[], item: T): void {
  if (items.push(item) > MOST_ITEMS) items.shift();
}

function noteOutcome(stage: StageRecord, { joins, summarises }: Progress): void {
  stage.summarises ||= summarises;
  for (const { origin, hasMatched, isDone } of joins) {
    const place = formatOrigin(origin);
    const wasUnmatched = stage.joins.get(place)?.isUnmatched ?? true;
    stage.joins.set(place, { isUnmatched: wasUnmatched && isDone && !hasMatched });
  }
}

/** What a context has done, and is doing. */
export class History implements Watcher {
  readonly timing: Timing;
  /** Oldest first: those that run, the latest that failed, and the latest others. */
  readonly jobs: JobRecord[] = [];
  /** These three count the jobs that were dropped too. */
  readonly outcomes = { succeeded: 0, failed: 0, cancelled: 0 };
  forgottenJobs = 0;
  readonly lostWorkers: ContextEvents['workerRemoved'][] = [];
  readonly warnings: string[] = [];
  readonly accumulators: WatchedAccumulator[] = [];
  readonly rejects: WatchedRejects[] = [];
  readonly #stepTotals = new StepTotals();
  /** When the attempt that has just ended really began, if its backend had it in a queue first. */
  #queuedUntil: number | undefined;
  #attempts = 0;

  constructor(timing: Timing) {
    this.timing = timing;
  }

  /** Of all jobs, the dropped and the running ones included. */
  get stepTotals(): StepTotals {
    return withRunningTasks(
      [this.#stepTotals],
      this.jobs.flatMap((job) => (job.end ? [] : job.stages)),
    );
  }

  listenTo(sc: Pick<Context, 'on'>): void {
    sc.on('jobStart', (event) => {
      this.#makeRoom();
      this.jobs.push({ ...event, stages: [], coming: new Set() });
    });
    sc.on('stageStart', (event) =>
      this.#job(event)?.stages.push({
        ...event,
        attempts: [],
        running: new Set(),
        stepTotals: new StepTotals(),
        keys: new HeavyKeys(),
        storedRecords: 0,
        joins: new Map(),
        summarises: false,
      }),
    );
    sc.on('taskEnd', (event) => {
      const startTime = Math.min(event.time, this.#queuedUntil ?? event.startTime);
      this.#queuedUntil = undefined;
      if (this.#stage(event)?.attempts.push({ ...event, startTime })) this.#attempts++;
    });
    sc.on('stageEnd', (event) => Object.assign(this.#stage(event) ?? {}, { endTime: event.time }));
    sc.on('jobEnd', (event) => {
      const job = this.#job(event)!;
      job.end = event;
      this.outcomes[hasFailed(job) ? 'failed' : event.error ? 'cancelled' : 'succeeded']++;
    });
    sc.on('workerRemoved', (event) => keepLatest(this.lostWorkers, event));
  }

  stageComing(stage: ComingStage): () => void {
    const coming = this.#job(stage)?.coming.add(stage);
    return () => void coming?.delete(stage);
  }

  attemptStarted(start: AttemptStart): AttemptWatcher {
    const stage = this.#stage(start);
    let task: RunningTask | undefined;
    const run = (): RunningTask => {
      task ??= { ...start, startTime: Date.now() };
      stage?.running.add(task);
      return task;
    };
    const note = (progress: Progress): void => {
      run().progress = progress;
      stage?.keys.set(start, progress.keys);
    };
    if (!start.isQueued) run();
    if (stage?.storedRecords === 0) stage.storedRecords = start.storedRecordsOfStage();
    return {
      progress: note,
      end: (last) => {
        this.#queuedUntil = start.isQueued ? task?.startTime : undefined;
        if (last !== undefined) note(last);
        if (last !== undefined && stage !== undefined) noteOutcome(stage, last);
        if (task === undefined) return;
        stage?.running.delete(task);
        const steps = (task.progress?.steps ?? []).map((step) => ({
          ...step,
          calls: step.calls && { ...step.calls, inFlight: 0 },
        }));
        stage?.stepTotals.add(steps);
        this.#stepTotals.add(steps);
      },
    };
  }

  warned(message: string): void {
    if (!this.warnings.includes(message)) keepLatest(this.warnings, message);
  }

  accumulatorMade(accumulator: WatchedAccumulator): void {
    const all = this.accumulators;
    // A loop that makes many must not push out those that were given names.
    if (all.push(accumulator) > MOST_ITEMS)
      all.splice(
        Math.max(
          0,
          all.findIndex(({ name }) => name === undefined),
        ),
        1,
      );
  }

  rejectsMade(rejects: WatchedRejects): void {
    keepLatest(this.rejects, rejects);
  }

  #job({ job }: { readonly job: number }): JobRecord | undefined {
    return this.jobs.findLast((each) => each.job === job);
  }

  #stage(event: { readonly job: number; readonly stage: number }): StageRecord | undefined {
    return this.#job(event)?.stages.findLast(({ stage }) => stage === event.stage);
  }

  #makeRoom(): void {
    const { jobs } = this;
    while (jobs.length >= MOST_JOBS || this.#attempts > MOST_ATTEMPTS) {
      const failed = jobs.filter(hasFailed);
      const dropped =
        failed.length > MOST_FAILED_JOBS ? failed[0] : jobs.find((job) => job.end && !hasFailed(job));
      if (dropped === undefined) return;
      jobs.splice(jobs.indexOf(dropped), 1);
      this.#attempts -= attemptsOf(dropped).length;
      this.forgottenJobs++;
    }
  }
}
