// Reads a range of a flat array. Its bytes are brought to the form that Parquet's types read their values from.
import type { DataType, IntType } from '@uwdata/flechette';
import { Type } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import { asBuffer } from '../../bytes/byte-writer.js';
import type { ColumnType } from '../../parquet/read/column-types.js';
import { int64At } from '../../parquet/read/decimals.js';
import { UnreadableColumn } from '../../parquet/read/faults.js';
import type { Leaf } from '../../parquet/read/schema.js';
import { Stored } from '../../parquet/read/stored.js';
import { nulls, type Vector } from '../../parquet/read/vectors.js';
import type { ArrowArray, ArrowBuffer } from './arrays.js';

/** A byte for each slot of a range, which is 0 where it is null. Undefined if none is. */
export type Validity = Uint8Array | undefined;

const VIEW_SIZE = 16;
const LONGEST_INLINE = 12;
const MAX_RANGE = 2 ** 31 - 1;

export async function bitsOf(buffer: ArrowBuffer, from: number, to: number): Promise<Uint8Array> {
  const bytes = await buffer.slice(Math.floor(from / 8), Math.ceil(to / 8));
  const bits = new Uint8Array(to - from);
  for (let i = 0, bit = from % 8; i < bits.length; i++, bit++) bits[i] = (bytes[bit >>> 3] >>> (bit & 7)) & 1;
  return bits;
}

/** Offsets, sizes and indices. One past 2^53 is not exact, and is out of every range. */
export async function integersOf(
  buffer: ArrowBuffer,
  { bitWidth, signed }: Pick<IntType, 'bitWidth' | 'signed'>,
  from: number,
  to: number,
): Promise<ArrayLike<number>> {
  const width = bitWidth / 8;
  // The copy is aligned, as a typed array needs.
  const { buffer: own } = new Uint8Array(await buffer.slice(from * width, to * width));
  if (width === 1) return signed ? new Int8Array(own) : new Uint8Array(own);
  if (width === 2) return signed ? new Int16Array(own) : new Uint16Array(own);
  if (width === 4) return signed ? new Int32Array(own) : new Uint32Array(own);
  const view = new DataView(own);
  return new Float64Array(to - from).map((_, i) => int64At(view, 8 * i));
}

export function offsetTypeOf({ typeId }: DataType): Pick<IntType, 'bitWidth' | 'signed'> {
  const isLarge = [Type.LargeBinary, Type.LargeUtf8, Type.LargeList, Type.LargeListView].some(
    (id) => id === typeId,
  );
  return { bitWidth: isLarge ? 64 : 32, signed: true };
}

/** Where each slot of the range starts, and where the last ends. */
export async function offsetsOf(
  { type, buffers }: ArrowArray,
  from: number,
  to: number,
): Promise<ArrayLike<number>> {
  const offsets = await integersOf(buffers[1], offsetTypeOf(type), from, to + 1);
  for (let i = 1; i < offsets.length; i++)
    if (offsets[i] < offsets[i - 1]) throw new Damage('its offsets go backwards');
  return offsets;
}

async function bytesOf(array: ArrowArray, from: number, to: number): Promise<Stored> {
  const offsets = await offsetsOf(array, from, to);
  const [first, last] = [offsets[0], offsets[to - from]];
  const bytes = await array.buffers[2].slice(first, last);
  if (bytes.length > MAX_RANGE)
    throw new UnreadableColumn('has more than 2 GB in a few rows', 'LIMIT_EXCEEDED');
  const bounds = new Int32Array(2 * (to - from));
  for (let i = 0; i < to - from; i++) {
    bounds[2 * i] = offsets[i] - first;
    bounds[2 * i + 1] = offsets[i + 1] - first;
  }
  return new Stored(bytes, 0, bounds);
}

