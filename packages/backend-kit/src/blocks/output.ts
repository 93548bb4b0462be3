import { join } from 'node:path';
import type { StoredOutput } from '@tsrdd/api';
import { LostOutputError } from '@tsrdd/api/internal';
import { copyBytes } from '@tsrdd/records';
import { DatasetFiles, OutputFile } from '../storage/output-file.js';
import type { Arena } from './arena.js';

const LONGEST_RUN = 2 ** 20;

/** Where a task's blocks are: first in the arena, and then, if that ran out, in a file. */
export interface Location {
  /** The bucket, start and length of each block in the arena. */
  readonly blocks: Float64Array;
  readonly file?: string;
}

export type Output = Pick<StoredOutput, 'partition' | 'location'>;

/** Blocks fetched from other processes, filed under the partitions that wrote them, which ascend. */
export interface Copies {
  readonly location: Location;
  readonly partitions: readonly number[];
}

type Entry = readonly [partition: number, block: Uint8Array];

export function fileOf(folder: string, task: number): string {
  return join(folder, `output-${task}`);
}

/** Keeps blocks in the arena, on pages lent to `task`, and once that is full in a file. */
export class OutputWriter {
  /** Those that have a block. */
  readonly buckets = new Set<number>();
  readonly #arena: Arena;
  readonly #task: number;
  readonly #folder: () => string;
  readonly #blocks: number[] = [];
  #position = 0;
  #end = 0;
  #written = 0;
  #path: string | undefined;
  #file: OutputFile | undefined;

  constructor(arena: Arena, task: number, folder: () => string) {
    this.#arena = arena;
    this.#task = task;
    this.#folder = folder;
  }

  get spilledBytes(): number {
    return this.#file?.size ?? 0;
  }

  write(bucket: number, block: Uint8Array): void {
    const { length } = block;
    this.buckets.add(bucket);
    if (this.#file === undefined && (length <= this.#end - this.#position || this.#borrow(length))) {
      copyBytes(block, this.#arena.bytesAt(this.#position, length));
      this.#blocks.push(bucket, this.#position, length);
      this.#position += length;
      this.#written += length;
    } else {
      this.#file ??= new OutputFile((this.#path = fileOf(this.#folder(), this.#task)));
      this.#file.write(bucket, block);
    }
  }

  #borrow(length: number): boolean {
    const run = this.#arena.lend(Math.max(length, Math.min(this.#written, LONGEST_RUN)), this.#task);
    if (run === undefined) return false;
    if (run[0] !== this.#end) {
      this.#arena.trim(this.#position, this.#end);
      this.#position = run[0];
    }
    this.#end = run[1];
    return true;
  }

  commit(): Location {
    this.#file?.commit();
    this.#arena.trim(this.#position, this.#end);
    return { blocks: Float64Array.from(this.#blocks), file: this.#path };
  }

  /** The arena's owner reclaims the pages. */
  discard(): void {
    this.#file?.discard();
  }
}

/** Reads buckets from a list of outputs. */
export class OutputReader {
  readonly #arena: Arena;
  /** By bucket, the partition, start and length of each block in the arena. */
  readonly #buckets = new Map<number, number[]>();
  readonly #files: DatasetFiles;

  constructor(arena: Arena, dataset: number, outputs: readonly Output[]) {
    this.#arena = arena;
    const files = [];
    for (const { partition, location } of outputs) {
      const { blocks, file } = location as Location;
      if (file !== undefined) files.push({ partition, path: file });
      for (let at = 0; at < blocks.length; at += 3) {
        if (!this.#buckets.has(blocks[at])) this.#buckets.set(blocks[at], []);
        this.#buckets.get(blocks[at])!.push(partition, blocks[at + 1], blocks[at + 2]);
      }
    }
    this.#files = new DatasetFiles(dataset, files);
  }

  read(bucket: number): Iterable<Uint8Array> {
    const entries = (): Iterable<Entry> => this.entries(bucket);
    return {
      *[Symbol.iterator]() {
        for (const [, block] of entries()) yield block;
      },
    };
  }

  /** As `read`, for one pass, with the partition of each block. */
  entries(bucket: number): Iterable<Entry> {
    return inPartitionOrder(this.#inArena(bucket), this.#files.entries(bucket));
  }

  *#inArena(bucket: number): Generator<Entry> {
    const places = this.#buckets.get(bucket) ?? [];
    for (let at = 0; at < places.length; at += 3)
      yield [places[at], this.#arena.bytesAt(places[at + 1], places[at + 2])];
  }
}

/** The blocks of `own` and of `copies`, which are in `arena`, in partition order. */
export function* blocksWithCopies(
  own: Iterable<Entry>,
  arena: Arena,
  dataset: number,
  copies: Copies,
): Generator<Uint8Array> {
  const reader = new OutputReader(arena, dataset, [{ partition: 0, location: copies.location }]);
  function* copied(): Generator<Entry> {
    for (const partition of copies.partitions) {
      try {
        for (const block of reader.read(partition)) yield [partition, block];
      } catch (error) {
        throw error instanceof LostOutputError ? new LostOutputError(dataset, [partition], error) : error;
      }
    }
  }
  for (const [, block] of inPartitionOrder(own, copied())) yield block;
}

/** Merges two runs that are each in partition order. Within a partition, `first` comes first. */
function* inPartitionOrder(first: Iterable<Entry>, second: Iterable<Entry>): Generator<Entry> {
  const firsts = first[Symbol.iterator]();
  let next = firsts.next();
  for (const entry of second) {
    for (; !next.done && next.value[0] <= entry[0]; next = firsts.next()) yield next.value;
    yield entry;
  }
  for (; !next.done; next = firsts.next()) yield next.value;
}
