import type { Work } from '../flow/flow.js';
import type { TaskContext } from '../task/task-context.js';
import { select } from './select.js';

/** How many numbers are drawn to cut a spool that is on disk into ranges: one less than a power of two. */
const EDGES = 255;
const SMALLEST_BUFFER = 256;
/** In bytes. */
const LARGEST_EXTENT = 2 ** 20;

/** Any amount of numbers, none of them NaN, which can be looked up by rank. Over `room` of them go to disk. */
export class NumberSpool {
  count = 0;
  readonly #task: TaskContext;
  readonly #room: number;
  readonly #extents: [position: number, bytes: number][] = [];
  #buffer = new Float64Array(SMALLEST_BUFFER);
  #buffered = 0;

  constructor(task: TaskContext, room: number) {
    this.#task = task;
    this.#room = Math.max(SMALLEST_BUFFER, Math.floor(room));
  }

  add(number: number): void {
    if (this.#buffered === this.#buffer.length) this.#makeRoom();
    this.#buffer[this.#buffered++] = number;
    this.count++;
  }

  /** Stops at a NaN, and then returns false. */
  addAll(numbers: Float64Array): boolean {
    for (let i = 0; i < numbers.length; i++) {
      if (Number.isNaN(numbers[i])) return false;
      this.add(numbers[i]);
    }
    return true;
  }

  clear(): void {
    this.count = this.#buffered = this.#extents.length = 0;
  }

  /** The number at each of `ranks`, which ascend. `room` is how many it may hold meanwhile. */
  *find(ranks: readonly number[], room = this.#room): Work<number[]> {
    if (this.count > room) return yield* this.#findByRanges(ranks, room);
    let all = this.#buffer.subarray(0, this.#buffered);
    if (this.#extents.length > 0) {
      all = new Float64Array(this.count);
      let filled = 0;
      for (const chunk of this.#chunks()) all.set(chunk, (filled += chunk.length) - chunk.length);
    }
    select(all, ranks);
    return ranks.map((rank) => all[rank]);
  }

  /**
   * Some of the numbers serve as edges. One pass counts the numbers on each edge and between each two, and a second
   * copies the ranges that hold a wanted rank to spools of their own, which are some hundred times smaller.
   */
  *#findByRanges(ranks: readonly number[], room: number): Work<number[]> {
    const edges = this.#drawEdges();
    const counts = new Float64Array(2 * edges.length + 1);
    for (const chunk of this.#chunks()) {
      for (let i = 0; i < chunk.length; i++) counts[rangeOf(edges, chunk[i])]++;
      yield;
    }
    const wanted = new Map<number, number[]>();
    let [range, before] = [0, 0];
    for (const rank of ranks) {
      while (rank >= before + counts[range]) before += counts[range++];
      if (!wanted.has(range)) wanted.set(range, []);
      wanted.get(range)!.push(rank - before);
    }
    const spools = Array.from(counts, (_, i) =>
      i % 2 === 0 && wanted.has(i) ? new NumberSpool(this.#task, room / wanted.size) : undefined,
    );
    for (const chunk of spools.some(Boolean) ? this.#chunks() : []) {
      for (let i = 0; i < chunk.length; i++) spools[rangeOf(edges, chunk[i])]?.add(chunk[i]);
      yield;
    }
    const found: number[][] = [];
    for (const [i, own] of wanted)
      found.push(spools[i] ? yield* spools[i].find(own, room) : own.map(() => edges[i >> 1]));
    return found.flat();
  }

  /** They decide only how quick the search is, and never its result. */
  #drawEdges(): Float64Array {
    const draws = Float64Array.from({ length: EDGES }, () => Math.floor(Math.random() * this.count)).sort();
    let [drawn, before] = [0, 0];
    for (const chunk of this.#chunks()) {
      for (; draws[drawn] < before + chunk.length; drawn++) draws[drawn] = chunk[draws[drawn] - before];
      before += chunk.length;
    }
    return draws.sort();
  }

  *#chunks(): Generator<Float64Array> {
    for (const [position, bytes] of this.#extents) {
      const read = this.#task.spillFile.read(position, bytes);
      const { buffer, byteOffset } = read.byteOffset % 8 === 0 ? read : new Uint8Array(read);
      yield new Float64Array(buffer, byteOffset, bytes / 8);
    }
    yield this.#buffer.subarray(0, this.#buffered);
  }

  #makeRoom(): void {
    const buffer = this.#buffer;
    if (buffer.length < this.#room) {
      (this.#buffer = new Float64Array(Math.min(this.#room, 2 * buffer.length))).set(buffer);
      return;
    }
    for (let from = 0; from < buffer.byteLength; from += LARGEST_EXTENT) {
      const bytes = new Uint8Array(buffer.buffer).subarray(from, from + LARGEST_EXTENT);
      this.#extents.push([this.#task.spillFile.append(bytes), bytes.length]);
    }
    this.#buffered = 0;
  }
}

/** `2 * i + 1` if `number` is edge `i`, and `2 * i` if it lies just below that. There are `EDGES` edges. */
function rangeOf(edges: Float64Array, number: number): number {
  let below = 0;
  for (let step = (EDGES + 1) >> 1; step > 0; step >>= 1) below += step * +(edges[below + step - 1] < number);
  return 2 * below + +(below < EDGES && edges[below] === number);
}
