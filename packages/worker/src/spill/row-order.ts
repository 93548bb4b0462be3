import type { Compare } from '@tsrdd/api';
import { Column, SortKeys, type Region } from '@tsrdd/kernels';
import { comparison, type Comparer } from '@tsrdd/records';
import { TableReader } from '../table/table-reader.js';
import type { Table } from '../table/table.js';
import type { UserFunction } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';

export interface OrderOptions {
  readonly by: 'keys' | 'ranks';
  readonly ascending: boolean;
  readonly keyFunc?: UserFunction;
  readonly compare?: Compare<unknown>;
  readonly comparer?: Comparer;
}

/** A stable order of a table's rows. */
export class RowOrder {
  /** Of what `valueAt` gives. */
  readonly compare: Compare<unknown>;
  readonly #task: TaskContext;
  readonly #options: OrderOptions;
  readonly #work: Region;

  constructor(task: TaskContext, options: OrderOptions) {
    this.compare = comparison(options.compare, options.ascending, options.comparer);
    this.#task = task;
    this.#options = options;
    this.#work = task.regions.add();
  }

  /** What sorting it takes, beside the table itself. */
  bytesToSort(table: Table): number {
    const { by, keyFunc, compare } = this.#options;
    const { size } = table[by];
    return (
      2 * size +
      32 * table.length +
      (keyFunc === undefined && compare === undefined ? 0 : 2 * size + 64 * table.length)
    );
  }

  /** What a row is sorted by. */
  valueAt(reader: TableReader, row: number): unknown {
    const { by, keyFunc } = this.#options;
    const value = by === 'keys' ? reader.keyAt(row) : reader.rankAt(row);
    return keyFunc === undefined ? value : keyFunc(value);
  }

  /** The list is valid until the next call. */
  sort(table: Table): Int32Array {
    const { by, ascending, keyFunc, compare } = this.#options;
    const sortKeys = new SortKeys(this.#task.regions);
    try {
      if (keyFunc === undefined && compare === undefined && this.#encode(table[by], sortKeys))
        return sortKeys.sort(ascending, this.#work);
      const reader = new TableReader(table, this.#task);
      const values = Array.from({ length: table.length }, (_, row) => this.valueAt(reader, row));
      if (compare === undefined && sortKeys.ofValues(values)) return sortKeys.sort(ascending, this.#work);
      const rows = this.#work.reserve(4 * values.length).ints.subarray(0, values.length);
      rows.set(values.map((_, row) => row).sort((a, b) => this.compare(values[a], values[b])));
      return rows;
    } finally {
      sortKeys.free();
    }
  }

  free(): void {
    this.#task.regions.free(this.#work);
  }

  #encode(column: Column, sortKeys: SortKeys): boolean {
    if (column.isTagged) return sortKeys.ofEncoded(column.vector(), column.length);
    const tagged = new Column(this.#task.regions, true);
    tagged.append(column);
    const isEncoded = this.#encode(tagged, sortKeys);
    tagged.free();
    return isEncoded;
  }
}
