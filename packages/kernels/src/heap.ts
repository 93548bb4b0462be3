import { TsrddError } from '@tsrdd/api';
import { formatBytes } from '@tsrdd/api/internal';
import { HEAP } from './constants.js';

export const PAGE_SIZE = 1 << 16;

export interface Memory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}

/** Hands out the kernels' memory past its fixed part. The lowest addresses go first, since they are resident. */
export class Heap {
  readonly capacity: number;
  used = 0;
  readonly #memory: Memory;
  /** The free stretches, in order. No two touch. */
  readonly #free: { start: number; end: number }[];

  constructor(memory: Memory, capacity: number) {
    this.capacity = capacity;
    this.#memory = memory;
    this.#free = [{ start: HEAP, end: capacity }];
  }

  /** It holds all that has been handed out so far. */
  get buffer(): ArrayBufferLike {
    return this.#memory.buffer;
  }

  take(size: number): number {
    const stretch = this.#free.find(({ start, end }) => end - start > size);
    if (stretch === undefined || !this.#growTo(stretch.start + size)) {
      const cure =
        this.capacity < 2 ** 32
          ? 'That is all that they get where address space is limited (ulimit -v). Raise the limit, or run node with --disable-wasm-trap-handler.'
          : 'Use smaller keys, more partitions or a lower memory option.';
      throw new TsrddError(
        'LIMIT_EXCEEDED',
        `A worker's tables and buffers need ${formatBytes(size)} more, and have ${formatBytes(this.used)} of at most ${formatBytes(this.capacity)}. ${cure}`,
      );
    }
    this.used += size;
    return (stretch.start += size) - size;
  }

  give(start: number, size: number): void {
    const free = this.#free;
    const at = free.findIndex((stretch) => stretch.start > start);
    const [before, after] = [free[at - 1], free[at]];
    const [joinsBefore, joinsAfter] = [before?.end === start, after.start === start + size];
    this.used -= size;
    if (joinsBefore && joinsAfter) before.end = free.splice(at, 1)[0].end;
    else if (joinsBefore) before.end += size;
    else if (joinsAfter) after.start = start;
    else free.splice(at, 0, { start, end: start + size });
  }

  #growTo(size: number): boolean {
    const { byteLength } = this.buffer;
    const wanted = Math.min(this.capacity, 1.25 * size);
    try {
      if (size > byteLength) this.#memory.grow(Math.ceil((wanted - byteLength) / PAGE_SIZE));
      return true;
    } catch {
      return false;
    }
  }
}
