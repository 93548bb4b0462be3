// Looks the left rows of a join up in an index of the right ones.
import type { JoinType } from '@tsrdd/api/internal';
import { anyKernels, RowList, type Region } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import type { JoinProgress } from '@tsrdd/stage';
import type { Selection } from '../table/selection.js';
import type { Side } from '../table/table-batch.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import type { KeyIndex } from './key-index.js';

export function givesOnlyLeft(type: JoinType): boolean {
  return type === 'anti' || type === 'intersect';
}

function hasMatch(ids: Int32Array, length: number): boolean {
  for (let row = 0; row < length; row++) if (ids[row] >= 0) return true;
  return false;
}

/** Each list that it gives is valid until the next. */
export class Probe {
  /** Whether a row with no match is kept. */
  readonly keepsLeft: boolean;
  readonly keepsRight: boolean;
  readonly #kernels = anyKernels().kernels;
  readonly #index: KeyIndex;
  readonly #type: JoinType;
  readonly #progress: JoinProgress | undefined;
  readonly #ids: Region;
  /** A byte for each key, if it matters which have been matched. */
  readonly #marks: Region;
  readonly #cursor: Region;
  readonly #left: RowList;
  readonly #right: RowList;
  #arranged: Required<Side> | undefined;

  constructor({ regions }: TaskContext, index: KeyIndex, type: JoinType, progress?: JoinProgress) {
    this.keepsLeft = type === 'left' || type === 'full';
    this.keepsRight = type === 'right' || type === 'full';
    this.#index = index;
    this.#type = type;
    this.#progress = progress;
    this.#ids = index.region();
    this.#marks = index.region();
    this.#cursor = index.region().reserve(8);
    this.#left = new RowList(regions);
    this.#right = new RowList(regions);
    if (this.keepsRight || type === 'intersect')
      this.#kernels.clear(this.#marks.reserve(index.keys.size).address, index.keys.size);
  }

  /** The right rows by their keys. */
  get arranged(): Required<Side> {
    return (this.#arranged ??= this.#index.arrange(this.#index.inputs[0]));
  }

  /** The number of each row's key, or -1. */
  lookUp({ keys, length }: Table): Int32Array {
    const ids = this.#ids.reserve(4 * length);
    this.#index.keys.find(keys.vector(), 0, length, ids, false);
    if (this.#progress?.hasMatched === false) this.#progress.hasMatched = hasMatch(ids.ints, length);
    if (this.#marks.address !== 0)
      this.#left.write(length, (out) =>
        this.#kernels.markKeys(ids.address, length, this.#marks.address, out),
      );
    return ids.ints;
  }

  /** For a join that gives only left rows. */
  keptRows(table: Table): Int32Array {
    const { byteOffset } = this.lookUp(table);
    if (this.#type === 'intersect') return this.#left.rows;
    return this.#left.write(table.length, (out) =>
      this.#kernels.unmatchedRows(byteOffset, table.length, 0, out),
    );
  }

  /** Pairs of a left row and a right one, about a batch at a time. */
  *matches(table: Table): Generator<[left: Selection, right: Selection]> {
    const kernels = this.#kernels;
    const [{ table: other }] = this.#index.inputs;
    const [ids, { address: cursor, ints }] = [this.lookUp(table).byteOffset, this.#cursor];
    const [count, keepsLeft] = [table.length, Number(this.keepsLeft)];
    const arranged = other.length === this.#index.keys.size ? undefined : this.arranged;
    const match = (left: number, right: number): number =>
      arranged === undefined
        ? kernels.matchUniqueRows(cursor, ids, count, keepsLeft, BATCH_ROWS, left, right)
        : kernels.matchRows(
            cursor,
            ids,
            count,
            arranged.firsts.byteOffset,
            arranged.rows.byteOffset,
            keepsLeft,
            BATCH_ROWS,
            left,
            right,
          );
    for (ints.fill(0); ints[0] < count;) {
      const rows = this.#left.write(
        BATCH_ROWS,
        (left) => this.#right.write(BATCH_ROWS, (right) => match(left, right)).length,
      );
      yield [
        { table, rows },
        { table: other, rows: this.#right.rows },
      ];
    }
  }

  /** Whether a left row has had the key. It is known only if the join keeps right rows. */
  isMatched(id: number): boolean {
    return this.#marks.bytes[id] === 1;
  }

  /** Call once all left rows have been looked up. */
  unmatchedRight(): [none: Selection, right: Selection] {
    const [{ table, ids }] = this.#index.inputs;
    const rows = this.#right.write(table.length, (out) =>
      this.#kernels.unmatchedRows(ids.address, table.length, this.#marks.address, out),
    );
    return [
      { table, rows: this.#left.write(rows.length, () => rows.length).fill(-1) },
      { table, rows },
    ];
  }

  free(): void {
    this.#left.free();
    this.#right.free();
  }
}
