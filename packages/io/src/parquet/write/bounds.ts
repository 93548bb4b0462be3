import { Region } from '@tsrdd/kernels';
import { boundsOf, FLOAT_ORDER } from '@tsrdd/kernels/writing';
import { ByteWriter, copyOf } from '@tsrdd/records';
import type { Statistics } from '../format/thrift.js';
import type { ColumnPlan } from './file-schema.js';
import { putInt32 } from './scalars.js';

/** Longer bounds would swell the footer. */
const MAX_LENGTH = 256;

const [candidates, loaded] = [new ByteWriter(), new Region()];

/** The least and the greatest value of a chunk. */
export class Bounds {
  readonly #plan: ColumnPlan;
  /** Cut to a byte more than `MAX_LENGTH`, which keeps their order. */
  #bounds: Buffer[] = [];
  #hasNaN = false;

  constructor(plan: ColumnPlan) {
    this.#plan = plan;
  }

  /** `values` are PLAIN, and lie in the kernels' memory. */
  add(values: Buffer): void {
    if (values.length === 0 || this.#hasNaN || this.#plan.scalar.hasBounds === false) return;
    const { order, width } = this.#plan;
    let found: Buffer[] | undefined = boundsOf(values, order, width)?.map((bound) =>
      bound.subarray(0, MAX_LENGTH + 1),
    );
    if (found !== undefined && this.#bounds.length > 0) {
      for (const bound of [...this.#bounds, ...found]) {
        if (width === 0) putInt32(candidates, bound.length);
        candidates.append(bound);
      }
      const { position } = candidates;
      found = boundsOf(loaded.load(candidates.drain()).bytes.subarray(0, position), order, width);
    }
    this.#hasNaN = found === undefined;
    this.#bounds = found?.map(copyOf) ?? [];
  }

  /** There are none with a NaN, since Spark and DuckDB take that for the greatest number. */
  statistics(): Pick<Statistics, 'minValue' | 'maxValue'> {
    const [minValue, maxValue] = this.#bounds;
    if (minValue === undefined || Math.max(minValue.length, maxValue.length) > MAX_LENGTH) return {};
    if (this.#plan.order === FLOAT_ORDER) {
      // The format wants both zeros to lie within the bounds.
      const last = minValue.length - 1;
      const isZero = (bound: Buffer): boolean =>
        bound.every((byte, i) => (i < last ? byte : byte & 127) === 0);
      if (isZero(minValue)) minValue[last] = 128;
      if (isZero(maxValue)) maxValue[last] = 0;
    }
    // A buffer would keep its whole pool alive until the footer is written.
    return { minValue: new Uint8Array(minValue), maxValue: new Uint8Array(maxValue) };
  }
}
