import { TsrddError, type TaskHost, type TaskOutcome } from '@tsrdd/api';
import { activeTypes, hideRecords, withTypes } from '@tsrdd/api/internal';
import { decodeValue, encodeValue, ShapeTable, unlimited } from '@tsrdd/records';
import {
  Coordinator,
  noCounters,
  toFailure,
  type Counters,
  type Failure,
  type DisposalOrder,
  type Keeping,
  type Payload,
  type Rejections,
  type Report,
  type Update,
} from '@tsrdd/stage';
import { Activity } from './activity/activity.js';
import { aroundCallbacks, runAs } from './activity/ownership.js';
import { leftRunning, unawaited, windDown } from './activity/wind-down.js';
import { wait, type Work } from './flow/flow.js';
import { unreadable } from './narrow/sources.js';
import { deliver } from './output/destinations.js';
import { JoinFilter } from './output/join-filter.js';
import type { KeptRecords } from './resume/kept-records.js';
import { perform } from './perform.js';
import { keepSpecimens } from './specimens.js';
import { compiledStreamsFor, streamOf } from './streams.js';
import { culpritOf } from './task/blame.js';
import { WorkerEnvironment } from './task/environment.js';
import { failedRecordOf, hideValues } from './task/failed-record.js';
import { ProgramLoader } from './task/program-loader.js';
import { Scope } from './task/scope.js';
import { Setups } from './task/setups.js';
import { TaskContext } from './task/task-context.js';
import { verified } from './task/verified-input.js';
import { WorkerValues } from './task/worker-values.js';
import type { TaskWatch } from './watch/task-watch.js';

/** Runs tasks. A backend makes one for each context on each worker. */
export class TaskRunner {
  readonly #values = new WorkerValues();
  readonly #environment = new WorkerEnvironment();
  readonly #programs = new ProgramLoader(this.#values, this.#environment);
  readonly #setups = new Setups();
  readonly #coordinator = new Coordinator();
  readonly #reportShapes = new ShapeTable();
  /** What the driver knows this runner by, from when it has something to dispose of. */
  #holder: string | undefined;

