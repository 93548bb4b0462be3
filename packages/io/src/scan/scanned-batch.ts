import { Region } from '@tsrdd/kernels';
import {
  ABSENT_CELL,
  FIRST_CELLS,
  JSON_SLOT_WORDS,
  JSON_SLOTS_SIZE,
  LAST_CELLS,
  MOST_ROWS,
  REQUEST,
  ROW_ENDS,
  ROW_STARTS,
  ROW_VALIDITY,
  TEXT_CELL,
  UNUSUAL,
} from '@tsrdd/kernels/constants';
import { bytes, kernels, noteBlock, ownsBlock, takeBlock } from '@tsrdd/kernels/text';
import { copyBytes, type Batch, type BytesVector, type Vector } from '@tsrdd/records';
import { isUtf8 } from 'node:buffer';
import type { LineBlock, LineParser } from '../read/line-parser.js';
import { ABSENT, WHOLE_ROW, type ColumnPlan, type ScanPlan } from './plan.js';

/** A block of many short rows, of which many columns are asked, is not scanned. */
const LARGEST_VECTORS = 16 * 2 ** 20;

const intsAt = (address: number): Int32Array => new Int32Array(bytes.buffer, address, MOST_ROWS + 1);
const ROWS: BytesVector = { kind: 'text', bytes, starts: intsAt(ROW_STARTS), ends: intsAt(ROW_ENDS) };
const CELLS: BytesVector = { kind: 'text', bytes, starts: intsAt(FIRST_CELLS), ends: intsAt(LAST_CELLS) };
const VALIDITY = new Uint8Array(bytes.buffer, ROW_VALIDITY, MOST_ROWS);

/** The vectors of a request's columns, and one more for the cells that are only checked. */
class Vectors {
  static readonly #memory = new Region();
  readonly plan: ScanPlan;
  readonly capacity: number;
  readonly columns: Vector[];
  readonly spare: BytesVector;

  constructor(plan: ScanPlan, rows: number) {
    // An odd number of cache lines, so that the same row of each vector falls into another set.
    const capacity = (this.capacity = 16 * (Math.ceil((1.25 * rows) / 16) | 1));
    const { ints, numbers } = Vectors.#memory.reserve(8 * capacity * (plan.request.columns.length + 1));
    const intsOf = (i: number): Int32Array => ints.subarray(i * capacity, (i + 1) * capacity);
    const textOf = (i: number): BytesVector => ({
      kind: 'text',
      bytes,
      starts: intsOf(2 * i),
      ends: intsOf(2 * i + 1),
    });
    this.plan = plan;
    this.spare = textOf(plan.request.columns.length);
    this.columns = plan.request.columns.map(({ field, as }, i): Vector => {
      if (as === 'number')
        return { kind: 'number', values: numbers.subarray(i * capacity, (i + 1) * capacity) };
      return as === 'cells' ? CELLS : field === undefined ? ROWS : textOf(i);
    });
  }
}

/** Those of the block that the kernels hold. */
let vectors: Vectors | undefined;

/** The rows of one block of text. It is valid as long as its lines are. */
export class ScannedBatch implements Batch {
  length = 0;
  recordCount = 0;
  columns: readonly Vector[] = [];
  readonly validity = VALIDITY;
  readonly #lines: LineBlock;
  readonly #plan: ScanPlan;
  readonly #parser: LineParser;
  /** What the plain reader made of each unusual row. */
  #decided: Map<number, unknown[]> | undefined;

  private constructor(lines: LineBlock, plan: ScanPlan, parser: LineParser) {
    this.#lines = lines;
    this.#plan = plan;
    this.#parser = parser;
  }

  /** Undefined if the block is unusual, or most of its rows are; or any is, unless they `mayBeUnusual`. */
  static of(
    lines: LineBlock,
    plan: ScanPlan,
    parser: LineParser,
    mayBeUnusual: boolean,
  ): ScannedBatch | undefined {
    const batch = new ScannedBatch(lines, plan, parser);
    return batch.#scan() && batch.#decideUnusualRows(mayBeUnusual ? 8 + batch.length / 2 : 0)
      ? batch
      : undefined;
  }

