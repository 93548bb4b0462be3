import { TsrddError, type Stage, type Task, type TaskInput } from '@tsrdd/api';
import { LostOutputError } from '@tsrdd/api/internal';
import { Digest, type Counters, type Progress, type Update } from '@tsrdd/stage';
import type { Ending, Request } from './dispatcher.js';
import type { OutputVersion } from './output-version.js';
import { finalError, isWorthRetrying, verdictOn, type Verdict } from './endings.js';
import type { Job } from './job.js';
import type { Pass } from './pass.js';
import type { Scheduler } from './scheduler.js';
import {
  neededBy,
  sizeOfAll,
  type AcceptedUpdate,
  type BucketRead,
  type StagePlan,
  type TaskPlan,
} from './stage-plan.js';

const SPECULATION_INTERVAL = 100;
/** A straggler has run for this many milliseconds, and for twice as long as the median task. */
const SHORTEST_STRAGGLE = 250;

/** Pieces that are lost with their worker are computed once more. */
const MOST_SPLITS = 2;

interface Attempt {
  readonly task: Task;
  /** Of its inputs, as they stood when it began. */
  readonly sources: readonly OutputVersion[];
  readonly worker: string;
  readonly number: number;
  readonly startTime: number;
  /** Present if it is watched. */
  readonly stopWatching?: (last?: Progress) => void;
  abort(): void;
}

/** One partition of a stage, through all of its attempts. */
export class TaskState {
  plan: TaskPlan;
  done = false;
  attempts = 0;
  failures = 0;
  speculated = false;
  /** How many more times it may be tried in pieces. */
  splitsLeft = MOST_SPLITS;
  failedOn: Set<string> | undefined;

  constructor(plan: TaskPlan) {
    this.plan = plan;
  }
}

/** What the rounds of one stage share. */
export interface StageRun {
  readonly scheduler: Scheduler;
  readonly job: Job;
  readonly plan: StagePlan;
  readonly stage: Stage;
  readonly onResult: (partition: number, blocks: readonly Uint8Array[]) => void;
  /** By dataset and partition, the outputs that tasks could not read. */
  readonly losses: Map<string, LostOutputError>;
  /** Keeps what the stage uses from being freed, until the returned function is called. */
  hold(): () => void;
}

/** How the tasks of a round differ from those of an ordinary one. */
export interface RoundOptions {
  readonly isUrgent?: boolean;
  /** Hears of each attempt that ends, in place of events and metrics. It may throw to end the round. */
  readonly observe?: (partition: number, verdict: Verdict, duration: number) => void;
  /** Its tasks are the pieces of this partition of this stage. */
  readonly piecesOf?: { readonly stage: number; readonly partition: number };
  /** Its tasks finish the work of others, which read these versions. Events show both, as work of this stage. */
  readonly finishes?: {
    readonly stage: number;
    readonly sources: readonly OutputVersion[];
    addTo(counters: Counters): Counters;
  };
}

/** Runs tasks, with retries, until each has succeeded or has found that an input of it is gone. */
export class Round {
  readonly #run: StageRun;
  /** The tasks that have not come to either end, and their attempts under way. */
  readonly #open = new Map<TaskState, Set<Attempt>>();
  readonly #pass: Pass;
  readonly #options: RoundOptions;
  readonly #durations: number[];
  #finish: (error?: unknown) => void = () => {};
  #stopSpeculating: (() => void) | undefined;

  constructor(run: StageRun, pass: Pass, options: RoundOptions = {}) {
    this.#run = run;
    this.#pass = pass;
    this.#options = options;
    this.#durations = options.observe === undefined ? pass.durations : [];
  }