  constructor() {
    keepSpecimens(this, this.#programs.classes);
  }

  /** Runs the task with this `payload`. Never rejects: a failure is an outcome too. */
  async run(payload: Uint8Array, host: TaskHost): Promise<TaskOutcome> {
    const codec = unlimited(this.#programs.classes);
    let task: TaskContext | undefined;
    let stopHiding: (() => void) | undefined;
    const rejections: Rejections[] = [];
    let loadingWarnings: readonly string[] = [];
    let content: string | undefined;
    const report = (counters: Counters, updates: readonly Update[], failure?: Failure): Uint8Array => {
      if (this.#values.needsDisposal) this.#holder ??= crypto.randomUUID();
      if (task?.watch) counters.progress = task.watch.finish();
      const warnings = [...(task?.warnings ?? []), ...loadingWarnings, ...this.#programs.takeWarnings()];
      const fields: Report = [
        counters,
        updates,
        failure,
        warnings,
        this.#holder,
        failure ? [] : rejections,
        content,
      ];
      return encodeValue(fields, codec, this.#reportShapes);
    };
    try {
      const order = decodeValue<Payload | DisposalOrder>(payload, codec.classes);
      if ('linger' in order) {
        await this.#dispose(order, host);
        return { ok: true, data: [report(noCounters(), [])] };
      }
      task = new TaskContext(
        host,
        await supplied(() => this.#programs.load(order[0], host)),
        this.#coordinator,
      );
      if (!task.program.settings.showRecords) stopHiding = hideRecords();
      if (task.program.timing) task.watch = await watchOf(task, order);
      const kept = order[5] && (await keptRecordsFor(task, order[5]));
      const blocks = await this.#compute(task, order, kept);
      for (const log of task.rejects) rejections.push(await log.finish());
      const updates = withTypes(typesOf(task), () => task!.updates.map((read) => read()));
      loadingWarnings = this.#programs.takeWarnings();
      if (kept) content = await kept.close(updates, rejections, loadingWarnings);
      task.counters.spilledBytes = task.spillFile.size;
      return { ok: true, data: [report(task.counters, updates.flat()), ...blocks] };
    } catch (thrown) {
      const error =
        task?.fault ??
        (thrown instanceof TsrddError
          ? thrown
          : new TsrddError('INTERNAL_ERROR', String(thrown), { cause: thrown }));
      const culprit = culpritOf(error);
      const record = culprit && (await failedRecordOf(culprit, task!).catch(() => undefined));
      if (culprit && stopHiding) hideValues(error, culprit.record);
      const failure = { ...toFailure(error, task?.codec ?? codec), record };
      return { ok: false, data: [report(noCounters(), [], failure)] };
    } finally {
      stopHiding?.();
      task?.line.close();
      task?.spillFile.close();
      task?.regions.freeAll();
    }
  }

  #compute(
    task: TaskContext,
    [, partition, inputCount, root, keyFilters]: Payload,
    kept: KeptRecords | undefined,
  ): Promise<Uint8Array[]> {
    const { host, program } = task;
    const scope = new Scope(task, program.destination.site, partition);
    return watched(host, async (activity) => {
      await this.#prepare(task, activity);
      const inputs: Iterable<Uint8Array>[] = [];
      for (let index = 0; index < inputCount; index++) inputs.push(await supplied(() => host.read(index)));
      const compile = await compiledStreamsFor(task);
      const filter =
        keyFilters === undefined
          ? undefined
          : await supplied(() => new JoinFilter(verified(inputs, keyFilters), task));
      const computed = root && (await streamOf(task, root, inputs, compile, filter));
      const { destination } = program;
      const work =
        kept?.deliver(computed, destination, scope) ?? deliver(computed!, destination, scope, filter);
      task.watch?.stopwatch.switchTo(task.watch.accountOf(scope.site));
      const blocks = await this.#perform(work, task, activity);
      if (task.fault !== undefined) throw task.fault;
      const left = await perform(windDown(activity), host);
      for (const reason of activity.rejections.values()) throw scope.fail(unawaited(reason));
      if (left !== undefined) task.warn(leftRunning(scope.site.origin, left));
      return blocks;
    });
  }

  async #prepare({ host, program, warn }: TaskContext, activity: Activity): Promise<void> {
    if (this.#setups.isDue(program)) {
      const setUp = (): Promise<void> => activity.inBackground(() => this.#setups.run(program));
      await perform(wait(this.#environment.assigning(setUp)), host);
    }
    for (const difference of this.#environment.differences(program.environment)) warn(difference);
  }

  /** Runs the operators, and so the user's functions, with the job's types and variables, as `activity`. */
  #perform<T>(work: Work<T>, task: TaskContext, activity: Activity): Promise<T> {
    const { environment, tickets } = task.program;
    // Without functions of the user's, all I/O is the engine's own.
    const owner = tickets.length > 0 ? activity : undefined;
    const overlay = this.#environment.overlay(environment);
    const stopOverlaying =
      overlay && environment.named.length > 0 ? aroundCallbacks(activity, overlay) : undefined;
    return perform(work, task.host, (stretch) => {
      const undo = overlay?.();
      try {
        return runAs(owner, () => withTypes(typesOf(task), stretch));
      } finally {
        undo?.();
      }
    }).finally(stopOverlaying);
  }

  #dispose({ linger }: DisposalOrder, host: TaskHost): Promise<void> {
    if (this.#values.needsDisposal) this.#holder ??= crypto.randomUUID();
    return watched(host, async (activity) => {
      const lingering = new Promise((resolve) => setTimeout(resolve, linger));
      activity.usesShared = true;
      await perform(wait(runAs(activity, () => this.#values.dispose()).finally(() => lingering)), host);
      await perform(windDown(activity), host);
      for (const reason of activity.rejections.values()) throw unawaited(reason);
    });
  }

  /** Forgets the resources among `ids`. */
  release(ids: readonly number[]): void {
    this.#programs.release(ids);
    this.#coordinator.closeIdleMemos();
  }
}

async function keptRecordsFor(task: TaskContext, keeping: Keeping): Promise<KeptRecords | undefined> {
  if (task.line.reachesDriver || keeping.restores)
    return new (await import('./resume/kept-records.js')).KeptRecords(task, keeping);
  task.warn(
    'resume keeps nothing on this backend, whose tasks cannot reach the driver: its TaskHost has no ask.',
  );
  return undefined;
}

async function watchOf(
  { program, counters, line }: TaskContext,
  [id, partition]: Payload,
): Promise<TaskWatch> {
  const { TaskWatch } = await import('./watch/task-watch.js');
  return new TaskWatch(program.timing!, counters, (progress) => {
    if (line.reachesDriver) line.tell('progress', id, partition, progress);
  });
}

function typesOf({ codec }: TaskContext): ReturnType<typeof activeTypes> {
  return codec.classes.types ?? activeTypes();
}

/** What `get` fetches through the backend. */
async function supplied<T>(get: () => T | Promise<T>): Promise<T> {
  try {
    return await get();
  } catch (error) {
    throw error instanceof TsrddError ? error : unreadable(error);
  }
}

async function watched<T>(host: TaskHost, work: (activity: Activity) => Promise<T>): Promise<T> {
  const activity = new Activity();
  let succeeded = false;
  try {
    const result = await work(activity);
    succeeded = true;
    return result;
  } finally {
    activity.end(succeeded, host.sharesThread ?? false);
  }
}
