import type { Origin, TsrddError } from '@tsrdd/api';
import type { Clock } from './clock.js';
import { Deliveries } from './output-version.js';
import { JoinedKeyTypes } from './key-types.js';
import type { Monitor } from './monitor.js';
import { Snapshots } from './snapshots.js';

const ZONE_CHANGED =
  'process.env.TZ changed while a job was running. Threads share the time zone of their process, so on the ' +
  'threads backend its tasks may see either. Await the job before you change it.';

/** All the work of one action. Its first error ends the rest. */
export class Job {
  readonly origin: Origin;
  /** Replace it to start the action afresh, or to share it among the jobs of one action. */
  deliveries = new Deliveries();
  /** Replace it to share it among the jobs of one action. Whoever makes one closes it. */
  snapshots = new Snapshots();
  /** It has recomputed an output into other records, so what it computes replaces what accumulators counted. */
  metChange = false;
  /** Throws if it must not go on. Called between stages, and with `isDone` after one that gives all of a result. */
  checkLimits: ((isDone: boolean) => void) | undefined;
  /** What to undo when its action ends. The jobs of one action share it. */
  cleanUps: (() => void)[] = [];
  /** What to do once its action has succeeded. */
  readonly onSuccess: (() => Promise<void>)[] = [];
  /** The root folders of the installed packages that its stages use. */
  readonly packages = new Set<string>();
  readonly keyTypes = new JoinedKeyTypes();
  /** The process's, as the job began. */
  readonly variables: Readonly<Record<string, string | undefined>> = copyOfVariables();
  readonly argv: readonly string[] = [...process.argv];
  readonly #monitor: Monitor;
  readonly #clock: Clock;
  readonly #onAbort = new Set<(error: TsrddError) => void>();
  #id: number | undefined;
  #error: TsrddError | undefined;

  constructor(origin: Origin, monitor: Monitor, clock: Clock) {
    this.origin = origin;
    this.#monitor = monitor;
    this.#clock = clock;
  }

  /** Makes the job known, if it is not yet, and returns its number. Looking at a plan need not count as a job. */
  announce(): number {
    if (this.#id !== undefined) return this.#id;
    const job = (this.#id = ++this.#monitor.totals.jobs);
    this.#monitor.emit('jobStart', () => ({ ...this.origin, job, time: this.#clock.now() }));
    return job;
  }

  end(error?: TsrddError): void {
    if (error !== undefined) this.abort(error);
    for (const message of this.keyTypes.warnings()) this.#monitor.warnOnce(message);
    if (process.env.TZ !== this.variables.TZ) this.#monitor.warnOnce(ZONE_CHANGED);
    const job = this.#id;
    if (job === undefined) return;
    this.#monitor.emit('jobEnd', () => ({ job, time: this.#clock.now(), ...(error && { error }) }));
  }

  abort(error: TsrddError): void {
    if (this.#error !== undefined) return;
    this.#error = error;
    for (const listener of this.#onAbort) listener(error);
  }

  throwIfAborted(): void {
    if (this.#error !== undefined) throw this.#error;
  }

  /** Returns a function that removes the listener. */
  onAbort(listener: (error: TsrddError) => void): () => void {
    this.#onAbort.add(listener);
    return () => void this.#onAbort.delete(listener);
  }

  /** Settles as `promise` does, unless the job is aborted first. */
  unlessAborted<T>(promise: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#error !== undefined) reject(this.#error);
      void promise.then(resolve, reject).finally(this.onAbort(reject));
    });
  }
}

/** Twice as quick as spreading `process.env`, which asks the system about each name twice. */
function copyOfVariables(): Record<string, string | undefined> {
  const copy: Record<string, string | undefined> = {};
  for (const name of Object.getOwnPropertyNames(process.env)) copy[name] = process.env[name];
  return copy;
}
