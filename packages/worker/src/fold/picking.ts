import { BATCH_ROWS, BlockLayout, type Block, type Reads } from '@tsrdd/records';
import { promised } from '@tsrdd/stage';
import { checkKey } from '../batch/key-buffer.js';
import { readStates } from '../batch/state-blocks.js';
import type { BatchFlow, PairSink, Work } from '../flow/flow.js';
import type { Form } from '../table/form.js';
import { RowWriter } from '../table/row-writer.js';
import { BATCH_BYTES, partsOf } from '../table/selection.js';
import { batchesOf } from '../table/table-batch.js';
import { unpackInto } from '../table/table-blocks.js';
import { TableReader } from '../table/table-reader.js';
import type { TableTaker } from '../table/table-taker.js';
import { Table } from '../table/table.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import type { Fold } from './functions.js';
import { PickTable } from './pick-table.js';
import type { PickRule } from './picked-rows.js';

/** The one field of a row that stands for a value which cannot be encoded. */
const TICKET = '\0ticket';

/**
 * Folds by a function that only picks one of two records, such as the later. The records lie in tables, and only the
 * fields that it reads are ever built.
 */
export class Picking implements TableTaker {
  readonly #task: TaskContext;
  readonly #picks: PickTable;
  /** The rows that wait. */
  readonly #window: Table;
  readonly #windowSize: number;
  readonly #writer: RowWriter;
  /** A value that cannot be encoded is an error only if it wins. */
  readonly #unencoded: unknown[] = [];
  #hasOwnKeys = false;
  #ranked = 0;

  constructor({ task, site }: Scope, { add }: Fold, reads: Reads) {
    const candidate: PickRule['candidate'] = (reader, row) =>
      this.#unencoded.length === 0 ? reader.partAt(row, reads) : this.#valueAt(reader, row);
    this.#task = task;
    this.#picks = new PickTable(task, { candidate, pick: add }, site);
    this.#window = new Table(task.regions);
    this.#windowSize = Math.min(BATCH_BYTES, task.budget.limit / 8);
    this.#writer = new RowWriter(task, this.#window, task.codec, () => {});
  }

  addPair(key: unknown, value: unknown): void {
    const { length } = this.#window;
    try {
      this.#writer.addPair(key, value, 0);
    } catch {
      checkKey(key, this.#task.codec);
      this.#writer.addPair(key, { [TICKET]: this.#unencoded.push(value) - 1 }, 0);
    }
    if (this.#window.length !== length) this.#pickIfFull();
  }

  expectColumns(forms: readonly Form[]): void {
    for (const form of forms) this.#writer.prefer(form);
  }

  addColumns(_count: number, add: (table: Table) => void): void {
    this.#writer.flush();
    add(this.#window);
    this.#pickIfFull();
  }

  *addBlocks(blocks: Iterable<Block>): Work {
    for (const block of blocks) {
      if (block.layout === BlockLayout.table)
        this.addColumns(block.records, (table) => unpackInto(table, block, this.#task));
      else for (const [key, value] of readStates(block).records(0, block.records)) this.addPair(key, value);
      yield;
    }
  }

  /** As `Folding.end`. */
  end(): void {
    this.#writer.flush();
    this.#pick();
    this.#writer.free();
    this.#window.free();
  }

  /** Each key and its winner, in order of first appearance. The pairs must have come from blocks. */
  *batches(): BatchFlow {
    for (const rows of this.#picks.results())
      yield* rows ? batchesOf(this.#task, 'pair', [rows]) : [undefined];
  }

  /** The same, to a shuffle. */
  *writeTo(writer: Required<TableTaker> & { readonly sink: object }): Work {
    const task = this.#task;
    const sink = writer.sink as PairSink;
    // The cells name shapes that only the task knows.
    writer.expectColumns([], true);
    for (const selection of this.#picks.results()) {
      for (const part of selection ? partsOf(selection) : []) {
        if (this.#hasOwnKeys || this.#unencoded.length > 0) {
          const reader = TableReader.of(part, task);
          for (let row = 0; row < part.rows.length; row++) {
            const value = this.#valueAt(reader, row);
            if (value instanceof Promise) throw promised(value);
            sink.addPair(reader.keyAt(row), value);
          }
        } else {
          writer.addColumns(part.rows.length, (table) => table.gather(part.table, part.rows).ranks.clear());
          writer.allowCut();
        }
        yield;
      }
      yield;
    }
  }

  #valueAt(reader: TableReader, row: number): unknown {
    const value = reader.valueAt(row);
    const ticket = (value as Record<string, number | undefined> | null | undefined)?.[TICKET];
    return ticket === undefined ? value : this.#unencoded[ticket];
  }

  #pickIfFull(): void {
    const window = this.#window;
    if (window.length >= BATCH_ROWS / 2 || window.size >= this.#windowSize) this.#pick();
  }

  #pick(): void {
    const window = this.#window;
    const { length } = window;
    if (length === 0) return;
    window.ranks.fill(length, this.#ranked, 1);
    this.#ranked += length;
    this.#hasOwnKeys ||= window.hasOwnKeys;
    try {
      this.#picks.add(window);
    } finally {
      window.clear();
    }
  }
}
