import { crc32 } from 'node:zlib';
import { TRAILER_SIZE, type BlockLayout } from './block.js';
import type { Codec } from './codec.js';
import { Encoder } from './encoder.js';
import { explain } from './refusal.js';
import type { ShapeTable } from './shapes.js';

/** Large enough to hide the cost per block, and small enough to stay in a core's cache. */
export const BLOCK_SIZE = 96 * 1024;

export interface BlockWriterOptions {
  readonly layout: BlockLayout;
  /** Receives each finished block. Its memory is reused after the call. */
  readonly emit: (block: Uint8Array) => void;
  readonly blockSize?: number;
  readonly shapes?: ShapeTable;
}

/** Encodes each record as it arrives, and cuts the stream into blocks. */
export class BlockWriter extends Encoder {
  readonly #layout: BlockLayout;
  readonly #emit: (block: Uint8Array) => void;
  readonly #blockSize: number;
  #records = 0;
  #flushedRecords = 0;

  constructor(codec: Codec, { layout, emit, blockSize = BLOCK_SIZE, shapes }: BlockWriterOptions) {
    super(codec, shapes);
    this.#layout = layout;
    this.#emit = emit;
    this.#blockSize = blockSize;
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
    if (this.position - this.recordStart > this.codec.maxRecordSize) throw this.tooLarge();
    this.#records++;
    this.recordStart = this.position;
    if (this.position >= this.#blockSize) this.flush();
  }

  /** For a layout of columns: ends a block whose bytes have been written. */
  endColumns(records: number, header: string): void {
    this.#records = records;
    this.flush(header);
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
