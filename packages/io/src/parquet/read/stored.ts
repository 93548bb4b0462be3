import { Damage } from '../../bytes/byte-reader.js';
import { UnreadableColumn } from './faults.js';

/** A page is decoded whole, so this bounds what a small file can make a worker hold. */
const MAX_PAGE_SIZE = 1024 ** 3;

const NONE = new Int32Array(0);

/** Values as PLAIN stores them, but with a byte for each boolean. Those of a `ValueDecoder` lie in the kernels' memory. */
export class Stored {
  readonly bytes: Buffer;
  readonly view: DataView;
  /** Of each value, or 0 if `bounds` has the start and the end of each. */
  readonly width: number;
  readonly bounds: Int32Array;
  /** How many there are. Padding may add some that no level asks for. */
  readonly count: number;

  constructor(bytes: Buffer, width: number, bounds: Int32Array = NONE) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.width = width;
    this.bounds = bounds;
    this.count = width === 0 ? bounds.length / 2 : Math.floor(bytes.length / width);
  }

  startOf(index: number): number {
    return this.width === 0 ? this.bounds[2 * index] : index * this.width;
  }

  endOf(index: number): number {
    return this.width === 0 ? this.bounds[2 * index + 1] : (index + 1) * this.width;
  }
}

export function checkPageSize(size: number): number {
  if (!(size >= 0)) throw new Damage(`a page claims a size of ${size}`);
  if (size <= MAX_PAGE_SIZE) return size;
  throw new UnreadableColumn(
    `has a page of ${size} bytes, and the most is ${MAX_PAGE_SIZE}`,
    'LIMIT_EXCEEDED',
  );
}
