import {
  TsrddError,
  type Backend,
  type BackendContext,
  type BackendSession,
  type Settings,
  type Stage,
} from '@tsrdd/api';
import type { ClassTable } from '@tsrdd/api/internal';
import type { Rejections } from '@tsrdd/stage';
import type { Clock } from './clock.js';
import { Dataset, type DatasetOwner, type DatasetRecipe } from './dataset.js';
import { stageDispatcher, type Dispatcher } from './dispatcher.js';
import { Disposal } from './disposal.js';
import { outdate, type OutputVersion } from './output-version.js';
import { StageResources } from './stage-resources.js';
import type { Job } from './job.js';
import { largestFirst } from './largest-first.js';
import type { Monitor } from './monitor.js';
import { Pass } from './pass.js';
import { SplitRun } from './split-run.js';
import { Round, TaskState, type StageRun } from './round.js';
import { neededBy, type AcceptedUpdate, type StagePlan } from './stage-plan.js';
import { WorkerPool } from './worker-pool.js';

/** Rounds in a row that may get nowhere, for each of `maxTaskAttempts`. */
const FRUITLESS_ROUNDS = 4;

export interface SchedulerOptions {
  readonly settings: Settings;
  readonly monitor: Monitor;
  readonly clock: Clock;
  readonly classes: ClassTable;
  readonly accumulate: (updates: readonly AcceptedUpdate[]) => void;
  /** With `corrects`, they replace what was counted for their step and partition. */
  readonly reject: (rejections: Rejections, corrects: boolean) => void;
  readonly answer: BackendContext['answer'];
}

/** Runs stages on a backend, and first whatever they read that is missing or has been lost. */
export class Scheduler implements DatasetOwner, SchedulerOptions {
  readonly settings: Settings;
  readonly monitor: Monitor;
  readonly clock: Clock;
  readonly classes: ClassTable;
  readonly accumulate: (updates: readonly AcceptedUpdate[]) => void;
  readonly reject: SchedulerOptions['reject'];
  readonly answer: SchedulerOptions['answer'];
  readonly stored = new Set<Dataset>();
  /** All that tasks have ever stored. */
  bytesStored = 0;
  /** How often a recomputed output has differed from one that was read. */
  changes = 0;
  dispatcher: Dispatcher;
  readonly disposal: Disposal;
  readonly #pool: WorkerPool;
  #session: BackendSession | undefined;
  #lastId = 0;
  #lastTaskId = 0;

