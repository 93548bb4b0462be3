import type { BlockKeys } from '@tsrdd/kernels';
import { Layout, UNTYPED, type Block } from '@tsrdd/records';
import { readColumns } from '../batch/column-blocks.js';
import { PairBatch, type RowNotes } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';

/** The pairs of a block, until this thread reads another. `unpack` is applied to each value of a block of rows. */
export function batchOf(block: Block, rows: BlockKeys, unpack?: (value: unknown) => unknown): PairBatch {
  if (block.layout === Layout.columns) return readColumns(block);
  const keys = rows.read(block);
  const { count, positions } = rows;
  const values: unknown[] = [];
  for (let row = 0; row < count; row++) {
    block.seek(positions[row]);
    values.push(unpack === undefined ? block.pairValue() : unpack(block.pairValue()));
  }
  const notes: RowNotes = {
    originalKey(row) {
      block.seek(positions[row]);
      return block.hasOriginalKey ? [block.pairKey()] : undefined;
    },
    sequence:
      block.layout === Layout.sequenced ? (row) => block.view.getFloat64(positions[row], true) : undefined,
  };
  const vector = { typeIds: new Uint8Array(count).fill(UNTYPED), numbers: [], values: [values] };
  return new PairBatch(count, keys, Union.of([]), vector, block.classes, notes);
}
