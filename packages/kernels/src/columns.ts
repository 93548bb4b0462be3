// The columns of the one batch of pairs that a thread has in hand. Whoever fills them hands them on before it pauses.
import { BATCH_ROWS } from '@tsrdd/records';
import { Region } from './region.js';

const numbers: Float64Array[] = [];
const positions: Int32Array[] = [];
const bytes: Uint8Array[] = [];
const values: unknown[][] = [];

export function numberColumn(index: number): Float64Array {
  return (numbers[index] ??= new Region().reserve(8 * BATCH_ROWS).numbers);
}

export function positionColumn(index: number): Int32Array {
  return (positions[index] ??= new Region().reserve(4 * BATCH_ROWS).ints);
}

export function byteColumn(index: number): Uint8Array {
  if (bytes[index] !== undefined) return bytes[index];
  const { ints, address } = new Region().reserve(BATCH_ROWS);
  return (bytes[index] = new Uint8Array(ints.buffer, address, BATCH_ROWS));
}

export function valueColumn(index: number): unknown[] {
  // oxlint-disable-next-line unicorn/no-new-array -- Array.from takes ten times as long
  return (values[index] ??= new Array<unknown>(BATCH_ROWS).fill(undefined));
}
