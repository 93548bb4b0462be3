// The record codec's tags and lengths, for the values that the kernels read or write. Tests hold them to its own.
export const UNDEFINED = 1;
export const NULL = 2;
export const FALSE = 3;
export const TRUE = 4;
export const INT16 = 5;
export const INT32 = 6;
export const FLOAT64 = 7;
export const LATIN1 = 8;
export const UTF16 = 9;
export const ARRAY = 11;
export const SMALL_INT = 0x40;
export const SHORT_STRING = 0x80;

/** A length is one byte below this; otherwise this byte and four more. */
const LONG_LENGTH: u32 = 255;

export function lengthAt(at: usize): u32 {
  return <u32>load<u8>(at) < LONG_LENGTH ? load<u8>(at) : load<u32>(at, 1);
}

export function skipLength(at: usize): usize {
  return at + (<u32>load<u8>(at) < LONG_LENGTH ? 1 : 5);
}

export function writeLength(to: usize, length: u32): usize {
  store<u8>(to, min(length, LONG_LENGTH));
  if (length < LONG_LENGTH) return to + 1;
  store<u32>(to, length, 1);
  return to + 5;
}

/** A number as a 32-bit integer, if it is one, more quickly than by a conversion. Converting back tells if it is. */
export function lowWordOf(value: f64): i32 {
  return <i32>reinterpret<u64>(value + 6755399441055744.0);
}
