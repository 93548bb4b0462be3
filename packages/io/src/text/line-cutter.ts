import type { LineBlock } from '../read/line-parser.js';
import { CR, LF, tooLong } from './text-error.js';

export type { LineBlock };

/** Takes a file's bytes in chunks, and gives the lines of one split in blocks. */
export interface Cutter {
  /** No later byte is needed. */
  readonly done: boolean;
  push(chunk: Buffer): LineBlock | undefined;
  /** The last line, when the file ends without a terminator. */
  finish(): LineBlock | undefined;
  /** See `LineCutter`. */
  offer?<T>(
    buffer: Buffer,
    start: number,
    end: number,
    take: (lines: LineBlock) => T | undefined,
  ): T | undefined;
}

const NOTHING = Buffer.alloc(0);

/** Drops a UTF-8 byte-order mark from the start of a file. */
export function withoutMark(block: LineBlock): LineBlock {
  const { bytes, offset } = block;
  const isMarked = offset === 0 && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return isMarked ? { bytes: bytes.subarray(3), offset: 3 } : block;
}

export function indexOfTerminator(bytes: Buffer, from: number): number {
  const lf = bytes.indexOf(LF, from);
  const cr = bytes.subarray(0, lf === -1 ? undefined : lf).indexOf(CR, from);
  return cr === -1 ? lf : cr;
}

/** A CR at the very end does not count, since the next chunk may start with its LF. */
function lastTerminator(chunk: Buffer): number {
  const lf = chunk.lastIndexOf(LF);
  return lf + 1 + chunk.subarray(lf + 1, -1).lastIndexOf(CR);
}

/**
 * Cuts at LF, CRLF and CR, given the bytes from offset `start` on. By Hadoop's rule the
 * split owns each line that starts at `x` with `start < x <= end`, and the first split also owns `x = 0`.
 */
export class LineCutter implements Cutter {
  done = false;
  readonly #end: number;
  readonly #maxLineLength: number;
  #buffer = NOTHING;
  /** The bytes not yet given out are `#buffer[#from]` up to `#buffer[#to]`, and start at `#offset` in the file. */
  #from = 0;
  #to = 0;
  #offset: number;
  #skipping: 'line' | 'lf' | undefined;

  constructor(start: number, end: number, maxLineLength: number) {
    this.#offset = start;
    this.#end = end;
    this.#maxLineLength = maxLineLength;
    this.#skipping = start > 0 ? 'line' : undefined;
  }

  push(input: Buffer): LineBlock | undefined {
    const chunk = this.#skip(input);
    if (chunk.length === 0 || this.done) return undefined;
    const chunkOffset = this.#offset + this.#to - this.#from;
    const beyond = Math.max(0, this.#end - chunkOffset);
    const final = beyond < chunk.length ? indexOfTerminator(chunk, beyond) : -1;
    this.done = final !== -1;
    this.#append(chunk);
    const cut = this.done ? final : lastTerminator(chunk);
    const held = chunkOffset - this.#offset;
    if (cut !== -1) return this.#take(held + cut + 1);
    if (held > 0 && this.#buffer[this.#from + held - 1] === CR) return this.#take(held);
    // The allowance is for a byte-order mark and that CR.
    if (this.#to - this.#from > this.#maxLineLength + 4)
      throw tooLong('line', this.#maxLineLength, this.#offset);
    return undefined;
  }

  /**
   * Offers `take` the lines that pushing `buffer` from `start` up to `end` would give, as one block and with no copy of
   * them. If that gives nothing, neither has the cutter moved. The bytes before `start` are overwritten.
   */
  offer<T>(
    buffer: Buffer,
    start: number,
    end: number,
    take: (lines: LineBlock) => T | undefined,
  ): T | undefined {
    const held = this.#to - this.#from;
    const offset = this.#offset;
    const isInside = this.#skipping === undefined && offset > 0 && offset + held + end - start <= this.#end;
    const cut = isInside && held <= start ? start + lastTerminator(buffer.subarray(start, end)) + 1 : start;
    if (cut === start || end - start + held > this.#maxLineLength) return undefined;
    this.#buffer.copy(buffer, start - held, this.#from, this.#to);
    const taken = take({ bytes: buffer.subarray(start - held, cut), offset });
    if (taken === undefined) return undefined;
    this.#offset += held + cut - start;
    this.#from = this.#to;
    this.#append(buffer.subarray(cut, end));
    return taken;
  }

  finish(): LineBlock | undefined {
    return this.done || this.#to === this.#from ? undefined : this.#take(this.#to - this.#from);
  }

  /** Drops the end of a line that an earlier split owns. */
  #skip(chunk: Buffer): Buffer {
    let at = 0;
    if (this.#skipping === 'line') {
      const terminator = indexOfTerminator(chunk, 0);
      at = terminator === -1 ? chunk.length : terminator + 1;
      if (terminator !== -1) this.#skipping = chunk[terminator] === CR ? 'lf' : undefined;
    }
    if (this.#skipping === 'lf' && at < chunk.length) {
      if (chunk[at] === LF) at++;
      this.#skipping = undefined;
    }
    if (at === 0) return chunk;
    this.#offset += at;
    this.done = this.#offset > this.#end;
    return chunk.subarray(at);
  }

  #append(chunk: Buffer): void {
    const held = this.#to - this.#from;
    const needed = held + chunk.length;
    // A small file has only one chunk.
    const capacity = this.#buffer.length === 0 ? needed : 2 * needed;
    const target = needed > this.#buffer.length ? Buffer.allocUnsafe(capacity) : this.#buffer;
    if (held > 0 && (target !== this.#buffer || this.#from > 0))
      this.#buffer.copy(target, 0, this.#from, this.#to);
    target.set(chunk, held);
    this.#buffer = target;
    this.#from = 0;
    this.#to = needed;
  }

  #take(length: number): LineBlock | undefined {
    const { bytes, offset } = withoutMark({
      bytes: this.#buffer.subarray(this.#from, this.#from + length),
      offset: this.#offset,
    });
    this.#from += length;
    this.#offset += length;
    for (let at = 0; bytes.length - at > this.#maxLineLength;) {
      const terminator = indexOfTerminator(bytes, at);
      if (terminator === -1 || terminator - at > this.#maxLineLength)
        throw tooLong('line', this.#maxLineLength, offset + at);
      at = terminator + 1;
    }
    return bytes.length === 0 ? undefined : { bytes, offset };
  }
}
