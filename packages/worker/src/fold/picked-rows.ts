import { KeyTable, RowList, type Region } from '@tsrdd/kernels';
import { rankedWriter } from '../spill/ranked-writer.js';
import type { RowWriter } from '../table/row-writer.js';
import type { Selection } from '../table/selection.js';
import { TableReader } from '../table/table-reader.js';
import { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';

/** Bytes. A smaller table keeps its beaten rows. */
const SMALLEST_COMPACTED = 64 * 1024;

/** How one of two rows is picked. */
export interface PickRule {
  /** Builds what `pick` reads of a row. */
  readonly candidate: (reader: TableReader, row: number) => unknown;
  /** Returns one of its arguments. */
  readonly pick: (best: unknown, next: unknown) => unknown;
}

/** For each key, the row that has been picked so far. It has the key and the rank of that key's first row. */
export class PickedRows {
  readonly #task: TaskContext;
  readonly #rule: PickRule;
  readonly #keys: KeyTable;
  readonly #ids: Region;
  /** By the number of each key, its row. */
  readonly #winners: RowList;
  readonly #list: RowList;
  /** It has beaten rows too. */
  #table: Table;
  #sizeWhenCompact = 0;

  /** `purpose` is as for `KeyTable`. */
  constructor(task: TaskContext, rule: PickRule, purpose?: object) {
    const { regions } = task;
    this.#task = task;
    this.#rule = rule;
    this.#keys = new KeyTable(regions, purpose);
    this.#ids = regions.add();
    this.#winners = new RowList(regions);
    this.#list = new RowList(regions);
    this.#table = new Table(regions);
  }

  get size(): number {
    return this.#winners.length;
  }

  /** With room for its columns to grow. */
  get bytesHeld(): number {
    return 2 * this.#table.size + this.#keys.bytesHeld + 8 * this.size;
  }

  /** `rows` have ranks, which it may change. */
  add(rows: Table): void {
    const [table, winners, firsts] = [this.#table, this.#winners, this.#list];
    this.#keys.find(rows.keys.vector(), 0, rows.length, this.#ids.reserve(4 * rows.length), true);
    const ids = this.#ids.ints;
    const later: number[] = [];
    firsts.length = 0;
    for (let row = 0; row < rows.length; row++) {
      if (ids[row] < winners.length) later.push(row);
      else {
        winners.push(table.length + firsts.length);
        firsts.push(row);
      }
    }
    table.gather(rows, firsts.rows);
    if (later.length > 0) this.#replace(rows, this.#pick(rows, later));
  }

  /** Ends the picking. The rows are in order of their keys' first appearance. */
  close(): Selection {
    this.#keys.close();
    return { table: this.#table, rows: this.#winners.rows };
  }

  free(): void {
    for (const held of [this.#keys, this.#winners, this.#list, this.#table]) held.free();
    this.#task.regions.free(this.#ids);
  }

  /** Returns those of `later` that win, by the numbers of their keys. */
  #pick(rows: Table, later: readonly number[]): Map<number, number> {
    const { candidate, pick } = this.#rule;
    const [table, winners, ids] = [this.#table, this.#winners.rows, this.#ids.ints];
    const [held, incoming] = [new TableReader(table, this.#task), new TableReader(rows, this.#task)];
    const [bests, won] = [new Map<number, unknown>(), new Map<number, number>()];
    for (const row of later) {
      const id = ids[row];
      if (!bests.has(id)) bests.set(id, candidate(held, winners[id]));
      const best = bests.get(id);
      const next = candidate(incoming, row);
      if (Object.is(pick(best, next), best)) continue;
      bests.set(id, next);
      won.set(id, row);
    }
    return won;
  }

  #replace(rows: Table, won: ReadonlyMap<number, number>): void {
    const [table, winners, copied] = [this.#table, this.#winners.rows, this.#list];
    const [held, incoming] = [new TableReader(table, this.#task), new TableReader(rows, this.#task)];
    const rekeyed: [id: number, key: unknown, value: unknown, rank: number][] = [];
    copied.length = 0;
    for (const [id, row] of won) {
      const rank = table.ranks.data.numbers[winners[id]];
      // Equal keys may differ, as in the order of their fields.
      if (table.formAt(winners[id]).hasOwnKey || rows.formAt(row).hasOwnKey)
        rekeyed.push([id, held.keyAt(winners[id]), incoming.valueAt(row), rank]);
      else {
        rows.ranks.data.numbers[row] = rank;
        winners[id] = table.length + copied.length;
        copied.push(row);
      }
    }
    let next = table.gather(rows, copied.rows).length;
    let writer: RowWriter | undefined;
    for (const [id, key, value, rank] of rekeyed) {
      (writer ??= rankedWriter(this.#task, table, () => {})).addPair(key, value, rank);
      winners[id] = next++;
    }
    writer?.flush();
    writer?.free();
    if (
      table.size > Math.max(SMALLEST_COMPACTED, 2 * this.#sizeWhenCompact) &&
      table.length > 1.5 * this.size
    )
      this.#compact();
  }

  #compact(): void {
    const table = new Table(this.#task.regions).gather(this.#table, this.#winners.rows);
    this.#table.free();
    this.#table = table;
    this.#winners.range(0, table.length);
    this.#sizeWhenCompact = table.size;
  }
}
