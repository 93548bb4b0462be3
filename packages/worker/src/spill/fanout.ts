// By-key operators spill by splitting their input by a hash of the key. Each share is then processed alone, and the
// outputs are sorted by their ranks into the order that they would have had in memory.
import { hashKeys, type Keys } from '@tsrdd/kernels';
import { randomSeed } from '@tsrdd/records';
import { BucketWriter } from '../table/bucket-writer.js';
import { inputOf, type RowInput } from '../table/input.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import { Run } from './run.js';

/** Splits several inputs into shares, so that equal keys meet in one. */
export class Fanout {
  readonly #task: TaskContext;
  readonly #seed = randomSeed();
  readonly #mask: number;
  readonly #heavyHash: number | undefined;
  readonly #dealers: BucketWriter[];
  readonly #shares = new Map<number, Run[]>();

  /** The one key in `heavy` gets a share of its own, which saves writing its records again and again. */
  constructor(task: TaskContext, inputs: number, heavy?: Keys) {
    this.#task = task;
    this.#mask = task.budget.limit < 2 ** 20 ? 7 : 31;
    this.#heavyHash = heavy && hashKeys(heavy, 1, this.#seed)[0];
    this.#dealers = Array.from(
      { length: inputs },
      (_, input) =>
        new BucketWriter(task, {
          buckets: this.#mask + 2,
          emit: (share, block) => this.#runsOf(share)[input].append(block),
        }),
    );
  }

  /** Takes all the rows of `table`, or some. */
  add(input: number, table: Table, rows?: Int32Array): void {
    const bucketWriter = this.#dealers[input];
    const { segment } = bucketWriter;
    const from = segment.length;
    const count = (rows === undefined ? segment.append(table) : segment.gather(table, rows)).length - from;
    const hashes = hashKeys(segment.keys.vector(from), count, this.#seed);
    bucketWriter.deal(count, (shares) => {
      for (let row = 0; row < count; row++)
        shares[row] = hashes[row] === this.#heavyHash ? this.#mask + 1 : hashes[row] & this.#mask;
    });
    bucketWriter.flushIfFull();
  }

  /** Ends the splitting. Each share has a part of each input. */
  takeShares(): RowInput[][] {
    for (const bucketWriter of this.#dealers) bucketWriter.close();
    return [...this.#shares.values()].map((runs) => runs.map((run) => inputOf(run, this.#task)));
  }

  #runsOf(share: number): Run[] {
    if (!this.#shares.has(share))
      this.#shares.set(
        share,
        this.#dealers.map(() => new Run(this.#task)),
      );
    return this.#shares.get(share)!;
  }
}
