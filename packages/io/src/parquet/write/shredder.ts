// Takes records apart into entries: for each value, its column, its levels and its bytes.
import { entryHeader } from '@tsrdd/kernels/writing';
import type { ByteWriter } from '@tsrdd/records';
import type { Collection, Field, FileSchema, Group } from './file-schema.js';
import { SchemaCheck } from './schema-check.js';
import { rowOf } from './records.js';
import { putInt32, type Scalar } from './scalars.js';

/** Writes a value, whose first entries have the repetition level `repetition`. */
type Write = (out: ByteWriter, value: unknown, repetition: number) => void;

/** Marks every column of `field` as defined no further than `definition`. */
function writeNulls(out: ByteWriter, { first, end }: Field, repetition: number, definition: number): void {
  for (let column = first; column < end; column++) putInt32(out, entryHeader(column, repetition, definition));
}

export class Shredder {
  readonly #writeRow: Write;
  readonly #fitting: SchemaCheck;

  constructor(schema: FileSchema, maxValueSize: number) {
    this.#fitting = new SchemaCheck('Parquet', maxValueSize);
    this.#writeRow = this.#group(schema.row, 'record');
  }

  add(out: ByteWriter, record: unknown): void {
    this.#writeRow(out, rowOf(record, 'Parquet'), 0);
  }

  #field(field: Field, isKey = false): Write {
    const { type, label, definition, isRequired } = field;
    let write: Write;
    if (type.kind === 'scalar') write = this.#scalar(type.scalar, field);
    else write = type.kind === 'group' ? this.#group(type, label) : this.#collection(type, field);
    return (out, value, repetition) => {
      if (value !== null && value !== undefined) write(out, value, repetition);
      else if (isRequired) throw this.#fitting.misfit(label, value, isKey ? 'no missing keys' : 'no nulls');
      else writeNulls(out, field, repetition, definition - 1);
    };
  }

  #scalar(scalar: Scalar, { label, first, definition }: Field): Write {
    return (out, value, repetition) => {
      const cell = this.#fitting.cell(label, value, scalar);
      putInt32(out, entryHeader(first, repetition, definition));
      scalar.put(out, cell as never);
    };
  }

  #group({ fields }: Group, label: string): Write {
    const valuesOf = this.#fitting.fields(
      label,
      fields.map(([name]) => name),
    );
    const writers = fields.map(([, field]) => this.#field(field));
    return (out, object, repetition) => {
      const values = valuesOf(object);
      for (let i = 0; i < writers.length; i++) writers[i](out, values[i], repetition);
    };
  }

  #collection({ key, item, repetition: further }: Collection, field: Field): Write {
    const { label, definition } = field;
    const writeItem = this.#field(item);
    if (key === undefined)
      return (out, value, repetition) => {
        const list = this.#fitting.list(label, value);
        if (list.length === 0) writeNulls(out, field, repetition, definition);
        for (let i = 0; i < list.length; i++) writeItem(out, list[i], i === 0 ? repetition : further);
      };
    const writeKey = this.#field(key, true);
    return (out, given, repetition) => {
      const map = this.#fitting.map(label, given);
      if (map.size === 0) writeNulls(out, field, repetition, definition);
      let level = repetition;
      for (const [mapKey, value] of map) {
        writeKey(out, mapKey, level);
        writeItem(out, value, level);
        level = further;
      }
    };
  }
}
