// Numbers and dates from bytes. Each gives NaN for any text but the plainest.
import { byteAt, isDigit } from './bytes';

const MINUS = 45;
const POINT = 46;
/** So many digits, and the power of ten that scales them, are exact. Their quotient is then rounded correctly. */
const MOST_DIGITS = 15;
const LONGEST = 16;

// V8 makes a vector constant anew at each use, but keeps one that is loaded before the loop.
export const ZEROS = memory.data<i64>([0x3030303030303030, 0x3030303030303030], 16);
export const NINES = memory.data<i64>([0x0909090909090909, 0x0909090909090909], 16);
export const POINTS = memory.data<i64>([0x2e2e2e2e2e2e2e2e, 0x2e2e2e2e2e2e2e2e], 16);
export const TENS = memory.data<i16>([2561, 2561, 2561, 2561, 2561, 2561, 2561, 2561], 16);
export const HUNDREDS = memory.data<i16>([100, 1, 100, 1, 100, 1, 100, 1], 16);
export const MYRIADS = memory.data<i16>([10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1], 16);

/**
 * An entry for each length and place of the point, which is the length if there is none. It has the shuffle that
 * moves the digits to the end of sixteen, and what to divide them by, as it is and negated. That is NaN for a
 * spelling that is left to JavaScript.
 */
const SPELLINGS = memory.data(32 * (LONGEST + 1) * (LONGEST + 1), 16);

function spellingOf(length: i32, point: i32): i32 {
  return <i32>SPELLINGS + 32 * ((LONGEST + 1) * length + point);
}

for (let length = 1; length <= LONGEST; length++) {
  let scale: f64 = 1;
  for (let point = length; point >= 0; point--) {
    const entry = spellingOf(length, point);
    const digits = length - i32(point < length);
    memory.fill(entry, 0xff, 16);
    for (let i = 0; i < digits; i++) store<u8>(entry + 16 - digits + i, i + i32(i >= point));
    if (point < length - 1) scale *= 10;
    store<f64>(entry, point === 0 || digits > MOST_DIGITS ? NaN : scale, 16);
    store<f64>(entry, -load<f64>(entry, 16), 24);
  }
}

/** Each four digits become a number of 32 bits. */
export function quartets(digits: v128, tens: v128, hundreds: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, tens), 8), hundreds);
}

/** Each two of those become one. */
export function octets(a: v128, b: v128, myriads: v128): v128 {
  return i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(a, b), myriads);
}

/** As `number`, for a loop that holds the constants. Unless it `converts`, it only says by NaN that it would fail. */
export function decimal(
  from: i32,
  end: i32,
  converts: bool,
  zeros: v128,
  nines: v128,
  points: v128,
  tens: v128,
  hundreds: v128,
  myriads: v128,
): f64 {
  const isNegative = i32(byteAt(from) === MINUS);
  const length = end - from - isNegative;
  if (<u32>(length - 1) >= <u32>LONGEST) return NaN;
  const bytes = v128.load(from + isNegative);
  const entry = inline.always(
    spellingOf(length, ctz(i8x16.bitmask(i8x16.eq(bytes, points)) | (1 << length))),
  );
  const digits = i8x16.swizzle(i8x16.sub(bytes, zeros), v128.load(entry));
  if (v128.any_true(i8x16.sub_sat_u(digits, nines))) return NaN;
  if (!converts) return load<f64>(entry, 16);
  const fours = inline.always(quartets(digits, tens, hundreds));
  const halves = i64x2.extract_lane(inline.always(octets(fours, fours, myriads)), 0);
  const whole: i64 = <i64>(<u32>halves) * 100_000_000 + (halves >>> 32);
  return <f64>whole / load<f64>(entry + 8 * isNegative, 16);
}

