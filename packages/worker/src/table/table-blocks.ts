// Blocks that hold the rows of a table. One has, in this order:
// - four bytes: the hash of its contents
// - its keys, its ranks and its forms' numbers, if it has those, and then each column of cells, as `Column.pack` writes
// - each large record: its row and its size, in four bytes each, and its block
// - four bytes: where the columns end
// - its `Header` as JSON, and the trailer of every block
import { BoundedMemo } from '@tsrdd/api/internal';
import { anyKernels, Region, type Column } from '@tsrdd/kernels';
import { BlockWriter, contentHashOf, BlockLayout, unlimited, type Block } from '@tsrdd/records';
import type { TaskContext } from '../task/task-context.js';
import { Form } from './form.js';
import { partsOf, type Selection } from './selection.js';
import type { Table } from './table.js';

/** The forms, and the shapes that tagged cells name, are each in JSON. */
type Header = [hasKeys: boolean, hasRanks: boolean, forms: readonly string[], shapes: readonly string[]];

const HASH_SIZE = 4;

const [body, hashes] = [new Region(), new Region()];
const headers = new BoundedMemo<Header>(256);

/** Gives the hash of some rows of a table. */
export type RowHasher = (rows: Int32Array) => number;

/** For a table whose first row is the `first` that its task writes. It is valid until the next call. */
export function hashRows(table: Table, first: number): RowHasher {
  const { kernels } = anyKernels();
  const { length, keys, cells, forms, formIds } = table;
  const { address, ints } = hashes.reserve(4 * length);
  if (forms.length === 1) ints.fill(forms[0].hash, 0, length);
  else for (let row = 0, ids = formIds.data.numbers; row < length; row++) ints[row] = forms[ids[row]].hash;
  for (const [i, column] of [keys, ...cells].entries()) column.hash(2 * i + 1, hashes);
  for (const [row, block] of table.large) ints[row] += contentHashOf(block);
  return (rows) => kernels.sumHashes(rows.byteOffset, rows.length, address, first | 0);
}

export class TablePacker {
  readonly #out: BlockWriter;
  readonly #room: number;

  /** A block takes up to `room` bytes, unless it has one row. Its memory is reused after `emit`. */
  constructor({ codec }: TaskContext, room: number, emit: (block: Uint8Array) => void) {
    this.#out = new BlockWriter(unlimited(codec.classes), { layout: BlockLayout.table, emit });
    this.#room = room;
  }

  get written(): number {
    return this.#out.written;
  }

  /** `shapes` are for another task to read it. With no `hashOf`, the hash only counts the rows. */
  write(selection: Selection, shapes: readonly string[] = [], hashOf?: RowHasher): void {
    const { table } = selection;
    const { columns, keys, ranks, forms, large } = table;
    const out = this.#out;
    const header = JSON.stringify([
      keys.length > 0,
      ranks.length > 0,
      forms.map(({ json }) => json),
      shapes,
    ] satisfies Header);
    for (const { rows } of partsOf(selection, this.#room)) {
      const size = (rows.length > 1 ? this.#room : table.widest) + columns.length * (4 * rows.length + 1);
      const { address, bytes, ints } = body.reserve(HASH_SIZE + size);
      ints[0] = hashOf?.(rows) ?? rows.length;
      const end = columns.reduce((at, column) => column.pack(rows, at), address + HASH_SIZE) - address;
      out.append(bytes.subarray(0, end));
      for (let i = 0; large.size > 0 && i < rows.length; i++) {
        const block = large.get(rows[i]);
        if (block === undefined) continue;
        out.word(i);
        out.word(block.length);
        out.append(block);
      }
      out.word(end);
      out.endColumns(rows.length, header);
    }
  }
}

/** Adds the rows of a block to `table`, which may keep parts of it. */
export function unpackInto(table: Table, block: Block, { shapeNames }: TaskContext): void {
  const [hasKeys, hasRanks, names, shapes] = headers.get(
    block.header,
    () => JSON.parse(block.header) as Header,
  );
  const { records, view, bytes } = block;
  const first = table.length;
  let at = HASH_SIZE;
  const unpack = (column: Column): void => void (at = column.unpack(body, at, records));
  for (const shape of shapes) shapeNames.add(shape);
  body.load(bytes.subarray(0, view.getUint32(block.end - 4, true)));
  if (hasKeys) unpack(table.keys);
  if (hasRanks) unpack(table.ranks);
  table.addRows(
    records,
    names.map((json) => Form.parse(json)),
    unpack,
    unpack,
  );
  while (at < block.end - 4) {
    const [row, size] = [view.getUint32(at, true), view.getUint32(at + 4, true)];
    table.setLarge(first + row, bytes.subarray(at + 8, (at += 8 + size)));
  }
}
