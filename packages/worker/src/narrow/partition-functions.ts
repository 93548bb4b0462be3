// Operators that see whole partitions.
import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';
import { drain } from '../flow/drain.js';
import { awaitEach, isPause, wait, type Chunk, type Flow, type Pause, type Stream } from '../flow/flow.js';
import { Spool } from '../spill/spool.js';
import type { Scope } from '../task/scope.js';
import { pull, type Pulled } from './pull.js';

/** Runs `operator` on an iterator over each stream. */
export function* withIterators(
  streams: readonly Stream[],
  scope: Scope,
  operator: (iterators: IterableIterator<unknown>[]) => Flow,
): Flow {
  const inputs: Pulled[] = [];
  try {
    for (const stream of streams) inputs.push(yield* pull(stream, scope));
    const { watch } = scope.task;
    yield* operator(inputs.map(({ records }) => watch?.countRecords(scope.site, records) ?? records));
  } finally {
    for (const input of inputs) input.close();
  }
}

/** Awaits `value` if it is a promise. */
export function* settled(value: unknown): Generator<Pause, unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function' ? yield* wait(value) : value;
}

/** The records in what a partition function returned. */
export function* partitionResult(returned: unknown, scope: Scope): Flow {
  const result = (yield* settled(returned)) as
    | Partial<Iterable<unknown> & AsyncIterable<unknown>>
    | undefined;
  if (Array.isArray(result)) {
    yield result;
  } else if (typeof result?.[Symbol.iterator] === 'function') {
    yield attributed(result as Iterable<unknown>, scope);
  } else if (typeof result?.[Symbol.asyncIterator] === 'function') {
    yield* awaitEach(result as AsyncIterable<unknown>, (record) => [record]);
  } else {
    throw new TsrddError(
      'NOT_ITERABLE',
      `the function must return an array, an iterable or an async iterable, not ${describeRecord(result)}.`,
    );
  }
}

/** A lazy chunk throws inside its consumer, which would take the blame. */
export function* attributed(records: Iterable<unknown>, scope: Scope): IterableIterator<unknown> {
  try {
    yield* records;
  } catch (error) {
    throw scope.fail(error);
  }
}

export function* zip([left, right]: IterableIterator<unknown>[], scope: Scope): Flow {
  function* pairs(): IterableIterator<unknown> {
    for (let count = 0; ; count++) {
      const [a, b] = [left.next(), right.next()];
      if (a.done && b.done) return;
      if (a.done || b.done) {
        const message =
          `the ${a.done ? 'first' : 'second'} RDD ends after ${count} records there, but the other goes on. ` +
          'Zipped RDDs need partitions of equal length; otherwise use zipWithIndex and join.';
        throw scope.fail(new TsrddError('ZIP_MISMATCH', message));
      }
      yield [a.value, b.value];
    }
  }
  yield pairs();
}

export function* glom(stream: Stream, scope: Scope): Flow {
  const records: unknown[] = [];
  yield* drain(stream, { add: (record) => void records.push(record) }, scope);
  yield [records];
}

export function* cartesian([left, right]: readonly Stream[], scope: Scope): Flow {
  const spool = new Spool(scope.task);
  function* pairs(chunk: Chunk): IterableIterator<unknown> {
    for (const a of chunk) for (const b of spool.records()) yield [a, b];
  }
  try {
    yield* drain(right, spool, scope);
    for (const item of left.open()) yield isPause(item) ? item : pairs(item);
  } finally {
    spool.release();
  }
}
