import { TsrddError } from '@tsrdd/api';
import { formatOrigin, formatThrown, LostOutputError, type Handle, type Shipped } from '@tsrdd/api/internal';
import { encodeValue, type Comparer } from '@tsrdd/records';
import { replaceTickets, type Site, type Update } from '@tsrdd/stage';
import { blame, culpritOf } from './blame.js';
import { LocalAccumulator } from './local-accumulator.js';
import type { RejectLog } from './reject-log.js';
import type { TaskContext } from './task-context.js';

// oxlint-disable-next-line typescript/no-explicit-any -- the API checked these functions against their records
export type UserFunction = (...args: any[]) => any;

/** Errors that name their operation already. */
const placed = new WeakSet<TsrddError>();

/** One operation at one partition: its own copies of the user's functions, its accumulators and its errors. */
export class Scope {
  readonly task: TaskContext;
  readonly site: Site;
  readonly partition: number;
  /** Runs once the partition has been computed to its end, and may still fail it. */
  finalCheck: (() => void) | undefined;
  rejects: RejectLog | undefined;
  #accumulators: Map<number, LocalAccumulator> | undefined;
  #runsUserCode = false;

  constructor(task: TaskContext, site: Site, partition: number) {
    this.task = task;
    this.site = site;
    this.partition = partition;
  }

  /** A copy of what the driver captured: fresh, but for the objects that another step of the task has captured too. */
  copyOf<T = UserFunction>(ticket: Shipped): T {
    this.#runsUserCode = true;
    const copy = this.task.program.instantiate(ticket, (handle) => this.#resolve(handle), this.task);
    if (this.task.watch && typeof copy === 'function')
      this.task.watch.accountOf(this.site).name ??= String(copy.name);
    return copy as T;
  }

  get comparer(): Comparer {
    return { origin: this.site.origin, warn: this.task.warn };
  }

  /** `flow`, whose time is put down to this operation if the task is watched. */
  timed<Item>(flow: Generator<Item, void, void>): Generator<Item, void, void> {
    const { watch } = this.task;
    return watch ? watch.stopwatch.timeFlow(watch.accountOf(this.site), flow) : flow;
  }

  /** `data` with a copy in place of every ticket in it. */
  bind<T>(data: T): T {
    return replaceTickets(data, (ticket) => this.copyOf(ticket));
  }

  #resolve({ kind, id }: Handle): unknown {
    const { program, codec } = this.task;
    if (kind === 'broadcast') return program.broadcast(id);
    if (kind === 'perWorker') return program.perWorker(id);
    let accumulator = (this.#accumulators ??= new Map()).get(id) as LocalAccumulator | undefined;
    if (accumulator === undefined) {
      this.#accumulators.set(id, (accumulator = new LocalAccumulator(program.mergerOf(id), codec)));
    }
    return accumulator;
  }

  /** The partition has been computed to its end, so its accumulator updates and rejects count. */
  complete(): void {
    try {
      this.finalCheck?.();
    } catch (error) {
      throw this.fail(error);
    }
    const { step } = this.site;
    if (step !== undefined && this.#accumulators !== undefined)
      this.task.updates.push(() => this.#updates(step));
    if (this.rejects !== undefined) this.task.rejects.push(this.rejects);
  }

  #updates(step: number): Update[] {
    try {
      return [...this.#accumulators!].flatMap(([id, accumulator]) =>
        LocalAccumulator.totalOf(accumulator).map((total): Update => [
          id,
          step,
          this.partition,
          encodeValue(total, this.task.codec),
        ]),
      );
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** What to throw for `thrown`, so that it names this operation unless it names an earlier one. */
  fail(thrown: unknown): TsrddError {
    const ours = thrown instanceof TsrddError;
    if (ours && (placed.has(thrown) || thrown instanceof LostOutputError)) return thrown;
    const { origin } = this.site;
    const where = `${formatOrigin(origin)} failed in partition ${this.partition}`;
    const place = { ...origin, partition: this.partition };
    const error = ours
      ? new TsrddError(thrown.code, `${where}: ${thrown.message}`, {
          ...place,
          ...('cause' in thrown && { cause: thrown.cause }),
        })
      : new TsrddError(
          this.#runsUserCode ? 'USER_ERROR' : 'INTERNAL_ERROR',
          `${where}: ${formatThrown(thrown)}`,
          {
            ...place,
            cause: thrown,
          },
        );
    const frames = [
      ...framesOf(thrown, error.code !== 'INTERNAL_ERROR'),
      `    at ${origin.operation} (${origin.callSite})`,
    ];
    error.stack = [`TsrddError: ${error.message}`, ...frames].join('\n');
    placed.add(error);
    return blame(error, culpritOf(thrown));
  }
}

/** The build names this package's scripts so, and `compile` the code that it generates. */
const ENGINE_FRAME = /[( ]tsrdd:(?:worker|generated)/;

/** The frames of a thrown error; with `usersOnly`, those above the engine's. */
function framesOf(thrown: unknown, usersOnly: boolean): string[] {
  const stack = thrown instanceof Error && typeof thrown.stack === 'string' ? thrown.stack : '';
  const frames = stack.split('\n').filter((line) => /^\s+at /.test(line));
  const engine = frames.findIndex((frame) => ENGINE_FRAME.test(frame));
  return usersOnly && engine >= 0 ? frames.slice(0, engine) : frames;
}
