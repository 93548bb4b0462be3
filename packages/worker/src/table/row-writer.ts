// Takes JavaScript records apart into the columns of a table.
import { Column, type Region } from '@tsrdd/kernels';
import {
  BlockWriter,
  Encoder,
  explain,
  BlockLayout,
  MOST_LEAVES,
  ShapeTable,
  unlimited,
  writeKey,
  type Codec,
  type FormTree,
} from '@tsrdd/records';
import type { TaskContext } from '../task/task-context.js';
import { commonFormTree, Form, formTreeOf } from './form.js';
import type { Table } from './table.js';

/** A larger record lies outside the columns. */
const LARGEST_ROW = 64 * 1024;
/** Rows wait until there are this many of them, or of their cells or bytes. */
const MOST_ROWS = 1024;
const MOST_CELLS = 8 * 1024;
const MOST_BYTES = 64 * 1024;
/** The values of any further forms share the one that they have in common. */
const MOST_FORMS = 8;

/** Hears that rows have been added to the table, and may clear it. It gets the label that each was given. */
type OnRows = (labels: readonly number[]) => void;

/** Encodes each record as it arrives, so that later changes to it do not show. */
export class RowWriter {
  readonly #task: TaskContext;
  readonly #table: Table;
  readonly #codec: Codec;
  readonly #onRows: OnRows;
  /** The cells of the rows that wait, row by row, after a 0 that stands for those which a form does not use. */
  readonly #out: Encoder;
  readonly #waiting: Column;
  readonly #ends: Int32Array;
  #cells = 1;
  /** For each row that waits. */
  readonly #firstCells: number[] = [];
  readonly #rowForms: Form[] = [];
  #labels: number[] = [];
  #hasKeys = false;
  /** They are tried in turn. The last is the common one, once there are too many. */
  readonly #forms: Form[] = [];
  #common: FormTree | undefined;
  readonly #withOwnKeys = new Map<Form, Form>();
  readonly #picks: Region;
  readonly #picked: Column;

  constructor(task: TaskContext, table: Table, codec: Codec, onRows: OnRows) {
    const { regions } = task;
    this.#task = task;
    this.#table = table;
    this.#codec = codec;
    this.#onRows = onRows;
    const maxRecordSize = Math.min(LARGEST_ROW, codec.maxRecordSize / 4);
    this.#out = new Encoder({ ...codec, maxRecordSize }, new ShapeTable(task.shapeNames));
    this.#waiting = new Column(regions, true);
    this.#ends = this.#waiting.offsets.extend(4 * (MOST_CELLS + MOST_LEAVES + 4), 4).ints;
    this.#picks = regions.add().reserve(4 * MOST_ROWS);
    this.#picked = new Column(regions, true);
    this.#out.number(0);
    this.#ends[1] = this.#out.position;
  }

  /** Those that its cells name, as JSON. */
  get shapes(): string[] {
    return this.#out.shapes.names.map(({ json }) => json);
  }

