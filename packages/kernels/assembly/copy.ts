/** Copies sixteen bytes. */
export function copyWord(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else memory.copy(to, from, 16);
}

/** Copies bytes that are mostly few, and returns the end. It may overwrite 16 more. It makes no call, unlike `move`. */
export function copy(to: usize, from: usize, length: u32): usize {
  inline.always(copyWord(to, from));
  for (let at: u32 = 16; at < length; at += 16) inline.always(copyWord(to + at, from + at));
  return to + length;
}

export function move(to: usize, from: usize, length: u32): void {
  memory.copy(to, from, length);
}

export function clear(at: usize, length: u32): void {
  memory.fill(at, 0, length);
}
