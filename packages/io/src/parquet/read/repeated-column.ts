import type { Region, Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import { Damage } from '../../bytes/byte-reader.js';
import type { Decompressor } from '../format/decompression.js';
import type { ColumnType } from './column-types.js';
import type { Column, Entries } from './column.js';
import { EntryReader, tooDeep, type PagePosition } from './entry-reader.js';
import type { Fetcher, Decoding } from './fetcher.js';
import type { Picks } from './picks.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';
import { checkPageSize } from './stored.js';

function grown(levels: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(checkPageSize(8 * length) / 4);
  larger.set(levels);
  return larger;
}

/**
 * A column within a list or map. A few bytes of it can stand for millions of entries, so it reads its repetition levels
 * ahead, and a batch has only the rows that end within those. A longer row is a batch by itself.
 */
export class RepeatedColumn implements Column {
  readonly leaf: Leaf;
  readonly type: ColumnType;
  /** The bytes of the batch's strings and buffers. */
  size = 0;

  readonly #reader: EntryReader;
  readonly #step: number;
  /** The repetition levels of the next entries are those from `#next` up to `#end`. */
  readonly #ahead: Region;
  readonly #mostAhead: number;
  #next = 0;
  #end = 0;
  readonly #numbers: Region;
  #count = 0;
  #definitions = new Int32Array(0);
  #repetitions = new Int32Array(0);
  readonly #values: unknown[] = [null];
  #marked: { place: PagePosition; next: number } | undefined;

  constructor(leaf: Leaf, type: ColumnType, fetcher: Fetcher, regions: Regions, mostAhead: number) {
    this.leaf = leaf;
    this.type = type;
    this.#step = Math.min(BATCH_ROWS, mostAhead);
    this.#reader = new EntryReader(leaf, type, fetcher, regions, this.#step);
    this.#ahead = regions.add().reserve(4 * mostAhead);
    this.#mostAhead = mostAhead;
    this.#numbers = regions.add().reserve(8 * this.#step);
  }

  open(chunk: Chunk, decompressor: Decompressor): void {
    this.#reader.open(chunk, decompressor);
    this.#next = this.#end = 0;
  }

  close(): void {
    this.#reader.close();
  }

  get isAtEnd(): boolean {
    return this.#reader.left === 0;
  }

  /** The entries whose levels and values are at hand. */
  get #available(): number {
    return Math.min(this.#end - this.#next, this.#reader.available);
  }

  get rowsAtHand(): number {
    const available = this.#available;
    const canLookFurther = this.#end - this.#next < Math.min(this.#mostAhead / 2, this.#reader.leftInPage);
    if (available === 0 || canLookFurther) return 0;
    const { ints } = this.#ahead;
    // A row may go on in the next page, so one ends only where the next begins, or with its chunk.
    let rows = Number(available === this.#reader.left);
    for (let i = this.#next + 1; i < this.#next + available && rows < BATCH_ROWS; i++)
      if (ints[i] === 0) rows++;
    return Math.max(1, rows);
  }

  *advance(): Decoding {
    const reader = this.#reader;
    if (reader.left === 0) throw new Damage('it has fewer rows than its row group');
    if (reader.available === 0) yield* reader.advance();
    const kept = this.#end - this.#next;
    const added = Math.min(this.#mostAhead, reader.leftInPage) - kept;
    this.#ahead.ints.copyWithin(0, this.#next, this.#end);
    [this.#next, this.#end] = [0, kept + added];
    if (reader.page.repetitions!.read(this.#ahead.address + 4 * kept, added) > this.leaf.repetition)
      throw tooDeep();
  }

  mark(): void {
    this.#marked = { place: this.#reader.place, next: this.#next };
  }

  rewind(): void {
    this.#reader.place = this.#marked!.place;
    this.#next = this.#marked!.next;
  }

  /** Reads the next rows. It gives up once their `size` is over `room`. */
  *read(rows: number, room: number): Decoding {
    const { ints } = this.#ahead;
    this.#count = this.size = 0;
    if (ints[this.#next] !== 0) throw new Damage('a row begins inside a list');
    for (let begun = 0; !this.isAtEnd && this.size <= room;) {
      if (this.#available === 0) yield* this.advance();
      const most = Math.min(this.#step, this.#available);
      let count = 0;
      for (; count < most; count++) if (ints[this.#next + count] === 0 && begun++ === rows) break;
      this.#add(count, room);
      if (count < most) return;
    }
  }

  #add(count: number, room: number): void {
    const reader = this.#reader;
    const [first, end] = [this.#count, this.#count + count];
    const { definition } = this.leaf;
    if (end > this.#definitions.length) {
      this.#definitions = grown(this.#definitions, end);
      this.#repetitions = grown(this.#repetitions, end);
    }
    const [definitions, values] = [this.#definitions, this.#values];
    this.#repetitions.set(this.#ahead.ints.subarray(this.#next, (this.#next += count)), first);
    this.#count = end;
    const present = reader.take(count);
    if (present === count) definitions.fill(definition, first, end);
    else definitions.set(reader.definitions.subarray(0, count), first);
    if (present > 0 && this.type.vector === 'any')
      this.size += reader.store!.sizeOf(reader.positions, present);
    if (this.size > room) return;
    while (values.length < end) values.push(null);
    if (present > 0) this.#readValues(present, first);
    for (let entry = end - 1, value = first + present; entry >= value; entry--)
      values[entry] = definitions[entry] === definition ? values[--value] : null;
  }

  #readValues(count: number, to: number): void {
    const { store, positions } = this.#reader;
    const { vector, reading } = this.type;
    const [{ numbers }, values] = [this.#numbers, this.#values];
    if (vector === 'any' || reading === undefined || !store!.readNumbers(positions, count, numbers))
      store!.readValues(positions, count, values, to);
    else if (vector === 'int32') for (let i = 0; i < count; i++) values[to + i] = numbers[i] | 0;
    else for (let i = 0; i < count; i++) values[to + i] = numbers[i];
  }

  keep({ rows, count }: Picks): void {
    const [definitions, repetitions, values] = [this.#definitions, this.#repetitions, this.#values];
    let kept = 0;
    for (let entry = 0, row = -1, pick = 0; entry < this.#count; entry++) {
      if (repetitions[entry] === 0 && ++row > rows[pick]) pick++;
      if (pick >= count) break;
      if (row !== rows[pick]) continue;
      definitions[kept] = definitions[entry];
      repetitions[kept] = repetitions[entry];
      values[kept++] = values[entry];
    }
    this.#count = kept;
  }

  entries(): Entries {
    return {
      count: this.#count,
      definitions: this.#definitions,
      repetitions: this.#repetitions,
      values: this.#values,
    };
  }
}
