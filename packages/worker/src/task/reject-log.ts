import type { Reject } from '@tsrdd/api';
import { describe, formatOrigin } from '@tsrdd/api/internal';
import type { Place, PlacedFile } from '@tsrdd/io/worker';
import { Block, BlockWriter, decodeValue, encodeValue, BlockLayout, unlimited } from '@tsrdd/records';
import { rejectOf, type Rejections } from '@tsrdd/stage';
import type { Scope } from './scope.js';

/** Past this many bytes, a step's rejects go to the driver ahead of the task's report, if they can. */
const MOST_REPORTED = 1024 * 1024;

/** `file` is an index, or -1. */
type Entry = [error: Reject['error'], record: Uint8Array, file: number, offset: number, after: number];

/** What one partition of one step rejects. The lines are counted at the end, in one pass. */
export class RejectLog {
  /** The records that the step has been given. */
  got = 0;
  readonly #scope: Scope;
  readonly #rejects: number;
  readonly #files: PlacedFile[] = [];
  #entries: BlockWriter | undefined;
  /** The blocks of entries: the first in memory, and the rest in the task's spill file. */
  readonly #written: (Uint8Array | readonly [position: number, length: number])[] = [];

  /** It counts once `scope` is complete. */
  constructor(scope: Scope, rejects: number) {
    this.#scope = scope;
    this.#rejects = rejects;
    scope.rejects = this;
  }

  add(error: Reject['error'], record: unknown, place: Place | undefined): void {
    const files = this.#files;
    if (place !== undefined && place.file !== files.at(-1)) files.push(place.file);
    const entry: Entry = [
      error,
      this.#encoded(record),
      place ? files.length - 1 : -1,
      place?.offset ?? 0,
      place?.after ?? 0,
    ];
    (this.#entries ??= this.#writer()).add(entry);
  }

  async finish(): Promise<Rejections> {
    const { site, partition } = this.#scope;
    this.#entries?.flush();
    const blocks = this.#entries === undefined ? [] : await this.#blocks();
    return { rejects: this.#rejects, step: site.step!, partition, got: this.got, blocks };
  }

  #writer(): BlockWriter {
    const { codec, spillFile } = this.#scope.task;
    const emit = (block: Uint8Array): void =>
      void this.#written.push(
        this.#written.length === 0 ? new Uint8Array(block) : [spillFile.append(block), block.length],
      );
    return new BlockWriter(unlimited(codec.classes), { layout: BlockLayout.plain, emit });
  }

  *#read(): Generator<Entry> {
    const { codec, spillFile } = this.#scope.task;
    for (const block of this.#written)
      yield* new Block(block instanceof Uint8Array ? block : spillFile.read(...block), codec.classes).take(
        Infinity,
      ) as Entry[];
  }

  #encoded(record: unknown): Uint8Array {
    const { task, site } = this.#scope;
    try {
      return encodeValue(record, task.codec);
    } catch {
      task.warn(
        `${formatOrigin(site.origin)} rejected records that cannot be stored, so only their descriptions are kept.`,
      );
      return encodeValue(describe(record), task.codec);
    }
  }

  async #blocks(): Promise<Rejections['blocks']> {
    const { task, site } = this.#scope;
    const { classes } = task.codec;
    const blocks: [records: number, block: Uint8Array | number][] = [];
    let [written, bytes] = [0, 0];
    const emit = (block: Uint8Array): void => {
      blocks.push([writer.written - written, new Uint8Array(block)]);
      written = writer.written;
      bytes += block.length;
    };
    const writer: BlockWriter = new BlockWriter(unlimited(classes), { layout: BlockLayout.plain, emit });
    let open: PlacedFile | undefined;
    try {
      for (const [error, record, file, offset, after] of this.#read()) {
        if (file >= 0 && this.#files[file] !== open) await open?.close();
        const source = file < 0 ? undefined : await (open = this.#files[file]).sourceAt(offset, after);
        writer.add(rejectOf(site.origin, error, decodeValue(record, classes), source));
        const last = blocks.at(-1);
        if (bytes <= MOST_REPORTED || !task.line.reachesDriver || typeof last![1] === 'number') continue;
        task.checkCancelled();
        last![1] = await task.line.ask('keep', last![1]);
      }
      writer.flush();
      return blocks;
    } finally {
      await open?.close();
    }
  }
}
