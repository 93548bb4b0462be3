import {
  TsrddError,
  type BackendContext,
  type Settings,
  type StageScheduling,
  type Task,
  type TaskOutcome,
} from '@tsrdd/api';
import { Askers } from '@tsrdd/backend-kit/blocks';
import { outOfHeap } from '@tsrdd/backend-kit/heap';
import { TempFolder } from '@tsrdd/backend-kit/storage';
import { Bridge } from './bridge.js';
import { Kind, type Frame } from './frames.js';
import { decodeOutcome } from './messages.js';
import { spoolSize } from './properties.js';
import { planRun } from './run-plan.js';
import { localLaunch, Shipping } from './shipping.js';

/** Characters of a crashed process's stderr that its error's message shows. */
const LAST_WORDS = 1000;

/** One call of `runStage`, which is one Spark job. */
interface Run {
  readonly id: number;
  /** Its tasks that have no outcome yet. */
  readonly waiting: Set<number>;
  detach(): void;
}

interface PendingTask {
  readonly run: Run;
  resolve(outcome: TaskOutcome): void;
  reject(error: unknown): void;
}

/** The driver's side of the backend. */
export class SparkSession implements StageScheduling {
  readonly #settings: Settings;
  readonly #context: BackendContext;
  readonly #bridge: Bridge;
  readonly #folder: TempFolder;
  /** Absent when tasks run on this machine. */
  readonly #shipping: Shipping | undefined;
  readonly #runs = new Map<number, Run>();
  readonly #tasks = new Map<number, PendingTask>();
  readonly #sentResources = new Set<number>();
  readonly #askers = new Askers();
  #lastRun = 0;
  /** The last time that there was an executor, or no need for one. */
  #staffedAt = performance.now();
  #ended: TsrddError | undefined;

