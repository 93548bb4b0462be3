import { TsrddError } from '@tsrdd/api';
import { CODECS, describe, type FileSink } from '@tsrdd/api/internal';
import { randomUUID } from 'node:crypto';
import { PIECE_SIZE, type Codec, type Compressor } from '../codecs/codec.js';
import { MANIFEST, SUCCESS, TEMPORARY } from '../commit/names.js';
import type { StagedFile } from '../commit/protocol.js';
import { join } from '../fs/paths.js';
import type { Services, Store } from '../fs/storage.js';
import { OutputStream, type Destination } from './output-stream.js';

/** Where a job's tasks write, as plain data. */
export interface OutputPlace {
  readonly directory: string;
  /** This job's own directory under `_temporary`. */
  readonly staging: string;
  readonly services: Services;
  /** The name of the job's only file, if it writes a single one. */
  readonly file?: string;
  /** The commit will choose the files' names, so they wait in `staging` on a store of objects too. */
  readonly isNamedLater?: boolean;
}

/** One of a partition's files in a `key=value` folder. */
export interface FolderFile {
  readonly folder: string;
  /** How many the partition has already written there. */
  readonly index: number;
}

/** What a task with many files may hold before it sends even small pieces. */
const MAX_HELD = 32 * 1024 * 1024;
const RESERVED = new Set(['', '.', '..', TEMPORARY, SUCCESS, MANIFEST]);

function checkName(name: string): void {
  const isSafe =
    typeof name === 'string' &&
    !/[\\\p{Cc}]/u.test(name) &&
    !name.split('/').some((part) => RESERVED.has(part));
  if (isSafe) return;
  const message = `An output file needs a relative path that stays within the output directory, but got ${describe(name)}.`;
  throw new TsrddError('INVALID_ARGUMENT', message);
}

function padded(number: number): string {
  return String(number).padStart(5, '0');
}

/** The files of one attempt at one partition. Their temporary names are its own, so attempts never meet. */
export class Attempt {
  readonly partition: number;
  readonly partName: string;
  readonly codec: Codec | undefined;
  readonly #store: Store;
  readonly #place: OutputPlace;
  readonly #extension: string;
  readonly #folder: string;
  readonly #id = randomUUID();
  readonly #files = new Map<string, { stream: OutputStream; path: string }>();
  #unflushed = 0;
  #flushing = Promise.resolve();

  constructor(
    store: Store,
    place: OutputPlace,
    sink: FileSink,
    partition: number,
    codec: Codec | undefined,
    slot?: FolderFile,
  ) {
    this.#store = store;
    this.#place = place;
    this.#extension = sink.codec === undefined ? '' : CODECS[sink.codec].extension;
    this.partition = partition;
    // With `_`, later files sort after the first even when a dot follows its name.
    this.partName = sink.prefix + padded(partition) + (slot?.index ? `_${padded(slot.index)}` : '');
    this.#folder = slot === undefined ? '' : `${slot.folder}/`;
    this.codec = codec;
  }

  get isFull(): boolean {
    return this.#unflushed >= PIECE_SIZE;
  }

  /** Bytes that are still in memory. */
  get held(): number {
    let sum = 0;
    for (const { stream } of this.#files.values()) sum += stream.held;
    return sum;
  }

  get isSending(): boolean {
    return [...this.#files.values()].some(({ stream }) => stream.isSending);
  }

  /** A file that is compressed as a whole with the job's codec, if it has one, and named for it. */
  openCompressed(name: string): OutputStream {
    checkName(name);
    return this.open(name + this.#extension, this.codec?.compressor());
  }

  open(wanted: string, compressor?: Compressor): OutputStream {
    const name = this.#place.file ?? this.#folder + wanted;
    if (this.#files.has(name))
      throw new TsrddError('INVALID_ARGUMENT', `The file ${describe(name)} is created twice.`);
    const { directory, staging, isNamedLater } = this.#place;
    const path = join(staging, `${this.partName}-${this.#id}-${this.#files.size}`);
    const create = (): Promise<Destination> =>
      this.#store.objects?.upload(isNamedLater ? path : join(directory, name)) ?? this.#store.create(path);
    const stream = new OutputStream(create, compressor, (length) => (this.#unflushed += length));
    this.#files.set(name, { stream, path });
    return stream;
  }

  /** Flushes run one after another, even if a user's format writes to several files at once. */
  flush(): Promise<void> {
    this.#unflushed = 0;
    return (this.#flushing = this.#flushing.then(async () => {
      const all = this.held > MAX_HELD;
      for (const { stream } of this.#files.values()) await stream.flush(all);
    }));
  }

  async close(): Promise<StagedFile[]> {
    await this.#flushing;
    const { isNamedLater } = this.#place;
    const staged: StagedFile[] = [];
    for (const [name, { stream, path }] of this.#files) {
      const receipt = await stream.close();
      if (isNamedLater) await this.#store.objects?.complete(path, receipt, { overwrite: true });
      staged.push({ name, path, size: stream.size, receipt: isNamedLater ? undefined : receipt });
    }
    await this.#store.flush?.(staged.map(({ path }) => path));
    return staged;
  }

  /** Frees connections, and the space that a retry will need. Whatever is left goes with the job's directory. */
  async abort(): Promise<void> {
    await this.#flushing.catch(() => {});
    for (const { stream, path } of this.#files.values()) {
      await stream.abort().catch(() => {});
      if (stream.size > 0 && this.#store.objects === undefined)
        await this.#store.delete(path).catch(() => {});
    }
  }
}
