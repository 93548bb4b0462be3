import { crc32 } from 'node:zlib';
import { TRAILER_SIZE, type Block, type Layout } from './block.js';
import { writeKey } from './canonical-key.js';
import type { Codec } from './codec.js';
import { Encoder } from './encoder.js';
import { explain } from './refusal.js';
import type { ShapeTable } from './shapes.js';
import { LONG_LENGTH, Tag } from './tags.js';

/** Large enough to hide the cost per block, and small enough to stay in a core's cache. */
export const BLOCK_SIZE = 96 * 1024;

/** Chooses pairs by their canonical keys. */
export interface PairFilter {
  keeps(view: DataView, keyStart: number, keyEnd: number): boolean;
}

export interface BlockWriterOptions {
  readonly layout: Layout;
  /** Receives each finished block. Its memory is reused after the call. */
  readonly emit: (block: Uint8Array) => void;
  readonly blockSize?: number;
  readonly shapes?: ShapeTable;
  /** For the `keyed` layout. A pair that it drops is encoded first, so that it fails as any other would. */
  readonly filter?: PairFilter;
}

/** Encodes each record as it arrives, and cuts the stream into blocks. */
export class BlockWriter extends Encoder {
  readonly #layout: Layout;
  readonly #emit: (block: Uint8Array) => void;
  readonly #blockSize: number;
  readonly #filter: PairFilter | undefined;
  #records = 0;
  #flushedRecords = 0;

  constructor(codec: Codec, { layout, emit, blockSize = BLOCK_SIZE, shapes, filter }: BlockWriterOptions) {
    super(codec, shapes);
    this.#layout = layout;
    this.#emit = emit;
    this.#blockSize = blockSize;
    this.#filter = filter;
  }

  /** How many records it has taken. */
  get written(): number {
    return this.#flushedRecords + this.#records;
  }

  /** For the `plain` layout. `name` is what errors call the record. */
  add(record: unknown, name = 'record'): void {
    try {
      this.value(record, 0);
    } catch (error) {
      throw explain(error, record, name, this.codec.maxDepth);
    }
    this.#endRecord();
  }

  /** For the `keyed` layout. For `sequenced`, write the number with `float` first. */
  addPair(key: unknown, value: unknown): void {
    try {
      const keyLength = this.openLength();
      const faithful = writeKey(this, key, 1);
      this.closeLength(keyLength);
      const valueLength = this.openLength();
      if (!faithful) {
        this.byte(Tag.originalKey);
        this.value(key, 1);
      }
      this.value(value, 1);
      this.closeLength(valueLength);
    } catch (error) {
      throw explain(error, [key, value], 'record', this.codec.maxDepth);
    }
    this.#endRecord();
  }

  /** As `addPair`, for a key whose canonical bytes give it back. */
  addEncodedPair(key: DataView, start: number, end: number, value: unknown): void {
    const keyLength = this.openLength();
    this.copy(key, start, end);
    this.closeLength(keyLength);
    const valueLength = this.openLength();
    try {
      this.value(value, 1);
    } catch (error) {
      throw explain(error, [undefined, value], 'record', this.codec.maxDepth);
    }
    this.closeLength(valueLength);
    this.#endRecord();
  }

  /**
   * Adds pairs that are encoded already, and have passed the filter. Pair `i` is `bytes` from `offsets[i]` up to the
   * next offset. The blocks are cut where `addPair` would cut them.
   */
  addEncodedPairs(bytes: DataView, offsets: Int32Array, from: number, to: number): void {
    for (let first = from; first < to;) {
      const full = offsets[first] + this.#blockSize - this.position;
      let last = offsets[to] < full ? to : first + 1;
      while (last < to && offsets[last] < full) last++;
      this.copy(bytes, offsets[first], offsets[last]);
      this.#endRecords(last - first);
      first = last;
    }
  }

  /** For the `columns` layout: ends a block whose bytes have been written. */
  endColumns(records: number, types: string): void {
    this.#records = records;
    this.flush(types);
  }

  /** As `addPair`, for the pair under the cursor of `block`. */
  copyPair(block: Block): void {
    if (!this.shapes.adopt(block.shapes.shapes)) return this.addPair(block.pairKey(), block.pairValue());
    const keyLength = this.openLength();
    this.copy(block.view, block.keyStart, block.keyEnd);
    this.closeLength(keyLength);
    this.copy(block.view, block.keyEnd, block.valueEnd);
    this.#endRecord();
  }

  #endRecord(): void {
    if (this.position - this.recordStart > this.codec.maxRecordSize) throw this.tooLarge();
    if (this.#filter !== undefined && !this.#isKept(this.#filter))
      return void (this.position = this.recordStart);
    this.#endRecords(1);
  }

  #endRecords(count: number): void {
    this.#records += count;
    this.recordStart = this.position;
    if (this.position >= this.#blockSize) this.flush();
  }

  #isKept(filter: PairFilter): boolean {
    const { view, recordStart } = this;
    const length = this.bytes[recordStart];
    if (length !== LONG_LENGTH) return filter.keeps(view, recordStart + 1, recordStart + 1 + length);
    return filter.keeps(view, recordStart + 5, recordStart + 5 + view.getUint32(recordStart + 1, true));
  }

  /** Emits the records so far, if there are any. */
  flush(text = this.shapes.text): void {
    if (this.#records === 0) return;
    const end = this.position;
    const room = 3 * text.length + TRAILER_SIZE;
    this.recordStart = end + room;
    this.reserve(room);
    const trailer = end + (text === '' ? 0 : this.bytes.utf8Write(text, end, room));
    const { bytes, view } = this;
    view.setUint32(trailer, end, true);
    view.setUint32(trailer + 4, this.#records, true);
    bytes[trailer + 8] = this.#layout;
    view.setUint32(trailer + 9, crc32(bytes.subarray(0, trailer + 9)), true);
    this.#flushedRecords += this.#records;
    this.position = this.recordStart = this.#records = 0;
    this.#emit(bytes.subarray(0, trailer + TRAILER_SIZE));
    // One large record must not leave every bucket of a shuffle holding that much.
    if (bytes.length > Math.max(4 * this.#blockSize, 2 ** 18)) this.shrink();
  }
}
