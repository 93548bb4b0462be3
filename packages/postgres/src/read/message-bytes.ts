/** V8 copies a shorter slice of a string. A longer one would keep the whole string alive. */
const SHORTEST_SLICE = 13;
/** More bytes than this hold a large row, and few short strings. */
const MOST_SHARED = 1 << 18;

/** Some bytes from the server. */
export class MessageBytes {
  readonly bytes: Buffer;
  readonly view: DataView;
  #latin1: string | undefined;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Of UTF-8. Short ASCII is cut from one string of all the bytes, which costs less than a call into the runtime. */
  text(start: number, end: number): string {
    const { bytes } = this;
    if (end - start < SHORTEST_SLICE && bytes.length <= MOST_SHARED) {
      let seen = 0;
      for (let at = start; at < end; at++) seen |= bytes[at];
      if (seen < 0x80) return (this.#latin1 ??= bytes.toString('latin1')).slice(start, end);
    }
    return bytes.toString(undefined, start, end);
  }
}
