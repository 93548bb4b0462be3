import { TsrddError } from '@tsrdd/api';
import { CODECS, describe, type FileSink } from '@tsrdd/api/internal';
import { randomUUID } from 'node:crypto';
import { PIECE_SIZE, type Codec, type Compressor } from '../codecs/codec.js';
import { join } from '../fs/paths.js';
import type { Services, Store } from '../fs/storage.js';
import { MANIFEST_NAME } from '../read/manifest.js';
import { OutputStream, type Destination } from './output-stream.js';

/** Where a job's tasks write, as plain data. */
export interface OutputPlace {
  readonly directory: string;
  /** This job's own directory under `_temporary`. */
  readonly staging: string;
  readonly services: Services;
}

/** A complete file that only the job's commit can make visible. */
export interface StagedFile {
  /** Relative to the output directory. */
  readonly name: string;
  readonly size: number;
  /** Where it is for now, unless the store has `uploads` and gave a receipt. */
  readonly path: string;
  readonly receipt: unknown;
}

/** What a task with many files may hold before it sends even small pieces. */
const MAX_HELD = 32 * 1024 * 1024;
const RESERVED = new Set(['', '.', '..', '_temporary', '_SUCCESS', MANIFEST_NAME]);

function checkName(name: string): void {
  const isSafe =
    typeof name === 'string' &&
    !/[\\\p{Cc}]/u.test(name) &&
    !name.split('/').some((part) => RESERVED.has(part));
  if (isSafe) return;
  const message = `An output file needs a relative path that stays within the output directory, but got ${describe(name)}.`;
  throw new TsrddError('INVALID_ARGUMENT', message);
}

/** The files of one attempt at one partition. Their temporary names are its own, so attempts never meet. */
export class Attempt {
  readonly partition: number;
  readonly partName: string;
  readonly codec: Codec | undefined;
  readonly #store: Store;
  readonly #place: OutputPlace;
  readonly #extension: string;
  readonly #id = randomUUID();
  readonly #files = new Map<string, { stream: OutputStream; path: string }>();
  #unflushed = 0;
  #flushing = Promise.resolve();

  constructor(store: Store, place: OutputPlace, sink: FileSink, partition: number, codec: Codec | undefined) {
    this.#store = store;
    this.#place = place;
    this.#extension = sink.codec === undefined ? '' : CODECS[sink.codec].extension;
    this.partition = partition;
    this.partName = sink.prefix + String(partition).padStart(5, '0');
    this.codec = codec;
  }

  get isFull(): boolean {
    return this.#unflushed >= PIECE_SIZE;
  }

  /** A file that is compressed as a whole with the job's codec, if it has one, and named for it. */
  openCompressed(name: string): OutputStream {
    checkName(name);
    return this.open(name + this.#extension, this.codec?.compressor());
  }

  open(name: string, compressor?: Compressor): OutputStream {
    if (this.#files.has(name))
      throw new TsrddError('INVALID_ARGUMENT', `The file ${describe(name)} is created twice.`);
    const { directory, staging } = this.#place;
    const path = join(staging, `${this.partName}-${this.#id}-${this.#files.size}`);
    const create = (): Promise<Destination> =>
      this.#store.uploads?.start(join(directory, name)) ?? this.#store.create(path);
    const stream = new OutputStream(create, compressor, (length) => (this.#unflushed += length));
    this.#files.set(name, { stream, path });
    return stream;
  }

  /** Flushes run one after another, even if a user's format writes to several files at once. */
  flush(): Promise<void> {
    this.#unflushed = 0;
    return (this.#flushing = this.#flushing.then(async () => {
      const streams = [...this.#files.values()].map(({ stream }) => stream);
      const all = streams.reduce((sum, { held }) => sum + held, 0) > MAX_HELD;
      for (const stream of streams) await stream.flush(all);
    }));
  }

  async close(): Promise<StagedFile[]> {
    await this.#flushing;
    const staged: StagedFile[] = [];
    for (const [name, { stream, path }] of this.#files) {
      const receipt = await stream.close();
      staged.push({ name, path, size: stream.size, receipt });
    }
    return staged;
  }

  /** Frees connections, and the space that a retry will need. Whatever is left goes with the job's directory. */
  async abort(): Promise<void> {
    await this.#flushing.catch(() => {});
    for (const { stream, path } of this.#files.values()) {
      await stream.abort().catch(() => {});
      if (stream.size > 0 && this.#store.uploads === undefined)
        await this.#store.delete(path).catch(() => {});
    }
  }
}