/** A view is a length, and then either the bytes, or a prefix, the number of a buffer and an offset in that. */
async function viewsOf(
  { buffers }: ArrowArray,
  from: number,
  to: number,
  validity: Validity,
): Promise<Stored> {
  const views = await buffers[1].slice(from * VIEW_SIZE, to * VIEW_SIZE);
  const bounds = new Int32Array(2 * (to - from));
  const outside: { slot: number; buffer: number; start: number; end: number }[] = [];
  for (let slot = 0, at = 0; slot < to - from; slot++, at += VIEW_SIZE) {
    const length = validity?.[slot] === 0 ? 0 : views.readInt32LE(at);
    if (length < 0) throw new RangeError();
    if (length <= LONGEST_INLINE) {
      bounds[2 * slot] = at + 4;
      bounds[2 * slot + 1] = at + 4 + length;
    } else {
      const start = views.readInt32LE(at + 12);
      outside.push({ slot, buffer: views.readUInt32LE(at + 8), start, end: start + length });
    }
  }
  // Each buffer is read once, from the first byte that is needed to the last.
  const ranges = new Map<number, { start: number; end: number; shift: number }>();
  for (const { buffer, start, end } of outside) {
    const range = ranges.get(buffer) ?? { start, end, shift: 0 };
    range.start = Math.min(range.start, start);
    range.end = Math.max(range.end, end);
    ranges.set(buffer, range);
  }
  const parts = [views];
  let size = views.length;
  for (const [buffer, range] of ranges) {
    if (2 + buffer >= buffers.length) throw new RangeError();
    parts.push(await buffers[2 + buffer].slice(range.start, range.end));
    range.shift = size - range.start;
    size += range.end - range.start;
    if (size > MAX_RANGE) throw new UnreadableColumn('has more than 2 GB in a few rows', 'LIMIT_EXCEEDED');
  }
  for (const { slot, buffer, start, end } of outside) {
    const { shift } = ranges.get(buffer)!;
    bounds[2 * slot] = start + shift;
    bounds[2 * slot + 1] = end + shift;
  }
  return new Stored(Buffer.concat(parts), 0, bounds);
}

/** The slots of the range, by their place in it. */
export async function storedOf(
  array: ArrowArray,
  leaf: Leaf,
  from: number,
  to: number,
  validity: Validity,
): Promise<Stored> {
  const { type, buffers } = array;
  const { width } = leaf;
  if (type.typeId === Type.Null || leaf.annotation.name === 'unknown')
    return new Stored(Buffer.alloc(0), width);
  if (type.typeId === Type.Bool) return new Stored(asBuffer(await bitsOf(buffers[1], from, to)), width);
  if (type.typeId === Type.Utf8View || type.typeId === Type.BinaryView)
    return viewsOf(array, from, to, validity);
  if (leaf.physical === 'BYTE_ARRAY') return bytesOf(array, from, to);
  if (type.typeId === Type.Int && type.bitWidth < 32)
    return new Stored(
      Buffer.from(new Int32Array(await integersOf(buffers[1], type, from, to)).buffer),
      width,
    );
  if (width === 0) return new Stored(Buffer.alloc(0), 0, new Int32Array(2 * (to - from)));
  const bytes = await buffers[1].slice(from * width, to * width);
  if (type.typeId !== Type.Decimal || width <= 8) return new Stored(bytes, width);
  // Parquet's long decimals are big-endian.
  const reversed = Buffer.allocUnsafe(bytes.length);
  for (let at = 0; at < bytes.length; at++) reversed[at] = bytes[at ^ (width - 1)];
  return new Stored(reversed, width);
}

/** A date is left as its time. What a null slot holds is not looked at. */
export async function leafValues(
  array: ArrowArray,
  leaf: Leaf,
  type: ColumnType,
  from: number,
  to: number,
  validity: Validity,
): Promise<Vector> {
  const count = to - from;
  const stored = await storedOf(array, leaf, from, to, validity);
  const values = nulls(count);
  for (let i = 0; i < count; i++) if (validity?.[i] !== 0) values[i] = type.at(stored, i);
  return values;
}
