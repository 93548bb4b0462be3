import type { Codec } from '@tsrdd/records';
import type { Sink } from '../flow/flow.js';
import { BucketWriter } from '../table/bucket-writer.js';
import type { Form } from '../table/form.js';
import { RowWriter } from '../table/row-writer.js';
import { tableTakers, type TableTaker } from '../table/table-taker.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import type { JoinFilter } from './join-filter.js';
import { ONE_BUCKET, type Router } from './routes.js';
import type { TypeSampler } from './type-sampler.js';

export interface TableWriterOptions {
  /** Its records are pairs, whose keys get a column of their own. */
  readonly isKeyed: boolean;
  readonly emit: (bucket: number, block: Uint8Array) => void;
  readonly router?: Router;
  readonly filter?: JoinFilter;
  /** For blocks that other tasks read. */
  readonly output?: { readonly sampler: TypeSampler; readonly hashesValues: boolean };
  /** By default, the task's. */
  readonly codec?: Codec;
}

/** Writes a stream as blocks of columns. Records that JavaScript has are taken apart, and a compiled loop adds columns. */
export class TableWriter implements TableTaker {
  readonly sink: Sink;
  readonly router: Router;
  readonly #options: TableWriterOptions;
  readonly #bucketWriter: BucketWriter;
  readonly #rows: RowWriter;
  #hasCopiedCells = false;

  constructor(task: TaskContext, options: TableWriterOptions) {
    const { isKeyed, emit, router = ONE_BUCKET, output, codec = task.codec } = options;
    const shapes =
      output && ((): string[] => (this.#hasCopiedCells ? [...task.shapeNames.all.keys()] : rows.shapes));
    this.#options = options;
    this.router = router;
    this.#bucketWriter = new BucketWriter(task, {
      buckets: router.buckets,
      emit,
      shapes,
      hashesValues: output?.hashesValues,
      onSegment: output && ((placed) => task.outputCopy?.addOrder(placed, router.buckets)),
    });
    const rows = new RowWriter(task, this.#bucketWriter.segment, codec, (labels) => {
      this.#deal(labels.length, (buckets) => buckets.set(labels));
      this.allowCut();
    });
    const { bucketOf } = router;
    this.#rows = rows;
    this.sink = isKeyed
      ? { addPair: (key, value) => rows.addPair(key, value, bucketOf(key)) }
      : { add: (record) => rows.add(record, bucketOf(undefined)) };
    tableTakers.set(this.sink, this);
  }

  get written(): number {
    return this.#bucketWriter.written;
  }

  expectColumns(forms: readonly Form[], copiesCells: boolean): void {
    for (const form of forms) this.#rows.prefer(form);
    this.#hasCopiedCells ||= copiesCells;
  }

  addColumns(count: number, add: (table: Table) => void): void {
    const { segment } = this.#bucketWriter;
    this.#rows.flush();
    add(segment);
    this.#deal(count, (buckets) => this.router.place(segment.keys.vector(segment.length - count), buckets));
  }

  /** Blocks may end here. A task that is run again must call this after the same rows, to write the same blocks. */
  allowCut(): void {
    this.#bucketWriter.flushIfFull();
  }

  close(): void {
    this.#rows.flush();
    this.#rows.free();
    this.#bucketWriter.close();
  }

  #deal(count: number, place: (buckets: Int32Array) => void): void {
    const { filter, output } = this.#options;
    const { segment, dealt } = this.#bucketWriter;
    output?.sampler.note(segment, dealt);
    this.#bucketWriter.deal(count, (buckets) => {
      place(buckets);
      filter?.apply(segment.keys.vector(segment.length - count), buckets);
    });
  }
}
