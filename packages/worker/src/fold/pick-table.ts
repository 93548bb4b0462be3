import { isCrowding } from '@tsrdd/kernels';
import { Fanout } from '../spill/fanout.js';
import { Sorter } from '../spill/sorter.js';
import { windowsOf } from '../table/input.js';
import { partsOf, type Selection } from '../table/selection.js';
import type { Table } from '../table/table.js';
import type { Claim } from '../task/budget.js';
import type { TaskContext } from '../task/task-context.js';
import { PickedRows, type PickRule } from './picked-rows.js';

/**
 * Finds each key's winner within the budget. Over that, the winners so far go to disk, and the remaining rows after
 * them. Each share then has a table of its own, in which the function sees the calls that it would have in memory.
 */
export class PickTable {
  readonly #task: TaskContext;
  readonly #rule: PickRule;
  readonly #claim: Claim;
  readonly #winners: PickedRows;
  #spill: Fanout | undefined;

  /** `purpose` is as for `KeyTable`. */
  constructor(task: TaskContext, rule: PickRule, purpose?: object) {
    this.#task = task;
    this.#rule = rule;
    this.#claim = task.budget.claim();
    this.#winners = new PickedRows(task, rule, purpose);
  }

  /** `rows` have ranks that ascend for each key. */
  add(rows: Table): void {
    if (this.#spill !== undefined) return this.#spill.add(0, rows);
    const winners = this.#winners;
    winners.add(rows);
    const bytes = winners.bytesHeld;
    if ((this.#claim.fits(bytes) && !isCrowding(bytes)) || winners.size === 1) return;
    this.#spill = new Fanout(this.#task, 1);
    for (const part of partsOf(winners.close())) this.#spill.add(0, part.table, part.rows);
    this.#free();
  }

  /** The winners by their ranks, and nothing for a pause. Each selection is valid until the next. */
  *results(): Generator<Selection | undefined> {
    if (this.#spill === undefined) return yield* this.#unsorted();
    const sorter = new Sorter(this.#task);
    try {
      for (const selection of this.#unsorted()) {
        for (const { table, rows } of selection ? partsOf(selection) : []) {
          sorter.table.gather(table, rows);
          sorter.added();
        }
        yield;
      }
      yield* sorter.sorted();
    } finally {
      sorter.free();
    }
  }

  *#unsorted(): Generator<Selection | undefined> {
    try {
      if (this.#spill === undefined) return yield this.#winners.close();
      for (const [share] of this.#spill.takeShares()) {
        const picks = new PickTable(this.#task, this.#rule);
        for (const rows of windowsOf(share, this.#task)) {
          picks.add(rows);
          yield;
        }
        yield* picks.#unsorted();
      }
    } finally {
      this.#free();
    }
  }

  #free(): void {
    this.#winners.free();
    this.#claim.release();
  }
}