/** The value of `-?\d+(\.\d*)?`, with at most 15 digits. */
export function number(from: i32, end: i32): f64 {
  const zeros = v128.load(ZEROS);
  const nines = v128.load(NINES);
  return inline.always(
    decimal(
      from,
      end,
      true,
      zeros,
      nines,
      v128.load(POINTS),
      v128.load(TENS),
      v128.load(HUNDREDS),
      v128.load(MYRIADS),
    ),
  );
}

export function skipDigits(start: i32): i32 {
  let at = start;
  while (isDigit(byteAt(at))) at++;
  return at;
}

/** The end of `(\.\d+)?([eE][+-]?\d+)?` from `start`, or -1 if either part is cut short. */
export function skipFraction(start: i32): i32 {
  let at = start;
  if (byteAt(at) === POINT) {
    if (!isDigit(byteAt(at + 1))) return -1;
    at = skipDigits(at + 1);
  }
  if ((byteAt(at) | 32) !== 101) return at;
  at += byteAt(at + 1) === MINUS || byteAt(at + 1) === 43 ? 2 : 1;
  return isDigit(byteAt(at)) ? skipDigits(at) : -1;
}

/** Negative unless both are digits. */
function twoDigits(at: i32): i32 {
  return isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) ? 10 * byteAt(at) + byteAt(at + 1) - 528 : -10_000;
}

function daysIn(year: i32, month: i32): i32 {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** The minutes that `(Z|[+-]HH(:mm)?)?` is ahead of UTC, or NaN. */
function zoneOffset(start: i32, end: i32): f64 {
  const length = end - start;
  if (length === 0 || (length === 1 && byteAt(start) === 90)) return 0;
  if (length !== 3 && (length !== 6 || byteAt(start + 3) !== 58)) return NaN;
  const hours = twoDigits(start + 1);
  const minutes = length === 3 ? 0 : twoDigits(start + 4);
  if (hours < 0 || minutes < 0 || (byteAt(start) !== MINUS && byteAt(start) !== 43)) return NaN;
  return <f64>((byteAt(start) === MINUS ? -1 : 1) * (60 * hours + minutes));
}

/** The milliseconds after midnight UTC of `[T ]HH:mm:ss`, with up to nine more digits and a zone, or NaN. */
function timeOfDay(start: i32, end: i32): f64 {
  if (end - start < 9 || (byteAt(start) !== 84 && byteAt(start) !== 32)) return NaN;
  const hour = twoDigits(start + 1);
  const minute = twoDigits(start + 4);
  const second = twoDigits(start + 7);
  if (<u32>hour > 23 || <u32>minute > 59 || <u32>second > 59) return NaN;
  if (byteAt(start + 3) !== 58 || byteAt(start + 6) !== 58) return NaN;
  let time = 1000 * (60 * (60 * hour + minute) + second);
  let at = start + 9;
  if (at < end && byteAt(at) === POINT) {
    const first = ++at;
    for (let unit = 100; at < end && isDigit(byteAt(at)); unit /= 10) time += unit * (byteAt(at++) - 48);
    if (at === first || at - first > 9) return NaN;
  }
  return <f64>time - 60_000 * zoneOffset(at, end);
}

/** The time of an ISO day, perhaps with a time of day. Without a zone it is in UTC. */
export function date(start: i32, end: i32): f64 {
  if (end - start < 10 || byteAt(start + 4) !== MINUS || byteAt(start + 7) !== MINUS) return NaN;
  const year = 100 * twoDigits(start) + twoDigits(start + 2);
  const month = twoDigits(start + 5);
  const day = twoDigits(start + 8);
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) return NaN;
  const time: f64 = end - start === 10 ? 0 : timeOfDay(start + 10, end);
  // Years that start in March have their leap day last.
  const years = year - i32(month <= 2);
  const dayOfYear = (153 * (month + (month > 2 ? -3 : 9)) + 2) / 5 + day - 1;
  const days = 365 * years + years / 4 - years / 100 + years / 400 + dayOfYear - 719_468;
  return <f64>days * 86_400_000 + time;
}