  /** Values of this form are to have it, whatever would be found in them. Call it before the first is added. */
  prefer(form: Form): void {
    if (!this.#forms.includes(form)) this.#forms.push(form);
  }

  add(record: unknown, label: number): void {
    const start = (this.#out.recordStart = this.#out.position);
    let form: Form;
    try {
      form = this.#takeApart(record, this.#cells, 0);
    } catch {
      return this.#addLarge(start, record, label);
    }
    if (!this.#endRow(start, form, form.width, label)) this.#addLarge(start, record, label);
  }

  addPair(key: unknown, value: unknown, label: number): void {
    const out = this.#out;
    const start = (out.recordStart = out.position);
    let form: Form;
    this.#hasKeys = true;
    try {
      const isFaithful = writeKey(out, key, 1);
      this.#ends[this.#cells + 1] = out.position;
      form = this.#takeApart(value, this.#cells + 1, 1);
      if (!isFaithful) form = this.#addOwnKey(key, form);
    } catch {
      return this.#addLarge(start, [key, value], label);
    }
    if (!this.#endRow(start, form, 1 + form.width, label)) this.#addLarge(start, [key, value], label);
  }

  /** Adds the rows that wait to the table. */
  flush(): void {
    const labels = this.#labels;
    if (labels.length === 0) return;
    const [out, rowForms, waiting] = [this.#out, this.#rowForms, this.#waiting];
    const forms = [...new Set(rowForms)];
    const first = Number(this.#hasKeys);
    waiting.data.load(out.bytes.subarray(0, out.position));
    waiting.length = this.#cells;
    if (this.#hasKeys) this.#table.keys.gather(waiting, this.#pick(0, -1));
    this.#table.addRows(
      labels.length,
      forms,
      (ids) => ids.addValues(rowForms.map((form) => forms.indexOf(form))),
      (column, cell) => column.append(this.#picked.clear().gather(waiting, this.#pick(first + cell, cell))),
    );
    out.position = this.#cells = 1;
    rowForms.length = this.#firstCells.length = 0;
    this.#labels = [];
    this.#onRows(labels);
  }

  free(): void {
    this.#waiting.free();
    this.#picked.free();
    this.#task.regions.free(this.#picks);
  }

  /** Lists the cell at `offset` in each row whose form has `cell`, and otherwise the 0. */
  #pick(offset: number, cell: number): Int32Array {
    const picks = this.#picks.ints;
    const firstCells = this.#firstCells;
    const rowForms = this.#rowForms;
    for (let row = 0; row < rowForms.length; row++)
      picks[row] = cell < rowForms[row].width ? firstCells[row] + offset : 0;
    return picks.subarray(0, rowForms.length);
  }

  #takeApart(value: unknown, at: number, depth: number): Form {
    const forms = this.#forms;
    for (let i = 0; i < forms.length; i++)
      if (forms[i].takeApart(value, this.#out, this.#ends, at, depth)) return forms[i];
    return this.#learn(value, at, depth);
  }

  #learn(value: unknown, at: number, depth: number): Form {
    const forms = this.#forms;
    const own = formTreeOf(value);
    let form = Form.of(this.#common === undefined ? own : commonFormTree(own, this.#common));
    // It may have what no form has, such as a hole or a hidden field.
    if (!form.takeApart(value, this.#out, this.#ends, at, depth)) {
      (form = Form.of('tagged')).takeApart(value, this.#out, this.#ends, at, depth);
      return form;
    }
    if (this.#common !== undefined) forms.pop();
    forms.push(form);
    if (this.#common !== undefined || forms.length > MOST_FORMS) this.#common = form.tree;
    return form;
  }

  #addOwnKey(key: unknown, form: Form): Form {
    this.#out.value(key, 1);
    this.#ends[this.#cells + form.width + 2] = this.#out.position;
    if (!this.#withOwnKeys.has(form)) this.#withOwnKeys.set(form, Form.of(form.tree, true));
    return this.#withOwnKeys.get(form)!;
  }

  /** False if the row is too large. */
  #endRow(start: number, form: Form, cells: number, label: number): boolean {
    const { position, codec } = this.#out;
    if (position - start > codec.maxRecordSize) return false;
    this.#firstCells.push(this.#cells);
    this.#rowForms.push(form);
    this.#cells += cells;
    if (this.#labels.push(label) === MOST_ROWS || this.#cells > MOST_CELLS || position > MOST_BYTES)
      this.flush();
    return true;
  }

  /** For a record that did not fit, or failed: encoding it whole alone decides, and words the error. */
  #addLarge(start: number, record: unknown, label: number): void {
    const table = this.#table;
    const codec = this.#codec;
    this.#out.position = start;
    this.flush();
    let block!: Uint8Array;
    // The writer is not used again, so its buffer can be kept.
    const writer = new BlockWriter(codec, { layout: BlockLayout.plain, emit: (bytes) => (block = bytes) });
    writer.add(record);
    writer.flush();
    const isFaithful = !this.#hasKeys || this.#addLargeKey(record as unknown[]);
    table.setLarge(table.length, block);
    table.addRows(
      1,
      [Form.of(undefined, !isFaithful)],
      () => {},
      (column) => column.fill(1, 0),
    );
    this.#onRows([label]);
  }

  #addLargeKey(pair: readonly unknown[]): boolean {
    const { classes, fields, maxDepth } = this.#codec;
    const out = new Encoder({ ...unlimited(classes, fields), maxDepth });
    try {
      const isFaithful = writeKey(out, pair[0], 1);
      this.#table.keys.addEncoded([out.position], out.bytes);
      return isFaithful;
    } catch (error) {
      throw explain(error, pair, 'record', maxDepth);
    }
  }
}