  private constructor(context: BackendContext, bridge: Bridge, folder: TempFolder, shipping?: Shipping) {
    this.#settings = context.settings;
    this.#context = context;
    this.#bridge = bridge;
    this.#folder = folder;
    this.#shipping = shipping;
    bridge.onFrame = (frame) => this.#receive(frame);
    bridge.hold(false);
    void bridge.ended.then((error) => this.#failAll((this.#ended ??= error)));
  }

  static async start(context: BackendContext): Promise<SparkSession> {
    const { settings } = context;
    const folder = new TempFolder(settings.tempDir);
    let bridge: Bridge | undefined;
    try {
      bridge = await Bridge.start(settings, () => folder.path);
      const shipping = bridge.isLocal ? undefined : new Shipping();
      const launch = (await shipping?.launch(settings, folder.path)) ?? localLaunch(settings);
      bridge.send(Kind.launch, 0, JSON.stringify(launch));
      return new SparkSession(context, bridge, folder, shipping);
    } catch (error) {
      await bridge?.stop();
      folder.remove();
      throw error;
    }
  }

  runStage(tasks: readonly Task[], signal: AbortSignal): Promise<TaskOutcome>[] {
    if (tasks.length === 0) return [];
    const cancel = (): void => this.#fail(run, signal.reason);
    const run: Run = {
      id: ++this.#lastRun,
      waiting: new Set(tasks.map(({ id }) => id)),
      detach: () => signal.removeEventListener('abort', cancel),
    };
    const outcomes = tasks.map(
      ({ id }) =>
        new Promise<TaskOutcome>((resolve, reject) => this.#tasks.set(id, { run, resolve, reject })),
    );
    if (this.#runs.size === 0) this.#staffedAt = performance.now();
    this.#runs.set(run.id, run);
    this.#bridge.hold(true);
    signal.addEventListener('abort', cancel);
    this.#submit(run, tasks, signal).catch((error: unknown) => this.#fail(run, error));
    return outcomes;
  }

  release(ids: readonly number[]): void {
    for (const id of ids) {
      this.#sentResources.delete(id);
      this.#bridge.send(Kind.release, id);
    }
  }

  async stop(): Promise<void> {
    this.#failAll((this.#ended ??= new TsrddError('CONTEXT_STOPPED', 'The context has been stopped.')));
    await this.#bridge.stop();
    this.#folder.remove();
  }

  async #submit(run: Run, tasks: readonly Task[], signal: AbortSignal): Promise<void> {
    const { stage } = tasks[0];
    const shipped = this.#shipping && (await this.#shipping.packages(stage.packages));
    signal.throwIfAborted();
    if (this.#ended) throw this.#ended;

    const resources = [...stage.resources, ...(shipped?.resources ?? [])];
    for (const { id, bytes } of resources) {
      if (!this.#sentResources.has(id)) this.#bridge.send(Kind.resource, id, bytes);
      this.#sentResources.add(id);
    }
    for (const { id, payload } of tasks) this.#bridge.send(Kind.payload, id, payload);
    const header = {
      live: [...this.#sentResources],
      spoolSize: spoolSize(this.#settings),
      packages: shipped?.packages,
    };
    this.#bridge.send(Kind.stage, run.id, JSON.stringify(planRun(tasks, header, resources)));
  }

  #receive({ kind, id, body }: Frame): void {
    switch (kind) {
      case Kind.succeeded:
      case Kind.failed:
        return this.#take(id)?.resolve(decodeOutcome(kind === Kind.succeeded, body));
      case Kind.crashed:
        return this.#take(id)?.reject(crashed(body.toString(), this.#settings));
      case Kind.unstartable:
        return this.#take(id)?.reject(noNode(body.toString()));
      case Kind.ended: {
        const run = this.#runs.get(id);
        return run && this.#fail(run, jobFailure(body.toString()));
      }
      case Kind.executors:
        return this.#checkExecutors(id);
      case Kind.question:
        return void this.#context.answer!(body.subarray(8), this.#askers.signalOf(body.readDoubleBE())).then(
          (answer) => this.#bridge.send(Kind.answer, id, answer),
        );
      case Kind.askerGone:
        return this.#askers.remove(body.readDoubleBE());
      case Kind.stderr:
        process.stderr.write(body);
    }
  }

  /** Spark would wait for ever. */
  #checkExecutors(count: number): void {
    const { workerTimeout } = this.#settings;
    if (count > 0) this.#staffedAt = performance.now();
    if (this.#runs.size === 0 || performance.now() - this.#staffedAt <= workerTimeout) return;
    const message =
      `Spark gave this application no executor for ${workerTimeout / 1000} s. Check that the cluster has ` +
      'free cores and memory, and that its machines can connect to this one, or raise workerTimeout.';
    this.#failAll(new TsrddError('NO_WORKERS', message));
  }

  #take(taskId: number): PendingTask | undefined {
    const task = this.#tasks.get(taskId);
    if (task === undefined) return undefined;
    this.#tasks.delete(taskId);
    task.run.waiting.delete(taskId);
    if (task.run.waiting.size === 0) {
      task.run.detach();
      this.#runs.delete(task.run.id);
      this.#bridge.hold(this.#runs.size > 0);
    }
    return task;
  }

  #fail(run: Run, error: unknown): void {
    this.#bridge.send(Kind.cancel, run.id);
    for (const taskId of run.waiting) this.#take(taskId)?.reject(error);
  }

  #failAll(error: TsrddError): void {
    for (const run of this.#runs.values()) this.#fail(run, error);
    this.#askers.removeAll();
  }
}

/** `report` is a line on how the process ended, then the end of what it wrote to stderr. */
function crashed(report: string, settings: Settings): TsrddError {
  const [ending] = report.split('\n', 1);
  const advice = report.includes('JavaScript heap out of memory')
    ? ` The task ${outOfHeap(settings.memory)}`
    : ending.endsWith('code 137.')
      ? ' It was killed, perhaps for using too much memory: lower memory, or raise spark.executor.memoryOverhead.'
      : report.slice(ending.length).slice(-LAST_WORDS);
  return new TsrddError('TASK_CRASHED', ending + advice, { cause: new Error(report) });
}

function noNode(reason: string): TsrddError {
  return new TsrddError(
    'BACKEND_ERROR',
    `${reason}\nEvery Spark executor needs Node (20.15 or a later 20, or 22.2 and up): put node on its PATH, or set spark.node to where it ` +
      'is, which can be inside an archive that spark.archives ships.',
  );
}

/** With no reason, the job succeeded by reusing the blocks of an attempt whose outcome was lost. */
function jobFailure(reason: string): TsrddError {
  if (reason === '') return new TsrddError('WORKER_LOST', "A Spark executor was lost with a task's outcome.");
  const code = reason.includes('ExecutorLostFailure') ? 'WORKER_LOST' : 'BACKEND_ERROR';
  return new TsrddError(code, `Spark failed the job: ${reason}`);
}
