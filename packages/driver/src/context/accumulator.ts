import type { Accumulator, Origin } from '@tsrdd/api';
import { HANDLE, INSPECT, type Handle } from '@tsrdd/api/internal';
import { inProgramsRealm } from '@tsrdd/closure';
import { checkUpdate, merge, type Merger } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';
import type { Shared } from '../engine/shared-variables.js';
import { callUser } from '../engine/user-errors.js';
import { inOrder } from '../held/rejects.js';
import { siteOf } from '../plan/vertex.js';

/** Keeps each update encoded and apart, since they merge in the program's order and not as they arrive. */
export class DriverAccumulator<T> implements Accumulator<T> {
  readonly [HANDLE]: Handle;
  /** The reader whose `skipMalformed` it is. */
  #reader: Origin | undefined;
  readonly #engine: Engine;
  readonly #origin: Origin;
  readonly #merger: Merger;
  readonly #zero: Uint8Array;
  readonly #shared: Shared;
  /** By step, then by partition. */
  readonly #updates = new Map<number, Map<number, Uint8Array>>();
  #total: [T] | undefined;

  constructor(
    engine: Engine,
    zero: T,
    mergeFunction: ((a: T, b: T) => T) | undefined,
    origin: Origin,
    name?: string,
  ) {
    this.#engine = engine;
    this.#origin = origin;
    this.#zero = engine.snapshot(zero, origin);
    const merger = (this.#merger = (mergeFunction ?? typeof zero) as Merger);
    this.#shared =
      typeof merger === 'function'
        ? engine.shared.add('merged', engine.shipper.capture(merger, origin))
        : engine.shared.add(merger);
    this.#shared.onUpdate = ([, step, partition, value, corrects]) =>
      this.#record(step, partition, value, corrects);
    this[HANDLE] = { kind: 'accumulator', id: this.#shared.variable.id };
    engine.monitor.watcher?.accumulatorMade({
      origin,
      name,
      reader: () => this.#reader,
      value: () => this.value,
    });
  }

  /** For the page, which shows skipped rows among its warnings. */
  static noteReader(value: unknown, reader: Origin): void {
    if (value instanceof DriverAccumulator) value.#reader = reader;
  }

  /** On the driver, each call is a step of its own. */
  add(update: T): void {
    checkUpdate(this.#merger, update);
    const { step } = siteOf({ id: this.#engine.nextId(), origin: this.#origin });
    this.#record(step!, 0, this.#engine.snapshot(update, this.#origin));
  }

  get value(): T {
    return (this.#total ??= [inProgramsRealm(callUser(this.#origin, () => this.#merged()))])[0];
  }

  [INSPECT](): object {
    return { value: this.value };
  }

  #record(step: number, partition: number, value: Uint8Array, corrects = false): void {
    const partitions = this.#updates.get(step) ?? new Map<number, Uint8Array>();
    if (partitions.has(partition) && !corrects) return;
    this.#updates.set(step, partitions.set(partition, value));
    this.#total = undefined;
  }

  #merged(): T {
    let total = this.#engine.decode(this.#zero);
    for (const partitions of inOrder(this.#updates)) {
      for (const update of inOrder(partitions))
        total = merge(this.#merger, total, this.#engine.decode(update));
    }
    return total as T;
  }
}
