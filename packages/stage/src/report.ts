// What a worker tells the driver: the first element of a task's `data`. Result blocks follow it.
import { TsrddError, type ErrorCode, type RecordSource } from '@tsrdd/api';
import {
  classify,
  describe,
  formatThrown,
  LostOutputError,
  NO_CLASSES,
  type ClassTable,
} from '@tsrdd/api/internal';
import { decodeValue, encodeValue, type Codec } from '@tsrdd/records';
import type { Progress } from './progress.js';
import type { Rejections } from './rules/rejects.js';

export interface Counters {
  recordsRead: number;
  recordsWritten: number;
  bytesRead: number;
  bytesWritten: number;
  spilledBytes: number;
  recordsFallenBack?: number;
  heaviestKeys?: { key: string; records: number }[];
  keyTypes?: KeyTypes[];
  /** Present if the task is watched, even if it failed. */
  progress?: Progress;
  /** The type of each of a sample of the records that it stored, as JSON, and how many had it. */
  storedTypes?: [type: string, samples: number][];
}

/** The types in a sample of the keys of each side of a join, at one partition. */
export interface KeyTypes {
  readonly join: string;
  readonly sides: readonly ReadonlySet<string>[];
}

export function noCounters(): Counters {
  return { recordsRead: 0, recordsWritten: 0, bytesRead: 0, bytesWritten: 0, spilledBytes: 0 };
}

/** What one partition of one step added to an accumulator. */
export type Update = readonly [accumulator: number, step: number, partition: number, value: Uint8Array];

/** How a function of the user's was called with a record. */
export interface FailedCall {
  readonly ticket: number;
  /** It got only the value of a pair. */
  readonly takesValue?: boolean;
  /** Present if it got a `CallContext`. */
  readonly idempotencyKey?: string;
}

/** The record that a failure is about. */
export interface FailedRecord {
  /** Encodings, most faithful first. */
  readonly forms: readonly Uint8Array[];
  /** Cut short, for the message. */
  readonly shown: string;
  /** It may lack fields that nothing in the job reads. */
  readonly mayBePartial: boolean;
  readonly source?: RecordSource;
  readonly call?: FailedCall;
  /** If a saver refused it: how many records of its partition came before it. */
  readonly position?: number;
  /** A pass before the writing refused it, so its partition is one of the RDD's own. */
  readonly isBeforeWriting?: boolean;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly stack: string | undefined;
  readonly place: Pick<TsrddError, 'operation' | 'callSite' | 'partition'>;
  /** Encodings of the cause, most faithful first. */
  readonly causes: readonly Uint8Array[];
  readonly lost?: readonly [dataset: number, partitions: readonly number[]];
  readonly record?: FailedRecord;
}

/** What a task is told when it has asked a question. */
export type Answer = readonly [failure: Failure | undefined, value?: unknown];

export type Report = readonly [
  counters: Counters,
  updates: readonly Update[],
  failure: Failure | undefined,
  warnings: readonly string[],
  /** Names the runner, if it has `perWorker` values to dispose of, or has just done so. */
  holder: string | undefined,
  rejections: readonly Rejections[],
  /** What `Keeper.close` gave. */
  content?: string,
];

export function toFailure(error: TsrddError, codec: Codec): Failure {
  const { code, message, stack, operation, callSite, partition } = error;
  return {
    code,
    message,
    stack,
    place: { operation, callSite, partition },
    causes: 'cause' in error ? encodeForms(error.cause, codec) : [],
    lost: error instanceof LostOutputError ? [error.dataset, error.partitions] : undefined,
  };
}

export function fromFailure(failure: Failure, classes: ClassTable): TsrddError {
  const causes = decodeForms(failure.causes, classes);
  const details = causes.length > 0 ? { cause: causes[0] } : {};
  const error =
    failure.lost === undefined
      ? new TsrddError(failure.code, failure.message, { ...failure.place, ...details })
      : new LostOutputError(...failure.lost, details.cause);
  error.stack = failure.stack;
  return error;
}

/** Encodings of any value, most faithful first. The last needs no class, and describes what cannot travel. */
export function encodeForms(value: unknown, codec: Codec): Uint8Array[] {
  return formsOf(value, codec).flatMap((form) => tryEncoding(form, codec));
}

/** The first of `forms` that can be rebuilt here, in a list. */
export function decodeForms(forms: readonly Uint8Array[], classes: ClassTable): unknown[] {
  for (const bytes of forms) {
    try {
      return [decodeValue(bytes, classes)];
    } catch {
      // Its class cannot be rebuilt here; the next form needs none.
    }
  }
  return [];
}

function tryEncoding(value: unknown, codec: Codec): Uint8Array[] {
  try {
    return [encodeValue(value, codec)];
  } catch {
    return [];
  }
}

/** What was thrown; then a copy of its class, and one of no class, with descriptions for what cannot travel. */
function formsOf(thrown: unknown, codec: Codec): unknown[] {
  if (typeof thrown !== 'object' || thrown === null) return [thrown, describe(thrown)];
  const classless = { ...codec, classes: { ...NO_CLASSES, types: codec.classes.types } };
  if (Array.isArray(thrown)) {
    const fit = (item: unknown): unknown => (tryEncoding(item, classless).length > 0 ? item : describe(item));
    return [thrown, thrown.map(fit)];
  }
  const isError = classify(thrown).kind?.name === 'Error';
  const plain = withFieldsOf(thrown, isError ? new Error() : {}, classless);
  if (!isError) return [thrown, plain];
  return [
    thrown,
    Object.setPrototypeOf(withFieldsOf(thrown, new Error(), codec), Object.getPrototypeOf(thrown)),
    plain,
  ];
}

/** Gives `copy` every own field of `thrown`, hidden ones and getters too, as a value that `codec` can carry. */
function withFieldsOf(thrown: object, copy: object, codec: Codec): object {
  const inherited = copy instanceof Error ? ['name', 'message', 'stack'] : [];
  for (const name of new Set([...inherited, ...Object.getOwnPropertyNames(thrown)])) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(thrown, name);
    let value: unknown;
    try {
      value = Reflect.get(thrown, name);
    } catch (error) {
      value = `a getter that threw ${formatThrown(error)}`;
    }
    if (typeof value === 'function' && !enumerable) continue;
    if (tryEncoding(value, codec).length === 0) value = describe(value);
    Object.defineProperty(copy, name, { value, enumerable, writable: true, configurable: true });
  }
  return copy;
}
