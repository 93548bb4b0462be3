// Moves pairs between vectors and the blocks that hold them, as rows or as columns. `order` lists rows by number.
import { copy } from './copy';
import { lengthAt, lowWordOf, skipLength, writeLength } from './codec';

/** Finds the pairs in a block of rows: where each starts, and its key. `prefix` bytes stand before each. */
export function findPairs(
  block: usize,
  count: u32,
  prefix: u32,
  positions: usize,
  starts: usize,
  ends: usize,
): void {
  let at = block;
  for (let row: u32 = 0; row < 4 * count; row += 4) {
    store<usize>(positions + row, at - block);
    const start = inline.always(skipLength(at + prefix));
    const end = start + inline.always(lengthAt(at + prefix));
    store<usize>(starts + row, start - block);
    store<usize>(ends + row, end - block);
    at = inline.always(skipLength(end)) + inline.always(lengthAt(end));
  }
}

function writeWithLength(to: usize, bytes: usize, offset: usize): usize {
  const length = load<u32>(offset, 4) - load<u32>(offset);
  return inline.always(copy(inline.always(writeLength(to, length)), bytes + load<u32>(offset), length));
}

/** Writes encoded keys and values as the rows of a block, and where each ends after a first offset of 0. */
export function writePairs(
  order: usize,
  count: u32,
  keys: usize,
  keyOffsets: usize,
  values: usize,
  valueOffsets: usize,
  out: usize,
  offsets: usize,
): void {
  let at = out;
  store<u32>(offsets, 0);
  for (let i: u32 = 0; i < 4 * count; i += 4) {
    const row = 4 * load<u32>(order + i);
    at = inline.always(writeWithLength(at, keys, keyOffsets + row));
    at = inline.always(writeWithLength(at, values, valueOffsets + row));
    store<usize>(offsets + i, at - out, 4);
  }
}

/** Writes the lengths of some keys, in two bytes each, and then their bytes. Returns the end. */
export function gatherKeys(order: usize, count: u32, bytes: usize, offsets: usize, out: usize): usize {
  let at = out + 2 * count;
  for (let i: u32 = 0; i < count; i++) {
    const offset = offsets + 4 * load<u32>(order + 4 * i);
    const length = load<u32>(offset, 4) - load<u32>(offset);
    store<u16>(out + 2 * i, length);
    at = inline.always(copy(at, bytes + load<u32>(offset), length));
  }
  return at;
}

export function longestKey(offsets: usize, count: u32): u32 {
  let longest: u32 = 0;
  for (let at = offsets; at < offsets + 4 * count; at += 4)
    longest = max(longest, load<u32>(at, 4) - load<u32>(at));
  return longest;
}

/** Turns the lengths that `gatherKeys` wrote into offsets from those lengths. */
export function findKeyOffsets(lengths: usize, count: u32, offsets: usize): void {
  let total = 2 * count;
  store<u32>(offsets, total);
  for (let i: u32 = 0; i < count; i++) store<u32>(offsets + 4 * i, (total += load<u16>(lengths + 2 * i)), 4);
}

/** As `gatherNumbers`, in `size` bytes each. False if one is not a whole number that fits. */
function gatherIntegers(order: usize, count: u32, first: usize, stride: u32, to: usize, size: u32): bool {
  for (let i: u32 = 0; i < count; i++) {
    const value = load<f64>(first + stride * load<u32>(order + 4 * i));
    const integer = inline.always(lowWordOf(value));
    if (reinterpret<u64>(<f64>integer) !== reinterpret<u64>(value) || (size === 1 && <u32>integer > 255))
      return false;
    if (size === 1) store<u8>(to + i, integer);
    else store<i32>(to + 4 * i, integer);
  }
  return true;
}

/**
 * Writes some of the numbers that lie `stride` bytes apart from `first`: a byte for their size, which is the least of
 * 1, 4 and 8 that holds them all, and then each. Returns the end.
 */
export function gatherNumbers(order: usize, count: u32, first: usize, stride: u32, out: usize): usize {
  const to = out + 1;
  let size: u32 = 8;
  if (inline.always(gatherIntegers(order, count, first, stride, to, 1))) size = 1;
  else if (inline.always(gatherIntegers(order, count, first, stride, to, 4))) size = 4;
  for (let i: u32 = 0; size === 8 && i < count; i++) {
    const bits = load<u64>(first + stride * load<u32>(order + 4 * i));
    // Every NaN is written alike.
    store<u64>(to + 8 * i, bits << 1 > 0xffe0000000000000 ? 0x7ff8000000000000 : bits);
  }
  store<u8>(out, size);
  return to + size * count;
}

/** Reads what `gatherNumbers` wrote, and returns the end. */
export function widenNumbers(start: usize, count: u32, out: usize): usize {
  const size: u32 = load<u8>(start);
  const from = start + 1;
  if (size === 8) memory.copy(out, from, 8 * count);
  else if (size === 4)
    for (let i: u32 = 0; i < count; i++) store<f64>(out + 8 * i, <f64>load<i32>(from + 4 * i));
  else for (let i: u32 = 0; i < count; i++) store<f64>(out + 8 * i, <f64>(<i32>load<u8>(from + i)));
  return from + size * count;
}

/** Copies `count` numbers that lie `stride` bytes apart from `first` into a vector. */
export function readColumn(first: usize, stride: u32, count: u32, out: usize): void {
  for (let i: u32 = 0; i < count; i++) store<u64>(out + 8 * i, load<u64>(first + stride * i));
}
