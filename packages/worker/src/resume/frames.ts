// What an entry of the resume folder holds of a task's records: pieces, each of which is some whole frames. A frame has
// its tag and its length, in four bytes each, and then its bytes. A tag that is not named here is a bucket, and the bytes
// are a block for it.
import type { Counters } from '@tsrdd/stage';

export const FRAME_HEADER_SIZE = 8;

/** The bucket of each row in the blocks that follow, in the order that the rows came. Without it, there is one bucket. */
export const ORDER = -1;
/** `Counts`, as JSON. */
export const COUNTS = -2;

export type Counts = Pick<Counters, 'recordsWritten' | 'storedTypes'>;
export type EntryFrame = readonly [tag: number, bytes: Uint8Array];

export function* framesIn(piece: Uint8Array): Generator<EntryFrame> {
  const view = new DataView(piece.buffer, piece.byteOffset, piece.length);
  for (let at = 0; at < piece.length;) {
    const [tag, start] = [view.getInt32(at, true), at + FRAME_HEADER_SIZE];
    yield [tag, piece.subarray(start, (at = start + view.getUint32(at + 4, true)))];
  }
}

/** The numbers, each in as few bytes as `buckets` allows, and then that width. */
export function encodeOrder(placed: Int32Array, buckets: number): Uint8Array {
  const List = buckets <= 2 ** 8 ? Uint8Array : buckets <= 2 ** 16 ? Uint16Array : Uint32Array;
  const bytes = new Uint8Array(placed.length * List.BYTES_PER_ELEMENT + 1);
  new List(bytes.buffer, 0, placed.length).set(placed);
  bytes[bytes.length - 1] = List.BYTES_PER_ELEMENT;
  return bytes;
}

/** For each row in the order that they came, its position among them when they are sorted by bucket. */
export function decodeOrder(bytes: Uint8Array): Int32Array {
  const List = [Uint8Array, Uint16Array, Uint32Array][bytes.at(-1)! >> 1];
  const rows = new Int32Array(new List(new Uint8Array(bytes.subarray(0, -1)).buffer));
  let buckets = 0;
  for (let row = 0; row < rows.length; row++) buckets = Math.max(buckets, rows[row] + 1);
  const next = new Int32Array(buckets + 1);
  for (let row = 0; row < rows.length; row++) next[rows[row] + 1]++;
  for (let bucket = 1; bucket < buckets; bucket++) next[bucket] += next[bucket - 1];
  for (let row = 0; row < rows.length; row++) rows[row] = next[rows[row]]++;
  return rows;
}
