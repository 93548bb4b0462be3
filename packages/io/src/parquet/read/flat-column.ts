import type { Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import type { Decompressor } from '../format/decompression.js';
import type { ColumnType } from './column-types.js';
import type { Column, Entries } from './column.js';
import { EntryReader, type PagePosition } from './entry-reader.js';
import type { Fetcher, Decoding } from './fetcher.js';
import { FlatValues } from './flat-values.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';

const NO_REPETITIONS = new Int32Array(BATCH_ROWS);

/** A column that is in no list, read from its pages. */
export class FlatColumn extends FlatValues implements Column {
  readonly #reader: EntryReader;
  #place: PagePosition | undefined;

  constructor(leaf: Leaf, type: ColumnType, fetcher: Fetcher, regions: Regions, capacity: number) {
    const reader = new EntryReader(leaf, type, fetcher, regions, capacity);
    super(leaf, type, reader, regions, capacity);
    this.#reader = reader;
  }

  open(chunk: Chunk, decompressor: Decompressor): void {
    this.#reader.open(chunk, decompressor);
  }

  close(): void {
    this.#reader.close();
  }

  get rowsAtHand(): number {
    return this.#reader.available;
  }

  advance(): Decoding {
    return this.#reader.advance();
  }

  mark(): void {
    this.#place = this.#reader.place;
  }

  rewind(): void {
    this.#reader.place = this.#place!;
  }

  entries(): Entries {
    const { count, validity } = this;
    const { definitions } = this.#reader;
    if (validity === undefined) definitions.fill(this.leaf.definition, 0, count);
    return { count, definitions, repetitions: NO_REPETITIONS, values: this.values() };
  }
}