  restore(): void {
    if (!ownsBlock(this)) this.#scan();
  }

  /** Of a row's first byte in its file. */
  offsetOf(row: number): number {
    this.restore();
    return this.#lines.offset + ROWS.starts[row];
  }

  records(from: number, to: number): unknown[] {
    const records: unknown[] = [];
    for (let row = from; row < to; row++) records.push(...(this.#decided?.get(row) ?? this.#parse(row)));
    return records;
  }

  #parse(row: number): unknown[] {
    const { bytes: source, offset } = this.#lines;
    const start = ROWS.starts[row];
    return this.#parser.parse({
      bytes: source.subarray(start, ROWS.starts[row + 1]),
      offset: offset + start,
    });
  }

  /** Before any record is handed on, as the plain reader would, so that the first error is the same. */
  #decideUnusualRows(most: number): boolean {
    const unusual: number[] = [];
    const end = ROW_VALIDITY + this.length;
    for (let at = ROW_VALIDITY; (at = kernels.find(0, at, end)) < end; at++) unusual.push(at - ROW_VALIDITY);
    if (unusual.length > most) return false;
    this.recordCount = this.length;
    for (const row of unusual) {
      const records = this.#parse(row);
      (this.#decided ??= new Map()).set(row, records);
      this.recordCount += records.length - 1;
    }
    return true;
  }

  #scan(): boolean {
    const plan = this.#plan;
    const { request, csv, delimiter } = plan;
    const source = this.#lines.bytes;
    const quote = plan.quote >= 0 && source.includes(plan.quote) ? plan.quote : -1;
    takeBlock(this);
    copyBytes(source, bytes, 0);
    copyBytes(plan.words, bytes, REQUEST);
    if (!kernels.findEnds(source.length, delimiter, quote, csv?.allowsBreaks ? 1 : 0, csv?.trims ? 1 : 0))
      return false;
    const isAscii = kernels.isAsciiBlock() === 1;
    const rows = (this.length = kernels.findRows(source.length));
    if (rows === UNUSUAL || 8 * rows * request.columns.length > LARGEST_VECTORS) return false;
    if (!isAscii && !isUtf8(source)) return false;
    if (csv) kernels.checkRows(rows, csv.width, delimiter, csv.header?.length ?? 0);
    else kernels.startJson();
    if (request.format === 'json') {
      const stride = 4 * JSON_SLOT_WORDS * request.paths.length;
      if (rows * stride > JSON_SLOTS_SIZE) return false;
      kernels.scanJson(rows, stride);
    }
    if (vectors?.plan !== plan || vectors.capacity < rows) vectors = new Vectors(plan, rows);
    this.columns = vectors.columns;
    // The block's last line may have been given a terminator.
    let free = source.length + 1;
    for (const column of plan.columns) free = this.#scanColumn(column, quote, free);
    noteBlock(free, isAscii);
    return true;
  }

  /** Cells that must be written anew go to `free`. Returns the end of those. */
  #scanColumn({ column, type, nulls, text, number }: ColumnPlan, quote: number, free: number): number {
    const rows = this.length;
    const { columns, spare } = vectors!;
    const cells = column === WHOLE_ROW ? ROWS : text === undefined ? spare : (columns[text] as BytesVector);
    const [starts, ends] = [cells.starts.byteOffset, cells.ends.byteOffset];
    const { csv } = this.#plan;
    let end = free;
    if (column === ABSENT) {
      cells.starts.fill(ABSENT_CELL, 0, rows);
      cells.ends.fill(ABSENT_CELL, 0, rows);
      return end;
    }
    if (column !== WHOLE_ROW) {
      kernels.findCells(rows, column, starts, ends);
      if (csv?.trims) kernels.trimCells(rows, starts, ends);
      if (quote >= 0) end = kernels.unquoteCells(rows, starts, ends, quote, free);
    }
    for (const [address, length] of nulls) kernels.nullCells(rows, starts, ends, address, length);
    const numbers = number === undefined ? undefined : (columns[number] as { values: Float64Array }).values;
    if (numbers !== undefined || type !== TEXT_CELL)
      kernels.readCells(rows, starts, ends, type, numbers?.byteOffset ?? 0);
    return end;
  }
}
