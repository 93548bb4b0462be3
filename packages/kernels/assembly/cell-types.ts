// Checks the cells of a column against its type, and reads them.
//
// Numbers go through three loops, each for the rows that the one before leaves: short whole numbers four at a time,
// plain decimals, and then anything. The first two make no call, so that V8 keeps their values in registers.
import {
  BIGINT_CELL,
  BOOLEAN_CELL,
  DATE_CELL,
  INTEGER_CELL,
  NULL_CELL,
  ROW_VALIDITY,
  TEXT_CELL,
} from '../src/constants';
import { byteAt, twoWords } from './bytes';
import {
  date,
  decimal,
  HUNDREDS,
  MYRIADS,
  NINES,
  octets,
  POINTS,
  quartets,
  skipDigits,
  skipFraction,
  TENS,
  ZEROS,
} from './numbers';

/** For two words of eight bytes: how many bytes follow each, and the shuffles that spread two lengths over them. */
const FOLLOWING = memory.data<u8>([7, 6, 5, 4, 3, 2, 1, 0, 7, 6, 5, 4, 3, 2, 1, 0], 16);
const SPREADS = memory.data<i64>([0, 0x0404040404040404, 0x0808080808080808, 0x0c0c0c0c0c0c0c0c], 16);
const EIGHTS = memory.data<i32>([8, 8, 8, 8], 16);

/** 1, 0, or NaN for a text that is neither. */
function boolean(start: i32, end: i32): f64 {
  const word = load<u32>(start) | 0x20202020;
  if (end - start === 1 && (byteAt(start) | 1) === 49) return byteAt(start) & 1;
  if (end - start === 4 && word === 0x65757274) return 1;
  return end - start === 5 && word === 0x736c6166 && (byteAt(start + 4) | 32) === 101 ? 0 : NaN;
}

/** An integer as pandas writes one in a column that has a null, such as `3.0`. NaN for any other text. */
function wholeFloat(start: i32, end: i32): f64 {
  const first = start + i32(byteAt(start) === 45);
  const last = skipDigits(first);
  if (last === first || last - first > 15 || last + 2 !== end) return NaN;
  if (byteAt(last) !== 46 || byteAt(last + 1) !== 48) return NaN;
  let value: f64 = 0;
  for (let at = first; at < last; at++) value = 10 * value + f64(byteAt(at) - 48);
  return first === start ? value : -value;
}

function isNumberOfType(type: i32, start: i32, end: i32): bool {
  const first = start + i32(byteAt(start) === 45);
  const last = skipDigits(first);
  if (last === first) return false;
  if (type === BIGINT_CELL) return last === end;
  // A longer integer may be one that a number cannot hold.
  return last - first <= 15 && (type === INTEGER_CELL ? last : skipFraction(last)) === end;
}

// `row` and `to` are four times a row's number. Each loop returns the row at which it stopped.

/** Takes cells of one to eight digits. With no `out`, it only checks them. */
function readIntegers(row: i32, to: i32, starts: usize, ends: usize, out: usize): i32 {
  const zeros = v128.load(ZEROS);
  const nines = v128.load(NINES);
  const eights = v128.load(EIGHTS);
  const following = v128.load(FOLLOWING);
  for (; row + 16 <= to; row += 16) {
    const end = v128.load(ends + row);
    const lengths = i32x4.sub(end, v128.load(starts + row));
    // The eight bytes that end each cell, which must all be in the memory.
    const words = i32x4.sub(end, eights);
    const last = i32x4.add(lengths, i32x4.splat(-1));
    if (i32x4.bitmask(v128.or(v128.or(words, last), i32x4.sub(eights, lengths))) !== 0) break;
    const a = v128.and(
      i8x16.sub(inline.always(twoWords(i32x4.extract_lane(words, 0), i32x4.extract_lane(words, 1))), zeros),
      i8x16.gt_s(i8x16.swizzle(lengths, v128.load(SPREADS)), following),
    );
    const b = v128.and(
      i8x16.sub(inline.always(twoWords(i32x4.extract_lane(words, 2), i32x4.extract_lane(words, 3))), zeros),
      i8x16.gt_s(i8x16.swizzle(lengths, v128.load(SPREADS, 16)), following),
    );
    if (v128.any_true(i8x16.sub_sat_u(i8x16.max_u(a, b), nines))) break;
    if (out === 0) continue;
    const first = inline.always(quartets(a, v128.load(TENS), v128.load(HUNDREDS)));
    const second = inline.always(quartets(b, v128.load(TENS), v128.load(HUNDREDS)));
    const values = inline.always(octets(first, second, v128.load(MYRIADS)));
    v128.store(out + 2 * row, f64x2.convert_low_i32x4_s(values));
    v128.store(out + 2 * row, f64x2.convert_low_i32x4_s(v128.shuffle<i32>(values, values, 2, 3, 2, 3)), 16);
  }
  return row;
}

