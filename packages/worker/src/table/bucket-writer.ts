import { orderByBucket, type Region } from '@tsrdd/kernels';
import type { TaskContext } from '../task/task-context.js';
import { BATCH_BYTES } from './selection.js';
import { hashRows, TablePacker } from './table-blocks.js';
import { Table } from './table.js';

/** What a segment has for each bucket, if there is room, and the bounds on it. */
const BYTES_PER_BUCKET = 128 * 1024;
const SMALLEST_SEGMENT = 2 * 1024;
const LARGEST_SEGMENT = 16 * 2 ** 20;

export interface BucketWriterOptions {
  readonly buckets: number;
  /** Its memory is reused after the call. */
  readonly emit: (bucket: number, block: Uint8Array) => void;
  /** For blocks that leave the task: the shapes that their cells name, and whether their hashes cover their values. */
  readonly shapes?: () => readonly string[];
  readonly hashesValues?: boolean;
  /** Gets the bucket of each row of a segment, before its blocks are emitted. */
  readonly onSegment?: (placed: Int32Array) => void;
}

/** Collects rows in a segment, and cuts each segment into a block or a few for each bucket. */
export class BucketWriter {
  readonly segment: Table;
  /** The rows of earlier segments. */
  dealt = 0;
  readonly #task: TaskContext;
  readonly #options: BucketWriterOptions;
  readonly #segmentSize: number;
  readonly #buckets: Region;
  readonly #packer: TablePacker;
  #bucket = 0;

  constructor(task: TaskContext, options: BucketWriterOptions) {
    const wanted = Math.min(LARGEST_SEGMENT, BYTES_PER_BUCKET * options.buckets, task.budget.limit / 8);
    this.segment = new Table(task.regions);
    this.#task = task;
    this.#options = options;
    this.#segmentSize = Math.max(SMALLEST_SEGMENT, wanted);
    this.#buckets = task.regions.add();
    this.#packer = new TablePacker(task, Math.min(BATCH_BYTES, 2 * this.#segmentSize), (block) =>
      options.emit(this.#bucket, block),
    );
  }

  get written(): number {
    return this.#packer.written;
  }

  /** Call after adding `count` rows to the segment. `place` writes their buckets; one past the last drops a row. */
  deal(count: number, place: (buckets: Int32Array) => void): void {
    const { length } = this.segment;
    place(this.#buckets.extend(4 * length, 4 * (length - count)).ints.subarray(length - count, length));
  }

  flushIfFull(): void {
    if (this.segment.size >= this.#segmentSize) this.flush();
  }

  flush(): void {
    const table = this.segment;
    if (table.length === 0) return;
    const { buckets, shapes, hashesValues, onSegment } = this.#options;
    onSegment?.(this.#buckets.ints.subarray(0, table.length));
    const hashOf = hashesValues ? hashRows(table, this.dealt) : undefined;
    const named = shapes?.();
    const { rows, runCount, runs } = orderByBucket(this.#buckets.ints, table.length, buckets + 1);
    for (let run = 0, from = 0; run < runCount; from = runs[2 * run++ + 1]) {
      this.#bucket = runs[2 * run];
      if (this.#bucket < buckets)
        this.#packer.write({ table, rows: rows.subarray(from, runs[2 * run + 1]) }, named, hashOf);
    }
    this.dealt += table.length;
    table.clear();
  }

  /** Flushes, and frees its memory. */
  close(): void {
    this.flush();
    this.segment.free();
    this.#task.regions.free(this.#buckets);
  }
}
