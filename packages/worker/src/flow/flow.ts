import type { Request } from '@tsrdd/io/worker';
import type { Batch, Block } from '@tsrdd/records';
import type { Scope } from '../task/scope.js';
import type { BoundStep } from './fuse.js';
import type { Trace } from '../task/trace.js';

/**
 * Operators are synchronous generators, so that a record costs no promise. To wait, one yields a promise
 * that never rejects; to let the runner check for cancellation, it yields nothing. Consumers pass both on.
 */
export type Pause = Promise<void> | undefined;
export type Work<T = void> = Generator<Pause, T, void>;

/** Some records. An iterator is lazy, and must be finished or closed before its flow resumes. */
export type Chunk = unknown[] | IterableIterator<unknown>;

/** A partition's records. A flow that will ever wait does so once before its first chunk. */
export type Flow = Generator<Chunk | Pause, void, void>;

/** A flow that may give batches too. */
export type BatchFlow = Generator<Chunk | Batch | Pause, void, void>;

/** Few enough records that they die young. */
export const CHUNK_SIZE = 512;

export const WILL_WAIT = Promise.resolve();

export function isPause(item: Chunk | Batch | Pause): item is Pause {
  return item === undefined || item instanceof Promise;
}

export function* asRecords(flow: Iterable<Chunk | Batch | Pause>): Flow {
  for (const item of flow) {
    if (isPause(item) || !('columns' in item)) yield item;
    else
      for (let from = 0; from < item.length; from += CHUNK_SIZE)
        yield item.records(from, Math.min(item.length, from + CHUNK_SIZE));
  }
}

/** `await`, for operators. */
export function* wait<T>(promise: T | PromiseLike<T>): Work<T> {
  let outcome: { value: T } | { error: unknown } | undefined;
  yield Promise.resolve(promise).then(
    (value) => void (outcome = { value }),
    (error: unknown) => void (outcome = { error }),
  );
  if ('error' in outcome!) throw outcome.error;
  return outcome!.value;
}

/** `for await`, for operators. */
export function* awaitEach<T, C extends Chunk | Batch>(
  source: AsyncIterable<T>,
  toChunk: (item: T) => C,
): Generator<C | Pause, void, void> {
  const iterator = source[Symbol.asyncIterator]();
  let done = false;
  try {
    for (let next = yield* wait(iterator.next()); !next.done; next = yield* wait(iterator.next())) {
      yield toChunk(next.value);
    }
    done = true;
  } finally {
    // The task has its answer or its error already.
    if (!done) iterator.return?.().catch(() => {});
  }
}

/** A partition as its consumer sees it. The optional members are short cuts. */
export interface Stream {
  open(): Flow;
  /** False if its flow is sure never to wait. */
  readonly mayWait: boolean;
  /** If its records can be followed back, record by record. */
  readonly trace?: Trace;
  /** Its pairs, if they are stored by key already. May be iterated again. */
  readonly keyed?: Iterable<Block>;
  /** If it is only steps, which a consumer can fuse with its own work. */
  readonly fusible?: { readonly parent: Stream; bind(): BoundStep[] };
  /** If it is only other streams, one after another. */
  readonly pieces?: readonly Stream[];
  /** If it has a loop of its own: what `drain` does. */
  drain?(sink: Sink, scope: Scope): Work<boolean>;
  /** If it can give batches. A file asks `request` before each, and gives records if that wants none. */
  readonly batches?: (request: () => Request | undefined) => BatchFlow;
}

/** Takes a partition record by record. `add` returns true to stop early. A compiled loop tells it the record's `row`. */
export type Sink = { add(record: unknown, row?: number): boolean | void } | PairSink;

export interface PairSink {
  addPair(key: unknown, value: unknown): void;
}
