// Faults that either side may meet, worded once so that they read the same wherever they arise.
import { TsrddError, type Origin } from '@tsrdd/api';
import { describe, describeRecord, formatBytes, formatOrigin, formatThrown } from '@tsrdd/api/internal';

/** `thrown` as an error of `origin`. `code` is for anything that is not a `TsrddError` yet. */
export function placed(thrown: unknown, origin: Origin, code: 'USER_ERROR' | 'INTERNAL_ERROR'): TsrddError {
  const where = `${formatOrigin(origin)} failed`;
  if (!(thrown instanceof TsrddError)) {
    return new TsrddError(code, `${where}: ${formatThrown(thrown)}`, { ...origin, cause: thrown });
  }
  if (thrown.operation !== undefined) return thrown;
  // One with a partition names its stage already.
  const message = thrown.partition === undefined ? `${where}: ${thrown.message}` : thrown.message;
  const cause = 'cause' in thrown && { cause: thrown.cause };
  return new TsrddError(thrown.code, message, { ...origin, partition: thrown.partition, ...cause });
}

export function promised(promise: Promise<unknown>): TsrddError {
  // Its rejection would otherwise end the process.
  promise.catch(() => {});
  return new TsrddError(
    'UNEXPECTED_PROMISE',
    'the function returned a Promise. Use mapAsync for async functions.',
  );
}

export function resultTooLarge(maxBytes: number): TsrddError {
  return new TsrddError(
    'RESULT_TOO_LARGE',
    `the result is larger than ${formatBytes(maxBytes)}. Stream it with toLocalIterator, save it to files, ` +
      'or raise the maxResultSize option.',
  );
}

export const DETERMINISM_ADVICE =
  'A step that uses randomness, the clock or changing data gives other records each time that it runs. ' +
  'Derive such values from the record, or fix them first with checkpoint()';

/** For an operation that counts its input in one pass, and relies on the counts in the next. */
export function countChanged(what: string, counted: number): TsrddError {
  return new TsrddError(
    'NOT_DETERMINISTIC',
    `its input is not deterministic: it had ${counted} ${what} when it was counted, and another number when it ` +
      `was computed again. ${DETERMINISM_ADVICE} or cache().`,
  );
}

export function broadcastDestroyed(): TsrddError {
  return new TsrddError('BROADCAST_DESTROYED', 'A broadcast was read after destroy() had been called on it.');
}

export function checkPartition(index: number, key: unknown, partitioner: object, partitions: number): number {
  if (Number.isInteger(index) && index >= 0 && index < partitions) return index | 0;
  throw new TsrddError(
    'BAD_PARTITION',
    `${partitioner.constructor.name}.getPartition returned ${describe(index)} for the key ${describeRecord(key)}. ` +
      `It must return a whole number from 0 to ${partitions - 1}.`,
  );
}

export function fractionOf(fractions: ReadonlyMap<unknown, number>, key: unknown): number {
  const fraction = fractions.get(key);
  if (fraction !== undefined) return fraction;
  throw new TsrddError('INVALID_ARGUMENT', `fractions has no entry for the key ${describeRecord(key)}.`);
}
