import { BLOCK_SIZE, BlockWriter, BlockLayout, unlimited } from '@tsrdd/records';
import { CHUNK_SIZE } from '../flow/flow.js';
import type { Claim } from '../task/budget.js';
import type { TaskContext } from '../task/task-context.js';
import { Meter } from './meter.js';
import { Packer } from './packer.js';
import { Run } from './run.js';

/** Holds a partition's records: in memory as far as the budget goes, and the rest on disk. */
export class Spool {
  readonly #task: TaskContext;
  readonly #claim: Claim;
  readonly #meter: Meter;
  readonly #held: unknown[] = [];
  #overflow: { readonly run: Run; readonly writer: BlockWriter; readonly packer: Packer } | undefined;

  constructor(task: TaskContext) {
    this.#task = task;
    this.#claim = task.budget.claim();
    this.#meter = new Meter(task.budget.limit);
  }

  add(record: unknown): void {
    const overflow = this.#overflow;
    if (overflow !== undefined) return overflow.writer.add(overflow.packer.pack(record));
    if (this.#claim.fits(this.#meter.bytesOf(this.#held, this.#held.push(record)))) return;
    const { codec, budget } = this.#task;
    const run = new Run(this.#task);
    const blockSize = Math.min(BLOCK_SIZE, budget.limit / 64 + 256);
    const writer = new BlockWriter(unlimited(codec.classes, codec.fields), {
      layout: BlockLayout.plain,
      emit: run.append,
      blockSize,
    });
    this.#overflow = { run, writer, packer: new Packer(this.#task) };
  }

  /** May be called again. */
  *records(): IterableIterator<unknown> {
    yield* this.#held;
    if (this.#overflow === undefined) return;
    const { run, writer, packer } = this.#overflow;
    writer.flush();
    for (const block of run) {
      for (let chunk = block.take(CHUNK_SIZE); chunk.length > 0; chunk = block.take(CHUNK_SIZE))
        for (const packed of chunk) yield packer.unpack(packed);
    }
  }

  release(): void {
    this.#claim.release();
  }
}
