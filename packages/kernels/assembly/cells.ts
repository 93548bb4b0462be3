// Finds the text of one column of a block whose rows have been found. Each step is one loop over the column.
import { FIRST_CELLS, LAST_CELLS, NULL_CELL } from '../src/constants';
import { byteAt, equalBytes, find, twoWords } from './bytes';

/** Where each row's cell number `column` starts and ends, quotes and all. It is null in a row that is too short. */
export function findCells(rows: i32, column: i32, starts: usize, ends: usize): void {
  const offsets = i32x4.splat(4 * column);
  const before = 4 * column - 4;
  for (let row = 0; row < 4 * rows; row += 16) {
    const isMissing = i32x4.gt_s(i32x4.add(v128.load(row, FIRST_CELLS), offsets), v128.load(row, LAST_CELLS));
    // A cell starts after the end of the one before it.
    const a = inline.always(
      twoWords(before + load<i32>(row, FIRST_CELLS), before + load<i32>(row, FIRST_CELLS + 4)),
    );
    const b = inline.always(
      twoWords(before + load<i32>(row, FIRST_CELLS + 8), before + load<i32>(row, FIRST_CELLS + 12)),
    );
    v128.store(
      starts + row,
      v128.or(i32x4.sub(v128.shuffle<i32>(a, b, 0, 2, 4, 6), i32x4.splat(-1)), isMissing),
    );
    v128.store(ends + row, v128.or(v128.shuffle<i32>(a, b, 1, 3, 5, 7), isMissing));
  }
}

/** The size of the character at `at` if `String.prototype.trim` removes it, or else 0. */
function spaceAt(at: i32): i32 {
  const first = byteAt(at);
  if (first < 128) return i32(first === 32 || <u32>(first - 9) <= 4);
  if (first === 0xc2) return byteAt(at + 1) === 0xa0 ? 2 : 0;
  if ((first & 0xf0) !== 0xe0) return 0;
  const point = ((first & 15) << 12) | ((byteAt(at + 1) & 63) << 6) | (byteAt(at + 2) & 63);
  const isInRun = <u32>(point - 0x2000) <= 10 || (point | 1) === 0x2029;
  const isSingle =
    point === 0x1680 || point === 0x202f || point === 0x205f || point === 0x3000 || point === 0xfeff;
  return isInRun || isSingle ? 3 : 0;
}

/** The start of a text without its leading spaces. */
export function trimStart(start: i32, end: i32): i32 {
  let at = start;
  for (let size = 1; at < end && size > 0; at += size) size = inline.always(spaceAt(at));
  return at;
}

export function trimEnd(start: i32, end: i32): i32 {
  let at = end;
  while (at > start) {
    let last = at - 1;
    while ((byteAt(last) & 0xc0) === 0x80) last--;
    if (inline.always(spaceAt(last)) === 0) break;
    at = last;
  }
  return at;
}

export function trimCells(rows: i32, starts: usize, ends: usize): void {
  for (let row = 0; row < 4 * rows; row += 4) {
    const start = trimStart(load<i32>(starts + row), load<i32>(ends + row));
    store<i32>(starts + row, start);
    store<i32>(ends + row, trimEnd(start, load<i32>(ends + row)));
  }
}

/** Leaves out the quotes around cells. One that has more is written anew from `free`. Returns the new `free`. */
export function unquoteCells(rows: i32, starts: usize, ends: usize, quote: i32, free: i32): i32 {
  let out = free;
  for (let row = 0; row < 4 * rows; row += 4) {
    let start = load<i32>(starts + row);
    let end = load<i32>(ends + row);
    if (start === end || byteAt(start) !== quote) continue;
    if (inline.always(find(quote, ++start, --end)) < end) {
      const first = out;
      for (let at = start; at < end; at += 1 + i32(byteAt(at) === quote)) store<u8>(out++, byteAt(at));
      start = first;
      end = out;
      // Whatever reads a number stops here.
      store<u8>(out++, 0);
    }
    store<i32>(starts + row, start);
    store<i32>(ends + row, end);
  }
  return out;
}

/** Makes null the cells that are the `length` bytes at `text`. */
export function nullCells(rows: i32, starts: usize, ends: usize, text: i32, length: i32): void {
  for (let row = 0; row < 4 * rows; row += 4) {
    const start = load<i32>(starts + row);
    if (load<i32>(ends + row) - start !== length || !inline.always(equalBytes(start, text, length))) continue;
    store<i32>(starts + row, NULL_CELL);
    store<i32>(ends + row, NULL_CELL);
  }
}
