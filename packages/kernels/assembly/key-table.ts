// Numbers keys in order of first appearance, by open addressing.
//
// A table is six words: the address of its slots, a mask of their size in bytes, the address of its keys' offsets, that
// of their bytes, the number of keys, and a seed. A slot is a key's hash, and its number plus one. So most misses touch
// no key, and growing touches none.
import { copy } from './copy';

const SLOT_SIZE: u32 = 8;
/** A smaller table stays in the processor's cache. */
const LARGEST_CACHED: u32 = 4096;

/** Sixteen bytes of ones and then of zeros, so that the words from `MASKS + 16 - n` keep `n` bytes. */
const MASKS = memory.data<i64>([-1, -1, 0, 0]);

/** `factor` is odd, and comes from the seed. */
function mix(hash: u64, word: u64, factor: u64): u64 {
  const product = (hash ^ word) * factor;
  return product ^ (product >> 32);
}

function hashOf(start: usize, length: u32, factor: u64): u32 {
  let hash = factor;
  let at = start;
  let left = length;
  for (; left > 16; left -= 16, at += 16)
    hash =
      inline.always(mix(inline.always(mix(hash, load<u64>(at), factor)), load<u64>(at, 8), factor)) * factor;
  const masks = MASKS + 16 - left;
  hash = inline.always(mix(hash, load<u64>(at) & load<u64>(masks), factor));
  hash = inline.always(mix(hash, load<u64>(at, 8) & load<u64>(masks, 8), factor));
  return <u32>((hash * factor) >> 32);
}

function hashKeys(bytes: usize, starts: usize, ends: usize, count: u32, seed: u32, out: usize): void {
  const factor = ((<u64>seed + 1) * 0x9e3779b97f4a7c15) | 1;
  for (let row: u32 = 0; row < 4 * count; row += 4) {
    const start = load<u32>(starts + row);
    store<u32>(out + row, inline.always(hashOf(bytes + start, load<u32>(ends + row) - start, factor)));
  }
}

/** No key is the start of another, so the length of one is enough. */
function isSameKey(a: usize, b: usize, length: u32): bool {
  if (!ASC_FEATURE_SIMD) return memory.compare(a, b, length) === 0;
  let at: u32 = 0;
  for (; length - at > 16; at += 16)
    if (v128.any_true(v128.xor(v128.load(a + at), v128.load(b + at)))) return false;
  const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
  return (differing & ((1 << (length - at)) - 1)) === 0;
}

/**
 * Writes the number of each key to `ids`. A new key gets the next number, or -1 unless it `inserts`. The keys are the
 * `bytes` between `starts` and `ends`, and the table must have room for them all.
 */
export function findKeys(
  table: usize,
  bytes: usize,
  starts: usize,
  ends: usize,
  count: u32,
  ids: usize,
  inserts: bool,
): void {
  const slots = load<usize>(table);
  const mask = load<u32>(table, 4);
  const offsets = load<usize>(table, 8);
  const keys = load<usize>(table, 12);
  let size = load<u32>(table, 16);
  hashKeys(bytes, starts, ends, count, load<u32>(table, 20), ids);
  if (size > LARGEST_CACHED) {
    // These loads do not depend on each other, so they wait for memory together.
    let sum: u32 = 0;
    for (let row: u32 = 0; row < 4 * count; row += 4)
      sum += load<u32>(slots + ((load<u32>(ids + row) * SLOT_SIZE) & mask));
    store<u32>(ids + 4 * count, sum);
  }
  for (let row: u32 = 0; row < 4 * count; row += 4) {
    const hash = load<u32>(ids + row);
    const start = bytes + load<u32>(starts + row);
    const length = load<u32>(ends + row) - load<u32>(starts + row);
    let number: u32;
    for (let at = (hash * SLOT_SIZE) & mask; ; at = (at + SLOT_SIZE) & mask) {
      number = load<u32>(slots + at, 4);
      if (number === 0) {
        if (!inserts) break;
        const end = load<u32>(offsets + 4 * size);
        inline.always(copy(keys + end, start, length));
        number = ++size;
        store<u32>(offsets + 4 * size, end + length);
        store<u32>(slots + at, hash);
        store<u32>(slots + at, number, 4);
        break;
      }
      if (load<u32>(slots + at) !== hash) continue;
      if (inline.always(isSameKey(keys + load<u32>(offsets + 4 * number - 4), start, length))) break;
    }
    store<i32>(ids + row, number - 1);
  }
  store<u32>(table, size, 16);
}

/** Enters the slots of `size` bytes at `old` into those of the table, which are empty. */
export function rehash(table: usize, old: usize, size: u32): void {
  const slots = load<usize>(table);
  const mask = load<u32>(table, 4);
  for (let from = old; from < old + size; from += SLOT_SIZE) {
    if (load<u32>(from, 4) === 0) continue;
    let at = (load<u32>(from) * SLOT_SIZE) & mask;
    while (load<u32>(slots + at, 4) !== 0) at = (at + SLOT_SIZE) & mask;
    store<u64>(slots + at, load<u64>(from));
  }
}
