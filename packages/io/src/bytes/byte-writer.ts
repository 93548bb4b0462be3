/** A buffer that grows. */
export class ByteWriter {
  bytes = Buffer.allocUnsafeSlow(1024);
  length = 0;

  /** Adds room for `length` bytes, and returns its offset. Read `bytes` only afterwards. */
  reserve(length: number): number {
    const at = this.length;
    this.length += length;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length, 2 * this.bytes.length));
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
    }
    return at;
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.bytes[at] = value;
  }

  /** Big-endian, like all the numbers here. */
  int(value: number, size = 4): void {
    const at = this.reserve(size);
    this.bytes.writeIntBE(value, at, size);
  }

  int64(value: bigint): void {
    const at = this.reserve(8);
    this.bytes.writeBigInt64BE(value, at);
  }

  float(value: number): void {
    const at = this.reserve(4);
    this.bytes.writeFloatBE(value, at);
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.bytes.writeDoubleBE(value, at);
  }

  append(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.bytes.set(bytes, at);
  }

  text(text: string, byteLength: number, encoding: BufferEncoding = 'utf8'): void {
    const at = this.reserve(byteLength);
    this.bytes.write(text, at, byteLength, encoding);
  }

  /** Empties the writer. The result is valid until the next write. */
  drain(): Buffer {
    const written = this.bytes.subarray(0, this.length);
    this.length = 0;
    return written;
  }
}

export function asBuffer(bytes: ArrayBufferView): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** False if `text` has a lone surrogate, which UTF-8 cannot hold. */
export function isWellFormed(text: string): boolean {
  return (text as string & { isWellFormed(): boolean }).isWellFormed();
}
