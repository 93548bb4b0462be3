// Drives the kernels' decoder.
import { anyKernels, Region } from '@tsrdd/kernels';
import { Damage } from '../../bytes/byte-reader.js';

/** The most values that are decoded at a time. */
export const STEP = 4096;

/** Run headers add to what the values themselves take. */
const HEADERS = 256;

/** The words of the kernel's cursor. */
const [BIT, LEFT, VALUE, GREATEST] = [0, 1, 2, 3];

const { kernels } = anyKernels();
const [cursor, input] = [new Region().reserve(16), new Region()];

/** What the last `step` of any reader decoded. */
export const decoded = new Region().reserve(4 * STEP).ints;

/** Reads Parquet's mix of repeated and bit-packed runs, in which levels, indices and booleans are stored. */
export class HybridReader {
  readonly #bytes: Buffer;
  readonly #width: number;
  #bit = 0;
  /** Of the present run: the values that are left, and the one that it repeats, or -1 if it is packed. */
  #left = 0;
  #value = 0;

  constructor(bytes: Buffer, width: number) {
    if (width > 32) throw new Damage(`a page claims values of ${width} bits`);
    this.#bytes = bytes;
    this.#width = width;
  }

  /** Puts the next `count` values, at most `STEP`, in `decoded`, and returns the greatest. */
  step(count: number): number {
    let greatest = 0;
    for (let done = 0; done < count;) {
      const start = Math.floor(this.#bit / 8);
      const bit = this.#bit - 8 * start;
      const part = this.#bytes.subarray(start, start + (((count - done) * this.#width) >>> 3) + HEADERS);
      const words = cursor.ints;
      words[BIT] = bit;
      words[LEFT] = this.#left;
      words[VALUE] = this.#value;
      const to = decoded.byteOffset + 4 * done;
      const stored = kernels.unpack(
        cursor.address,
        input.load(part).address,
        part.length,
        this.#width,
        to,
        count - done,
      );
      const advance = words[BIT] - bit;
      if (stored === 0 && advance === 0) throw new Damage('a page has fewer values than it claims');
      this.#bit += advance;
      this.#left = words[LEFT] >>> 0;
      this.#value = words[VALUE];
      greatest = Math.max(greatest, words[GREATEST] >>> 0);
      done += stored;
    }
    return greatest;
  }

  /** Stores `count` values from `out[at]`. Returns their value if one repeated run held them all, else -1. */
  read(out: Int32Array, at: number, count: number): number {
    if (this.#value >= 0 && this.#left >= count) {
      out.fill(this.#value, at, at + count);
      this.#left -= count;
      return this.#value;
    }
    for (let done = 0; done < count; done += STEP) {
      const length = Math.min(STEP, count - done);
      this.step(length);
      out.set(decoded.subarray(0, length), at + done);
    }
    return -1;
  }
}
