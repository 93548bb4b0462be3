import {
  TsrddError,
  type Accumulator,
  type Broadcast,
  type ContextEvents,
  type Metrics,
  type Origin,
  type PerWorker,
  type PerWorkerOptions,
  type RejectsOptions,
} from '@tsrdd/api';
import {
  formatOrigin,
  fileSystemsFor,
  hideRecords,
  type FileSystems,
  type Action,
  type Driver,
  type Operation,
  type PlanNode,
  type Shipped,
  type TypeDefinition,
} from '@tsrdd/api/internal';
import { placed, type Recipe } from '@tsrdd/stage';
import { inProgramsRealm } from '@tsrdd/closure';
import { ActionRun, type Launch } from '../actions/action-run.js';
import { isTimed, partialResult } from '../actions/approximations.js';
import { iterate } from '../actions/iterate.js';
import { isInspection, perform } from '../actions/perform.js';
import { addReplay } from '../actions/replay.js';
import type { Engine } from '../engine/engine.js';
import { Planner } from '../plan/planner.js';
import { NotStorable } from '../plan/unasked-caches.js';
import { lineageOf } from '../plan/vertex.js';
import type { Resumer } from '../resume/resumer.js';
import { Job } from '../scheduler/job.js';
import { Snapshots } from '../scheduler/snapshots.js';
import { DriverAccumulator } from './accumulator.js';
import { DriverBroadcast } from './broadcast.js';
import { Sweeper } from './sweeper.js';
import { watchedRejects } from './watched-rejects.js';

/** What lasts until an action ends. */
type ActionHoldings = Pick<Job, 'snapshots' | 'cleanUps'>;

/** Answers the API's calls, and sees each job from start to end. */
export class ContextDriver implements Driver {
  readonly parallelism: number;
  readonly #engine: Engine;
  readonly #planner: Planner;
  readonly #sweeper: Sweeper;
  readonly #resumer: Resumer | undefined;
  /** Each settles when its job has ended. */
  readonly #jobs = new Map<Job, Promise<unknown>>();
  #stopping: Promise<void> | undefined;
  /** The last action to end has failed. */
  #hasFailed = false;
  /** A `dispose` may have writes to flush, and `resume` notes that a run has finished, even in a program that forgets `stop()`. */
  readonly #stopAtExit = (): void => void this.stop();

  constructor(engine: Engine, Resuming?: typeof Resumer) {
    this.parallelism = engine.settings.parallelism;
    this.#engine = engine;
    const fileSystems = (): FileSystems | undefined =>
      engine.captures.withOriginals(fileSystemsFor(this, [engine.settings.resume!]));
    this.#resumer = Resuming && new Resuming(engine, fileSystems);
    this.#planner = new Planner(engine);
    this.#sweeper = new Sweeper(engine, this.#planner);
    if (engine.settings.showRecords === false) engine.monitor.on('stop', hideRecords());
  }

  nextId(): number {
    return this.#engine.nextId();
  }

  ship(value: unknown, origin: Origin): Shipped {
    DriverAccumulator.noteReader(value, origin);
    return this.#engine.captures.add(value, origin);
  }

  snapshot(value: unknown, origin: Origin): Uint8Array {
    return this.#engine.snapshot(value, origin);
  }

  snapshotRecords(records: readonly unknown[], from: number, to: number, origin: Origin): Uint8Array[] {
    return this.#engine.snapshotRecords(records, from, to, origin);
  }

