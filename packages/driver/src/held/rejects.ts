import { TsrddError, type Origin, type RejectsOptions } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import type { Rejections } from '@tsrdd/stage';
import { ByteLog, type Holder } from './byte-log.js';
import { HeldRecords } from './held-records.js';

/** What one partition of one step rejected. `blocks` are chunks of the log. */
interface Tally {
  readonly got: number;
  readonly count: number;
  readonly blocks: readonly (readonly [records: number, chunk: number])[];
}

interface Collection {
  readonly options: RejectsOptions;
  readonly origin: Origin;
  /** By step, then by partition. */
  readonly steps: Map<number, Map<number, Tally>>;
  count: number;
}

/** A step of a job that has `rejects`. */
export interface RejectingStep {
  readonly rejects: number;
  readonly step: number;
  readonly origin: Origin;
  readonly partitions: number;
}

/** The rejects of one context, by the ids of their handles. They are kept until it stops, on disk past a share of `memory`. */
export class RejectStore {
  readonly #engine: Holder;
  readonly #collections = new Map<number, Collection>();
  #log: ByteLog | undefined;

  constructor(engine: Holder) {
    this.#engine = engine;
  }

  get isInUse(): boolean {
    return this.#collections.size > 0;
  }

  open(options: RejectsOptions, origin: Origin): number {
    const id = this.#collections.size + 1;
    this.#collections.set(id, { options, origin, steps: new Map(), count: 0 });
    return id;
  }

  count(id: number): number {
    return this.#collections.get(id)!.count;
  }

  /** Returns the number by which `add` may be told of the block. */
  keep(block: Uint8Array): number {
    const log = (this.#log ??= new ByteLog(this.#engine));
    log.append(block);
    return log.starts.length - 1;
  }

  block(kept: number): Uint8Array {
    return this.#log!.chunk(kept);
  }

  /** As for accumulators, a partition counts once, unless this `corrects` it. */
  add({ rejects, step, partition, got, blocks }: Rejections, corrects = false): void {
    const collection = this.#collections.get(rejects)!;
    const partitions = collection.steps.get(step) ?? new Map<number, Tally>();
    const earlier = partitions.get(partition);
    if (earlier !== undefined && !corrects) return;
    const count = blocks.reduce((sum, [records]) => sum + records, 0);
    const kept = blocks.map(
      ([records, block]) => [records, typeof block === 'number' ? block : this.keep(block)] as const,
    );
    collection.steps.set(step, partitions.set(partition, { got, count, blocks: kept }));
    collection.count += count - (earlier?.count ?? 0);
  }

  /** The blocks that hold the first of those so far, and at least `records` if there are so many. */
  firstBlocks(id: number, records: number): Uint8Array[] {
    const first: Uint8Array[] = [];
    for (const partitions of inOrder(this.#collections.get(id)!.steps)) {
      for (const [count, chunk] of inOrder(partitions).flatMap(({ blocks }) => blocks)) {
        first.push(this.block(chunk));
        if ((records -= count) <= 0) return first;
      }
    }
    return first;
  }

  /** Those so far, in order. */
  recordsOf(id: number): HeldRecords {
    const held = new HeldRecords(this.#engine);
    for (const partitions of inOrder(this.#collections.get(id)!.steps))
      for (const { blocks } of inOrder(partitions))
        for (const [records, chunk] of blocks) held.addBlock(this.#log!, chunk, records);
    held.finish();
    return held;
  }

  isComplete({ rejects, step, partitions }: RejectingStep): boolean {
    return (this.#collections.get(rejects)!.steps.get(step)?.size ?? 0) >= partitions;
  }

  /** Throws past a maximum. A step's ratio is judged once all of it has run, or all that will: when the job `isDone`. */
  check(steps: readonly RejectingStep[], isDone: boolean): void {
    for (const each of steps) {
      const { options, origin, steps: tallies, count: total } = this.#collections.get(each.rejects)!;
      const { maxRatio = 1, maxCount = Infinity, name } = options;
      const fail = (problem: string): never => {
        const handle = name === undefined ? formatOrigin(origin) : `the rejects "${name}"`;
        const message = `${problem} of ${handle}. Its records show what went wrong.`;
        throw new TsrddError('TOO_MANY_REJECTS', message, each.origin);
      };
      let [got, count] = [0, 0];
      for (const tally of tallies.get(each.step)?.values() ?? [])
        [got, count] = [got + tally.got, count + tally.count];
      if (count / got > maxRatio && (isDone || this.isComplete(each)))
        fail(
          `${formatOrigin(each.origin)} rejected ${count} of its ${got} records, which is over the maxRatio (${maxRatio})`,
        );
      if (total > maxCount) fail(`${total} records were rejected, which is over the maxCount (${maxCount})`);
    }
  }
}

export function inOrder<V>(byNumber: ReadonlyMap<number, V>): V[] {
  return [...byNumber].sort(([a], [b]) => a - b).map(([, value]) => value);
}
