import { TsrddError, type Origin } from '@tsrdd/api';
import { formatOrigin, formatThrown, type Operation } from '@tsrdd/api/internal';
import { BlockWriter, BlockLayout, limited } from '@tsrdd/records';
import type { Excerpt } from '@tsrdd/stage';
import { setImmediate } from 'node:timers/promises';
import { ByteLog, indexAt, type Holder } from './byte-log.js';

/** As for files. */
const MAX_PARTITION_SIZE = 16 * 1024 * 1024;

/** Records that the driver has encoded as they arrived, and sends with each task that needs some of them. */
export class HeldRecords {
  readonly #log: ByteLog;
  /** The number of each block's first record. */
  readonly #firsts: number[] = [];
  #writer: BlockWriter | undefined;
  #count = 0;

  constructor(engine: Holder) {
    this.#log = new ByteLog(engine);
    let first = 0;
    this.#writer = new BlockWriter(limited(engine.shipper.classes, engine.settings), {
      layout: BlockLayout.plain,
      emit: (block) => {
        this.#log.append(block);
        this.#firsts.push(first);
        first = this.#writer!.written;
      },
    });
  }

  get count(): number {
    return this.#count;
  }

  get size(): number {
    return this.#log.size;
  }

  add(record: unknown): void {
    if (this.#log.isClosed) throw new TsrddError('CONTEXT_STOPPED', 'the context was stopped.');
    this.#writer!.add(record);
    this.#count++;
  }

  /** In place of `add`, for records that are a chunk of `log` already. */
  addBlock(log: ByteLog, chunk: number, records: number): void {
    this.#log.borrow(log, chunk);
    this.#firsts.push(this.#count);
    this.#count += records;
  }

  /** Where each of at least `fewest` even partitions starts, and then where the last ends. */
  edges(fewest: number, exactly?: number): number[] {
    const partitions = exactly ?? Math.max(fewest, Math.ceil(this.size / MAX_PARTITION_SIZE));
    return Array.from({ length: partitions + 1 }, (_, i) => Math.floor((i * this.count) / partitions));
  }

  finish(): void {
    this.#writer!.flush();
    this.#writer = undefined;
  }

  discard(): void {
    this.#log.discard();
  }

  /** Where to cut the records from `from` up to `to` into runs of about `size` bytes: the start of each. */
  runStarts(from: number, to: number, size: number): number[] {
    const { starts } = this.#log;
    const runs = [from];
    let first = indexAt(this.#firsts, from);
    for (let block = first + 1; this.#firsts[block] < to; block++) {
      if (starts[block] - starts[first] >= size) runs.push(this.#firsts[(first = block)]);
    }
    return runs;
  }

  /** Its blocks are fetched only when a task is sent, since all of a stage's tasks are planned at once. */
  excerpt(from: number, to: number): Excerpt {
    if (from === to) return { blocks: [], skip: 0, take: 0 };
    const log = this.#log;
    const [first, last] = [indexAt(this.#firsts, from), indexAt(this.#firsts, to - 1)];
    return {
      get blocks() {
        return Array.from({ length: last - first + 1 }, (_, i) => log.chunk(first + i));
      },
      skip: from - this.#firsts[first],
      take: to - from,
    };
  }
}

/** A source that never waits would otherwise keep timers, signals and other jobs from running. */
const RECORDS_PER_TURN = 65_536;

/** Takes in all of `records`, and shares them out evenly, as `parallelize` does. */
export async function receive(
  engine: Holder,
  records: AsyncIterable<unknown> | Iterable<unknown>,
  numPartitions: number | undefined,
  origin: Origin,
): Promise<Operation> {
  const held = new HeldRecords(engine);
  try {
    for await (const record of records) {
      held.add(record);
      if (held.count % RECORDS_PER_TURN === 0) await setImmediate();
    }
    held.finish();
  } catch (error) {
    held.discard();
    if (error instanceof TsrddError && error.operation !== undefined) throw error;
    if (error instanceof TsrddError)
      throw new TsrddError(error.code, `${formatOrigin(origin)}: ${error.message}`, origin);
    const message = `${formatOrigin(origin)}: its source threw after ${held.count} records: ${formatThrown(error)}`;
    throw new TsrddError('USER_ERROR', message, { ...origin, cause: error });
  }
  return { kind: 'held', records: held, edges: held.edges(engine.settings.parallelism, numPartitions) };
}
