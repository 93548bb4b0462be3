/** Stored bytes are not what their format says. Readers catch this and name the file. */
export class Damage extends Error {}

export function truncated(): Damage {
  return new Damage('it ends too early');
}

/** Reads from a buffer, and never past its end. */
export class ByteReader {
  bytes: Buffer;
  at = 0;

  constructor(bytes: Buffer = Buffer.alloc(0)) {
    this.bytes = bytes;
  }

  get available(): number {
    return this.bytes.length - this.at;
  }

  /** Moves on by `length`, and returns where it was. */
  skip(length: number): number {
    if (length < 0) throw new Damage(`a length is negative (${length})`);
    if (length > this.bytes.length - this.at) throw truncated();
    return (this.at += length) - length;
  }

  /** A view, not a copy. */
  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  int32(): number {
    return this.bytes.readInt32BE(this.skip(4));
  }
}

/** A `ByteReader` over a stream. Memory follows the bytes that arrive, not the lengths that they claim. */
export class StreamReader extends ByteReader {
  readonly #chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  #base: number;

  constructor(chunks: AsyncIterable<Buffer> | Iterable<Buffer>, position = 0) {
    super();
    this.#chunks =
      Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
    this.#base = position;
  }

  get position(): number {
    return this.#base + this.at;
  }

  /** Makes `length` bytes available, or as many as are left. Returns whether there are enough. */
  async fill(length: number): Promise<boolean> {
    if (this.available >= length) return true;
    const parts = this.available > 0 ? [this.bytes.subarray(this.at)] : [];
    let total = this.available;
    while (total < length) {
      const next = await this.#chunks.next();
      if (next.done) break;
      parts.push(next.value);
      total += next.value.length;
    }
    this.#base += this.at;
    this.bytes = parts.length === 1 ? parts[0] : Buffer.concat(parts, total);
    this.at = 0;
    return total >= length;
  }

  async read(length: number): Promise<Buffer> {
    await this.fill(length);
    return this.take(length);
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
