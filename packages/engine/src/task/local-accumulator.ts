import { TsrddError, type Accumulator } from '@tsrdd/api';
import { describe } from '@tsrdd/api/internal';
import type { Codec } from '../codec/codec.js';
import { cloneValue } from '../codec/values.js';

/** An accumulator's merge function, or the type whose addition it uses. */
export type Merger = ((a: unknown, b: unknown) => unknown) | 'number' | 'bigint';

export function checkUpdate(merger: Merger, update: unknown): void {
  if (typeof merger === 'function' || typeof update === merger) return;
  throw new TsrddError('INVALID_ARGUMENT', `An accumulator of ${merger}s cannot add ${describe(update)}.`);
}

export function merge(merger: Merger, a: unknown, b: unknown): unknown {
  return typeof merger === 'function' ? merger(a, b) : (a as number) + (b as number);
}

/** An accumulator as one partition of one step sees it. */
export class LocalAccumulator implements Accumulator<unknown> {
  readonly #total: unknown[] = [];
  readonly add: (update: unknown) => void;

  constructor(merger: Merger, codec: Codec) {
    const total = this.#total;
    this.add = (update) => {
      checkUpdate(merger, update);
      // The first update is copied, since `merge` may mutate it.
      total[0] = total.length === 0 ? cloneValue(update, codec) : merge(merger, total[0], update);
    };
  }

  /** Empty if nothing was added. */
  static totalOf(accumulator: LocalAccumulator): readonly unknown[] {
    return accumulator.#total;
  }

  get value(): never {
    throw new TsrddError(
      'DRIVER_ONLY',
      'A task can add to an accumulator, but only the driver can read its value.',
    );
  }
}
