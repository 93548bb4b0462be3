import type { RateLimit, RateLimitOptions } from '../calls.js';
import { checkFunction, checkOptions, checkPartitionCount, invalidArgument } from '../checks.js';
import type { ContextEvents, Metrics, Origin } from '../events.js';
import { checkArgumentCounts } from '../extra-arguments.js';
import { DRIVER_ONLY } from '../markers.js';
import { originOf } from '../origin.js';
import type { Driver } from '../plan/driver.js';
import type { Operation } from '../plan/operations.js';
import { makeNode } from '../plan/plumbing.js';
import { postgresSource } from '../postgres/arguments.js';
import type { PostgresOptions } from '../postgres/options.js';
import { RDD } from '../rdd/rdd.js';
import type { RejectsOptions } from '../rejects.js';
import type { Accumulator, Broadcast, PerWorker, PerWorkerOptions, Tuple } from '../types.js';
import type { TypeOptions } from '../values/registered-types.js';
import {
  makeAccumulator,
  makeRateLimit,
  makeRejects,
  type AccumulatorOptions,
  type Rejects,
} from './handles.js';
import { FileReaders } from './readers.js';
import { checkType } from './type-arguments.js';

const EVENTS: Readonly<Record<keyof ContextEvents, true>> = {
  jobStart: true,
  jobEnd: true,
  stageStart: true,
  stageEnd: true,
  taskEnd: true,
  workerAdded: true,
  workerRemoved: true,
  warning: true,
  stop: true,
};

interface FromAsyncOptions {
  /** By default `parallelism`, or as many more as keep each to about 16 MiB. */
  readonly numPartitions?: number;
}

/** A connection to a backend, and the source of RDDs. `createContext` makes one. */
export class Context extends FileReaders {
  readonly #driver: Driver;

  /** @internal */
  constructor(driver: Driver) {
    super(driver);
    this.#driver = driver;
  }

  /**
   * Copies `records`, as they are now, into `n` partitions (`parallelism` by default).
   *
   * @example
   * await sc.parallelize([1, 2, 3], 2).glom().collect(); // => [[1], [2, 3]]
   */
  parallelize<T extends Tuple>(records: Iterable<T>, n?: number): RDD<T>;
  parallelize<T>(records: Iterable<T>, n?: number): RDD<T>;
  parallelize(records: Iterable<unknown>, n = this.#driver.parallelism): RDD<unknown> {
    const origin = originOf('parallelize');
    if (typeof records?.[Symbol.iterator] !== 'function')
      throw invalidArgument(origin, 'records', 'an array or other iterable', records);
    const all: readonly unknown[] = Array.isArray(records) ? records : [...records];
    const edge = (i: number): number => Math.floor((i * all.length) / n);
    const slices = Array.from({ length: checkPartitionCount(origin, n) }, (_, i) =>
      this.#driver.snapshotRecords(all, edge(i), edge(i + 1), origin),
    );
    return this.#create(origin, { kind: 'parallelize', slices });
  }

  /**
   * Reads a cursor, a stream or any other async iterable to its end, and shares its records out evenly, in order.
   * The driver keeps them, on disk past a quarter of `memory`, so the RDD can be used any number of times.
   *
   * @example
   * async function* cursor() { yield* [1, 2, 3]; }
   * const rows = await sc.fromAsync(cursor(), { numPartitions: 2 });
   * await rows.glom().collect(); // => [[1], [2, 3]]
   */
  fromAsync<T extends Tuple>(
    records: AsyncIterable<T> | Iterable<T>,
    options?: FromAsyncOptions,
  ): Promise<RDD<T>>;
  fromAsync<T>(records: AsyncIterable<T> | Iterable<T>, options?: FromAsyncOptions): Promise<RDD<T>>;
  async fromAsync(
    records: AsyncIterable<unknown> | Iterable<unknown>,
    options?: FromAsyncOptions,
  ): Promise<RDD<unknown>> {
    const origin = originOf('fromAsync');
    const isObject = typeof records === 'object' && records !== null;
    if (!isObject || !(Symbol.asyncIterator in records || Symbol.iterator in records))
      throw invalidArgument(origin, 'records', 'an async iterable, such as a cursor or a stream', records);
    const { numPartitions } = checkOptions(origin, options, ['numPartitions']);
    if (numPartitions !== undefined) checkPartitionCount(origin, numPartitions);
    return this.#create(origin, await this.#driver.receive(records, numPartitions, origin));
  }

  /**
   * The rows of a PostgreSQL table or query, as objects with Parquet's types. The workers read them in ranges of
   * `partitionBy`, and each action sees one snapshot. It needs the package `pg`, and connects only when an action runs.
   *
   * @example
   * const url = 'postgres://app@localhost/shop';
   * const orders = sc.postgres<{ id: number; total: string }>(url, { table: 'orders' });
   * const large = sc.postgres(url, { query: 'SELECT * FROM orders WHERE total > $1', params: [100], partitionBy: 'id' });
   */
  postgres<T = Record<string, unknown>>(url: string, options: PostgresOptions): RDD<T> {
    const origin = originOf('postgres');
    return this.#create(origin, { kind: 'postgres', source: postgresSource(origin, url, options) });
  }

