import { anyKernels, type Region, type Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import { Damage, type StreamReader } from '../../bytes/byte-reader.js';
import type { Decompressor } from '../format/decompression.js';
import type { ColumnType } from './column-types.js';
import { wait, type Fetcher, type Decoding } from './fetcher.js';
import { HybridReader } from './hybrid.js';
import { PageReader, type Page } from './pages.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';
import { ValueDecoder } from './value-decoder.js';
import { ValueStore } from './value-store.js';

/** The bytes of a large page that are taken at a time. */
const REFILL = 1024 * 1024;

const NO_PAGE: Page = { isDictionary: false, entries: 0, encoding: 'PLAIN', values: Buffer.alloc(0) };

const { kernels } = anyKernels();

/** A place within a page. */
export interface PagePosition {
  left: number;
  /** Of the next value, if they are not in the dictionary. */
  position: number;
  readonly definitions: HybridReader | undefined;
  indices: HybridReader | undefined;
}

function copyOf({ left, position, definitions, indices }: PagePosition): PagePosition {
  return { left, position, definitions: definitions?.copy(), indices: indices?.copy() };
}

export function tooDeep(): Damage {
  return new Damage('a level is deeper than its schema');
}

/** Walks the entries of one column: its values, nulls and empty lists. It finds each value, and decodes none. */
export class EntryReader {
  /** Of the entries that were last taken: the definition levels, unless all have a value. */
  readonly definitions: Int32Array;
  /** Where their values are in `store`. */
  readonly positions: Int32Array;
  store: ValueStore | undefined;
  page = NO_PAGE;

  readonly #leaf: Leaf;
  readonly #type: ColumnType;
  readonly #regions: Regions;
  readonly #pages: PageReader;
  readonly #decoder: ValueDecoder;
  readonly #dictionaryDecoder: ValueDecoder;
  readonly #dictionaryNumbers: Region;
  readonly #window: Region;
  #dictionary: ValueStore | undefined;
  #chunkLeft = 0;
  #place: PagePosition = { left: 0, position: 0, definitions: undefined, indices: undefined };
  /** The page is large, and has more values than `store`. */
  #hasMore = false;

  /** At most `capacity` entries are taken at a time. */
  constructor(leaf: Leaf, type: ColumnType, fetcher: Fetcher, regions: Regions, capacity: number) {
    this.definitions = regions.add().reserve(4 * capacity).ints;
    this.positions = regions.add().reserve(4 * capacity).ints;
    this.#leaf = leaf;
    this.#type = type;
    this.#regions = regions;
    this.#pages = new PageReader(leaf, fetcher, regions);
    this.#decoder = new ValueDecoder(leaf, regions);
    this.#dictionaryDecoder = new ValueDecoder(leaf, regions);
    this.#dictionaryNumbers = regions.add();
    this.#window = regions.add();
  }

  open(chunk: Chunk, decompressor: Decompressor): void {
    this.#pages.open(chunk, decompressor);
    this.#chunkLeft = chunk.entries;
    this.#place.left = 0;
    this.#dictionary = undefined;
  }

  close(): void {
    this.#pages.close();
  }

  /** Of the chunk. */
  get left(): number {
    return this.#chunkLeft + this.#place.left;
  }

  get leftInPage(): number {
    return this.#place.left;
  }

  /** How many can be taken now. */
  get available(): number {
    const { left, position } = this.#place;
    return this.#hasMore ? Math.min(left, this.store!.count - position) : left;
  }

  /** Makes some available. Call it only if none are. */
  *advance(): Decoding {
    if (this.#place.left === 0) yield* this.#nextPage();
    if (this.page.stream) yield* this.#refill(this.page.stream);
  }

  /** It is valid until `advance`. */
  get place(): PagePosition {
    return copyOf(this.#place);
  }

  set place(place: PagePosition) {
    this.#place = copyOf(place);
  }

  /** Takes `count` entries, and returns how many of them have a value. */
  take(count: number): number {
    const place = this.#place;
    const present = this.#countValues(place.definitions, count, this.definitions);
    place.left -= count;
    if (present === 0) return 0;
    const { values, encoding } = this.page;
    if (encoding.endsWith('_DICTIONARY')) {
      if (this.#dictionary === undefined) throw new Damage('a page needs a dictionary that is not there');
      this.store = this.#dictionary;
      place.indices ??= new HybridReader(values.subarray(1), values.readUInt8());
      if (place.indices.read(this.positions.byteOffset, present) >= this.store.count)
        throw new Damage('an index is outside its dictionary');
      return present;
    }
    this.store ??= this.#storeOf(values, this.#valuesInPage(), encoding);
    if (place.position + present > this.store.count)
      throw new Damage('a page has fewer values than it claims');
    kernels.listRows(this.positions.byteOffset, present, place.position);
    place.position += present;
    return present;
  }

  #countValues(levels: HybridReader | undefined, count: number, out: Int32Array): number {
    const { definition } = this.#leaf;
    if (levels === undefined || levels.skipRun(definition, count)) return count;
    if (levels.read(out.byteOffset, count) > definition) throw tooDeep();
    return kernels.countLevels(out.byteOffset, count, definition);
  }

  /** Only PLAIN can begin without the exact number. */
  #valuesInPage(): number {
    const { entries, encoding, definitions } = this.page;
    if (encoding === 'PLAIN' || definitions === undefined) return entries;
    const [levels, scratch] = [definitions.copy(), this.#regions.add().reserve(4 * BATCH_ROWS)];
    let count = 0;
    for (let left = entries; left > 0; left -= BATCH_ROWS)
      count += this.#countValues(levels, Math.min(left, BATCH_ROWS), scratch.ints);
    this.#regions.free(scratch);
    return count;
  }

  #storeOf(bytes: Buffer, count: number, encoding: string): ValueStore {
    const stored = this.#decoder.decode(bytes, count, encoding);
    return new ValueStore(stored, stored.count, this.#type);
  }

  *#nextPage(): Decoding {
    let page = yield* this.#pages.next();
    for (; page.isDictionary || page.entries === 0; page = yield* this.#pages.next())
      if (page.isDictionary) this.#readDictionary(page);
    if (page.entries > this.#chunkLeft) throw new Damage('a page has more values than its chunk');
    this.page = page;
    this.store = undefined;
    this.#hasMore = false;
    this.#chunkLeft -= page.entries;
    this.#place = {
      left: page.entries,
      position: 0,
      definitions: page.definitions?.copy(),
      indices: undefined,
    };
  }

  #readDictionary({ values, entries, encoding }: Page): void {
    if (this.#dictionary !== undefined) throw new Damage('a chunk has two dictionaries');
    const stored = this.#dictionaryDecoder.decode(values, entries, encoding);
    if (stored.count < entries) throw new Damage('a dictionary has fewer values than it claims');
    const isShared = 2 * entries <= this.#chunkLeft;
    this.#dictionary = new ValueStore(
      stored,
      entries,
      this.#type,
      isShared ? this.#dictionaryNumbers : undefined,
    );
  }

  /** Takes from a large page until a value is at hand, or the page ends. */
  *#refill(stream: StreamReader): Decoding {
    const place = this.#place;
    if (place.position > 0) stream.skip(this.store!.stored.endOf(place.position - 1));
    place.position = 0;
    for (let size = REFILL; ; size = 2 * stream.available) {
      this.#hasMore = yield* wait(stream.fill(size));
      this.store = this.#storeOf(this.#window.copy(stream.bytes.subarray(stream.at)), place.left, 'PLAIN');
      if (this.store.count > 0 || !this.#hasMore) return;
    }
  }
}