  async receive(
    records: AsyncIterable<unknown> | Iterable<unknown>,
    numPartitions: number | undefined,
    origin: Origin,
  ): Promise<Operation> {
    const { receive } = await import('../held/held-records.js');
    if (this.#stopping !== undefined) throw stopped(origin);
    return receive(this.#engine, records, numPartitions, origin);
  }

  track(rdd: object, node: PlanNode): void {
    this.#sweeper.track(rdd, node);
  }

  setCached(node: PlanNode, cached: boolean): void {
    this.#planner.setCached(node, cached);
  }

  setName(node: PlanNode, name: string): void {
    this.#engine.names.set(node, name);
  }

  run(node: PlanNode, action: Action, origin: Origin, signal: AbortSignal | undefined): Promise<unknown> {
    const launch = this.#launcher(node, origin, action);
    if (isTimed(action))
      return partialResult(action, (work) => launch(work, signal), this.#engine.scheduler.clock).then(
        inProgramsRealm,
      );
    const result = launch((run) => perform(action, run, this.#planner), signal);
    // What a save returns is for the API, not the program.
    return action.kind === 'save' ? result : result.then(inProgramsRealm);
  }

  iterate(node: PlanNode, origin: Origin, signal: AbortSignal | undefined): AsyncIterableIterator<unknown> {
    const records = this.#iterate(node, origin, signal);
    // Until it is started, it may be all that holds the node.
    this.#sweeper.track(records, node);
    return records;
  }

  async *#iterate(
    node: PlanNode,
    origin: Origin,
    signal: AbortSignal | undefined,
  ): AsyncIterableIterator<unknown> {
    const stopUsing = this.#sweeper.use(node);
    const holdings: ActionHoldings = { snapshots: new Snapshots(), cleanUps: [] };
    // The program may leave it unfinished.
    const stopListening = this.#engine.monitor.on('stop', () => this.#release(holdings));
    try {
      yield* iterate(this.#launcher(node, origin, undefined, holdings), signal);
    } finally {
      stopListening();
      this.#release(holdings);
      stopUsing();
    }
  }

  registerType(definition: TypeDefinition, origin: Origin): void {
    const { shipper, monitor } = this.#engine;
    if (!shipper.registerType(definition, origin) || monitor.totals.shuffleRecords === 0) return;
    monitor.warn(
      `${formatOrigin(origin)} comes after jobs that may have shuffled instances of ${definition.name}. ` +
        'As keys, those do not match the ones made from now on. Register the type before using it.',
    );
  }

  broadcast<T>(value: T, origin: Origin): Broadcast<T> {
    const { shared, shipper } = this.#engine;
    return new DriverBroadcast(
      value,
      shared.add('broadcast', shipper.capture(value, origin, { shared: true })),
    );
  }

  accumulator<T>(
    zero: T,
    merge: ((a: T, b: T) => T) | undefined,
    origin: Origin,
    name?: string,
  ): Accumulator<T> {
    return new DriverAccumulator(this.#engine, zero, merge, origin, name);
  }

  addRejects(options: RejectsOptions, origin: Origin): number {
    const id = this.#engine.rejects.open(options, origin);
    this.#engine.monitor.watcher?.rejectsMade(watchedRejects(this.#engine, id, options, origin));
    return id;
  }

  countRejects(id: number): number {
    return this.#engine.rejects.count(id);
  }

  setup(fn: () => unknown, origin: Origin): void {
    this.#engine.workers.addSetup(fn, origin);
  }

  perWorker<T>(create: () => T, dispose: PerWorkerOptions<T>['dispose'], origin: Origin): PerWorker<T> {
    const { workers } = this.#engine;
    const handle = workers.addValue<T>({ create, dispose: dispose as Recipe['dispose'], origin });
    if (workers.disposes) this.#stopBeforeExit();
    return handle;
  }

  on<E extends keyof ContextEvents>(event: E, listener: (event: ContextEvents[E]) => void): () => void {
    return this.#engine.monitor.on(event, listener);
  }

  metrics(): Metrics {
    return inProgramsRealm({ ...this.#engine.monitor.totals });
  }

  warnOnce(message: string): void {
    this.#engine.monitor.warnOnce(message);
  }

  cancelJobs(): void {
    for (const job of this.#jobs.keys()) job.abort(cancelled(job.origin));
  }

  stop(): Promise<void> {
    // Only the first caller hears of an error, so that `await using` does not throw it again.
    return this.#stopping?.catch(() => {}) ?? (this.#stopping = this.#stop());
  }

  #stopBeforeExit(): void {
    if (this.#stopping === undefined)
      process.off('beforeExit', this.#stopAtExit).once('beforeExit', this.#stopAtExit);
  }

  async #stop(): Promise<void> {
    const { scheduler, monitor, workers } = this.#engine;
    process.off('beforeExit', this.#stopAtExit);
    for (const job of this.#jobs.keys()) job.abort(stopped(job.origin));
    try {
      await Promise.allSettled(this.#jobs.values());
      if (!this.#hasFailed && !process.exitCode) await this.#resumer?.finish();
      await scheduler.stop(workers.disposes).finally(() => workers.ownValues.dispose());
    } finally {
      this.#engine.coordinator.closeIdleMemos();
      monitor.emit('stop', () => ({ time: scheduler.clock.now() }));
    }
  }

  #release({ snapshots, cleanUps }: ActionHoldings): void {
    snapshots.close();
    for (const cleanUp of cleanUps.splice(0)) cleanUp();
    this.#engine.coordinator.closeIdleMemos();
  }

  /**
   * A job that inspects the plan, or has no `action`, is made known only if it runs a stage. An action of several jobs
   * passes its `holdings`, and releases them itself.
   */
  #launcher(node: PlanNode, origin: Origin, action: Action | undefined, holdings?: ActionHoldings): Launch {
    const engine = this.#engine;
    const call = { id: engine.nextId(), origin };
    return async (work, signal) => {
      if (this.#stopping !== undefined) throw stopped(origin);
      if (signal?.aborted) throw cancelled(origin, signal);
      const job = new Job(origin, engine.monitor, engine.scheduler.clock);
      Object.assign(job, holdings);
      const cancel = (): void => job.abort(cancelled(origin, signal));
      signal?.addEventListener('abort', cancel);
      const stopUsing = this.#sweeper.use(node, job);
      let ended = (): void => {};
      const reviewSettings = engine.shipper.settings.watch();
      this.#jobs.set(job, new Promise<void>((resolve) => (ended = resolve)));
      const attempt = (): ReturnType<typeof work> =>
        job
          .unlessAborted(this.#planner.plan(node, job))
          .then((vertex) =>
            work(new ActionRun(engine, job, node, vertex, call, () => this.#sweeper.reachable(job))),
          )
          .catch((error: unknown) => {
            if (error instanceof NotStorable) return attempt();
            throw error;
          });
      try {
        if (action !== undefined && !isInspection(action)) job.announce();
        this.#sweeper.sweepIfDue();
        const result = await attempt();
        for (const finish of job.onSuccess) await finish();
        if (this.#resumer) await this.#resumer.flush();
        this.#hasFailed &&= this.#stopping !== undefined;
        if (this.#resumer?.appends.receipts.size) this.#stopBeforeExit();
        reviewSettings(job.packages);
        job.end();
        return result;
      } catch (thrown) {
        const error = placed(thrown, origin, 'INTERNAL_ERROR');
        inProgramsRealm([error.cause, error.record, error.source]);
        if ('record' in error)
          addReplay(error, [action, ...Array.from(lineageOf(node), functionsOf)], engine);
        this.#hasFailed = true;
        job.end(error);
        throw error;
      } finally {
        signal?.removeEventListener('abort', cancel);
        stopUsing();
        if (holdings === undefined) this.#release(job);
        engine.scheduler.forget(job);
        this.#jobs.delete(job);
        ended();
      }
    };
  }
}

function functionsOf({ op }: PlanNode): unknown {
  return op.kind === 'step' || op.kind === 'transform' ? op : undefined;
}

function stopped(origin: Origin): TsrddError {
  return new TsrddError(
    'CONTEXT_STOPPED',
    `${formatOrigin(origin)} cannot run: the context was stopped.`,
    origin,
  );
}

function cancelled(origin: Origin, signal?: AbortSignal): TsrddError {
  return new TsrddError('CANCELLED', `${formatOrigin(origin)} was cancelled.`, {
    ...origin,
    ...(signal && { cause: signal.reason }),
  });
}
