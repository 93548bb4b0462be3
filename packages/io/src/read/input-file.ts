import { TsrddError, type Limits, type Reject } from '@tsrdd/api';
import type { ClassTable, Wanted } from '@tsrdd/api/internal';
import { changed, isNotFound } from '../fs/failures.js';
import { CHUNK_SIZE, inChunks, localFileSystem, readLocal, type Inspection } from '../fs/local.js';
import type { Bytes, Expectation, FileState, Stamp, Store } from '../fs/store.js';
import { expectationOf, localCheckOf, locationOf } from './changes.js';
import type { LineParser } from './line-parser.js';
import type { Place, PlacedFile } from './places.js';
import type { Chunk, Request } from './request.js';

/** The keys that the other side of a join has, if they are numbers. A row with another may be dropped unseen. */
export interface JoinKeys {
  readonly field: string;
  /**
   * Writes a byte for each number, which is 0 if that side lacks it. Both arrays lie in the kernels' memory, and no
   * number is -0. False if it has found that asking does not pay.
   */
  mark(numbers: Float64Array, count: number, out: Uint8Array): boolean;
}

/** How the path starts at which the driver reads what was piped to it. */
export const STANDARD_INPUT = 'stdin://input/-';

export interface ReadContext {
  readonly limits: Limits;
  /** Names this machine, if it is not the driver's. */
  readonly remoteName?: string;
  /** Throws if the task no longer wants what it has asked of a store. */
  readonly checkCancelled?: () => void;
  /** Needed only for instances in object files. */
  readonly classes?: ClassTable;
  /** Emits a `warning` on the driver, once for each message. */
  readonly warn?: (message: string) => void;
  /** Takes the rows that cannot be read, if the source has `rejects`. */
  readonly reject?: (error: Reject['error'], text: string, place: Place) => void;
  readonly wanted?: Wanted;
  readonly joinKeys?: JoinKeys;
  /** What to give as the next batch, if anything. Records are given otherwise, and wherever that cannot be done. */
  readonly request?: () => Request | undefined;
  /** With a request, for text: puts the scanner in front of a parser that has a layout. */
  readonly scan?: (parser: LineParser, file: PlacedFile) => LineParser<Chunk>;
}

/** One file as it was when it was listed. It gives those bytes, or an error that says it has changed. */
export class InputFile {
  readonly path: string;
  readonly size: number;
  readonly stamp: Stamp | undefined;
  readonly limits: Limits;
  readonly classes: ClassTable | undefined;
  readonly warn: (message: string) => void;
  readonly reject: ReadContext['reject'];
  readonly wanted: ReadContext['wanted'];
  readonly joinKeys: ReadContext['joinKeys'];
  readonly scan: ReadContext['scan'];
  readonly request: ReadContext['request'];
  bytesRead = 0;
  readonly #fs: Store;
  readonly #check: Inspection | undefined;
  readonly #expectation: Expectation | undefined;
  readonly #remoteName: string | undefined;
  #head: Buffer | undefined;

  constructor(fs: Store, file: FileState & { readonly path: string }, context: ReadContext) {
    this.#fs = fs;
    this.path = file.path;
    this.size = file.size;
    this.stamp = file.stamp;
    if (this.isLocal) this.#check = localCheckOf(file);
    else this.#expectation = expectationOf(fs, file);
    this.limits = context.limits;
    this.classes = context.classes;
    this.warn = context.warn ?? (() => {});
    this.reject = context.reject;
    this.wanted = context.wanted;
    this.joinKeys = context.joinKeys;
    this.scan = context.scan;
    this.request = context.request;
    this.#remoteName = context.remoteName;
  }

  /** As records name it. Standard input is `-`. */
  get shownPath(): string {
    const { path } = this;
    return path.startsWith(STANDARD_INPUT) ? path.slice(STANDARD_INPUT.length).replace(/^[^/]*/, '-') : path;
  }

  get isLocal(): boolean {
    return this.#fs === localFileSystem;
  }

