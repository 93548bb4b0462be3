// Ties an error to the record that it is about.
import { TsrddError } from '@tsrdd/api';
import type { Place } from '@tsrdd/io/worker';
import type { FailedCall } from '@tsrdd/stage';
import type { Reread } from './trace.js';

export interface Culprit {
  readonly record: unknown;
  readonly place?: Place;
  /** Present if the record may have been built with only some of its fields. */
  readonly reread?: Reread;
  readonly call?: FailedCall;
  /** As in `FailedRecord`. */
  position?: number;
  readonly isBeforeWriting?: boolean;
}

const NOT_OF_RECORDS = /^(?:IO_ERROR|DISK_FULL|CANCELLED|BLOCK_LOST)$/;

const culprits = new WeakMap<object, Culprit>();

/** Returns `error`. One that has a culprit keeps it. */
export function blame<E>(error: E, culprit: Culprit | undefined): E {
  const isOfRecord = error instanceof TsrddError && !NOT_OF_RECORDS.test(error.code);
  if (isOfRecord && culprit !== undefined && !culprits.has(error)) culprits.set(error, culprit);
  return error;
}

export function culpritOf(error: unknown): Culprit | undefined {
  return culprits.get(error as object);
}
