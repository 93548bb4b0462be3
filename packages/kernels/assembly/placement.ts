// Which bucket of a shuffle each key goes to, from its canonical bytes. The hashes are those of docs/placement.md.
import { UNPLACED } from '../src/constants';
import {
  ARRAY,
  FALSE,
  FLOAT64,
  INT16,
  INT32,
  LATIN1,
  lengthAt,
  NULL,
  SHORT_STRING,
  skipLength,
  SMALL_INT,
  TRUE,
  UNDEFINED,
  UTF16,
} from './codec';

/** The end of the value that was last hashed, or 0 if it is of a kind that is left to JavaScript. */
let end: usize = 0;

function hashOfLatin1(start: usize, length: u32): i32 {
  let hash = 0;
  let at = start;
  end = start + length;
  // Four characters at a time, whose products need not wait for each other.
  for (let left = length; left >= 4; left -= 4, at += 4) {
    const high = 29_791 * <i32>load<u8>(at) + 961 * <i32>load<u8>(at, 1);
    hash = 923_521 * hash + high + 31 * <i32>load<u8>(at, 2) + <i32>load<u8>(at, 3);
  }
  for (; at < start + length; at++) hash = 31 * hash + <i32>load<u8>(at);
  return hash;
}

/** As a Long if it is a safe integer, and otherwise as a Double. */
function hashOfFloat(value: f64): i32 {
  const isInteger = abs(value) <= 9007199254740991.0 && trunc(value) === value;
  const bits = isInteger ? <u64>(<i64>value) : reinterpret<u64>(value);
  return <i32>(bits ^ (bits >> 32));
}

function hashOfPrimitive(start: usize): i32 {
  const tag: i32 = load<u8>(start);
  if (tag >= SHORT_STRING) return inline.always(hashOfLatin1(start + 1, tag - SHORT_STRING));
  end = start + 1;
  if (tag >= SMALL_INT) return tag - SMALL_INT;
  if (tag === INT16 || tag === INT32) {
    end += tag === INT16 ? 2 : 4;
    return tag === INT16 ? <i32>load<i16>(start, 1) : load<i32>(start, 1);
  }
  if (tag === FLOAT64) {
    end += 8;
    return hashOfFloat(load<f64>(start, 1));
  }
  if (tag === LATIN1) return hashOfLatin1(skipLength(start + 1), lengthAt(start + 1));
  if (tag === UTF16) {
    let hash = 0;
    end = skipLength(start + 1);
    for (let left = lengthAt(start + 1); left > 0; left--, end += 2) hash = 31 * hash + <i32>load<u16>(end);
    return hash;
  }
  if (tag === TRUE || tag === FALSE) return tag === TRUE ? 1231 : 1237;
  if (tag !== NULL && tag !== UNDEFINED) end = 0;
  return 0;
}

function hashOfKey(start: usize): i32 {
  if (load<u8>(start) !== ARRAY) return hashOfPrimitive(start);
  let hash = 1;
  end = skipLength(start + 1);
  for (let left = lengthAt(start + 1); left > 0 && end !== 0; left--) hash = 31 * hash + hashOfPrimitive(end);
  return hash;
}

/** Writes the bucket of each key, or `UNPLACED` unless it is a primitive or a list of them. Returns how many are. */
export function placeKeys(bytes: usize, starts: usize, count: u32, buckets: i32, out: usize): u32 {
  let unplaced: u32 = 0;
  for (let row: u32 = 0; row < 4 * count; row += 4) {
    const rest = inline.always(hashOfKey(bytes + load<u32>(starts + row))) % buckets;
    unplaced += u32(end === 0);
    store<i32>(out + row, end === 0 ? UNPLACED : rest + ((rest >> 31) & buckets));
  }
  return unplaced;
}

/**
 * A stable counting sort. `order` gets the numbers of the rows, by their bucket. `runs` gets two words for each bucket
 * that has any: its number, and where its rows end in `order`. Returns how many those are.
 */
export function orderByBucket(
  rows: usize,
  count: u32,
  buckets: u32,
  counts: usize,
  order: usize,
  runs: usize,
): u32 {
  memory.fill(counts, 0, 4 * buckets);
  for (let row: u32 = 0; row < count; row++) {
    const at = counts + 4 * load<u32>(rows + 4 * row);
    store<u32>(at, load<u32>(at) + 1);
  }
  let run = runs;
  for (let bucket: u32 = 0, total: u32 = 0; bucket < buckets; bucket++) {
    const own = load<u32>(counts + 4 * bucket);
    if (own === 0) continue;
    store<u32>(counts + 4 * bucket, total);
    store<u32>(run, bucket);
    store<u32>(run, (total += own), 4);
    run += 8;
  }
  for (let row: u32 = 0; row < count; row++) {
    const at = counts + 4 * load<u32>(rows + 4 * row);
    const place = load<u32>(at);
    store<u32>(at, place + 1);
    store<u32>(order + 4 * place, row);
  }
  return <u32>(run - runs) >> 3;
}
