import { tooLong } from './text-error.js';
import { withoutMark, type Cutter, type LineBlock } from './line-cutter.js';

/** Whether two matches can overlap, as those of `||` do in `|||`. Only a reading from the start tells which counts. */
export function overlapsItself(delimiter: Buffer): boolean {
  return delimiter.some((_, i) => i > 0 && delimiter.subarray(i).equals(delimiter.subarray(0, -i)));
}

/** Cuts at the user's `lineDelimiter`. A split owns the same lines as it does for `LineCutter`. */
export class DelimitedCutter implements Cutter {
  /** Where in the file the bytes must begin, so that a delimiter which straddles the split's start is seen. */
  readonly from: number;
  done = false;
  readonly #delimiter: Buffer;
  readonly #end: number;
  readonly #maxLineLength: number;
  #isSkipping: boolean;
  /** The unfinished line starts at `#offset`. It is `#held` and then `#tail`, in which a delimiter may have begun. */
  #offset: number;
  #held: Buffer[] = [];
  #tail = Buffer.alloc(0);
  #tailOffset: number;

  constructor(delimiter: Buffer, start: number, end: number, maxLineLength: number) {
    this.#delimiter = delimiter;
    this.#end = end;
    this.#maxLineLength = maxLineLength;
    this.#isSkipping = start > 0;
    this.from = this.#offset = this.#tailOffset = Math.max(0, start - delimiter.length + 1);
  }

  push(chunk: Buffer): LineBlock | undefined {
    const delimiter = this.#delimiter;
    const bytes = Buffer.concat([this.#tail, chunk]);
    const base = this.#tailOffset;
    let offset = this.#offset;
    let [from, to] = [0, 0];
    for (let at; !this.done && (at = bytes.indexOf(delimiter, to)) !== -1;) {
      this.#checkLength(base + at);
      to = at + delimiter.length;
      this.#offset = base + to;
      this.done = this.#offset > this.#end;
      if (this.#isSkipping) [from, offset] = [to, this.#offset];
      this.#isSkipping = false;
    }
    const block = to > from ? this.#take(bytes.subarray(from, to), offset) : undefined;
    const searched = Math.max(to, bytes.length - delimiter.length + 1);
    if (!this.#isSkipping) this.#held.push(bytes.subarray(to, searched));
    this.#tail = bytes.subarray(searched);
    this.#tailOffset = base + searched;
    if (!this.done) this.#checkLength(this.#tailOffset);
    return block;
  }

  finish(): LineBlock | undefined {
    return this.done || this.#isSkipping ? undefined : this.#take(this.#tail, this.#offset);
  }

  #take(last: Buffer, offset: number): LineBlock | undefined {
    const block = withoutMark({ bytes: Buffer.concat([...this.#held.splice(0), last]), offset });
    return block.bytes.length === 0 ? undefined : block;
  }

  #checkLength(end: number): void {
    if (!this.#isSkipping && end - this.#offset > this.#maxLineLength)
      throw tooLong('line', this.#maxLineLength, this.#offset, 0, ' Does the file have this lineDelimiter?');
  }
}
