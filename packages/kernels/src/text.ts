// The block of text that the kernels hold, and what compiled code asks of it. Load this only if they have SIMD.
import { copyBytes } from '@tsrdd/records';
import {
  HEAP,
  JSON_ARRAY,
  JSON_ESCAPED_STRING,
  JSON_FALSE,
  JSON_NULL,
  JSON_NUMBER,
  JSON_STRING,
  JSON_TRUE,
} from './constants.js';
import { fastKernels } from './instance.js';

const { simd, heap } = fastKernels();

export const kernels = simd!;
// The fixed part of the memory.
export const bytes = Buffer.from(heap.buffer, 0, HEAP);
export const view = new DataView(heap.buffer, 0, HEAP);
export const words = new Int32Array(heap.buffer, 0, HEAP / 4);

const { isAscii, number } = kernels;

const block = { length: 0, isAscii: false, latin1: undefined as string | undefined };

export function loadBlock(source: Uint8Array): void {
  copyBytes(source, bytes);
  block.latin1 = undefined;
}

/** Call once the block is scanned. Its `length` includes the cells that were written after it. */
export function noteBlock(length: number, isAllAscii: boolean): void {
  block.length = length;
  block.isAscii = isAllAscii;
}

export function text(start: number, end: number): string {
  if (!block.isAscii && isAscii(start, end) === 0) return bytes.toString('utf8', start, end);
  return (block.latin1 ??= bytes.toString('latin1', 0, block.length)).slice(start, end);
}

/** How many code units the character that starts with `byte` has. None if it is not a first byte. */
function unitsOf(byte: number): number {
  return (byte & 0xc0) === 0x80 ? 0 : byte >= 0xf0 ? 2 : 1;
}

/** In code units. */
export function length(start: number, end: number): number {
  if (block.isAscii || isAscii(start, end) === 1) return end - start;
  let units = 0;
  for (let at = start; at < end; at++) units += unitsOf(bytes[at]);
  return units;
}

/** The position of `index`, as `slice` understands it. -1 if it is within a surrogate pair. */
export function positionOf(start: number, end: number, index: number): number {
  const size = length(start, end);
  const whole = Math.trunc(index) || 0;
  let units = (whole < 0 ? Math.max(0, size + whole) : Math.min(size, whole)) | 0;
  if (size === end - start) return start + units;
  let at = start;
  for (; at < end && (units > 0 || unitsOf(bytes[at]) === 0); at++) units -= unitsOf(bytes[at]);
  return units < 0 ? -1 : at;
}

/** Negative, zero or positive, in the order of strings. */
export function compare(aStart: number, aEnd: number, bStart: number, bEnd: number): number {
  const common = Math.min(aEnd - aStart, bEnd - bStart);
  let i = 0;
  while (i + 4 <= common && view.getInt32(aStart + i, true) === view.getInt32(bStart + i, true)) i += 4;
  for (; i < common; i++) {
    const a = bytes[aStart + i];
    const b = bytes[bStart + i];
    // UTF-16 puts its surrogates below the characters from U+E000, and UTF-8 does not.
    if (a !== b) return a >= 0xee && b >= 0xee && a >= 0xf0 !== b >= 0xf0 ? b - a : a - b;
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** The value of the JSON slot that starts at word `slot`. */
export function jsonAt(slot: number): unknown {
  const kind = words[slot];
  const start = words[slot + 1];
  const end = words[slot + 2];
  if (kind === JSON_STRING) return text(start, end);
  if (kind === JSON_NUMBER) {
    const value = number(start, end);
    return Number.isNaN(value) ? Number(text(start, end)) : value;
  }
  if (kind >= JSON_ARRAY) return JSON.parse(text(start, end));
  if (kind === JSON_ESCAPED_STRING) return JSON.parse(text(start - 1, end + 1));
  return kind === JSON_NULL ? null : kind === JSON_FALSE ? false : kind === JSON_TRUE ? true : undefined;
}
