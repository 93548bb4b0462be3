import { fastKernels, orderByBucket, placeKeys, Region, type Keys } from '@tsrdd/kernels';
import { BLOCK_SIZE, BlockWriter, Layout, ShapeTable, type PairFilter } from '@tsrdd/records';
import type { Route } from '@tsrdd/stage';
import { keyDecoder, type PairBatch } from '../batch/pair-batch.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { routerOf, type Router } from './routes.js';

const SMALLEST_BLOCK_SIZE = 1024;
/** The most that the two lengths of a pair take. */
const LENGTHS_SIZE = 10;

/** A batch of pairs as the rows of blocks, by bucket. */
const [encoded, offsets] = [new Region(), new Region()];

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Deals a task's records into the buckets of a shuffle. */
export class ShuffleWriter {
  readonly shapes = new ShapeTable();
  readonly buckets: number;
  readonly #task: TaskContext;
  readonly #router: Router;
  readonly #byHash: boolean;
  readonly #filters: readonly PairFilter[] | undefined;
  readonly #layout: Layout;
  readonly #writers: (BlockWriter | undefined)[];

  constructor(route: Route, buckets: number, scope: Scope, filters?: readonly PairFilter[]) {
    this.buckets = buckets;
    this.#filters = filters;
    this.#task = scope.task;
    this.#router = routerOf(route, buckets, scope);
    this.#byHash = route.kind === 'hash';
    this.#layout = route.kind === 'roundRobin' ? Layout.plain : Layout.keyed;
    // oxlint-disable-next-line unicorn/no-new-array -- `Array.from` is slow for thousands of buckets
    this.#writers = new Array<BlockWriter | undefined>(buckets).fill(undefined);
  }

  addRecord(record: unknown): void {
    this.#writerOf(this.#router(undefined)).add(record);
  }

  addPair(key: unknown, value: unknown): void {
    this.#writerOf(this.#router(key)).addPair(key, value);
  }

  /** Adds pairs whose values are still to be encoded. The bytes of their keys give those back. */
  addValues(batch: PairBatch): void {
    const { keys, length } = batch;
    const buckets = this.place(keys, length);
    const view = viewOf(keys.bytes);
    for (let row = 0; row < length; row++)
      this.#writerOf(buckets[row]).addEncodedPair(view, keys.starts[row], keys.ends[row], batch.valueAt(row));
  }

  /** Adds pairs that the kernels have encoded. */
  addEncoded(keys: Keys, values: Keys, count: number): void {
    const { rows, runCount, runs } = orderByBucket(this.place(keys, count), count, this.buckets);
    const kept = this.#filters ? this.#filter(keys, rows, runs, runCount) : count;
    const size = keys.ends[count - 1] + values.ends[count - 1] + LENGTHS_SIZE * count;
    fastKernels().simd!.writePairs(
      rows.byteOffset,
      kept,
      keys.bytes.byteOffset,
      keys.starts.byteOffset,
      values.bytes.byteOffset,
      values.starts.byteOffset,
      encoded.reserve(size).address,
      offsets.reserve(4 * count + 4).address,
    );
    const view = viewOf(encoded.bytes);
    for (let run = 0, from = 0; run < runCount; from = runs[2 * run++ + 1])
      this.#writerOf(runs[2 * run]).addEncodedPairs(view, offsets.ints, from, runs[2 * run + 1]);
  }

  /** The bucket of each key, until the next call. */
  place(keys: Keys, count: number): Int32Array {
    const keyAt = keyDecoder(keys, count, this.#task.codec.classes);
    return placeKeys(keys, count, this.buckets, this.#byHash, (row) => this.#router(keyAt(row)));
  }

  store(bucket: number, block: Uint8Array): void {
    this.#task.store(bucket, block);
    this.#task.counters.bytesWritten += block.length;
  }

  finish(): void {
    for (const writer of this.#writers) {
      if (writer === undefined) continue;
      writer.flush();
      this.#task.counters.recordsWritten += writer.written;
    }
  }

  /** Takes the rows that their bucket's filter drops out of a `BucketOrder`. Returns how many are left. */
  #filter({ bytes, starts, ends }: Keys, rows: Int32Array, runs: Int32Array, runCount: number): number {
    const view = viewOf(bytes);
    let kept = 0;
    for (let run = 0, at = 0; run < runCount; run++) {
      const filter = this.#filters![runs[2 * run]];
      for (const end = runs[2 * run + 1]; at < end; at++) {
        const row = rows[at];
        if (filter.keeps(view, starts[row], ends[row])) rows[kept++] = row;
      }
      runs[2 * run + 1] = kept;
    }
    return kept;
  }

  #writerOf(bucket: number): BlockWriter {
    return this.#writers[bucket] ?? this.#open(bucket);
  }

  #open(bucket: number): BlockWriter {
    const { codec, program } = this.#task;
    // Not this worker's own budget: every worker must cut the same blocks, since their checksums are compared.
    const share = program.settings.memory / 16 / this.buckets;
    return (this.#writers[bucket] = new BlockWriter(codec, {
      layout: this.#layout,
      emit: (block) => this.store(bucket, block),
      blockSize: Math.floor(Math.max(SMALLEST_BLOCK_SIZE, Math.min(BLOCK_SIZE, share))),
      shapes: this.shapes,
      filter: this.#filters?.[bucket],
    }));
  }
}
