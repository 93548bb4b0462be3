// Turns ranges of arrays into JavaScript values, from the leaves up.
import type { DictionaryType, IntType } from '@uwdata/flechette';
import { Type } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import type { ColumnType } from '../../parquet/read/column-types.js';
import { UnreadableColumn } from '../../parquet/read/faults.js';
import { objectBuilder, type BuildObjects } from '../../parquet/read/objects.js';
import type { Collection, Field, Group, Leaf, SchemaNode } from '../../parquet/read/schema.js';
import { nulls, type Vector } from '../../parquet/read/vectors.js';
import type { ArrowArray } from './arrays.js';
import { bitsOf, integersOf, leafValues, offsetsOf, offsetTypeOf, type Validity } from './leaves.js';

/** Nulls and runs take no bytes, so this bounds what a small file can make a worker hold. */
const MAX_SLOTS = 2 ** 25;

/** A dictionary's arrays: the first, and those that were added to it. */
export type Dictionary = ArrowArray[];

function tooMany(): UnreadableColumn {
  return new UnreadableColumn(
    `has more than ${MAX_SLOTS} values in a dictionary, or in a few rows`,
    'LIMIT_EXCEEDED',
  );
}

/** Rows that share an entry of a dictionary, a run or a list's items each get their own. */
export function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Buffer.isBuffer(value)) return Buffer.from(value);
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map(copyOf);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [copyOf(key), copyOf(item)]));
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, copyOf(field)]));
}

/** The slots that are null in the array, or within something that is. */
export async function validityOf(
  { type, nullCount, buffers }: ArrowArray,
  from: number,
  to: number,
  outer: Validity,
): Promise<Validity> {
  if (nullCount === 0 || buffers.length === 0 || type.typeId === Type.Union) return outer;
  const own = await bitsOf(buffers[0], from, to);
  return outer ? own.map((bit, i) => bit & outer[i]) : own;
}

/** Where each list of the range starts and ends among its items. */
async function boundsOf(
  array: ArrowArray,
  from: number,
  to: number,
): Promise<[ArrayLike<number>, ArrayLike<number>]> {
  const { type, buffers } = array;
  const each = (bound: (i: number) => number): Float64Array =>
    new Float64Array(to - from).map((_, i) => bound(i));
  if (type.typeId === Type.FixedSizeList)
    return [each((i) => (from + i) * type.stride), each((i) => (from + i + 1) * type.stride)];
  if (type.typeId === Type.ListView || type.typeId === Type.LargeListView) {
    const starts = await integersOf(buffers[1], offsetTypeOf(type), from, to);
    const sizes = await integersOf(buffers[2], offsetTypeOf(type), from, to);
    return [starts, each((i) => starts[i] + sizes[i])];
  }
  const offsets = await offsetsOf(array, from, to);
  return [offsets, each((i) => offsets[i + 1])];
}

/** Reads the arrays of one file. */
export class ValueReader {
  /** By id. */
  readonly dictionaries = new Map<number, Dictionary>();
  readonly #typeOf: (leaf: Leaf) => ColumnType;
  readonly #types = new Map<Leaf, ColumnType>();
  readonly #entries = new Map<SchemaNode, { dictionary: Dictionary; parts: number; values: unknown[] }>();

  constructor(typeOf: (leaf: Leaf) => ColumnType) {
    this.#typeOf = typeOf;
  }

