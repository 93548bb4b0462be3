// Gathers records into the arrays of one batch.
import type { ParquetColumn, ParquetFields, ParquetScalar } from '@tsrdd/api/internal';
import { ByteWriter } from '@tsrdd/records';
import type { SchemaCheck } from '../../parquet/write/schema-check.js';
import { putUtf8, scalarOf, type StoredScalar } from '../../parquet/write/scalars.js';

/** Bits, from the least significant. */
class Bitmap {
  readonly #bytes = new ByteWriter(16);
  length = 0;

  add(bit: number): void {
    const place = this.length++ & 7;
    if (place === 0) this.#bytes.byte(bit);
    else this.#bytes.bytes[this.#bytes.position - 1] |= bit << place;
  }

  drain(): Buffer {
    this.length = 0;
    return this.#bytes.drain();
  }
}

/** One array as a batch lists it. Its buffers are valid until the next value is added. */
export interface BuiltArray {
  readonly length: number;
  readonly nullCount: number;
  readonly buffers: readonly Uint8Array[];
}

/** What an array holds besides its validity. */
interface Contents {
  /** `value` is null for a null slot. Returns about how many bytes that took. */
  add(value: unknown): number;
  /** Undefined for the null type, which has no validity either. */
  drain(): Uint8Array[] | undefined;
  readonly children?: readonly ArrayBuilder[];
}

export class ArrayBuilder {
  readonly #contents: Contents;
  readonly #validity = new Bitmap();
  #nullCount = 0;

  constructor(contents: Contents) {
    this.#contents = contents;
  }

  get length(): number {
    return this.#validity.length;
  }

  /** Returns about how many bytes the value took. */
  add(value: unknown): number {
    const isNull = value === null || value === undefined;
    this.#validity.add(isNull ? 0 : 1);
    if (isNull) this.#nullCount++;
    return this.#contents.add(isNull ? null : value);
  }

  /** Empties the builder. Gives its array, and then those below it. */
  drain(): BuiltArray[] {
    const { length } = this;
    const nullCount = this.#nullCount;
    const validity = this.#validity.drain();
    const own = this.#contents.drain();
    const buffers = own ? [nullCount > 0 ? validity : validity.subarray(0, 0), ...own] : [];
    this.#nullCount = 0;
    return [
      { length, nullCount, buffers },
      ...(this.#contents.children ?? []).flatMap((child) => child.drain()),
    ];
  }
}

/** The ends of slots, after the 0 at which the first starts. */
class Offsets {
  readonly #bytes = new ByteWriter(16);

  add(end: number): void {
    if (this.#bytes.position === 0) this.#bytes.word(0);
    this.#bytes.word(end);
  }

  drain(): Buffer {
    if (this.#bytes.position === 0) this.#bytes.word(0);
    return this.#bytes.drain();
  }
}

const WIDTHS: Readonly<Record<string, number>> = { INT32: 4, FLOAT: 4, INT64: 8, DOUBLE: 8 };
const DECIMAL_WIDTH = 16;

function putDecimal(out: ByteWriter, cell: number | bigint): void {
  const at = out.skip(DECIMAL_WIDTH);
  out.view.setBigInt64(at, BigInt(cell), true);
  out.view.setBigInt64(at + 8, BigInt(cell) >> 64n, true);
}

function bytesContents(cellOf: (value: unknown) => StoredScalar): Contents {
  const [offsets, data] = [new Offsets(), new ByteWriter(16)];
  return {
    add(value) {
      const before = data.position;
      const cell = value === null ? '' : (cellOf(value) as string | Uint8Array);
      if (typeof cell === 'string') putUtf8(data, cell);
      else data.append(cell);
      offsets.add(data.position);
      return 4 + data.position - before;
    },
    drain: () => [offsets.drain(), data.drain()],
  };
}

export class BuilderMaker {
  readonly #fitting: SchemaCheck;
  readonly #rounds: boolean;

  constructor(fitting: SchemaCheck, rounds: boolean) {
    this.#fitting = fitting;
    this.#rounds = rounds;
  }

  struct(fields: ParquetFields, label: string): ArrayBuilder {
    const children = fields.map(([name, column]) => this.#builder(column, `${label}.${name}`));
    const valuesOf = this.#fitting.fields(
      label,
      fields.map(([name]) => name),
    );
    return new ArrayBuilder({
      children,
      add(object) {
        const values = object === null ? undefined : valuesOf(object);
        let size = 0;
        for (let i = 0; i < children.length; i++) size += children[i].add(values?.[i]);
        return size;
      },
      drain: () => [],
    });
  }

  #builder(column: ParquetColumn, label: string): ArrayBuilder {
    if (typeof column === 'string') return new ArrayBuilder(this.#scalar(column, label));
    if ('fields' in column) return this.struct(column.fields, label);
    const fitting = this.#fitting;
    const item = this.#builder(column.item, `${label}[]`);
    if (column.key === undefined) return listOf(item, (list) => fitting.list(label, list));
    const key = this.#builder(column.key, `A key of ${label}`);
    const entries = new ArrayBuilder({
      children: [key, item],
      add(entry) {
        const [mapKey, value] = entry as [unknown, unknown];
        if (mapKey === null || mapKey === undefined)
          throw fitting.misfit(`A key of ${label}`, mapKey, 'no missing keys');
        return key.add(mapKey) + item.add(value);
      },
      drain: () => [],
    });
    return listOf(entries, (map) => Array.from(fitting.map(label, map)));
  }

  #scalar(name: ParquetScalar, label: string): Contents {
    const scalar = scalarOf(name, this.#rounds);
    const cellOf = (value: unknown): StoredScalar => this.#fitting.cell(label, value, scalar);
    if (name === 'null')
      return { add: (value) => (value === null || cellOf(value), 1), drain: () => undefined };
    if (scalar.physical === 'BYTE_ARRAY') return bytesContents(cellOf);
    if (name === 'boolean') {
      const bits = new Bitmap();
      return {
        add: (value) => (bits.add(value === null ? 0 : (cellOf(value) as number)), 1),
        drain: () => [bits.drain()],
      };
    }
    const isDecimal = scalar.converted === 'DECIMAL';
    const width = isDecimal ? DECIMAL_WIDTH : (scalar.width ?? WIDTHS[scalar.physical]);
    const zeros = new Uint8Array(width);
    const data = new ByteWriter(16);
    return {
      add(value) {
        if (value === null) data.append(zeros);
        else if (isDecimal) putDecimal(data, cellOf(value) as number | bigint);
        else scalar.put(data, cellOf(value) as never);
        return width;
      },
      drain: () => [data.drain()],
    };
  }
}

function listOf(items: ArrayBuilder, itemsOf: (value: unknown) => ArrayLike<unknown>): ArrayBuilder {
  const offsets = new Offsets();
  return new ArrayBuilder({
    children: [items],
    add(value) {
      const list = value === null ? [] : itemsOf(value);
      let size = 4;
      for (let i = 0; i < list.length; i++) size += items.add(list[i]);
      offsets.add(items.length);
      return size;
    },
    drain: () => [offsets.drain()],
  });
}
