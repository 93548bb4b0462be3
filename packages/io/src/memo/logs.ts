// Where a memo's bytes lie while it is open. All its files count as one run of bytes, and the new file comes last.
import { randomUUID } from 'node:crypto';
import { accessSync, closeSync, constants, mkdirSync, openSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { TsrddError } from '@tsrdd/api';
import { diskError, readFully, writeFully } from '../disk.js';
import type { Bytes, Status, Store } from '../fs/store.js';
import { EXTENSION } from './format.js';

export interface Log {
  /** The position of the next byte. */
  readonly size: number;
  /** Gives the bytes of a file that is there already, and takes them in. */
  load(file: Status): Bytes;
  /** Returns the frame's position. */
  append(frame: Buffer): number;
  /** Shorter if the file ends first. */
  read(position: number, length: number): Buffer;
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** Names sort by age, so that of two results for a key, every run takes the same. */
function newFileIn(folder: string, time = Date.now()): string {
  return `${folder}/${new Date(time).toISOString().replace(/\D/g, '')}-${randomUUID()}${EXTENSION}`;
}

const MOST_OPEN_FILES = 32;

interface LocalFile {
  readonly path: string;
  readonly start: number;
  size: number;
}

/** Reads the files where they are, and writes each frame at once. */
export class LocalLog implements Log {
  size = 0;
  readonly #folder: string;
  readonly #store: Store;
  readonly #header: Buffer;
  readonly #files: LocalFile[] = [];
  readonly #descriptors = new Map<LocalFile, number>();
  #own: LocalFile | undefined;

  constructor(folder: string, store: Store, header: Buffer) {
    this.#folder = folder;
    this.#store = store;
    this.#header = header;
  }

  /** So that no call is paid for whose result cannot be kept. */
  checkWritable(): void {
    this.#attempt(() => accessSync(this.#folder, constants.W_OK));
  }

  load({ path, size }: Status): Bytes {
    this.#files.push({ path, start: this.size, size });
    this.size += size;
    return this.#store.read(path, 0, size);
  }

  append(frame: Buffer): number {
    return this.#attempt(() => {
      if (this.#own === undefined) {
        const file = { path: newFileIn(this.#folder), start: this.size, size: 0 };
        this.#descriptors.set(file, openSync(file.path, 'wx+'));
        this.#write(file, this.#header);
        this.#files.push((this.#own = file));
      }
      this.#write(this.#own, frame);
      return this.size - frame.length;
    });
  }

  read(position: number, length: number): Buffer {
    const file = this.#files.findLast(({ start }) => start <= position)!;
    const at = position - file.start;
    return this.#attempt(() => readFully(this.#descriptorOf(file), at, Math.min(length, file.size - at)));
  }

  async flush(): Promise<void> {}

  async close(): Promise<void> {
    for (const descriptor of this.#descriptors.values()) closeSync(descriptor);
    this.#descriptors.clear();
  }

  #write(file: LocalFile, bytes: Buffer): void {
    writeFully(this.#descriptorOf(file), bytes, file.size);
    file.size += bytes.length;
    this.size += bytes.length;
  }

  #descriptorOf(file: LocalFile): number {
    if (!this.#descriptors.has(file)) {
      if (this.#descriptors.size >= MOST_OPEN_FILES) void this.close();
      this.#descriptors.set(file, openSync(file.path, file === this.#own ? 'r+' : 'r'));
    }
    return this.#descriptors.get(file)!;
  }

  #attempt<T>(work: () => T): T {
    try {
      return work();
    } catch (cause) {
      const { code, message } = cause as NodeJS.ErrnoException;
      const isFull = code === 'ENOSPC' || code === 'EDQUOT';
      throw new TsrddError(
        isFull ? 'DISK_FULL' : 'IO_ERROR',
        `Cannot use the memo ${this.#folder}: ${message}`,
        { cause },
      );
    }
  }
}

/** Milliseconds from a result to the start of its upload. */
const UPLOAD_DELAY = 500;
/** So many small files are replaced by one, so that a night's run does not leave a file for each second. */
const MERGED_FILES = 100;
const MOST_MERGED_BYTES = 16 * 2 ** 20;

/** Keeps a copy of the files in a temporary one, and uploads new frames in a file of their own, since stores cannot append. */
export class RemoteLog implements Log {
  size = 0;
  readonly #folder: string;
  readonly #store: Store;
  readonly #header: Buffer;
  readonly #copy: { readonly path: string; readonly descriptor: number };
  /** Where the frames start that are not uploaded, if there are any. */
  #waitingFrom: number | undefined;
  /** The files that it has uploaded since the last merge, and where their frames start. */
  #small: { readonly paths: string[]; readonly from: number; readonly time: number } | undefined;
  #uploads = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #failure: unknown;

  constructor(folder: string, store: Store, header: Buffer, tempDir: string) {
    this.#folder = folder;
    this.#store = store;
    this.#header = header;
    const path = join(tempDir, `tsrdd-memo-${randomUUID()}`);
    try {
      mkdirSync(tempDir, { recursive: true });
      this.#copy = { path, descriptor: openSync(path, 'wx+', 0o600) };
      unlinkSync(path);
    } catch (error) {
      throw diskError(error, path);
    }
  }

  async *load({ path, size }: Status): AsyncGenerator<Uint8Array> {
    for await (const chunk of this.#store.read(path, 0, size)) {
      this.#add(chunk);
      yield chunk;
    }
  }

  append(frame: Buffer): number {
    // The index takes no position of 0.
    if (this.size === 0) this.#add(this.#header);
    this.#waitingFrom ??= this.size;
    this.#add(frame);
    this.#timer ??= setTimeout(() => void this.flush().catch(() => {}), UPLOAD_DELAY);
    // Calls stop, rather than go on being paid for.
    if (this.#failure !== undefined) throw this.#failure;
    return this.size - frame.length;
  }

  read(position: number, length: number): Buffer {
    try {
      return readFully(this.#copy.descriptor, position, Math.min(length, this.size - position));
    } catch (error) {
      throw diskError(error, this.#copy.path);
    }
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const upload = this.#uploads.then(() => this.#uploadWaiting());
    this.#uploads = upload.then(
      () => (this.#failure = undefined),
      (error: unknown) => void (this.#failure = error),
    );
    return upload;
  }

  close(): Promise<void> {
    return this.flush().finally(() => closeSync(this.#copy.descriptor));
  }

  #add(bytes: Uint8Array): void {
    try {
      writeFully(this.#copy.descriptor, bytes, this.size);
    } catch (error) {
      throw diskError(error, this.#copy.path);
    }
    this.size += bytes.length;
  }

  async #uploadWaiting(): Promise<void> {
    const [from, to] = [this.#waitingFrom, this.size];
    if (from === undefined) return;
    if (to - (this.#small?.from ?? to) > MOST_MERGED_BYTES) this.#small = undefined;
    const small = (this.#small ??= { paths: [], from, time: Date.now() });
    const merges = small.paths.length + 1 >= MERGED_FILES;
    const path = newFileIn(this.#folder, merges ? small.time : undefined);
    await this.#upload(path, merges ? small.from : from, to);
    this.#waitingFrom = this.size > to ? to : undefined;
    if (!merges) return void small.paths.push(path);
    this.#small = undefined;
    await Promise.all(small.paths.map((merged) => this.#store.delete(merged)));
  }

  async #upload(path: string, from: number, to: number): Promise<void> {
    const writer = await this.#store.create(path);
    try {
      await writer.write(this.#header);
      for (let at = from; at < to; at += MOST_MERGED_BYTES)
        await writer.write(this.read(at, Math.min(MOST_MERGED_BYTES, to - at)));
      await writer.close();
    } catch (error) {
      await writer.abort?.();
      throw error;
    }
  }
}