  /** Builds objects from the vectors of `fields`. */
  builderOf(fields: readonly Field[]): BuildObjects {
    return objectBuilder(fields.map(([name, node]) => ({ name, isDate: this.#isDate(node) })));
  }

  /** The slots from `from` up to `to`. A date is left as its time. Without an array, all are null. */
  async read(
    array: ArrowArray | undefined,
    node: SchemaNode,
    from: number,
    to: number,
    outer?: Validity,
  ): Promise<Vector> {
    if (array !== undefined && !(from >= 0 && from <= to && to <= array.length)) throw new RangeError();
    if (to - from > MAX_SLOTS) throw tooMany();
    if (array === undefined || node.kind === 'missing' || from === to) return nulls(to - from);
    const { type } = array;
    const validity = await validityOf(array, from, to, outer);
    if (type.typeId === Type.Dictionary) return this.#lookUp(array, type, node, from, to, validity);
    if (type.typeId === Type.RunEndEncoded) return this.#runs(array, node, from, to, validity);
    if (node.kind === 'leaf') return leafValues(array, node, this.columnType(node), from, to, validity);
    return node.kind === 'group'
      ? this.#objects(array, node, from, to, validity)
      : this.#collections(array, node, from, to, validity);
  }

  columnType(leaf: Leaf): ColumnType {
    if (!this.#types.has(leaf)) this.#types.set(leaf, this.#typeOf(leaf));
    return this.#types.get(leaf)!;
  }

  #isDate(node: SchemaNode): boolean {
    return node.kind === 'leaf' && this.columnType(node).holds === 'date';
  }

  async #objects(
    { type, children }: ArrowArray,
    { fields }: Group,
    from: number,
    to: number,
    validity: Validity,
  ): Promise<Vector> {
    const names = 'children' in type ? type.children.map(({ name }) => name ?? '') : [];
    const byName = new Map(names.map((name, i) => [name, children[i]]));
    const vectors: Vector[] = [];
    for (const [name, node] of fields)
      vectors.push(await this.read(byName.get(name), node, from, to, validity));
    const objects = this.builderOf(fields)(vectors, 0, to - from);
    return validity ? objects.map((object, i) => (validity[i] === 0 ? null : object)) : objects;
  }

  async #collections(
    array: ArrowArray,
    node: Collection,
    from: number,
    to: number,
    validity: Validity,
  ): Promise<Vector> {
    const [starts, ends] = await boundsOf(array, from, to);
    let [first, last, total] = [Infinity, 0, 0];
    for (let i = 0; i < to - from; i++) {
      if (validity?.[i] === 0 || starts[i] === ends[i]) continue;
      if (ends[i] < starts[i]) throw new RangeError();
      first = Math.min(first, starts[i]);
      last = Math.max(last, ends[i]);
      total += ends[i] - starts[i];
    }
    first = Math.min(first, last);
    if (first < 0 || last > array.children[0].length) throw new RangeError();
    const isView = array.type.typeId === Type.ListView || array.type.typeId === Type.LargeListView;
    if (Math.max(total, last - first) > MAX_SLOTS) throw tooMany();
    let used: Validity;
    if (isView || total < last - first) {
      used = new Uint8Array(last - first);
      for (let i = 0; i < to - from; i++)
        if (validity?.[i] !== 0 && starts[i] < ends[i]) used.fill(1, starts[i] - first, ends[i] - first);
    }
    const arrays = node.kind === 'map' ? array.children[0].children : array.children;
    const columns: ArrayLike<unknown>[] = [];
    for (const [i, item] of node.items.entries()) {
      const values: ArrayLike<unknown> = await this.read(arrays[i], item, first, last, used);
      columns.push(
        this.#isDate(item)
          ? Array.from(values, (time) => (time === null ? null : new Date(time as number)))
          : values,
      );
    }
    const [items, mapped] = columns;
    const collections = nulls(to - from);
    for (let i = 0; i < to - from; i++) {
      if (validity?.[i] === 0) continue;
      const list: unknown[] = [];
      for (let at = starts[i] - first; at < ends[i] - first; at++)
        list.push(mapped ? [items[at], mapped[at]] : items[at]);
      collections[i] = mapped ? new Map(list as [unknown, unknown][]) : isView ? copyOf(list) : list;
    }
    return collections;
  }

  async #lookUp(
    { buffers }: ArrowArray,
    type: DictionaryType,
    node: SchemaNode,
    from: number,
    to: number,
    validity: Validity,
  ): Promise<Vector> {
    const indices = await integersOf(buffers[1], type.indices, from, to);
    const entries = await this.#entriesOf(this.dictionaries.get(type.id) ?? [], node);
    const values = nulls(to - from);
    for (let i = 0; i < values.length; i++) {
      if (validity?.[i] === 0) continue;
      if (!(indices[i] >= 0 && indices[i] < entries.length))
        throw new Damage('an index is not in its dictionary');
      values[i] = copyOf(entries[indices[i]]);
    }
    return values;
  }

  async #entriesOf(dictionary: Dictionary, node: SchemaNode): Promise<unknown[]> {
    let known = this.#entries.get(node);
    if (known?.dictionary !== dictionary)
      this.#entries.set(node, (known = { dictionary, parts: 0, values: [] }));
    for (; known.parts < dictionary.length; known.parts++) {
      const part = dictionary[known.parts];
      for (const value of await this.read(part, node, 0, part.length)) known.values.push(value);
    }
    return known.values;
  }

  /** The first child has the slot at which each run ends, and the second its value. */
  async #runs(
    { children: [endArray, valueArray] }: ArrowArray,
    node: SchemaNode,
    from: number,
    to: number,
    validity: Validity,
  ): Promise<Vector> {
    const endsOf = (start: number, end: number): Promise<ArrayLike<number>> =>
      integersOf(endArray.buffers[1], endArray.type as IntType, start, end);
    let [first, high] = [0, endArray.length];
    while (first < high) {
      const middle = Math.floor((first + high) / 2);
      if ((await endsOf(middle, middle + 1))[0] > from) high = middle;
      else first = middle + 1;
    }
    const ends = await endsOf(first, Math.min(endArray.length, first + to - from));
    let count = 1;
    while (ends[count - 1] < to && ends[count] > ends[count - 1]) count++;
    if (!(ends[count - 1] >= to)) throw new Damage('its runs do not cover its rows in order');
    const runs = await this.read(valueArray, node, first, first + count);
    const values = nulls(to - from);
    for (let i = 0, run = 0; i < values.length; i++) {
      if (from + i === ends[run]) run++;
      if (validity?.[i] !== 0) values[i] = copyOf(runs[run]);
    }
    return values;
  }
}
