import { crc32 } from 'node:zlib';
import type { ClassTable } from '@tsrdd/api/internal';
import { mix } from '../hashing.js';
import { damaged, Decoder } from './decoder.js';
import { shapeReaders } from './shape-readers.js';

/**
 * How a block lays out its records.
 * - `plain`: one value after another.
 * - `states`: a fold's partial states, as columns. The worker's `state-blocks.ts` has the format.
 * - `table`: any records, as columns, after a hash of their contents. The worker's `table-blocks.ts` has the format.
 */
export const BlockLayout = { plain: 0, states: 3, table: 4 } as const;
export type BlockLayout = (typeof BlockLayout)[keyof typeof BlockLayout];

/** A block is its records, its header, and this: the records' size and count, the layout and a CRC-32. */
export const TRAILER_SIZE = 13;

/** The hashes of the blocks that hold some records add up to the same whenever those are written. */
export function contentHashOf(block: Uint8Array): number {
  const wordAt = (at: number): number =>
    block[at] | (block[at + 1] << 8) | (block[at + 2] << 16) | (block[at + 3] << 24);
  return block[block.length - 5] === BlockLayout.table ? wordAt(0) : mix(wordAt(block.length - 4));
}

/** A self-contained batch of records. */
export class Block extends Decoder {
  readonly layout: BlockLayout;
  readonly records: number;
  readonly end: number;
  /** As JSON: the shapes of its objects, or what its columns hold. */
  readonly header: string;

  constructor(bytes: Uint8Array, classes: ClassTable) {
    super(bytes, classes);
    const { view } = this;
    const trailer = bytes.length - TRAILER_SIZE;
    if (trailer < 0 || crc32(bytes.subarray(0, -4)) !== view.getUint32(trailer + 9, true)) {
      throw damaged('its checksum is wrong');
    }
    this.end = view.getUint32(trailer, true);
    this.records = view.getUint32(trailer + 4, true);
    this.layout = bytes[trailer + 8] as BlockLayout;
    if (this.end > trailer || this.records > this.end) throw damaged('its sizes disagree');
    this.header = this.end < trailer ? this.bytes.toString('utf8', this.end, trailer) : '';
    if (this.header !== '' && this.layout === BlockLayout.plain) this.shapes = shapeReaders(this.header);
  }

  /** Of a plain block: decodes up to `limit` further records. Empty at the end. */
  take(limit: number): unknown[] {
    const records: unknown[] = [];
    while (records.length < limit && this.position < this.end) records.push(this.value());
    return records;
  }
}
