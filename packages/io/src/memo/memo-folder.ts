import { TsrddError } from '@tsrdd/api';
import type { FileSystems } from '@tsrdd/api/internal';
import { asBuffer } from '../bytes/byte-writer.js';
import { isNotFound } from '../fs/failures.js';
import { localFileSystem } from '../fs/local.js';
import { fileSystemFor, type Services } from '../fs/storage.js';
import type { Status } from '../fs/store.js';
import {
  ENTRY_HEADER_SIZE,
  EXTENSION,
  forEachEntry,
  FRAME_HEADER_SIZE,
  frameOf,
  frameSizeAt,
  HEADER_SIZE,
  headerOf,
  isIntact,
  KEY_SIZE,
  readHeader,
  VERSION,
} from './format.js';
import { KeyIndex } from './key-index.js';
import { LocalLog, RemoteLog, type Log } from './logs.js';

/** Most entries take one read of this size. */
const FIRST_READ = 256;
/** An answer ends with the value that takes it past this. */
const LARGEST_ANSWER = 4 * 2 ** 20;
/** Another program may merge files between the listing and their reading. */
const MOST_LISTINGS = 4;

/** A memo, as plain data. */
export interface MemoPlace {
  readonly path: string;
  /** The digest of the function whose results it takes. */
  readonly code: string;
  readonly services: Services;
}

export interface MemoContext {
  /** Live. */
  readonly fileSystems: FileSystems | undefined;
  readonly tempDir: () => string;
}

export interface Recalled {
  /** For the first keys, as many as fit into one answer. Undefined where nothing is remembered. */
  readonly values: readonly (Uint8Array | undefined)[];
  /** Other code gave some of them. */
  readonly hasOlder: boolean;
  /** Warnings of what was skipped when the folder was opened. */
  readonly damage: readonly string[];
}

/** Results by key, in a folder of files that are only ever added to. Only the index is in memory. */
export class MemoFolder {
  readonly #log: Log;
  readonly #code: string;
  readonly #index = new KeyIndex();
  /** The ranges of positions that other code wrote. */
  readonly #older: [from: number, to: number][] = [];
  readonly #damage: string[] = [];

  private constructor(log: Log, code: string) {
    this.#log = log;
    this.#code = code;
  }

  static async open({ path, code, services }: MemoPlace, context: MemoContext): Promise<MemoFolder> {
    const store = await fileSystemFor(path, services, context.fileSystems);
    if (store.isWeb || (await store.stat(path))?.isDirectory === false)
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `memo must be a folder that can be written, which ${path} is not.`,
      );
    await store.mkdir(path);
    for (let listings = 1; ; listings++) {
      const log =
        store === localFileSystem
          ? new LocalLog(path, store, headerOf(code))
          : new RemoteLog(path, store, headerOf(code), context.tempDir());
      const folder = new MemoFolder(log, code);
      try {
        if (log instanceof LocalLog) log.checkWritable();
        const files = (await store.list(path)).filter((it) => !it.isDirectory && it.path.endsWith(EXTENSION));
        for (const file of files.sort((a, b) => (a.path < b.path ? -1 : 1))) await folder.#load(file);
        return folder;
      } catch (error) {
        await log.close();
        if (!isNotFound(error) || listings === MOST_LISTINGS) throw error;
      }
    }
  }

  recall(all: Uint8Array): Recalled {
    const keys = asBuffer(all);
    const values: (Uint8Array | undefined)[] = [];
    let hasOlder = false;
    for (let at = 0, size = 0; at < keys.length && size < LARGEST_ANSWER; at += KEY_SIZE) {
      let value: Buffer | undefined;
      for (const position of this.#index.positionsOf(keys, at)) {
        if ((value = this.#valueAt(position, keys, at)) === undefined) continue;
        hasOlder ||= this.#older.some(([from, to]) => from <= position && position < to);
        size += value.length;
        break;
      }
      values.push(value);
    }
    return { values, hasOlder, damage: this.#damage };
  }

  /** On a local disk they outlive a kill from then on. A remote store has them within a second. */
  remember(keys: Uint8Array, values: readonly Uint8Array[]): void {
    const frame = frameOf(keys, values);
    this.#addFrame(frame, this.#log.append(frame));
  }

  flush(): Promise<void> {
    return this.#log.flush();
  }

  close(): Promise<void> {
    return this.#log.close();
  }

  #valueAt(position: number, keys: Buffer, at: number): Buffer | undefined {
    const head = this.#log.read(position, FIRST_READ);
    if (keys.compare(head, 0, KEY_SIZE, at, at + KEY_SIZE) !== 0) return undefined;
    const size = ENTRY_HEADER_SIZE + head.readUInt32LE(KEY_SIZE);
    return (size <= head.length ? head : this.#log.read(position, size)).subarray(ENTRY_HEADER_SIZE, size);
  }

  #addFrame(frame: Buffer, position: number): void {
    forEachEntry(frame, (at) => this.#index.add(frame, at, position + at));
  }

  /** A file that ends within a frame was cut off in mid-write, and is good up to there. */
  async #load(file: Status): Promise<void> {
    if (file.size <= HEADER_SIZE) return;
    const start = this.#log.size;
    let held: Uint8Array[] = [];
    let [heldSize, wanted, position] = [0, HEADER_SIZE, start];
    let isDamaged = false;
    for await (const chunk of this.#log.load(file)) {
      held.push(Buffer.from(chunk));
      if ((heldSize += chunk.length) < wanted) continue;
      const bytes = Buffer.concat(held);
      let at = 0;
      if (position === start) {
        isDamaged = !this.#checkHeader(bytes, file, start);
        at = HEADER_SIZE;
      }
      for (wanted = FRAME_HEADER_SIZE; at + wanted <= bytes.length;) {
        const size = frameSizeAt(bytes, at);
        if (size !== undefined && at + size > bytes.length) wanted = size;
        else if (size !== undefined && isIntact(bytes.subarray(at, at + size))) {
          this.#addFrame(bytes.subarray(at, at + size), position + at);
          at += size;
        } else {
          // The next frame may start at any byte.
          isDamaged = true;
          at++;
        }
      }
      held = [bytes.subarray(at)];
      heldSize = bytes.length - at;
      position += at;
    }
    if (isDamaged)
      this.#damage.push(
        `${file.path} is damaged, so some of the results that it held will be asked for again.`,
      );
  }

  #checkHeader(bytes: Buffer, { path, size }: Status, start: number): boolean {
    const header = readHeader(bytes);
    if (header !== undefined && header.version > VERSION)
      throw new TsrddError(
        'MALFORMED_INPUT',
        `${path} has version ${header.version} of the memo format, and this release of tsrdd reads up to ${VERSION}. Upgrade it.`,
      );
    if (header !== undefined && header.code !== this.#code) {
      const last = this.#older.at(-1);
      if (last?.[1] === start) last[1] += size;
      else this.#older.push([start, start + size]);
    }
    return header !== undefined;
  }
}
