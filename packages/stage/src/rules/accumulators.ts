import { TsrddError } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';

/** An accumulator's merge function, or the type whose addition it uses. */
export type Merger = ((a: unknown, b: unknown) => unknown) | 'number' | 'bigint';

export function checkUpdate(merger: Merger, update: unknown): void {
  if (typeof merger === 'function' || typeof update === merger) return;
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `An accumulator of ${merger}s cannot add ${describeRecord(update)}.`,
  );
}

export function merge(merger: Merger, a: unknown, b: unknown): unknown {
  return typeof merger === 'function' ? merger(a, b) : (a as number) + (b as number);
}
