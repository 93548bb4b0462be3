import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TsrddError, type BackendContext, type Task, type TaskOutcome } from '@tsrdd/api';
import type { Ending } from '../session/process.js';
import type { Link } from './link.js';

const FOREVER = 2 ** 31 - 1;

/** The driver's side of the backend: the executors that are connected now, however they were found. */
export class Cluster {
  readonly context: BackendContext;
  readonly #links = new Map<string, Link>();
  readonly #stopping = new AbortController();
  readonly #cleanUps = new Set<() => Promise<unknown>>();
  /** Sockets and processes are all unreferenced. This alone keeps the driver alive, while it has cause. */
  readonly #keepAlive = setInterval(() => {}, FOREVER).unref();
  #pending = 0;

  constructor(context: BackendContext) {
    this.context = context;
    setMaxListeners(0, this.#stopping.signal);
  }

  /** Aborted by `stop`. */
  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  runTask(task: Task, worker: string, signal: AbortSignal): Promise<TaskOutcome> {
    const link = this.#links.get(worker);
    if (link === undefined)
      return Promise.reject(new TsrddError('WORKER_LOST', `Executor ${worker} has gone.`));
    return this.stayAliveFor(link.runTask(task, signal));
  }

  release(ids: readonly number[]): void {
    for (const link of this.#links.values()) link.release(ids);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.stayAliveFor(Promise.all([...this.#cleanUps].map((cleanUp) => cleanUp())));
    clearInterval(this.#keepAlive);
  }

  /** Makes `stop` call and await `cleanUp`. Returns a function that undoes this. */
  atStop(cleanUp: () => Promise<unknown>): () => void {
    this.#cleanUps.add(cleanUp);
    return () => this.#cleanUps.delete(cleanUp);
  }

  /** Also changes the slots of an executor that has joined. */
  join(name: string, link: Link, slots: number): void {
    this.#links.set(name, link);
    if (!this.signal.aborted) this.context.addWorker(name, slots);
  }

  leave(name: string, link: Link, { crashed, reason }: Ending): void {
    link.fail(
      new TsrddError(crashed ? 'TASK_CRASHED' : 'WORKER_LOST', `Executor ${name} was lost: ${reason}.`),
    );
    if (this.#links.delete(name) && !this.signal.aborted) this.context.removeWorker(name, reason);
  }

  warn(message: string): void {
    if (!this.signal.aborted) this.context.warn(message);
  }

  /** Ends early on `stop`, and does not keep the driver alive. */
  async pause(milliseconds: number): Promise<void> {
    await sleep(milliseconds, undefined, { ref: false, signal: this.signal }).catch(() => {});
  }

  async stayAliveFor<Result>(work: Promise<Result>): Promise<Result> {
    if (this.#pending++ === 0) this.#keepAlive.ref();
    try {
      return await work;
    } finally {
      if (--this.#pending === 0) this.#keepAlive.unref();
    }
  }
}