  constructor({ settings, monitor, clock, classes, accumulate, reject, answer }: SchedulerOptions) {
    this.settings = settings;
    this.monitor = monitor;
    this.clock = clock;
    this.classes = classes;
    this.accumulate = accumulate;
    this.reject = reject;
    this.answer = answer;
    this.dispatcher = this.#pool = new WorkerPool(clock, settings.workerTimeout);
    this.disposal = new Disposal(this, this.#pool);
  }

  async start(backend: Backend): Promise<void> {
    const session = await backend.start({
      settings: this.settings,
      warn: (message) => this.monitor.warn(message),
      answer: this.answer,
      addWorker: (worker, slots) => {
        this.#pool.add(worker, slots);
        this.monitor.emit('workerAdded', () => ({ worker, slots }));
      },
      removeWorker: (worker, reason) => {
        for (const dataset of this.stored) dataset.loseWorker(worker);
        if (this.#pool.remove(worker, reason)) this.monitor.emit('workerRemoved', () => ({ worker, reason }));
      },
    });
    if ('runTask' in session) this.#pool.session = session;
    else this.dispatcher = stageDispatcher(session, backend.name);
    this.#session = session;
  }

  /** With `disposes`, the workers first dispose of their `perWorker` values. */
  async stop(disposes = false): Promise<void> {
    const session = this.#session;
    this.#session = undefined;
    try {
      if (disposes && session !== undefined) await this.disposal.perform(session);
    } finally {
      await session?.stop();
    }
  }

  get speculates(): boolean {
    return this.settings.speculation && this.dispatcher === this.#pool;
  }

  /** False if the backend takes whole stages, and starts their tasks when and where it likes. */
  get placesTasks(): boolean {
    return this.dispatcher === this.#pool;
  }

  get verifiesInputs(): boolean {
    return this.dispatcher !== this.#pool;
  }

  /** The stage has written other records than those of `version`, so all that came of those must be redone. */
  noteChange(version: OutputVersion, job: Job, plan: StagePlan): void {
    this.changes++;
    job.metChange = true;
    outdate(
      version,
      plan,
      [...this.stored].flatMap((dataset) => [...dataset.versions]),
    );
    for (const dataset of this.stored) dataset.loseOutdated();
  }

  /** For datasets and resources. */
  nextId(): number {
    return ++this.#lastId;
  }

  nextTaskId(): number {
    return ++this.#lastTaskId;
  }

  release(id: number): void {
    this.#session?.release([id]);
  }

  /** About how many tasks run at once. */
  get slots(): number {
    return this.dispatcher === this.#pool ? Math.max(1, this.#pool.slots) : this.settings.parallelism;
  }

  dataset(recipe: DatasetRecipe): Dataset {
    return new Dataset(recipe, this);
  }

  forget(job: Job): void {
    this.#pool.forget(job);
  }

  /** Runs these partitions of a stage. `onResult` is called once for each, in no set order. */
  async run(
    job: Job,
    plan: StagePlan,
    partitions: readonly number[],
    onResult: StageRun['onResult'] = () => {},
  ): Promise<void> {
    const holdings = new StageResources(this);
    const letGo = holdings.hold();
    holdings.pinDatasets(plan);
    let run: StageRun | undefined;
    const coming = { label: plan.label, tasks: partitions.length };
    const stopComing =
      coming.tasks > 0 ? this.monitor.watcher?.stageComing({ ...coming, job: job.announce() }) : undefined;
    try {
      let pending = partitions.map((partition) => new TaskState(plan.task(partition)));
      for (let fruitless = 0; pending.length > 0;) {
        await lookUp(job, pending);
        await this.#supply(job, pending);
        await lookUp(job, pending);
        job.checkLimits?.(false);
        run ??= {
          scheduler: this,
          job,
          plan,
          onResult,
          stage: await this.#startStage(job, plan, partitions, holdings),
          losses: new Map(),
          hold: () => holdings.hold(),
        };
        stopComing?.();
        const [tasks, losses] = [pending.length, run.losses.size];
        await this.#perform(run, pending).catch((error: unknown) => {
          plan.output?.recipe.onFailure?.(error);
          throw error;
        });
        pending = pending.filter((task) => !task.done);
        fruitless = pending.length < tasks || run.losses.size > losses ? 0 : fruitless + 1;
        if (fruitless >= FRUITLESS_ROUNDS * this.settings.maxTaskAttempts) throw inputKeepsVanishing(run);
      }
      if (plan.output === undefined)
        job.checkLimits?.(!plan.isProbe && partitions.length === plan.partitions);
    } finally {
      stopComing?.();
      letGo();
      const stage = run?.stage.id;
      if (stage !== undefined) {
        this.monitor.emit('stageEnd', () => ({ job: job.announce(), stage, time: this.clock.now() }));
      }
    }
  }

