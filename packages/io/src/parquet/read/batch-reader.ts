import { Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import { Damage } from '../../bytes/byte-reader.js';
import { rowPlaces, type PlaceOf } from '../../read/places.js';
import type { Decompressor } from '../format/decompression.js';
import { assemblerOf, memberOf, ROWS, type Assemble } from './assembly.js';
import type { ColumnType } from './column-types.js';
import type { Column } from './column.js';
import { explain } from './faults.js';
import type { Fetcher, Decoding } from './fetcher.js';
import { FlatColumn } from './flat-column.js';
import { objectBuilder, type BuildObjects } from './objects.js';
import type { Picks } from './picks.js';
import { RepeatedColumn } from './repeated-column.js';
import { RowFilter, type Test } from './row-filter.js';
import type { RowGroupLayout, SplitLayout } from './row-groups.js';
import { leavesOf, type Field, type Leaf } from './schema.js';
import { nulls, type Vector } from './vectors.js';

/** The values of a batch, over all its columns that are in no list, and again over those that are. */
const BATCH_ENTRIES = 1 << 17;
/** However many columns there are. */
const FEWEST_ENTRIES = 128;
/** Of its strings and buffers. */
const BATCH_BYTES = 1 << 20;

const NULLS = nulls(BATCH_ROWS);

interface FieldReader {
  readonly name: string;
  readonly assemble: Assemble | undefined;
  /** Its columns can disagree, so it is put together before the batch is handed on. */
  readonly hasLists: boolean;
  values: Vector | undefined;
}

function shareOf(columns: number): number {
  return Math.max(FEWEST_ENTRIES, Math.floor(BATCH_ENTRIES / Math.max(1, columns)));
}

/**
 * Reads some of a file's fields side by side, a batch at a time. Every row before a fault is given, so the fault shows
 * at the same row whichever other columns are read.
 */
export class BatchReader {
  /** The rows of the batch, without those that the filter dropped. */
  length = 0;
  readonly fields: readonly Field[];
  /** All the memory that it has of the kernels. */
  readonly regions = new Regions();
  readonly #fetcher: Fetcher;
  readonly #columns = new Map<Leaf, Column>();
  readonly #all: readonly Column[];
  readonly #flat: FlatColumn[] = [];
  readonly #repeated: RepeatedColumn[] = [];
  readonly #readers: ReadonlyMap<string, FieldReader>;
  readonly #filter: RowFilter;
  readonly #deleted: Uint8Array | undefined;
  readonly #capacity: number;
  /** The number in the file of the next row. */
  #row = 0;
  /** Of the batch. */
  #firstRow = 0;
  #picks: Picks | undefined;
  #build: BuildObjects | undefined;
  /** The most rows of the next batch. It halves when one is too large, and doubles when one is small. */
  #mostRows: number;
  /** The column or field that is being read. */
  #path = '';

  constructor(
    fields: readonly Field[],
    typeOf: (leaf: Leaf) => ColumnType,
    tests: readonly Test[],
    fetcher: Fetcher,
    deleted?: SplitLayout['deleted'],
  ) {
    const { regions } = this;
    const leaves = fields.flatMap(([, node]) => leavesOf(node));
    const flat = leaves.filter(({ repetition }) => repetition === 0).length;
    this.fields = fields;
    this.#fetcher = fetcher;
    this.#deleted = deleted;
    this.#mostRows = this.#capacity = Math.min(BATCH_ROWS, shareOf(flat));
    for (const leaf of leaves) {
      if (leaf.repetition === 0)
        this.#flat.push(new FlatColumn(leaf, typeOf(leaf), fetcher, regions, this.#capacity));
      else
        this.#repeated.push(
          new RepeatedColumn(leaf, typeOf(leaf), fetcher, regions, shareOf(leaves.length - flat)),
        );
    }
    this.#all = [...this.#flat, ...this.#repeated];
    for (const column of this.#all) this.#columns.set(column.leaf, column);
    this.#filter = new RowFilter(
      tests,
      fetcher.file.joinKeys,
      (leaf) => this.columnOf(leaf) as FlatColumn,
      regions,
    );
    this.#readers = new Map(
      fields.map(([name, node]) => {
        const hasLists = leavesOf(node).some(({ repetition }) => repetition > 0);
        return [
          name,
          { name, assemble: assemblerOf(node, ROWS, this.columnOf), hasLists, values: undefined },
        ];
      }),
    );
  }

  readonly columnOf = (leaf: Leaf): Column => this.#columns.get(leaf)!;

  open({ chunks, firstRow }: RowGroupLayout, codecs: ReadonlyMap<string, Decompressor>): void {
    this.#row = firstRow;
    for (const column of this.#all) {
      const chunk = chunks[column.leaf.column];
      column.open(chunk, codecs.get(chunk.codec)!);
    }
  }

  /** Call once all the rows of a row group are read. */
  checkEnd(): void {
    const longer = this.#repeated.find(({ isAtEnd }) => !isAtEnd);
    if (longer)
      throw explain(
        new Damage('it has more rows than its row group'),
        this.#fetcher.file,
        `the column ${longer.leaf.path}`,
      );
  }

  close(): void {
    for (const column of this.#all) column.close();
    this.regions.freeAll();
  }

  /** Reads at least one of the `left` rows, and returns how many. Of several, it reads fewer until the batch `fits`. */
  *read(left: number, fits: () => boolean): Decoding<number> {
    try {
      let rows = Math.min(left, this.#mostRows);
      for (const column of this.#all) {
        let atHand = column.rowsAtHand;
        this.#path = column.leaf.path;
        for (; atHand === 0; atHand = column.rowsAtHand) yield* column.advance();
        rows = Math.min(rows, atHand);
        column.mark();
      }
      for (; rows > 1; this.#mostRows = rows >>>= 1) {
        try {
          if ((yield* this.#readRows(rows, BATCH_BYTES)) && fits()) break;
        } catch {
          // It comes again, once its row is the only one.
        }
        for (const column of this.#all) column.rewind();
      }
      if (rows === 1) yield* this.#readRows(1, Infinity);
      this.#firstRow = this.#row;
      this.#row += rows;
      return rows;
    } catch (error) {
      throw explain(error, this.#fetcher.file, `the column ${this.#path}`);
    }
  }

  /** False if their strings and buffers take more than `room`. */
  *#readRows(rows: number, room: number): Decoding<boolean> {
    let size = 0;
    for (const column of this.#flat) {
      this.#path = column.leaf.path;
      column.find(rows);
    }
    const picks = (this.#picks = this.#filter.select(rows, this.#row, this.#deleted));
    this.length = picks?.count ?? rows;
    for (const column of this.#flat) {
      this.#path = column.leaf.path;
      if (picks !== undefined) column.keep(picks);
      if ((size += column.size) > room) return false;
      column.decode();
    }
    for (const column of this.#repeated) {
      this.#path = column.leaf.path;
      yield* column.read(rows, room - size);
      if ((size += column.size) > room) return false;
      if (picks !== undefined) column.keep(picks);
    }
    for (const reader of this.#readers.values()) {
      this.#path = reader.name;
      reader.values = reader.hasLists ? reader.assemble!().values : undefined;
    }
    if (size < BATCH_BYTES / 4) this.#mostRows = Math.min(this.#capacity, 2 * this.#mostRows);
    return true;
  }

  /** A field that is not read has only nulls. A date is its time. */
  valuesOf(name: string): Vector {
    const reader = this.#readers.get(name);
    return reader?.assemble === undefined ? NULLS : (reader.values ??= reader.assemble().values);
  }

  /** Of the batch's rows from `from` on. They hold until the next `read`, or for good up to `to`. */
  places(from: number, to?: number): PlaceOf {
    const { path } = this.#fetcher.file;
    const picked = this.#picks?.rows.subarray(from, to);
    if (picked === undefined) return rowPlaces(path, this.#firstRow + from);
    return rowPlaces(path, this.#firstRow, to === undefined ? picked : picked.slice());
  }

  records(from: number, to: number): unknown[] {
    this.#build ??= objectBuilder(this.fields.map((field) => memberOf(field, this.columnOf)));
    return this.#build(
      this.fields.map(([name]) => this.valuesOf(name)),
      from,
      to,
    );
  }
}
