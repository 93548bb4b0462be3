import { Layout, type Block } from '@tsrdd/records';
import { anyKernels } from './instance.js';
import type { Keys, KeyTable } from './key-table.js';
import { Region, type Regions } from './region.js';

/** A block is this large only if its last record is. */
const LARGE_BLOCK = 2 ** 20;
const LONGEST_LENGTH = 5;

const [copy, starts, ends] = [new Region(), new Region(), new Region()];

/** The bytes of a block, but for a large value at its end. */
function keyedPartOf(block: Block): Uint8Array {
  if (block.end < LARGE_BLOCK) return block.bytes;
  block.seek(0);
  while (block.next());
  return block.bytes.subarray(0, block.keyEnd + LONGEST_LENGTH);
}

/** The pairs of one block of rows at a time: where each is, and the number that a table gives its key. */
export class BlockKeys {
  count = 0;
  readonly #regions: Regions;
  readonly #positions: Region;
  readonly #ids: Region;

  constructor(regions: Regions) {
    this.#regions = regions;
    this.#positions = regions.add();
    this.#ids = regions.add();
  }

  /** Where each pair starts, for `Block.seek`. */
  get positions(): Int32Array {
    return this.#positions.ints;
  }

  get ids(): Int32Array {
    return this.#ids.ints;
  }

  /** Finds the pairs. Their keys are valid until this thread reads another block. */
  read(block: Block): Keys {
    const size = 4 * (this.count = block.records);
    anyKernels().kernels.findPairs(
      copy.load(keyedPartOf(block)).address,
      this.count,
      block.layout === Layout.sequenced ? 8 : 0,
      this.#positions.reserve(size).address,
      starts.reserve(size).address,
      ends.reserve(size).address,
    );
    return { kind: 'encoded', bytes: copy.bytes, starts: starts.ints, ends: ends.ints };
  }

  /** Finds the pairs, and their `ids` as `KeyTable.find` gives them. */
  lookUp(block: Block, table: KeyTable, inserts: boolean): void {
    table.find(this.read(block), 0, this.count, this.#ids.reserve(4 * this.count), inserts);
  }

  free(): void {
    this.#regions.free(this.#positions, this.#ids);
  }
}