  /** With room for several tasks at once, large partitions go first, and in pieces if they can. */
  async #perform(run: StageRun, tasks: readonly TaskState[]): Promise<void> {
    const pass = new Pass();
    const slots = this.dispatcher === this.#pool ? this.#pool.slots : 1;
    if (slots < 2) return new Round(run, pass).perform(tasks);
    const splits = await run.plan.split?.(
      tasks.map(({ plan }) => plan.partition),
      slots,
    );
    const splitRuns = new Map<TaskState, SplitRun>();
    try {
      for (const task of tasks) {
        const split = splits?.get(task.plan.partition);
        if (split === undefined || task.splitsLeft-- <= 0) continue;
        const splitRun = new SplitRun(run, task, split, slots);
        splitRuns.set(task, splitRun);
        if (await splitRun.prepare()) continue;
        splitRuns.delete(task);
        splitRun.close();
      }
      await Promise.all([
        ...[...splitRuns.values()].map((splitRun) => splitRun.perform(pass)),
        new Round(run, pass).perform(largestFirst(tasks).filter((task) => !splitRuns.has(task))),
      ]);
    } catch (error) {
      pass.fail(error);
      throw error;
    } finally {
      for (const splitRun of splitRuns.values()) splitRun.close();
    }
  }

  async #startStage(
    job: Job,
    plan: StagePlan,
    partitions: readonly number[],
    holdings: StageResources,
  ): Promise<Stage> {
    const reuse = await plan.describeReuse?.(partitions);
    const code = await plan.encode();
    const described = holdings.describe(plan, code);
    job.throwIfAborted();
    const jobId = job.announce();
    const { label, output } = plan;
    const writes = output && { dataset: output.id, kind: output.recipe.kind };
    const stage: Stage = { id: ++this.monitor.totals.stages, ...described };
    this.monitor.emit('stageStart', () => ({
      job: jobId,
      stage: stage.id,
      time: this.clock.now(),
      label,
      tasks: partitions.length,
      ...(reuse && { reuse }),
      steps: plan.steps(),
      ...(code.compiled && { compiled: code.compiled }),
      ...(plan.joinFilter && { joinFilter: plan.joinFilter }),
      reads: plan.reads.map(({ id }) => id),
      ...(writes && { writes }),
    }));
    return stage;
  }

  /** Computes whatever of `dataset` is not there. */
  complete(job: Job, dataset: Dataset): Promise<void> {
    return this.#write(job, dataset, allPartitions(dataset.recipe));
  }

  /** Computes whatever `tasks` read that is not there. */
  async #supply(job: Job, tasks: readonly TaskState[]): Promise<void> {
    const wanted = new Map<Dataset, Set<number>>();
    for (const { plan } of tasks) {
      for (const { dataset, partition } of neededBy(plan)) {
        if (dataset.isComplete) continue;
        const known = wanted.get(dataset);
        if (partition !== undefined) wanted.set(dataset, (known ?? new Set<number>()).add(partition));
        else if (known === undefined) wanted.set(dataset, new Set(allPartitions(dataset.recipe)));
      }
    }
    await Promise.all([...wanted].map(([dataset, partitions]) => this.#write(job, dataset, [...partitions])));
  }

  async #write(job: Job, dataset: Dataset, partitions: readonly number[]): Promise<void> {
    for (;;) {
      const missing = partitions.filter((partition) => !dataset.has(partition));
      if (missing.length === 0) return;
      if (dataset.writing === undefined) {
        const writing = dataset.recipe
          .plan(job)
          .then((plan) =>
            this.run(
              job,
              plan,
              plan.readsDatabase ? dataset.moveTo(job.snapshots.version, missing) : missing,
            ),
          )
          .finally(() => (dataset.writing = undefined));
        dataset.writing = writing.catch(() => {});
        return writing;
      }
      // If that job fails or is cancelled, this one takes over.
      await job.unlessAborted(dataset.writing);
    }
  }
}

export function allPartitions({ partitions }: { readonly partitions: number }): number[] {
  return Array.from({ length: partitions }, (_, i) => i);
}

async function lookUp(job: Job, tasks: readonly TaskState[]): Promise<void> {
  for (const { plan } of tasks) if (plan.reuse) await job.unlessAborted(plan.reuse.lookUp());
}

function inputKeepsVanishing({ plan, losses }: StageRun): TsrddError {
  const cause = [...losses.values()].at(-1);
  const reason = cause?.message ?? 'The workers that held it were lost.';
  return new TsrddError(
    'BLOCK_LOST',
    `${plan.label} gave up: its input was lost each time it was recomputed. ${reason}`,
  );
}