/** Takes null cells, and the numbers that `decimal` does. `points` is what it takes for one. */
function readDecimals(
  row: i32,
  to: i32,
  starts: usize,
  ends: usize,
  out: usize,
  points: v128,
  converts: bool,
): i32 {
  const zeros = v128.load(ZEROS);
  const nines = v128.load(NINES);
  const tens = v128.load(TENS);
  const hundreds = v128.load(HUNDREDS);
  const myriads = v128.load(MYRIADS);
  for (; row < to; row += 4) {
    const start = load<i32>(starts + row);
    let value: f64 = NaN;
    if (start !== NULL_CELL) {
      value = inline.always(
        decimal(start, load<i32>(ends + row), converts, zeros, nines, points, tens, hundreds, myriads),
      );
      if (isNaN(value)) break;
    }
    if (converts) store<f64>(out + 2 * row, value);
  }
  return row;
}

function readDecimalsTo(row: i32, to: i32, starts: usize, ends: usize, out: usize, points: v128): i32 {
  if (out === 0) return inline.always(readDecimals(row, to, starts, ends, out, points, false));
  return inline.always(readDecimals(row, to, starts, ends, out, points, true));
}

function readAny(row: i32, starts: usize, ends: usize, type: i32, out: usize): void {
  const start = load<i32>(starts + row);
  const end = load<i32>(ends + row);
  let value: f64 = NaN;
  if (start !== NULL_CELL && type !== TEXT_CELL) {
    if (type === DATE_CELL) value = date(start, end);
    else if (type === BOOLEAN_CELL) value = boolean(start, end);
    else if (type === INTEGER_CELL) value = wholeFloat(start, end);
    const isValid =
      !isNaN(value) || (type !== DATE_CELL && type !== BOOLEAN_CELL && isNumberOfType(type, start, end));
    if (!isValid) store<u8>(row >> 2, 0, ROW_VALIDITY);
  }
  if (out !== 0) store<f64>(out + 2 * row, value);
}

/**
 * Marks the rows whose cell is neither null nor of `type`. That takes fewer cells than the plain reader does, which
 * decides the rest. Unless `out` is 0, it gets each cell as a number, or NaN if that takes JavaScript to read.
 */
export function readCells(rows: i32, starts: usize, ends: usize, type: i32, out: usize): void {
  const last = 4 * rows;
  if (type === DATE_CELL || type === BOOLEAN_CELL) {
    for (let row = 0; row < last; row += 4) inline.always(readAny(row, starts, ends, type, out));
    return;
  }
  // UTF-8 has no such byte.
  const points = type === INTEGER_CELL || type === BIGINT_CELL ? i8x16.splat(-1) : v128.load(POINTS);
  for (let row = 0, run = 16; row < last; run = min(2 * run, 1024)) {
    row = readIntegers(row, last, starts, ends, out);
    const to = min(last, row + run);
    for (; (row = readDecimalsTo(row, to, starts, ends, out, points)) < to; row += 4)
      readAny(row, starts, ends, type, out);
  }
}
