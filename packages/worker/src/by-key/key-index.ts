import { anyKernels, isCrowding, KeyTable, type Keys, type Region } from '@tsrdd/kernels';
import type { Work } from '../flow/flow.js';
import type { RowInput } from '../table/input.js';
import type { Side } from '../table/table-batch.js';
import { Table } from '../table/table.js';
import type { Claim } from '../task/budget.js';
import type { TaskContext } from '../task/task-context.js';
import { checkGroupSize } from './group-size.js';

/** A join reads the records of one key again from disk only if they take more than this. */
const SMALLEST_STREAMED_KEY = 64 * 1024;

/** What an index is for: whole `groups`; `matches`, which can be read again if one key has too many; or only `keys`. */
type Purpose = 'groups' | 'matches' | 'keys';

/** The rows of one input, and the number of each one's key. */
export interface Indexed {
  readonly table: Table;
  readonly ids: Region;
}

/** Holds inputs in tables, and numbers their keys in order of first appearance. */
export class KeyIndex {
  readonly keys: KeyTable;
  readonly inputs: Indexed[] = [];
  /** If not, its tables are empty. */
  holdsRecords: boolean;
  readonly #task: TaskContext;
  readonly #purpose: Purpose;
  readonly #claim: Claim;
  readonly #regions: Region[] = [];

  /** `site` is the `purpose` of its `KeyTable`. */
  constructor(task: TaskContext, purpose: Purpose, site?: object) {
    this.keys = new KeyTable(task.regions, site);
    this.holdsRecords = purpose !== 'keys';
    this.#task = task;
    this.#purpose = purpose;
    this.#claim = task.budget.claim();
  }

  /** Its input is one key's matches, and too many to hold. */
  get isOneLargeKey(): boolean {
    return this.#purpose === 'matches' && !this.holdsRecords;
  }

  /** Indexes the inputs, or returns false if they must be split first. */
  *load(inputs: readonly RowInput[]): Work<boolean> {
    const { keys } = this;
    for (const input of inputs) {
      const [table, ids] = [new Table(this.#task.regions), this.region()];
      this.inputs.push({ table, ids });
      for (const from of input(table)) {
        keys.find(table.keys.vector(), from, table.length, ids.extend(4 * table.length, 4 * from), true);
        if (!this.holdsRecords) table.clear();
        // A column takes up to twice its size as it grows.
        const bytes = this.inputs.reduce(
          (sum, held) => sum + 2 * held.table.size + 12 * held.table.length,
          keys.bytesHeld,
        );
        const fits = this.#claim.fits(bytes) && !isCrowding(bytes);
        if (keys.size > 1 && (!fits || this.isOneLargeKey)) return false;
        if (!fits && this.#purpose === 'groups')
          checkGroupSize(
            this.#task,
            this.inputs.map((held) => held.table),
          );
        else if (!fits && table.size > SMALLEST_STREAMED_KEY) {
          this.holdsRecords = false;
          table.clear();
        }
        yield;
      }
    }
    return true;
  }

  /** The rows of an input by their keys, and in input order within each. Entry `id` of `firsts` is where a key's start. */
  arrange({ table, ids }: Indexed): Required<Side> {
    const [firsts, rows] = [
      this.region().reserve(4 * this.keys.size + 8),
      this.region().reserve(4 * table.length),
    ];
    anyKernels().kernels.arrangeRows(ids.address, table.length, this.keys.size, firsts.address, rows.address);
    return {
      table,
      rows: rows.ints.subarray(0, table.length),
      firsts: firsts.ints.subarray(0, this.keys.size + 1),
    };
  }

  /** The key that has the most records so far. */
  heaviestKey(): Keys {
    const counts = new Int32Array(this.keys.size);
    let heaviest = 0;
    for (const { table, ids } of this.inputs)
      for (const id of ids.ints.subarray(0, table.length)) if (++counts[id] > counts[heaviest]) heaviest = id;
    return this.keys.keys(heaviest, heaviest + 1);
  }

  /** Memory that is freed with the index. */
  region(): Region {
    return this.#regions[this.#regions.push(this.#task.regions.add()) - 1];
  }

  free(): void {
    this.keys.free();
    for (const { table } of this.inputs) table.free();
    this.#task.regions.free(...this.#regions);
    this.#claim.release();
  }
}
