import type { BackendSession, Task, TaskOutcome, TsrddError } from '@tsrdd/api';
import { encodeValue, unlimited } from '@tsrdd/records';
import type { DisposalOrder } from '@tsrdd/stage';
import type { Ending } from './dispatcher.js';
import { verdictOn, type Verdict } from './endings.js';
import type { Scheduler } from './scheduler.js';
import type { WorkerPool } from './worker-pool.js';

/** For each round, the milliseconds that a task keeps its place, so that the others have to go elsewhere. */
const LINGERS = [0, 100, 500];
/** Milliseconds to wait for cancelled tasks to leave their workers. */
const PATIENCE = 1000;

/**
 * Has every worker dispose of its `perWorker` values. A backend knows nothing of this: it is handed ordinary
 * tasks. It may keep several runners behind one name, or place tasks itself, so a runner that holds such a value
 * says so in its reports, and rounds of tasks go out until each has answered.
 */
export class Disposal {
  readonly #scheduler: Scheduler;
  readonly #pool: WorkerPool;
  /** By runner, the backend's name for its worker. */
  readonly #holders = new Map<string, string>();
  #error: TsrddError | undefined;

  constructor(scheduler: Scheduler, pool: WorkerPool) {
    this.#scheduler = scheduler;
    this.#pool = pool;
  }

  note(worker: string, { holder }: Verdict): void {
    if (holder !== undefined) this.#holders.set(holder, worker);
  }

  /** Rejects with the first error that a `dispose` threw. */
  async perform(session: BackendSession): Promise<void> {
    const { monitor, settings } = this.#scheduler;
    await this.#within(PATIENCE, this.#pool.idle());
    const controller = new AbortController();
    const isInTime = await this.#within(settings.workerTimeout, this.#rounds(session, controller.signal));
    if (!isInTime) controller.abort();
    if (this.#holders.size > 0) {
      const reason = isInTime
        ? 'they were lost or restarted before stop(), or no task could reach them'
        : `it took over ${settings.workerTimeout / 1000} s, which the workerTimeout option sets`;
      monitor.warn(
        `The dispose of a perWorker did not finish in ${this.#holders.size} of the workers: ${reason}.`,
      );
    }
    if (this.#error !== undefined) throw this.#error;
  }

  async #rounds(session: BackendSession, signal: AbortSignal): Promise<void> {
    for (const [round, linger] of LINGERS.entries()) {
      const outcomes = this.#send(session, round, { linger }, signal);
      await Promise.all(
        outcomes.map((attempt) =>
          attempt.then(
            (outcome) => this.#ended({ outcome }),
            (error: unknown) => this.#ended({ error }),
          ),
        ),
      );
      if (this.#holders.size === 0 || signal.aborted) return;
    }
  }

  #send(
    session: BackendSession,
    round: number,
    farewell: DisposalOrder,
    signal: AbortSignal,
  ): readonly Promise<TaskOutcome>[] {
    if ('runTask' in session) {
      // The first round goes everywhere: a task that was cancelled made no report.
      const names = new Set(this.#holders.values());
      const slots = this.#pool.freeSlots();
      const isShared = (name: string): boolean => slots.indexOf(name) !== slots.lastIndexOf(name);
      const places = slots.filter((name) => round === 0 || (names.has(name) && isShared(name)));
      return this.#tasks(places.length, farewell).map(async (task, i) =>
        session.runTask(task, places[i], signal),
      );
    }
    const count = Math.max(this.#holders.size, this.#scheduler.settings.workers) * 4 ** round;
    return this.#holders.size === 0 ? [] : session.runStage(this.#tasks(count, farewell), signal);
  }

  #tasks(count: number, farewell: DisposalOrder): Task[] {
    const scheduler = this.#scheduler;
    const stage = {
      id: scheduler.nextId(),
      label: 'dispose',
      partitions: count,
      resources: [],
      packages: [],
    };
    const payload = encodeValue(farewell, unlimited(scheduler.classes));
    return Array.from({ length: count }, (_, partition) => ({
      id: scheduler.nextTaskId(),
      stage,
      partition,
      payload,
      inputs: [],
    }));
  }

  #ended(ending: Ending): void {
    const { classes, monitor } = this.#scheduler;
    const { holder, error, warnings = [] } = verdictOn(ending, classes);
    for (const message of warnings) monitor.warnOnce(message);
    if (holder === undefined) return;
    this.#holders.delete(holder);
    this.#error ??= error;
  }

  /** Whether `work` ended within `delay`. */
  #within(delay: number, work: Promise<void>): Promise<boolean> {
    return new Promise((resolve, reject) => {
      const stopWaiting = this.#scheduler.clock.after(delay, () => resolve(false));
      void work.then(() => resolve(true), reject).finally(stopWaiting);
    });
  }
}
