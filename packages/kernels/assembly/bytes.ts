// Finding bytes, sixteen at a time.

export const LF = 10;
export const CR = 13;
export const QUOTE = 34;

export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - 48) < 10;
}

/** The position of the first `byte` from `start` on, or `end`. */
export function find(byte: i32, start: i32, end: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  for (let at = start; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found !== 0) return min(at + ctz(found), end);
  }
  return end;
}

/** Writes the ends of the first `most` parts between the `byte`s to `out`. Returns how many it wrote. */
export function split(byte: i32, start: i32, end: i32, most: i32, out: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  let parts = 0;
  for (let at = start; at < end; at += 16) {
    let found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted)) & ((1 << min(end - at, 16)) - 1);
    for (; found !== 0; found &= found - 1) {
      store<i32>(out + 4 * parts, at + ctz(found));
      if (++parts === most) return parts;
    }
  }
  store<i32>(out + 4 * parts, end);
  return parts + 1;
}

export function count(byte: i32, start: i32, end: i32): i32 {
  const wanted = i8x16.splat(<i8>byte);
  let total = 0;
  for (let at = start; at < end; at += 16)
    total += popcnt(i8x16.bitmask(i8x16.eq(v128.load(at), wanted)) & ((1 << min(end - at, 16)) - 1));
  return total;
}

export function isAscii(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16)
    if ((i8x16.bitmask(v128.load(at)) & ((1 << (<i32>min(end - at, 16))) - 1)) !== 0) return false;
  return true;
}

/** Whether JSON writes this UTF-8 between its quotes as it is. */
export function needsNoEscape(start: i32, end: i32): bool {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, i8x16.splat(<i8>QUOTE)), i8x16.eq(bytes, i8x16.splat(92)));
    if (ctz(i8x16.bitmask(v128.or(marks, i8x16.lt_u(bytes, i8x16.splat(32))))) < min(end - at, 16))
      return false;
  }
  return true;
}

export function equalBytes(a: i32, b: i32, length: i32): bool {
  for (let at = 0; at < length; at += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(a + at), v128.load(b + at)));
    if ((differing & ((1 << min(length - at, 16)) - 1)) !== 0) return false;
  }
  return true;
}

/** Eight bytes from each of two places. */
export function twoWords(first: i32, second: i32): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}
