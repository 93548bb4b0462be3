// Sends a fold's partial states across its shuffle.
import { orderByBucket, type Keys, type Region } from '@tsrdd/kernels';
import {
  BATCH_ROWS,
  BLOCK_SIZE,
  BlockWriter,
  BlockLayout,
  MOST_LEAVES,
  unlimited,
  type ValueType,
} from '@tsrdd/records';
import { LONGEST_COLUMN_KEY, writeStates } from '../batch/state-blocks.js';
import { KeyBuffer } from '../batch/key-buffer.js';
import { asRecords, isPause, type PairSink, type Work } from '../flow/flow.js';
import type { Folding } from '../fold/folding.js';
import type { FoldTable } from '../fold/fold-table.js';
import { States } from '../fold/states.js';
import { takesBatches, type TaskContext } from '../task/task-context.js';
import type { Router } from './routes.js';

const LARGEST_SEGMENT = 2 * 2 ** 20;
/** What a value that is not a number is taken to add to a segment. */
const BYTES_PER_VALUE = 32;

/**
 * The states go as columns up to the first that has no type, and from there on to `rest`. Those in columns are cut into
 * segments, and each segment into a block or a few for each bucket.
 *
 * All that depends only on the keys and states, and not on whether the fold was compiled or spilled: an output that is
 * computed again must have the same bytes.
 */
export class StateWriter {
  readonly #task: TaskContext;
  readonly #router: Router;
  readonly #rest: PairSink;
  readonly #buckets: Region;
  readonly #segmentSize: number;
  readonly #columns: BlockWriter;
  /** The segment that is being collected, until a state has no type. */
  #segment: { readonly keys: KeyBuffer; readonly states: States } | undefined;
  #bucket = 0;

  /** With no `types`, or none that the first state has, it takes that state's own. */
  constructor(task: TaskContext, router: Router, rest: PairSink, types: readonly ValueType[] | undefined) {
    const { regions, codec, program } = task;
    this.#task = task;
    this.#router = router;
    this.#rest = rest;
    this.#buckets = regions.add();
    this.#segmentSize = Math.min(
      LARGEST_SEGMENT,
      Math.max(2 * LONGEST_COLUMN_KEY, program.settings.memory / 16),
    );
    this.#columns = new BlockWriter(unlimited(codec.classes), {
      layout: BlockLayout.states,
      emit: (block) => task.store(this.#bucket, block),
    });
    if (takesBatches(codec))
      this.#segment = {
        keys: new KeyBuffer(regions, codec),
        states: new States(regions, codec.fields, types, MOST_LEAVES),
      };
  }

  *write(folding: Folding): Work {
    const { table } = folding;
    if (table !== undefined && this.#takesAsItIs(table)) {
      yield* this.#writeTable(table);
      folding.free();
    } else {
      for (const item of asRecords(folding.results())) {
        if (!isPause(item)) for (const [key, state] of item as unknown[][]) this.add(key, state);
        yield;
      }
    }
    this.close();
  }

  add(key: unknown, state: unknown): void {
    if (this.#segment !== undefined && this.#collect(key, state)) return;
    this.#endColumns();
    this.#rest.addPair(key, state);
  }

  close(): void {
    this.#endColumns();
    this.#task.counters.recordsWritten += this.#columns.written;
  }

  #takesAsItIs({ keys, states, originalKeys }: FoldTable): boolean {
    const own = this.#segment?.states;
    if (own === undefined || states.size === 0 || states.hasBoxes || originalKeys.size > 0) return false;
    own.resize(1);
    const fits = own.takeApart(0, states.get(0)) && own.union.json === states.union.json;
    own.resize(0);
    return fits && keys.longestKey <= LONGEST_COLUMN_KEY;
  }

  *#writeTable({ keys, states }: FoldTable): Work {
    const { starts, ends } = keys.keys();
    for (let from = 0; from < states.size;) {
      // The first row that fills the segment is its last.
      let [last, beyond] = [from, states.size - 1];
      while (last < beyond) {
        const middle = (last + beyond) >>> 1;
        if (sizeOf(states, middle + 1 - from, ends[middle] - starts[from]) < this.#segmentSize)
          last = middle + 1;
        else beyond = middle;
      }
      this.#writeSegment(keys.keys(from, last + 1), states, from, last + 1 - from);
      from = last + 1;
      yield;
    }
  }

  /** False if the pair cannot lie in columns. */
  #collect(key: unknown, state: unknown): boolean {
    const { keys, states } = this.#segment!;
    const [id, before] = [states.size, keys.size];
    states.resize(id + 1);
    if (!states.takeApart(id, state) || !keys.add(key) || keys.size - before > LONGEST_COLUMN_KEY) {
      states.resize(id);
      return false;
    }
    if (sizeOf(states, id + 1, keys.size) >= this.#segmentSize) this.#flush();
    return true;
  }

  #flush(): void {
    const { keys, states } = this.#segment!;
    if (states.size > 0) this.#writeSegment(keys.take(), states, 0, states.size);
    states.resize(0);
  }

  #endColumns(): void {
    if (this.#segment === undefined) return;
    this.#flush();
    this.#segment.keys.free();
    this.#segment.states.free();
    this.#segment = undefined;
  }

  #writeSegment(keys: Keys, states: States, first: number, count: number): void {
    const buckets = this.#buckets.reserve(4 * count).ints.subarray(0, count);
    this.#router.place(keys, buckets);
    this.#task.outputCopy?.addOrder(buckets, this.#router.buckets);
    const { rows, runCount, runs } = orderByBucket(buckets, count, this.#router.buckets);
    const size = sizeOf(states, count, keys.ends[count - 1] - keys.starts[0]);
    const rowsInBlock = Math.min(BATCH_ROWS, Math.ceil((count * BLOCK_SIZE) / size));
    const pairs = { union: states.union, keys, rows: states, first };
    for (let run = 0, at = 0; run < runCount; run++) {
      this.#bucket = runs[2 * run];
      for (const end = runs[2 * run + 1]; at < end;)
        writeStates(this.#columns, pairs, rows.subarray(at, (at = Math.min(end, at + rowsInBlock))));
    }
  }
}

function sizeOf({ union }: States, count: number, keyBytes: number): number {
  return keyBytes + count * (8 * union.numbersInRow + BYTES_PER_VALUE * union.values);
}