  perform(tasks: readonly TaskState[]): Promise<void> {
    const { job, scheduler } = this.#run;
    return new Promise((resolve, reject) => {
      job.throwIfAborted();
      this.#pass.throwIfFailed();
      if (tasks.length === 0) return resolve();
      const finish = (error: unknown): void => this.#finish(error);
      const listening = [job.onAbort(finish), this.#pass.onFailure(finish)];
      this.#finish = (error) => {
        for (const stopListening of listening) stopListening();
        this.#stopSpeculating?.();
        const attempts = [...this.#open.values()].flatMap((running) => [...running]);
        this.#open.clear();
        for (const attempt of attempts) attempt.abort();
        if (error === undefined) resolve();
        else reject(error);
      };
      for (const task of tasks) this.#open.set(task, new Set());
      if (scheduler.speculates) this.#speculate();
      scheduler.dispatcher.submit(
        job,
        tasks.map((task) => this.#request(task, { preferred: preferredWorker(task.plan) })),
      );
    });
  }

  #request(state: TaskState, wishes: Pick<Request, 'preferred' | 'avoided' | 'excluded'>): Request {
    let attempt: Attempt | undefined;
    let letGo: () => void;
    return {
      ...wishes,
      isUrgent: this.#options.isUrgent,
      start: (worker, abort) => {
        const running = this.#open.get(state);
        const task = running && this.#guarded(() => this.#taskFor(state.plan));
        if (running === undefined || task === undefined) {
          if (running?.size === 0) this.#close(state);
          return undefined;
        }
        const stopWatching = this.#watch(state.plan, worker);
        attempt = {
          task,
          sources: [
            ...state.plan.readings.map(({ dataset, partition }) => dataset.versionOf(partition).read()),
            ...(this.#options.finishes?.sources ?? []),
          ],
          worker,
          stopWatching,
          abort() {
            stopWatching?.();
            abort();
          },
          number: ++state.attempts,
          startTime: this.#run.scheduler.clock.now(),
        };
        running.add(attempt);
        letGo = this.#run.hold();
        return task;
      },
      end: (ending) => {
        this.#guarded(() => this.#ended(state, attempt!, ending));
        // The request outlives its attempt, whose payload may carry records.
        attempt = undefined;
        letGo();
      },
    };
  }

  #watch(plan: TaskPlan, worker: string): Attempt['stopWatching'] {
    const { scheduler, job, stage, plan: stagePlan } = this.#run;
    const { piecesOf, finishes } = this.#options;
    return scheduler.monitor.attempts?.start(stage.resources[0].id, plan.partition, {
      job: job.announce(),
      stage: piecesOf?.stage ?? finishes?.stage ?? stage.id,
      partition: piecesOf?.partition ?? plan.partition,
      piece: piecesOf && plan.partition,
      worker,
      storedRecords: storedRecordsOf(neededBy(plan)),
      storedRecordsOfStage: () => stagePlan.reads.reduce((sum, { size }) => sum + size.records, 0),
      isQueued: !scheduler.placesTasks,
    });
  }

  #guarded<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.#finish(error);
      return undefined;
    }
  }

  /** Undefined if an input is missing. */
  #taskFor(plan: TaskPlan): Task | undefined {
    const { scheduler, stage } = this.#run;
    if (plan.reuse?.isCurrent === false) return undefined;
    const inputs: TaskInput[] = [];
    for (const { dataset, bucket, partition, range } of neededBy(plan)) {
      const outputs = dataset.outputs(partition);
      if (outputs === undefined) return undefined;
      inputs.push({ dataset: dataset.id, bucket, outputs: range ? outputs.slice(...range) : outputs });
    }
    const payload = plan.payload(stage.resources[0].id);
    return { id: scheduler.nextTaskId(), stage, partition: plan.partition, payload, inputs };
  }

  #ended(state: TaskState, attempt: Attempt, ending: Ending): void {
    const running = this.#open.get(state);
    // A superseded or cancelled attempt changes nothing.
    if (!running?.delete(attempt)) return;
    const { scheduler, job, plan } = this.#run;
    const verdict = verdictOn(ending, scheduler.classes);
    const { error } = verdict;
    attempt.stopWatching?.(verdict.counters.progress);
    for (const message of verdict.warnings ?? []) scheduler.monitor.warnOnce(message);
    scheduler.disposal.note(attempt.worker, verdict);
    if (error !== undefined && state.plan.reuse?.excuses(error)) return this.#close(state);
    this.#report(attempt, verdict, state.plan.reuse?.isReused === true);
    const isOutdated = attempt.sources.some(({ outdatedBy }) => outdatedBy !== undefined);
    if (error === undefined && !isOutdated) return this.#succeeded(state, attempt, verdict);
    if (error === undefined || (error instanceof LostOutputError && this.#noteLoss(state, attempt, error))) {
      if (running.size === 0) this.#close(state);
      return;
    }
    if (
      ++state.failures >= scheduler.settings.maxTaskAttempts ||
      !isWorthRetrying(error, scheduler.settings)
    ) {
      throw finalError(error, plan.label, state.plan.partition, state.failures);
    }
    const avoided = (state.failedOn ??= new Set()).add(attempt.worker);
    if (running.size === 0) scheduler.dispatcher.submit(job, [this.#request(state, { avoided })]);
  }

  #succeeded(state: TaskState, { task, sources, worker, startTime }: Attempt, verdict: Verdict): void {
    const { scheduler, job, plan, onResult } = this.#run;
    const { partition, id: taskId } = task;
    const { output } = plan;
    const blocks = output === undefined ? verdict.blocks : verdict.blocks.slice(1);
    state.done = true;
    this.#durations.push(scheduler.clock.now() - startTime);
    const store = (differs: boolean): void => {
      if (output === undefined) return;
      const stored = { partition, taskId, worker, location: verdict.location };
      const contradicted = output.add(stored, Digest.decode(verdict.blocks[0]), sources, differs);
      if (contradicted !== undefined) scheduler.noteChange(contradicted, job, plan);
      const { recordsWritten: records, bytesWritten: bytes, storedTypes = [] } = verdict.counters;
      output.noteSize(partition, { records, bytes });
      output.noteTypes(storedTypes);
      scheduler.bytesStored += bytes;
    };
    if (state.plan.reuse) state.plan.reuse.succeeded(verdict.content, store);
    else store(false);
    if (!plan.isProbe && (output === undefined || blocks.length > 0)) {
      const written = output === undefined ? [] : [output.versionOf(partition).read()];
      job.deliveries.add([...sources, ...written], scheduler.changes);
    }
    scheduler.accumulate(job.metChange ? verdict.updates.map(asCorrection) : verdict.updates);
    for (const rejections of verdict.rejections ?? []) scheduler.reject(rejections, job.metChange);
    job.keyTypes.add(verdict.counters.keyTypes);
    onResult(partition, blocks);
    this.#close(state);
  }

  /** Forgets the outputs that the attempt could not read. False if it had not been given them. */
  #noteLoss(state: TaskState, { task }: Attempt, error: LostOutputError): boolean {
    const partitions = new Set(error.partitions);
    let found = false;
    for (const [i, { dataset, outputs }] of task.inputs.entries()) {
      if (dataset !== error.dataset) continue;
      for (const output of outputs.filter(({ partition }) => partitions.has(partition))) {
        state.plan.readings[i].dataset.lose(output);
        this.#run.losses.set(`${dataset} ${output.partition}`, error);
        found = true;
      }
    }
    return found;
  }

  #close(state: TaskState): void {
    const others = this.#open.get(state) ?? [];
    this.#open.delete(state);
    for (const attempt of others) attempt.abort();
    if (this.#open.size === 0) this.#finish();
  }

  #report({ task, worker, number, startTime }: Attempt, verdict: Verdict, isReused: boolean): void {
    const { scheduler, job, stage } = this.#run;
    const { totals } = scheduler.monitor;
    const { observe, finishes } = this.#options;
    if (observe !== undefined) return observe(task.partition, verdict, scheduler.clock.now() - startTime);
    const { error } = verdict;
    const counters = finishes && error === undefined ? finishes.addTo(verdict.counters) : verdict.counters;
    const { storedTypes: _, progress: __, ...shown } = counters;
    totals.tasks++;
    totals.spilledBytes += counters.spilledBytes;
    if (error !== undefined) totals.failedTasks++;
    if (stage.output?.kind === 'shuffle') {
      totals.shuffleRecords += counters.recordsWritten;
      totals.shuffleBytes += counters.bytesWritten;
    }
    scheduler.monitor.emit('taskEnd', () => ({
      job: job.announce(),
      stage: finishes?.stage ?? stage.id,
      partition: task.partition,
      attempt: number,
      worker,
      startTime,
      time: scheduler.clock.now(),
      ...shown,
      ...(isReused && { reused: true as const }),
      ...(error instanceof TsrddError && { error }),
    }));
  }

  /** Once half of the tasks are done, gives each straggler one more attempt, on another worker. */
  #speculate(): void {
    const { clock, dispatcher } = this.#run.scheduler;
    this.#stopSpeculating = clock.after(SPECULATION_INTERVAL, () => {
      this.#speculate();
      if (this.#durations.length < this.#open.size) return;
      const median = this.#durations.sort((a, b) => a - b)[this.#durations.length >> 1];
      const startedBy = clock.now() - Math.max(SHORTEST_STRAGGLE, 2 * median);
      for (const [state, [attempt]] of this.#open) {
        if (attempt === undefined || state.speculated || attempt.startTime > startedBy) continue;
        state.speculated = true;
        dispatcher.submit(this.#run.job, [this.#request(state, { excluded: attempt.worker })]);
      }
    });
  }
}

function storedRecordsOf(readings: readonly BucketRead[]): number {
  const recordsOf = (reading: BucketRead): number =>
    reading.range === undefined
      ? sizeOfAll([reading]).records
      : reading.dataset
          .sharesOf(reading.bucket)
          .slice(...reading.range)
          .reduce((a, b) => a + b, 0);
  return readings.reduce((sum, reading) => sum + recordsOf(reading), 0);
}

function asCorrection([accumulator, step, partition, value]: Update): AcceptedUpdate {
  return [accumulator, step, partition, value, true];
}

function preferredWorker({ readings }: TaskPlan): string | undefined {
  const cached = readings.find(({ partition }) => partition !== undefined);
  return cached?.dataset.outputs(cached.partition)?.[0].worker;
}
