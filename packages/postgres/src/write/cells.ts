// A cell of COPY's binary format is its length, or -1 for null, and then its bytes. Numbers are big-endian.
import type { ByteWriter } from '@tsrdd/records';

export interface Encoder {
  /** Completes "that column takes". */
  readonly holds: string;
  /** Appends a cell. False if the column cannot hold `value`, which is not null. */
  readonly put: (out: ByteWriter, value: unknown) => boolean;
}

export const ROUNDING_ADVICE = ' (round: true rounds the rest)';

export function putLength(out: ByteWriter, length: number): void {
  const at = out.skip(4);
  out.view.setInt32(at, length);
}

export function putInt32(out: ByteWriter, value: number): true {
  const at = out.skip(8);
  out.view.setInt32(at, 4);
  out.view.setInt32(at + 4, value);
  return true;
}

export function putInt64(out: ByteWriter, value: number | bigint): true {
  const at = out.skip(12);
  const { view } = out;
  view.setInt32(at, 8);
  if (typeof value === 'bigint') {
    view.setBigInt64(at + 4, value);
  } else {
    view.setInt32(at + 4, Math.floor(value / 2 ** 32));
    view.setInt32(at + 8, value | 0);
  }
  return true;
}
