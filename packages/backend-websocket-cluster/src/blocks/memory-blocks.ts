/** Blocks filed by bucket. Plain data whose buffers can be transferred between threads. */
export interface MemoryBlocks {
  readonly chunks: readonly Uint8Array<ArrayBuffer>[];
  /** Bucket, chunk, offset and length of each block, by bucket and then as written. Empty buckets cost nothing. */
  readonly index: Uint32Array<ArrayBuffer>;
}

const ENTRY = 4;
const ALIGNMENT = 8;
const SMALLEST_CHUNK = 1 << 10;
const LARGEST_CHUNK = 4 << 20;

export class MemoryBlocksBuilder {
  readonly #chunks: Uint8Array<ArrayBuffer>[] = [];
  readonly #entries: number[] = [];
  #chunkBytes = 0;
  #offset = 0;

  get size(): number {
    return this.#chunkBytes + this.#entries.length * Uint32Array.BYTES_PER_ELEMENT;
  }

  /** Copies `block`. */
  add(bucket: number, block: Uint8Array): void {
    let chunk = this.#chunks.at(-1);
    if (chunk === undefined || this.#offset + block.length > chunk.length) {
      // Growing by a quarter keeps both the number of chunks and the unused space small.
      const size = Math.min(Math.max(Math.floor(this.#chunkBytes / 4), SMALLEST_CHUNK), LARGEST_CHUNK);
      chunk = new Uint8Array(Buffer.allocUnsafeSlow(Math.max(size, block.length)).buffer);
      this.#chunks.push(chunk);
      this.#chunkBytes += chunk.length;
      this.#offset = 0;
    }
    chunk.set(block, this.#offset);
    this.#entries.push(bucket, this.#chunks.length - 1, this.#offset, block.length);
    this.#offset += Math.ceil(block.length / ALIGNMENT) * ALIGNMENT;
  }

  build(): MemoryBlocks {
    const entries = this.#entries;
    const starts = Array.from({ length: entries.length / ENTRY }, (_, block) => block * ENTRY);
    starts.sort((a, b) => entries[a] - entries[b]);
    const index = new Uint32Array(entries.length);
    for (let at = 0; at < index.length; at++)
      index[at] = entries[starts[Math.floor(at / ENTRY)] + (at % ENTRY)];
    return { chunks: this.#chunks, index };
  }
}

export function buffersOf({ chunks, index }: MemoryBlocks): ArrayBuffer[] {
  return [index.buffer, ...chunks.map((chunk) => chunk.buffer)];
}

export function sizeOf(blocks: MemoryBlocks): number {
  return buffersOf(blocks).reduce((sum, buffer) => sum + buffer.byteLength, 0);
}

/** Those that hold a block, ascending. */
export function* bucketsOf({ index }: MemoryBlocks): Generator<number> {
  for (let at = 0; at < index.length; at += ENTRY) if (index[at] !== index[at - ENTRY]) yield index[at];
}

export function* blocksIn({ chunks, index }: MemoryBlocks, bucket: number): Generator<Uint8Array> {
  let low = 0;
  for (let high = index.length / ENTRY; low < high;) {
    const middle = (low + high) >>> 1;
    if (index[middle * ENTRY] < bucket) low = middle + 1;
    else high = middle;
  }
  for (let at = low * ENTRY; index[at] === bucket; at += ENTRY)
    yield chunks[index[at + 1]].subarray(index[at + 2], index[at + 2] + index[at + 3]);
}
