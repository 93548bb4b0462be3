import { Fanout } from '../spill/fanout.js';
import { rankedWriter } from '../spill/ranked-writer.js';
import type { RowInput } from '../table/input.js';
import type { RowWriter } from '../table/row-writer.js';
import { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';

// The two inputs of a spill.
export const STATES = 0;
export const VALUES = 1;

/** A fold's states and later values, on their way to disk. Each has a rank: its place in the fold's input. */
export class FoldSpill {
  readonly #fanout: Fanout;
  readonly #table: Table;
  readonly #writer: RowWriter;
  /** Of the pairs that wait in the writer. */
  #input = STATES;
  #next = 0;

  constructor(task: TaskContext) {
    this.#fanout = new Fanout(task, 2);
    this.#table = new Table(task.regions);
    this.#writer = rankedWriter(task, this.#table, () => {
      this.#fanout.add(this.#input, this.#table);
      this.#table.clear();
    });
  }

  /** Pairs that have no rank yet are numbered as they come. */
  addPair(input: number, key: unknown, value: unknown, rank = this.#next++): void {
    if (input !== this.#input) this.#writer.flush();
    this.#input = input;
    this.#writer.addPair(key, value, rank);
  }

  /** Its pairs go to disk without being decoded. */
  addTable(input: number, table: Table): void {
    this.#writer.flush();
    if (table.ranks.length === 0)
      table.ranks.fill(table.length, (this.#next += table.length) - table.length, 1);
    this.#fanout.add(input, table);
  }

  takeShares(): RowInput[][] {
    this.#writer.flush();
    this.#writer.free();
    this.#table.free();
    return this.#fanout.takeShares();
  }
}
