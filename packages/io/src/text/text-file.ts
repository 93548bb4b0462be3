import type { TextOptions } from '@tsrdd/api';
import { CHUNK_SIZE, inChunks, LARGE_READ } from '../fs/local.js';
import { compressionOf, type Compression } from '../read/compression.js';
import { evenChunks } from '../read/even-chunks.js';
import type { InputFile } from '../read/input-file.js';
import type { LineParser } from '../read/line-parser.js';
import { withPlaces, type Place } from '../read/places.js';
import type { Chunks } from '../read/reader.js';
import type { Chunk } from '../read/request.js';
import type { FileRange } from '../read/splits.js';
import {
  decodeBlock,
  decodeMarking,
  detectEncoding,
  isCuttable,
  isTar,
  notValid,
  type MarkedText,
} from './encoding.js';
import { countLineBreaks, TextError, FlawLocator } from './text-error.js';
import { LineCutter, type Cutter, type LineBlock } from './line-cutter.js';
import { LineNumbers } from './line-numbers.js';

export type { LineParser };

export type Span = Pick<FileRange, 'start' | 'end'>;

const WHOLE: Span = { start: 0, end: Infinity };

/** What is known of a file once it is open. */
interface Opening {
  readonly compression: Compression | undefined;
  readonly encoding: string;
  /** Its bytes are turned into UTF-8 before anything looks at them. */
  readonly isTranscoded: boolean;
  readonly replaces: boolean;
  /** Rows with invalid bytes are rejected, so only a reader of rows minds them. */
  readonly rejects: boolean;
  /** All of a small file. */
  readonly contents: Buffer | undefined;
}

async function* decompress(file: InputFile, compression: Compression): AsyncGenerator<Buffer> {
  yield* (await import('../read/decompressed.js')).decompressed(file, compression);
}

async function headOf(file: InputFile, compression: Compression | undefined): Promise<Buffer> {
  const stored = await file.head();
  if (compression === undefined) return stored;
  let head = Buffer.alloc(0);
  for await (const chunk of decompress(file, compression))
    if ((head = Buffer.concat([head, chunk])).length >= 16) break;
  return head;
}

function* parseEach(chunks: Iterable<Buffer>, parser: LineParser<Chunk>, cutter: Cutter): Generator<Chunk> {
  if (cutter.done) return;
  for (const chunk of chunks) {
    const block = cutter.push(chunk);
    if (block !== undefined) yield parser.parse(block);
    if (cutter.done) return;
  }
}

/** The one place where a file's bytes become text: decompressed, decoded and cut into lines. */
export class TextFile {
  readonly file: InputFile;
  readonly #opening: Opening;
  readonly #lineNumbers = new LineNumbers(this);

  private constructor(file: InputFile, opening: Opening) {
    this.file = file;
    this.#opening = opening;
  }

  /** A small file of which `wanted` is the whole is read here, at once, and never again. */
  static async open(
    file: InputFile,
    options: TextOptions & { rejects?: number },
    wanted?: Span,
  ): Promise<TextFile> {
    const compression = compressionOf(file.path);
    const isSmall = compression === undefined && file.size <= CHUNK_SIZE;
    const isWanted = wanted?.start === 0 && wanted.end >= file.size;
    const contents =
      !isSmall || !isWanted ? undefined : file.isLocal ? file.contentsSync() : await file.head();
    const head = contents ?? (await headOf(file, compression));
    const encoding = detectEncoding(file.path, head, options.encoding);
    if (isTar(head))
      file.warn(
        `${file.path} is a tar archive, so its headers and padding are read as text. Unpack it first.`,
      );
    const replaces = options.invalidBytes === 'replace';
    return new TextFile(file, {
      compression,
      encoding,
      isTranscoded: !isCuttable(encoding),
      replaces,
      rejects: options.rejects !== undefined && !replaces,
      contents,
    });
  }

