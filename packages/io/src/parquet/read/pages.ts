import { anyKernels, type Region, type Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import { Damage, type StreamReader } from '../../bytes/byte-reader.js';
import { checksumOf, wrongChecksum } from '../format/checksum.js';
import { readStruct } from '../format/compact.js';
import type { Decompressor } from '../format/decompression.js';
import { bitWidthOf, PAGE_HEADER, type DataPageHeader, type PageHeader } from '../format/thrift.js';
import { unknownFeature } from './faults.js';
import { wait, type Fetcher, type Decoding } from './fetcher.js';
import { asPackedRun, HybridReader } from './hybrid.js';
import { openLargePage, takeLevels } from './large-pages.js';
import { rangeValues } from './pandas-index.js';
import type { Chunk } from './row-groups.js';
import type { Leaf } from './schema.js';
import { checkPageSize } from './stored.js';

/** A decompressed page of either version. It lies in the kernels' memory until the next of its kind is read. */
export interface Page {
  readonly isDictionary: boolean;
  readonly entries: number;
  readonly encoding: string;
  readonly values: Buffer;
  /** For a large page: the values, which are plain, in place of `values`. */
  readonly stream?: StreamReader;
  /** Absent where the level can only be 0. */
  readonly repetitions?: HybridReader;
  readonly definitions?: HybridReader;
}

/** Enough for a header, unless it has long statistics. */
const LIKELY_HEADER = 256;
const MAX_HEADER = 16 * 1024 * 1024;
/** parquet-mr before 1.2.9 left the dictionary's header out of a chunk's size. */
const FORGOTTEN_HEADER = 100;

const LONGEST_RUN = 1 << 20;
/** The width of an index, twice `LONGEST_RUN` as a varint, and the index. */
const RUN_OF_ZEROS = Buffer.of(1, 0x80, 0x80, 0x80, 1, 0);

function checkCount(count: number): number {
  if (Number.isInteger(count) && count >= 0) return count;
  throw new Damage(`a page claims ${count} values`);
}

/** Takes the next values of an index that is only in the footer. */
function rangePage(range: { start: number; readonly step: number; left: number }, out: Region): Page {
  const entries = Math.min(range.left, BATCH_ROWS);
  const values = out.copy(rangeValues(range.start, range.step, entries));
  range.start += entries * range.step;
  range.left -= entries;
  return { isDictionary: false, entries, encoding: 'PLAIN', values };
}

/** The pages of a column that has one value in all its `rows`: a dictionary of that value, and then runs of its index. */
function* constantPages(
  { constant, width }: Leaf,
  rows: number,
  dictionary: Region,
  out: Region,
): Generator<Page> {
  const length = Buffer.from(Uint32Array.of(constant!.length).buffer);
  const values = dictionary.copy(width === 0 ? Buffer.concat([length, constant!]) : constant!);
  yield { isDictionary: true, entries: 1, encoding: 'PLAIN', values };
  for (let left = rows; ; left -= LONGEST_RUN)
    yield {
      isDictionary: false,
      entries: Math.min(left, LONGEST_RUN),
      encoding: 'RLE_DICTIONARY',
      values: out.copy(RUN_OF_ZEROS),
    };
}

/** Reads the pages of one column, a chunk after another. It holds one window of the file, and one page. */
export class PageReader {
  readonly #leaf: Leaf;
  readonly #fetcher: Fetcher;
  readonly #stored: Region;
  readonly #raw: Region;
  readonly #dictionary: Region;
  /** For levels that have to be rewritten: those of repetition, and of definition. */
  readonly #levels: readonly Region[];
  #decompressor!: Decompressor;
  /** What has been fetched and not read, and where in the file it begins. */
  #held: Buffer = Buffer.alloc(0);
  #position = 0;
  #end = 0;
  #range: { start: number; readonly step: number; left: number } | undefined;
  #constantPages: Generator<Page> | undefined;
  #stream: StreamReader | undefined;

  constructor(leaf: Leaf, fetcher: Fetcher, regions: Regions) {
    [this.#stored, this.#raw, this.#dictionary, ...this.#levels] = Array.from({ length: 5 }, () =>
      regions.add(),
    );
    this.#leaf = leaf;
    this.#fetcher = fetcher;
  }

  open({ start, end, range, entries }: Chunk, decompressor: Decompressor): void {
    this.#decompressor = decompressor;
    this.#held = Buffer.alloc(0);
    this.#position = start;
    this.#end = end;
    this.#range = range && { ...range, left: entries };
    this.#constantPages =
      this.#leaf.constant && constantPages(this.#leaf, entries, this.#dictionary, this.#raw);
  }

  close(): void {
    this.#stream?.close().catch(() => {});
    this.#stream = undefined;
  }

  *next(): Decoding<Page> {
    this.close();
    if (this.#range) return rangePage(this.#range, this.#raw);
    if (this.#constantPages) return this.#constantPages.next().value as Page;
    for (;;) {
      const header = yield* this.#header();
      const size = checkPageSize(header.compressedPageSize);
      const limit = Math.min(this.#end + FORGOTTEN_HEADER, this.#fetcher.file.size);
      if (this.#position + size > limit) throw new Damage('a page runs past its chunk');
      if (this.#isLarge(header)) return yield* this.#largePage(header);
      yield* this.#hold(size);
      const body = this.#take(size);
      if (header.crc !== undefined && checksumOf(body) !== header.crc) throw wrongChecksum();
      if (header.type !== 'INDEX_PAGE') return this.#pageOf(header, body);
    }
  }

  #isLarge({ type, uncompressedPageSize: rawSize, dataPageHeader: details }: PageHeader): boolean {
    if (rawSize <= this.#fetcher.largestPage || type !== 'DATA_PAGE' || !details) return false;
    const { definition, repetition, physical } = this.#leaf;
    return (
      this.#decompressor.pieces !== undefined &&
      physical !== 'BOOLEAN' &&
      details.encoding === 'PLAIN' &&
      (definition === 0 || details.definitionLevelEncoding === 'RLE') &&
      (repetition === 0 || details.repetitionLevelEncoding === 'RLE')
    );
  }

  *#largePage(header: PageHeader): Decoding<Page> {
    checkPageSize(header.uncompressedPageSize);
    const stream = (this.#stream = openLargePage(
      this.#fetcher.file,
      this.#position,
      header,
      this.#decompressor,
    ));
    this.#take(header.compressedPageSize);
    const levels = yield* wait(
      takeLevels(stream, Math.sign(this.#leaf.definition) + Math.sign(this.#leaf.repetition)),
    );
    return { ...this.#firstVersion(header.dataPageHeader!, this.#raw.copy(levels)), stream };
  }

  *#header(): Decoding<PageHeader> {
    const left = this.#end - this.#position;
    if (left <= 0) throw new Damage('a chunk has fewer values than it claims');
    const most = Math.min(left + FORGOTTEN_HEADER, this.#fetcher.file.size - this.#position, MAX_HEADER);
    for (let size = Math.min(left, LIKELY_HEADER); ; size = Math.min(most, 8 * this.#held.length)) {
      yield* this.#hold(size);
      try {
        const { struct, length } = readStruct(PAGE_HEADER, this.#held);
        this.#take(length);
        return struct;
      } catch (cause) {
        if (this.#held.length >= most) throw new Damage("a page's header cannot be read", { cause });
      }
    }
  }

  *#hold(size: number): Decoding {
    const kept = this.#held;
    if (kept.length >= size) return;
    const wanted = Math.max(size + LIKELY_HEADER, this.#fetcher.window);
    const length = Math.max(size, Math.min(wanted, this.#end - this.#position));
    anyKernels().kernels.move(this.#stored.address, kept.byteOffset, kept.length);
    this.#held = this.#stored.extend(length, kept.length).bytes.subarray(0, length);
    yield* this.#fetcher.read(this.#position + kept.length, this.#held.subarray(kept.length));
  }

  #take(size: number): Buffer {
    const bytes = this.#held.subarray(0, size);
    this.#held = this.#held.subarray(size);
    this.#position += size;
    return bytes;
  }

  #pageOf(header: PageHeader, body: Buffer): Page {
    const { type, uncompressedPageSize: rawSize, dataPageHeader: first, dataPageHeaderV2: second } = header;
    const dictionary = header.dictionaryPageHeader;
    const inflate = (bytes: Buffer, size: number, out = this.#raw): Buffer =>
      this.#decompressor.whole(bytes, checkPageSize(size), out);
    if (type === 'DATA_PAGE' && first) return this.#firstVersion(first, inflate(body, rawSize));
    if (type === 'DICTIONARY_PAGE' && dictionary) {
      const encoding = dictionary.encoding.replace(/.*_DICTIONARY/, 'PLAIN');
      const entries = checkCount(dictionary.numValues);
      const values = inflate(body, rawSize, this.#dictionary);
      const isInPlace = values.byteOffset === body.byteOffset;
      return {
        isDictionary: true,
        entries,
        encoding,
        values: isInPlace ? this.#dictionary.copy(values) : values,
      };
    }
    if (type?.startsWith('number')) throw unknownFeature(`pages of type ${type}`);
    if (type !== 'DATA_PAGE_V2' || !second) throw new Damage("a page's header lacks its details");

    const middle = second.repetitionLevelsByteLength;
    const end = middle + second.definitionLevelsByteLength;
    if (!(middle >= 0 && end >= middle && end <= body.length)) throw new Damage('levels run past their page');
    const levels = (max: number, from: number, to: number): HybridReader | undefined =>
      max === 0 ? undefined : new HybridReader(body.subarray(from, to), bitWidthOf(max));
    return {
      isDictionary: false,
      entries: checkCount(second.numValues),
      encoding: second.encoding,
      repetitions: levels(this.#leaf.repetition, 0, middle),
      definitions: levels(this.#leaf.definition, middle, end),
      values: second.isCompressed === false ? body.subarray(end) : inflate(body.subarray(end), rawSize - end),
    };
  }

  #firstVersion(details: DataPageHeader, bytes: Buffer): Page {
    const entries = checkCount(details.numValues);
    let at = 0;
    const take = (size: number): Buffer => {
      if (size > bytes.length - at) throw new Damage('levels run past their page');
      return bytes.subarray(at, (at += size));
    };
    const levels = (max: number, encoding: string, scratch: Region): HybridReader | undefined => {
      if (max === 0 || entries === 0) return undefined;
      const width = bitWidthOf(max);
      if (encoding === 'RLE') return new HybridReader(take(take(4).readUInt32LE()), width);
      if (encoding !== 'BIT_PACKED') throw unknownFeature(`the encoding ${encoding} for levels`);
      return new HybridReader(
        scratch.copy(asPackedRun(take(Math.ceil((entries * width) / 8)), width, entries)),
        width,
      );
    };
    return {
      isDictionary: false,
      entries,
      encoding: details.encoding,
      repetitions: levels(this.#leaf.repetition, details.repetitionLevelEncoding, this.#levels[0]),
      definitions: levels(this.#leaf.definition, details.definitionLevelEncoding, this.#levels[1]),
      values: bytes.subarray(at),
    };
  }
}