  /**
   * The numbers from `start` up to but not including `end`, in `n` partitions (`parallelism` by default).
   * Without `end`, from 0 up to `start`.
   *
   * @example
   * await sc.range(10, 0, -4).collect(); // => [10, 6, 2]
   * await sc.range(3).collect(); // => [0, 1, 2]
   */
  range(start: number, end?: number, step = 1, n = this.#driver.parallelism): RDD<number> {
    const origin = originOf('range');
    // An `end` that is undefined by mistake stays an error.
    if (arguments.length === 1) [start, end] = [0, start];
    if (end === undefined) throw invalidArgument(origin, 'end', 'a finite number', end);
    for (const [name, value] of Object.entries({ start, end, step })) {
      if (!Number.isFinite(value)) throw invalidArgument(origin, name, 'a finite number', value);
    }
    if (step === 0) throw invalidArgument(origin, 'step', 'other than 0', step);
    const count = Math.max(0, Math.ceil((end - start) / step));
    if (!Number.isSafeInteger(count))
      throw invalidArgument(origin, 'the number of records', 'below 2^53', count);
    return this.#create(origin, {
      kind: 'range',
      start,
      step,
      count,
      numPartitions: checkPartitionCount(origin, n),
    });
  }

  /**
   * An RDD with no partitions.
   *
   * @example
   * await sc.emptyRDD<string>().getNumPartitions(); // => 0
   */
  emptyRDD<T = never>(): RDD<T> {
    return this.#create(originOf('emptyRDD'), { kind: 'parallelize', slices: [] });
  }

  /**
   * The records of all `rdds`, duplicates included.
   *
   * @example
   * await sc.union([sc.range(0, 2), sc.range(1, 3)]).collect(); // => [0, 1, 1, 2]
   */
  union<T>(rdds: readonly RDD<T>[]): RDD<T> {
    const origin = originOf('union');
    if (!Array.isArray(rdds)) throw invalidArgument(origin, 'rdds', 'an array of RDDs', rdds);
    return this.#create(origin, { kind: 'union' }, rdds);
  }

  /**
   * Sends `value`, as it is now, to each worker once. Tasks share it, and must not change it.
   *
   * @example
   * const names = sc.broadcast(new Map([[1, 'one']]));
   * await sc.range(1, 3).map((n) => names.value.get(n) ?? '?').collect(); // => ['one', '?']
   */
  broadcast<T>(value: T): Broadcast<T> {
    return this.#driver.broadcast(value, originOf('broadcast'));
  }

  /**
   * A total that starts at `zero`. Numbers and bigints add up; other types need `merge`, which may mutate its
   * first argument. The live page and the report show it under its `name`.
   *
   * @example
   * const empty = sc.accumulator(0, { name: 'empty lines' });
   * await sc.parallelize(['a', '']).foreach((line) => empty.add(line === '' ? 1 : 0));
   * empty.value; // => 1
   * const longest = sc.accumulator('', (a, b) => (b.length > a.length ? b : a));
   * await sc.parallelize(['a', 'ccc', 'bb']).foreach((word) => longest.add(word));
   * longest.value; // => 'ccc'
   */
  accumulator(
    zero: number,
    merge?: (a: number, b: number) => number,
    options?: AccumulatorOptions,
  ): Accumulator<number>;
  accumulator(
    zero: bigint,
    merge?: (a: bigint, b: bigint) => bigint,
    options?: AccumulatorOptions,
  ): Accumulator<bigint>;
  accumulator(zero: number, options: AccumulatorOptions): Accumulator<number>;
  accumulator(zero: bigint, options: AccumulatorOptions): Accumulator<bigint>;
  accumulator<T>(zero: T, merge: (a: T, b: T) => T, options?: AccumulatorOptions): Accumulator<T>;
  accumulator<T>(
    zero: T,
    second?: ((a: T, b: T) => T) | AccumulatorOptions,
    third?: AccumulatorOptions,
  ): Accumulator<T> {
    return makeAccumulator(this.#driver, originOf('accumulator'), zero, second, third);
  }

  /**
   * Collects the records that fail in the readers and steps that are given it as `rejects`. Past either maximum, the
   * action fails with `TOO_MANY_REJECTS`.
   *
   * @example
   * const bad = sc.rejects({ maxCount: 5 });
   * await sc.parallelize(['1', 'x']).map((text) => BigInt(text), { rejects: bad }).collect(); // => [1n]
   * await bad.records.map(({ record }) => record).collect(); // => ['x']
   */
  rejects(options?: RejectsOptions): Rejects {
    return makeRejects(this.#driver, originOf('rejects'), options);
  }

  /**
   * One limit on calls, over all workers, for the steps that are given it as `limit`.
   *
   * @example
   * const api = sc.rateLimit({ perSecond: 100, concurrent: 4 });
   * await sc.range(0, 3).mapAsync(async (n) => n + 1, { limit: api }).collect(); // => [1, 2, 3]
   */
  rateLimit(options: RateLimitOptions): RateLimit {
    return makeRateLimit(this.#driver, originOf('rateLimit'), options);
  }

  /**
   * Runs `fn`, which may be async, once in each worker before its next task, in the order of the calls. Workers
   * that start later run it too. If it throws, that task fails, and the next one tries it again.
   *
   * @example
   * sc.setup(() => Reflect.set(globalThis, 'greeting', 'hello'));
   * await sc.range(0, 1).map(() => Reflect.get(globalThis, 'greeting') as string).collect(); // => ['hello']
   */
  setup(fn: () => unknown): void {
    const origin = originOf('setup');
    this.#driver.setup(checkFunction(origin, 'fn', fn), origin);
  }

  /**
   * A handle to a value that cannot travel or is costly to make, such as a connection. Each worker calls `create`
   * at its first use of `.value`, and keeps the result for all later tasks. `stop()` awaits `dispose` in each.
   *
   * @example
   * const decoder = sc.perWorker(() => new TextDecoder('utf-16le'));
   * await sc.parallelize([Uint8Array.of(104, 0, 105, 0)]).map((bytes) => decoder.value.decode(bytes)).collect(); // => ['hi']
   */
  perWorker<T>(create: () => T, options?: PerWorkerOptions<T>): PerWorker<T> {
    const origin = originOf('perWorker');
    const { dispose } = checkOptions(origin, options, ['dispose']);
    if (dispose !== undefined) checkFunction(origin, 'dispose', dispose);
    return this.#driver.perWorker(checkFunction(origin, 'create', create), dispose, origin);
  }

  /**
   * Makes instances of `type` travel as what `encode` returns: in records, keys, captures, broadcasts,
   * accumulators and object files. Call it before they do. It holds for this context only.
   *
   * @example
   * class Sku {
   *   #code: string;
   *   constructor(code: string) { this.#code = code; }
   *   toString() { return this.#code; }
   * }
   * sc.registerType(Sku, { encode: (sku) => sku.toString(), decode: (code) => new Sku(code) });
   * (await sc.parallelize([new Sku('a'), new Sku('a')]).countByValue()).get(new Sku('a')); // => 2
   */
  registerType<T extends object, Encoded>(
    type: { readonly prototype: T; readonly name: string },
    options: TypeOptions<T, Encoded>,
  ): void {
    const origin = originOf('registerType');
    this.#driver.registerType(checkType(origin, type, options as unknown as TypeOptions<object>), origin);
  }

  /**
   * Calls `listener` on each such event. Returns a function that stops listening.
   *
   * @example
   * const jobs: string[] = [];
   * const off = sc.on('jobStart', ({ operation }) => jobs.push(operation));
   * await sc.range(0, 4).count();
   * off();
   * jobs; // => ['count']
   */
  on<E extends keyof ContextEvents>(event: E, listener: (event: ContextEvents[E]) => void): () => void {
    const origin = originOf('on');
    if (!Object.hasOwn(EVENTS, event))
      throw invalidArgument(origin, 'event', `one of ${Object.keys(EVENTS).join(', ')}`, event);
    return this.#driver.on(event, checkFunction(origin, 'listener', listener));
  }

  /**
   * Running totals since the context was created.
   *
   * @example
   * const before = sc.metrics().tasks;
   * await sc.range(0, 9, 1, 3).count();
   * sc.metrics().tasks - before; // => 3
   */
  metrics(): Metrics {
    return this.#driver.metrics();
  }

  /**
   * Ends running jobs, disposes of `perWorker` values, and frees workers and temporary files. `await using` calls it too.
   *
   * @example
   * await sc.stop();
   */
  stop(): Promise<void> {
    return this.#driver.stop();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  #create<T>(origin: Origin, op: Operation, inputs: readonly object[] = []): RDD<T> {
    return new RDD({ driver: this.#driver, node: makeNode(this.#driver, origin, op, inputs) });
  }
}

Object.defineProperty(Context.prototype, DRIVER_ONLY, { value: 'a context' });

const drivers = new WeakMap<object, Driver>();
checkArgumentCounts(Context.prototype, (context) => drivers.get(context));

/** For the engine: the constructor is hidden from users' types. */
export function contextFor(driver: Driver): Context {
  const context = new Context(driver);
  drivers.set(context, driver);
  return context;
}

/** For the shell, where nobody passes signals to actions. */
export function cancelJobs(context: Context): void {
  drivers.get(context)?.cancelJobs();
}