  /** The same text, with `bytes()` in UTF-8, for a search that half of another character must not mislead. */
  inUtf8(): TextFile {
    return this.encoding === 'utf-8'
      ? this
      : new TextFile(this.file, { ...this.#opening, isTranscoded: true });
  }

  /** Whether offsets in the text are offsets in the file. If not, the only split is the whole file. */
  get isSplittable(): boolean {
    return !this.#opening.isTranscoded && this.#opening.compression === undefined;
  }

  /** The encoding of `bytes()`. */
  get encoding(): string {
    return this.#opening.isTranscoded ? 'utf-8' : this.#opening.encoding;
  }

  /** All of `bytes()`, if they are in memory. */
  get contents(): Buffer | undefined {
    return this.isSplittable ? this.#opening.contents : undefined;
  }

  /** From the span's start to the end of the file. */
  bytes({ start, end }: Span = WHOLE): Iterable<Buffer> | AsyncIterable<Buffer> {
    const { compression, contents, isTranscoded } = this.#opening;
    const stored = (): AsyncIterable<Buffer> =>
      compression === undefined ? this.file.chunks(start, Infinity, end) : decompress(this.file, compression);
    const chunks = contents === undefined ? stored() : [contents.subarray(start)];
    return isTranscoded ? this.#transcode(chunks) : chunks;
  }

  decode(block: LineBlock): string {
    return decodeBlock(block, this.encoding, this.#opening.replaces || this.#opening.rejects);
  }

  decodeRows(block: LineBlock): MarkedText {
    return this.#opening.rejects ? decodeMarking(block, this.encoding) : { text: this.decode(block) };
  }

  /** So many lines after the byte at `offset`. */
  placeAt(offset: number, after = 0): Place {
    return { file: this.#lineNumbers, offset, after };
  }

  /** `lineOf` says how many lines into the block at `offset` a record begins. */
  placed(records: unknown[], offset: number, lineOf: (index: number) => number): unknown[] {
    return withPlaces(records, (index) => this.placeAt(offset, lineOf(index)));
  }

  /** Hands a row that cannot be read to the source's `rejects`. False if it has none. */
  reject(problem: string, row: string, place: Place): boolean {
    this.file.reject?.({ name: 'SyntaxError', message: problem }, row, place);
    return this.file.reject !== undefined;
  }

  /** The offset up to which a split owns the lines that start. */
  endOf(span: Span): number {
    return this.isSplittable ? span.end : Infinity;
  }

  async *lineBlocks(span: Span = WHOLE, cutter = this.#cutterFor(span)): AsyncGenerator<LineBlock> {
    // Which rows are scanned depends on the blocks, and shows in a shuffle, whose bytes must be the same each time.
    for await (const chunk of this.file.scan ? evenChunks(this.bytes(span)) : this.bytes(span)) {
      const block = cutter.push(chunk);
      if (block !== undefined) yield block;
      if (cutter.done) return;
    }
    const block = cutter.finish();
    if (block !== undefined) yield block;
  }

  /** What `parser` makes of a split's lines. A flaw gets its file and line. */
  records(span: Span, plain: LineParser, cutter = this.#cutterFor(span)): Chunks {
    const parser =
      (plain.layout && this.encoding === 'utf-8' && this.file.scan?.(plain, this.#lineNumbers)) || plain;
    const isAtHand = this.isSplittable && (this.file.isLocal || this.contents !== undefined);
    return isAtHand ? this.#recordsSync(span, parser, cutter) : this.#recordsAsync(span, parser, cutter);
  }

  /** The parts of a save are alike, so they share one warning. */
  warn(doubt: string): void {
    this.file.warn(`${this.file.path.replace(/\/part-[^/]*\d{5}[^/]*$/, '/part-*')}: ${doubt}`);
  }

  async locate(error: unknown): Promise<unknown> {
    if (!(error instanceof TextError)) return error;
    const locator = new FlawLocator(error);
    if (error.offset > 0) for await (const chunk of this.bytes()) if (!locator.add(chunk)) break;
    return locator.error(this.file.path);
  }

  #cutterFor(span: Span): Cutter {
    return new LineCutter(span.start, this.endOf(span), this.file.limits.maxLineLength);
  }

  /** Each chunk is valid until the next. */
  #bytesSync(start: number, end?: number): Iterable<Buffer> {
    return this.contents === undefined ? this.file.chunksSync(start, end) : [this.contents.subarray(start)];
  }

  /** A reader may want only the top, and wants little past the end, so only what lies between is read in large pieces. */
  *#chunksSync({ start, end }: Span, parser: LineParser<Chunk>, cutter: Cutter): Generator<Chunk> {
    const { file } = this;
    const middle = start + CHUNK_SIZE;
    const tail = middle + LARGE_READ * Math.floor((Math.min(end, file.size) - middle) / LARGE_READ);
    if (tail <= middle) return yield* parseEach(this.#bytesSync(start), parser, cutter);
    yield* parseEach(this.#bytesSync(start, middle), parser, cutter);
    const { parseIfUsual } = parser;
    // With room in front for the start of a line.
    const buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE + LARGE_READ);
    for (const piece of file.chunksSync(middle, tail, buffer.subarray(CHUNK_SIZE))) {
      const whole =
        parseIfUsual && cutter.offer?.(buffer, CHUNK_SIZE, CHUNK_SIZE + piece.length, parseIfUsual);
      if (whole !== undefined) yield whole;
      else yield* parseEach(inChunks(piece), parser, cutter);
    }
    yield* parseEach(this.#bytesSync(tail), parser, cutter);
  }

  /** Plain local text is most of what jobs read, so it goes without a single promise. */
  *#recordsSync(span: Span, parser: LineParser<Chunk>, cutter: Cutter): Generator<Chunk> {
    try {
      yield* this.#chunksSync(span, parser, cutter);
      const block = cutter.finish();
      if (block !== undefined) yield parser.parse(block);
      const rest = parser.finish?.();
      if (rest?.length) yield rest;
    } catch (error) {
      if (!(error instanceof TextError)) throw error;
      const locator = new FlawLocator(error);
      for (const chunk of this.#bytesSync(0)) if (!locator.add(chunk)) break;
      throw locator.error(this.file.path);
    }
  }

  async *#recordsAsync(span: Span, parser: LineParser<Chunk>, cutter: Cutter): AsyncGenerator<Chunk> {
    try {
      for await (const block of this.lineBlocks(span, cutter)) yield parser.parse(block);
      const rest = parser.finish?.();
      if (rest?.length) yield rest;
    } catch (error) {
      throw await this.locate(error);
    }
  }

  async *#transcode(chunks: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const { encoding, replaces } = this.#opening;
    const strict = replaces ? undefined : new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
    const lenient = new TextDecoder(encoding, { ignoreBOM: true });
    let offset = 0;
    const convert = (chunk?: Buffer): Buffer => {
      const options = { stream: chunk !== undefined };
      const text = lenient.decode(chunk, options);
      try {
        strict?.decode(chunk, options);
      } catch {
        throw new TextError(notValid(encoding), offset, countLineBreaks(text.split('\ufffd', 1)[0]));
      }
      const bytes = Buffer.from(text);
      offset += bytes.length;
      return bytes;
    };
    for await (const chunk of chunks) yield convert(chunk);
    yield convert();
  }
}