  /** The first bytes, kept so that looking at a small remote file and then reading it takes one request. */
  async head(): Promise<Buffer> {
    return (this.#head ??= await this.slice(0, this.isLocal ? 1024 : CHUNK_SIZE));
  }

  /** A range small enough to hold. It is shorter if the file ends first. */
  async slice(start: number, end: number): Promise<Buffer> {
    const chunks: Buffer[] = [];
    for await (const chunk of this.chunks(start, end)) chunks.push(chunk);
    return Buffer.concat(chunks);
  }

  /**
   * The bytes from `start` up to `end`. A reader that will stop soon after some offset passes it as `likelyEnd`,
   * and a remote store is then asked for the rest in growing steps.
   */
  async *chunks(start = 0, end = this.size, likelyEnd = end): AsyncGenerator<Buffer> {
    const last = Math.min(end, this.size);
    let at = start;
    if (this.#head !== undefined && at < Math.min(last, this.#head.length)) {
      const known = this.#head.subarray(at, last);
      at += known.length;
      yield known;
    }
    for (let step = CHUNK_SIZE; at < last; step *= 4) {
      // Each request for a file that is served only whole would start it over.
      const until = this.stamp?.stream ? last : Math.min(last, Math.max(at, likelyEnd) + step);
      try {
        for await (const bytes of this.#read(at, until)) {
          const chunk = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
          at += chunk.length;
          this.bytesRead += chunk.length;
          yield* inChunks(chunk);
        }
      } catch (error) {
        throw this.#explain(error);
      }
      if (at !== until) throw this.#changed();
    }
  }

  /** For local files. Each chunk is valid until the next. */
  *chunksSync(
    start: number,
    end = this.size,
    scratch: Buffer = Buffer.allocUnsafeSlow(CHUNK_SIZE),
  ): Generator<Buffer> {
    let at = start;
    try {
      for (const chunk of readLocal(locationOf(this), start, end, scratch, this.#check)) {
        at += chunk.length;
        this.bytesRead += chunk.length;
        yield chunk;
      }
    } catch (error) {
      throw this.#explain(error);
    }
    if (at < end) throw this.#changed();
  }

  /** For local files. Fills `target` with the bytes from `start`. */
  fillSync(target: Buffer, start: number): void {
    for (let filled = 0; filled < target.length;) {
      const [chunk] = this.chunksSync(start + filled, start + target.length, target.subarray(filled));
      filled += chunk.length;
    }
  }

  /** All of a local file that is small enough to hold. */
  contentsSync(): Buffer {
    const chunks: Buffer[] = [];
    try {
      for (const chunk of readLocal(locationOf(this), 0, this.size, undefined, this.#check))
        chunks.push(chunk);
    } catch (error) {
      throw this.#explain(error);
    }
    const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    this.bytesRead += bytes.length;
    if (bytes.length < this.size) throw this.#changed();
    return bytes;
  }

  malformed(problem: string, cause?: unknown): TsrddError {
    return new TsrddError('MALFORMED_INPUT', `${this.path} ${problem}`, cause === undefined ? {} : { cause });
  }

  tooLarge(what: string): TsrddError {
    const message = `${this.path}: ${what} is larger than maxRecordSize (${this.limits.maxRecordSize} bytes).`;
    return new TsrddError('LIMIT_EXCEEDED', message);
  }

  #read(start: number, end: number): Bytes {
    return this.isLocal
      ? readLocal(locationOf(this), start, end, undefined, this.#check)
      : this.#fs.read(locationOf(this), start, end, this.#expectation);
  }

  #changed(): TsrddError {
    return changed(this.path, `no longer has its ${this.size} bytes`);
  }

  #explain(error: unknown): unknown {
    if (!isNotFound(error)) return error;
    const message =
      this.isLocal && this.#remoteName !== undefined
        ? `${this.#remoteName} cannot see ${this.path}. Unless it was removed since it was listed, that machine ` +
          'does not share the disk. Every worker needs a local input at the same path: use a shared disk, S3 or HDFS.'
        : changed(this.path, 'no longer exists').message;
    return new TsrddError('FILE_NOT_FOUND', message, { cause: error });
  }
}
