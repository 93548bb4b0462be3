import { Flaw, tooLong } from '../text/flaw.js';
import type { LineBlock } from '../text/line-cutter.js';

const [QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('",\\[]{}');
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];

function isSpace(byte: number): boolean {
  return byte === 32 || byte === 10 || byte === 13 || byte === 9;
}

/** Cuts one top-level array into the UTF-8 of its elements, so that a file of any size is parsed piece by piece. */
export class ArrayCutter {
  readonly #maxLength: number;
  #offset = 0;
  #depth = 0;
  #inString = false;
  #isEscaped = false;
  #isClosed = false;
  #hasComma = false;
  /** Where the current element starts, or -1 between elements; `#held` is its part in earlier chunks. */
  #start = -1;
  #held: Buffer[] = [];

  constructor(maxLength: number) {
    this.#maxLength = maxLength;
  }

  push(chunk: Buffer): LineBlock[] {
    const elements: LineBlock[] = [];
    const base = this.#offset;
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (this.#inString) {
        if (this.#isEscaped) this.#isEscaped = false;
        else if (byte === BACKSLASH) this.#isEscaped = true;
        else if (byte === QUOTE) this.#inString = false;
      } else if (isSpace(byte)) {
        continue;
      } else if (this.#depth === 0) {
        this.#outside(byte, base + i);
      } else if (this.#depth === 1 && (byte === COMMA || byte === CLOSE_ARRAY)) {
        if (this.#start !== -1) elements.push(this.#element(chunk, i));
        else if (byte === COMMA || this.#hasComma)
          throw new Flaw('a comma has no element beside it.', base + i);
        this.#hasComma = byte === COMMA;
        this.#isClosed = byte === CLOSE_ARRAY;
        if (this.#isClosed) this.#depth = 0;
      } else {
        if (this.#start === -1) this.#start = base + i;
        if (byte === QUOTE) this.#inString = true;
        else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#depth++;
        else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --this.#depth === 0)
          throw new Flaw('a } has no { before it.', base + i);
      }
    }
    this.#offset += chunk.length;
    if (this.#start !== -1) {
      this.#checkLength(this.#offset);
      this.#held.push(chunk.subarray(Math.max(0, this.#start - base)));
    }
    return elements;
  }

  finish(): void {
    if (this.#depth > 0)
      throw new Flaw('the file ends before its array does.', this.#start === -1 ? this.#offset : this.#start);
  }

  #outside(byte: number, offset: number): void {
    if (byte === BYTE_ORDER_MARK[offset]) return;
    if (byte === OPEN_ARRAY && !this.#isClosed) this.#depth = 1;
    else
      throw new Flaw(
        "there is text outside the array. If each line is a value, pass { layout: 'lines' }.",
        offset,
      );
  }

  #element(chunk: Buffer, end: number): LineBlock {
    const offset = this.#start;
    this.#checkLength(this.#offset + end);
    const last = chunk.subarray(Math.max(0, offset - this.#offset), end);
    const bytes = this.#held.length === 0 ? last : Buffer.concat([...this.#held.splice(0), last]);
    this.#start = -1;
    return { bytes, offset };
  }

  #checkLength(end: number): void {
    if (end - this.#start > this.#maxLength) throw tooLong('element', this.#maxLength, this.#start);
  }
}
