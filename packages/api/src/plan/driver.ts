import type { ContextEvents, Metrics, Origin } from '../events.js';
import type { RejectsOptions } from '../rejects.js';
import type { Accumulator, Broadcast, PerWorker, PerWorkerOptions } from '../types.js';
import type { TypeDefinition } from '../values/registered-types.js';
import type { Action } from './actions.js';
import type { Operation, Shipped, EncodedValue } from './operations.js';

/** One transformation in a lineage. Frozen. */
export interface PlanNode {
  /** Grows in the order that the program made its calls. */
  readonly id: number;
  readonly origin: Origin;
  readonly op: Operation;
  readonly parents: readonly PlanNode[];
}

/** Everything impure that the API needs. The engine implements it, once for each context. */
export interface Driver {
  readonly parallelism: number;
  nextId(): number;
  /** Captures a function or object as it is now. */
  ship(value: unknown, origin: Origin): Shipped;
  /** Encodes a value as it is now. */
  snapshot(value: unknown, origin: Origin): EncodedValue;
  /** Encodes `records[from]` up to `records[to]` as blocks. */
  snapshotRecords(records: readonly unknown[], from: number, to: number, origin: Origin): Uint8Array[];
  /** Encodes each of `records` as it arrives, and keeps it. Resolves to the operation that reads them. */
  receive(
    records: AsyncIterable<unknown> | Iterable<unknown>,
    numPartitions: number | undefined,
    origin: Origin,
  ): Promise<Operation>;
  /** Keeps the stored blocks that `node` depends on for as long as the program holds `rdd`. */
  track(rdd: object, node: PlanNode): void;
  setCached(node: PlanNode, cached: boolean): void;
  setName(node: PlanNode, name: string): void;
  run(node: PlanNode, action: Action, origin: Origin, signal: AbortSignal | undefined): Promise<unknown>;
  iterate(node: PlanNode, origin: Origin, signal: AbortSignal | undefined): AsyncIterableIterator<unknown>;
  registerType(definition: TypeDefinition, origin: Origin): void;
  broadcast<T>(value: T, origin: Origin): Broadcast<T>;
  accumulator<T>(
    zero: T,
    merge: ((a: T, b: T) => T) | undefined,
    origin: Origin,
    name?: string,
  ): Accumulator<T>;
  /** Returns the id of a new collection of rejects. */
  addRejects(options: RejectsOptions, origin: Origin): number;
  countRejects(id: number): number;
  setup(fn: () => unknown, origin: Origin): void;
  perWorker<T>(create: () => T, dispose: PerWorkerOptions<T>['dispose'], origin: Origin): PerWorker<T>;
  on<E extends keyof ContextEvents>(event: E, listener: (event: ContextEvents[E]) => void): () => void;
  metrics(): Metrics;
  /** Emits a `warning`, unless the same one has been emitted before. */
  warnOnce(message: string): void;
  cancelJobs(): void;
  stop(): Promise<void>;
}
