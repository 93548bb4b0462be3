import { byteText } from '../text/encoding.js';
import { CR, LF, tooLong } from '../text/text-error.js';
import { indexOfTerminator, type LineBlock } from '../text/line-cutter.js';
import type { TextFile } from '../text/text-file.js';
import type { Dialect } from './dialect.js';
import { frameRows, type Framing } from './scanning.js';

/** Whole rows. */
export interface RowBlock extends LineBlock {
  /** Undefined if the block has no quote. `text` has a character for each byte. */
  readonly quotes?: Framing & { readonly text: string };
}

const OPEN_QUOTE = ' Is a quote left open? If no cell holds a line break, pass { multiLine: false }.';

/** Turns blocks of lines into blocks of rows, holding back a row whose quote is still open. */
export class RowCutter {
  /** The offset of the terminator of the last line that was skipped. */
  skippedTo = -1;
  readonly #text: TextFile;
  readonly #dialect: Dialect;
  #linesToSkip: number;
  #held: Buffer[] = [];
  #heldOffset = 0;
  #heldLength = 0;
  /** A long row is framed again only once it has doubled, which keeps the work linear. */
  #retryAt = 0;

  constructor(text: TextFile, dialect: Dialect, linesToSkip: number) {
    this.#text = text;
    this.#dialect = dialect;
    this.#linesToSkip = linesToSkip;
  }

  get isSkipping(): boolean {
    return this.#linesToSkip > 0;
  }

  get isHolding(): boolean {
    return this.#heldLength > 0;
  }

  /** What is left of some lines below the ones to skip. */
  skip(lines: LineBlock): LineBlock {
    if (this.#linesToSkip === 0) return lines;
    const { bytes, offset } = lines;
    let at = 0;
    for (; this.#linesToSkip > 0 && at < bytes.length; this.#linesToSkip--) {
      const found = indexOfTerminator(bytes, at);
      const end = found === -1 ? bytes.length : found;
      this.skippedTo = offset + end;
      at = end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
    }
    return { bytes: bytes.subarray(at), offset: offset + at };
  }

  push(given: LineBlock): RowBlock | undefined {
    const lines = this.skip(given);
    if (!this.isHolding) return this.#frame(lines, false);
    this.#hold(lines.bytes);
    return this.#heldLength < this.#retryAt ? undefined : this.#frame(this.#release(), false);
  }

  finish(): RowBlock | undefined {
    return this.isHolding ? this.#frame(this.#release(), true) : undefined;
  }

  #frame(lines: LineBlock, isLast: boolean): RowBlock {
    const { bytes, offset } = lines;
    const { quote } = this.#dialect;
    if (quote === undefined || !bytes.includes(quote.charCodeAt(0))) return lines;
    const text = byteText(bytes, this.#text.encoding);
    const framing = frameRows(text, this.#dialect, isLast);
    const { maxLineLength } = this.#text.file.limits;
    const tooLongRow = [...framing.longRows, [framing.end, text.length]].find(
      ([start, end]) => end - start > maxLineLength,
    );
    if (tooLongRow !== undefined) throw tooLong('row', maxLineLength, offset + tooLongRow[0], 0, OPEN_QUOTE);
    if (framing.end < bytes.length) {
      this.#heldOffset = offset + framing.end;
      this.#hold(bytes.subarray(framing.end));
      this.#retryAt = Math.min(2 * this.#heldLength, maxLineLength + 1);
    }
    return {
      bytes: bytes.subarray(0, framing.end),
      offset,
      quotes: { ...framing, text: text.slice(0, framing.end) },
    };
  }

  #hold(bytes: Buffer): void {
    this.#held.push(Buffer.from(bytes));
    this.#heldLength += bytes.length;
  }

  #release(): LineBlock {
    this.#heldLength = 0;
    return { bytes: Buffer.concat(this.#held.splice(0)), offset: this.#heldOffset };
  }
}
