import type { Decompressor } from '../format/decompression.js';
import type { ColumnType } from './column-types.js';
import type { Decoding } from './fetcher.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';
import type { Vector } from './vectors.js';

/** One column's part of a batch, as lists, maps and groups are put together from it. */
export interface Entries {
  /** Values, nulls and empty lists. */
  readonly count: number;
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
  /** One for each entry, which is null if it has no value. A date is its time. */
  readonly values: Vector;
}

/**
 * Reads one column, a batch of rows at a time. A batch of several rows lies within one page of every column, so it can
 * be taken back and read again in halves: if it turns out too large, or to find the row that has a fault.
 */
export interface Column {
  readonly leaf: Leaf;
  readonly type: ColumnType;
  open(chunk: Chunk, decompressor: Decompressor): void;
  close(): void;
  /** The most rows that the next batch may have. If that is 0, call `advance`. */
  readonly rowsAtHand: number;
  advance(): Decoding;
  /** Takes back what has been read since `mark`. */
  mark(): void;
  rewind(): void;
  /** Of the rows that were kept. It is valid until the next batch. */
  entries(): Entries;
}
