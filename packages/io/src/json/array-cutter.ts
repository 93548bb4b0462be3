import { TextError, tooLong } from '../text/text-error.js';
import type { LineBlock } from '../text/line-cutter.js';

export const [QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('",\\[]{}');

export function isSpace(byte: number): boolean {
  return byte === 32 || byte === 10 || byte === 13 || byte === 9;
}

/** Gathers the bytes of one value that may lie across chunks. */
export class ValueBuffer {
  /** The value's offset in the file, or -1 between values. */
  start = -1;
  readonly #what: string;
  readonly #maxLength: number;
  readonly #hint: string;
  #held: Buffer[] = [];

  constructor(what: string, maxLength: number, hint = '') {
    this.#what = what;
    this.#maxLength = maxLength;
    this.#hint = hint;
  }

  /** Keeps the part of the value that is in a chunk which does not end it. */
  hold({ bytes, offset }: LineBlock): void {
    if (this.start === -1) return;
    this.#checkLength(offset + bytes.length);
    this.#held.push(bytes.subarray(Math.max(0, this.start - offset)));
  }

  take(chunk: LineBlock, end: number): LineBlock {
    const offset = this.start;
    this.#checkLength(chunk.offset + end);
    const last = chunk.bytes.subarray(Math.max(0, offset - chunk.offset), end);
    this.start = -1;
    return { bytes: this.#held.length === 0 ? last : Buffer.concat([...this.#held.splice(0), last]), offset };
  }

  #checkLength(end: number): void {
    if (end - this.start > this.#maxLength)
      throw tooLong(this.#what, this.#maxLength, this.start, 0, this.#hint);
  }
}

/** Cuts an array into the UTF-8 of its elements, so that one of any size is parsed piece by piece. */
export class ArrayCutter {
  readonly #element: ValueBuffer;
  #depth = 1;
  #inString = false;
  #isEscaped = false;
  #hasComma = false;

  constructor(maxLength: number) {
    this.#element = new ValueBuffer('element', maxLength);
  }

  /** The offset of the element that is not yet finished, or -1. */
  get unfinished(): number {
    return this.#element.start;
  }

  /** Reads on from just within the array. Returns the index of its closing bracket, or -1 if that is not in `chunk`. */
  read(chunk: LineBlock, from: number, elements: LineBlock[]): number {
    const { bytes, offset } = chunk;
    const element = this.#element;
    for (let i = from; i < bytes.length; i++) {
      const byte = bytes[i];
      if (this.#inString) {
        if (this.#isEscaped) this.#isEscaped = false;
        else if (byte === BACKSLASH) this.#isEscaped = true;
        else if (byte === QUOTE) this.#inString = false;
      } else if (isSpace(byte)) {
        continue;
      } else if (this.#depth === 1 && (byte === COMMA || byte === CLOSE_ARRAY)) {
        if (element.start !== -1) elements.push(element.take(chunk, i));
        else if (byte === COMMA || this.#hasComma)
          throw new TextError('a comma has no element beside it.', offset + i);
        if (byte === CLOSE_ARRAY) return i;
        this.#hasComma = true;
      } else {
        if (element.start === -1) element.start = offset + i;
        if (byte === QUOTE) this.#inString = true;
        else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#depth++;
        else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --this.#depth === 0)
          throw new TextError('a } has no { before it.', offset + i);
      }
    }
    element.hold(chunk);
    return -1;
  }
}
