// Finds the rows of a block of text in two passes: where every cell and line ends, and then each row's share of those.
import {
  CELL_ENDS,
  FIRST_CELLS,
  LAST_CELLS,
  LINE_ENDS,
  MOST_ROWS,
  REQUEST,
  ROW_ENDS,
  ROW_STARTS,
  ROW_VALIDITY,
  UNUSUAL,
} from '../src/constants';
import { byteAt, CR, equalBytes, find, LF } from './bytes';

/** Of a byte order mark, in UTF-8. */
const MARK_SIZE = 3;

const BREAKS = memory.data<i64>(
  [0x0a0a0a0a0a0a0a0a, 0x0a0a0a0a0a0a0a0a, 0x0d0d0d0d0d0d0d0d, 0x0d0d0d0d0d0d0d0d],
  16,
);

/** The end of the list at `LINE_ENDS`. */
let lastLine = 0;
let isAllAscii = false;

/** A bit for each of the 64 lanes. */
function bitsOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return <u64>(<u32>low) | ((<u64>(<u32>high)) << 32);
}

function matches(a: v128, b: v128, c: v128, d: v128, byte: v128): u64 {
  return inline.always(bitsOf(i8x16.eq(a, byte), i8x16.eq(b, byte), i8x16.eq(c, byte), i8x16.eq(d, byte)));
}

function breaksIn(bytes: v128, lf: v128, cr: v128): v128 {
  return v128.or(i8x16.eq(bytes, lf), i8x16.eq(bytes, cr));
}

/** Each bit becomes the parity of those up to it. */
function prefixParity(bits: u64): u64 {
  let parity = bits ^ (bits << 1);
  parity ^= parity << 2;
  parity ^= parity << 4;
  parity ^= parity << 8;
  parity ^= parity << 16;
  return parity ^ (parity << 32);
}

/** Writes the positions of the lowest four bits, whether or not there are so many, and returns the rest. */
function takeFour(bits: u64, base: i32, out: i32): u64 {
  store<i32>(out, base + <i32>ctz(bits));
  const second = bits & (bits - 1);
  store<i32>(out, base + <i32>ctz(second), 4);
  const third = second & (second - 1);
  store<i32>(out, base + <i32>ctz(third), 8);
  const fourth = third & (third - 1);
  store<i32>(out, base + <i32>ctz(fourth), 12);
  return fourth & (fourth - 1);
}

/** Likewise for two line breaks, each as the address of its entry among `ends`, whose first is at `cell`. */
function takeTwoBreaks(breaks: u64, ends: u64, cell: i32, out: i32): u64 {
  store<i32>(out, cell + 4 * <i32>popcnt(ends & ~breaks & (breaks - 1)));
  const second = breaks & (breaks - 1);
  store<i32>(out, cell + 4 * <i32>popcnt(ends & ~second & (second - 1)), 4);
  return second & (second - 1);
}

/** Inlined twice, so that a block with no quote pays nothing for them. */
function listEnds(
  length: i32,
  delimiter: i32,
  quote: i32,
  allowsBreaks: bool,
  trims: bool,
  isQuoted: bool,
): bool {
  const delimiters = i8x16.splat(<i8>delimiter);
  const quotes = i8x16.splat(<i8>quote);
  const lf = v128.load(BREAKS);
  const cr = v128.load(BREAKS, 16);
  let cell = CELL_ENDS;
  let line = LINE_ENDS;
  let seen = i8x16.splat(0);
  // What the last sixty-four bytes leave to the next.
  let isOpen: u64 = 0;
  let mayOpen: u64 = 1;
  let justClosed: u64 = 0;
  let faults: u64 = 0;
  for (let at = 0; at < length; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    seen = v128.or(seen, v128.or(v128.or(a, b), v128.or(c, d)));
    let breaks = inline.always(
      bitsOf(
        inline.always(breaksIn(a, lf, cr)),
        inline.always(breaksIn(b, lf, cr)),
        inline.always(breaksIn(c, lf, cr)),
        inline.always(breaksIn(d, lf, cr)),
      ),
    );
    let ends = breaks | inline.always(matches(a, b, c, d, delimiters));
    if (isQuoted) {
      const marks = inline.always(matches(a, b, c, d, quotes));
      const quoted = inline.always(prefixParity(marks)) ^ isOpen;
      const closing = marks & ~quoted;
      const borders = ends | marks;
      if (!trims)
        faults |= (marks & quoted & ~((borders << 1) | mayOpen)) | (((closing << 1) | justClosed) & ~borders);
      if (!allowsBreaks) faults |= breaks & quoted;
      isOpen = <u64>(<i64>quoted >> 63);
      mayOpen = borders >> 63;
      justClosed = closing >> 63;
      ends &= ~quoted;
      breaks &= ~quoted;
    }
    // Both lists are written ahead, since a loop that stopped at the last bit would often be mispredicted.
    const nextLine = line + 4 * <i32>popcnt(breaks);
    breaks = inline.always(takeTwoBreaks(breaks, ends, cell, line));
    for (line += 8; breaks !== 0; line += 16) {
      breaks = inline.always(takeTwoBreaks(breaks, ends, cell, line));
      breaks = inline.always(takeTwoBreaks(breaks, ends, cell, line + 8));
    }
    line = nextLine;
    const nextCell = cell + 4 * <i32>popcnt(ends);
    ends = inline.always(takeFour(ends, at, cell));
    if (ends !== 0) {
      ends = inline.always(takeFour(ends, at, cell + 16));
      ends = inline.always(takeFour(ends, at, cell + 32));
      for (cell += 48; ends !== 0; cell += 16) ends = inline.always(takeFour(ends, at, cell));
    }
    cell = nextCell;
  }
  lastLine = line;
  isAllAscii = i8x16.bitmask(seen) === 0;
  return (faults | isOpen) === 0;
}

function isPadding(byte: i32): bool {
  return byte === 32 || byte === 9;
}

/** Whether each cell that has a quote is, but for the spaces around it, a quoted one whose other quotes are doubled. */
function hasOnlyPaddedQuotes(length: i32, quote: i32): bool {
  let cell = CELL_ENDS;
  for (let at = find(quote, 0, length); at < length; at = find(quote, load<i32>(cell), length)) {
    while (load<i32>(cell) < at) cell += 4;
    const end = load<i32>(cell);
    for (let before = load<i32>(cell - 4) + 1; before < at; before++)
      if (!isPadding(byteAt(before))) return false;
    let close = find(quote, at + 1, end);
    while (close + 1 < end && byteAt(close + 1) === quote) close = find(quote, close + 2, end);
    for (let after = close + 1; after < end; after++) if (!isPadding(byteAt(after))) return false;
  }
  return true;
}

/**
 * Lists where the cells and lines of the block end. False if a quote stands anywhere but around a cell. `quote` is -1
 * if the block has none, and `delimiter` is LF for lines that have no cells.
 */
export function findEnds(
  blockLength: i32,
  delimiter: i32,
  quote: i32,
  allowsBreaks: bool,
  trims: bool,
): bool {
  memory.fill(blockLength, 0, 128);
  store<i32>(CELL_ENDS - 4, -1);
  const isEnded = blockLength === 0 || byteAt(blockLength - 1) === LF || byteAt(blockLength - 1) === CR;
  if (!isEnded) store<u8>(blockLength, LF);
  const length = blockLength + i32(!isEnded);
  if (quote < 0) return inline.always(listEnds(length, delimiter, quote, allowsBreaks, trims, false));
  const isClosed = inline.always(listEnds(length, delimiter, quote, allowsBreaks, trims, true));
  return isClosed && (!trims || hasOnlyPaddedQuotes(length, quote));
}

/** Whether the block that was last given to `findEnds` is all ASCII. */
export function isAsciiBlock(): bool {
  return isAllAscii;
}

/** Fills the vectors of the rows, of which each is taken for a usual one. Returns their number, or `UNUSUAL`. */
export function findRows(blockLength: i32): i32 {
  if (lastLine - LINE_ENDS >= 4 * MOST_ROWS) return UNUSUAL;
  let row = 0;
  let start = 0;
  let firstCell = CELL_ENDS;
  for (let line = LINE_ENDS, last = lastLine; line < last; line += 4, row += 4) {
    const lastCell = load<i32>(line);
    const end = load<i32>(lastCell);
    store<i32>(row, start, ROW_STARTS);
    store<i32>(row, end, ROW_ENDS);
    store<i32>(row, firstCell, FIRST_CELLS);
    store<i32>(row, lastCell, LAST_CELLS);
    start = end + 1;
    firstCell = lastCell + 4;
    if (load<u16>(end) !== <u16>(CR | (LF << 8))) continue;
    // The LF of a CRLF ends no cell and no line.
    line += 4;
    start++;
    firstCell += 4;
  }
  store<i32>(row, blockLength, ROW_STARTS);
  // The kernels that take four rows at a time may look at three more.
  v128.store(row, i32x4.splat(CELL_ENDS), FIRST_CELLS);
  memory.fill(ROW_VALIDITY, 1, row >> 2);
  return row >> 2;
}

/** Whether the row may be nothing but delimiters and spaces. */
function mayBeBlank(start: i32, end: i32, delimiter: i32): bool {
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    // No space lies between these in UTF-8.
    const isVisible =
      (byte > 32 && byte < 127) || (byte > 0xc2 && byte < 0xe1) || (byte > 0xe3 && byte < 0xef);
    if (isVisible && byte !== delimiter) return false;
  }
  return true;
}

function isUnusual(row: i32, width: i32, delimiter: i32, headerLength: i32): bool {
  const start = load<i32>(row, ROW_STARTS);
  const end = load<i32>(row, ROW_ENDS);
  const before = end - headerLength - start;
  return (
    load<i32>(row, LAST_CELLS) - load<i32>(row, FIRST_CELLS) !== 4 * (width - 1) ||
    inline.always(mayBeBlank(start, end, delimiter)) ||
    (<u32>before <= <u32>MARK_SIZE && headerLength > 0 && equalBytes(start + before, REQUEST, headerLength))
  );
}

/** Skips four rows at a time, while they have the right width, and start with plain ASCII that is not the header's. */
function skipUsualRows(row: i32, to: i32, width: i32, delimiter: i32, headerLength: i32): i32 {
  const spans = i32x4.splat(4 * (width - 1));
  const delimiters = i32x4.splat(delimiter);
  const headerLengths = i32x4.splat(headerLength);
  const headerStarts = i32x4.splat(byteAt(REQUEST));
  for (; row < to; row += 16) {
    let firsts = v128.load32_zero(load<i32>(row, ROW_STARTS));
    firsts = v128.load32_lane(load<i32>(row, ROW_STARTS + 4), firsts, 1);
    firsts = v128.load32_lane(load<i32>(row, ROW_STARTS + 8), firsts, 2);
    firsts = v128.load32_lane(load<i32>(row, ROW_STARTS + 12), firsts, 3);
    const signed = i32x4.shr_s(i32x4.shl(firsts, 24), 24);
    const lengths = i32x4.sub(v128.load(row, ROW_ENDS), v128.load(row, ROW_STARTS));
    const mayBeHeader = v128.and(i32x4.eq(lengths, headerLengths), i32x4.eq(signed, headerStarts));
    const hasWidth = i32x4.eq(i32x4.sub(v128.load(row, LAST_CELLS), v128.load(row, FIRST_CELLS)), spans);
    const isVisible = v128.and(i32x4.gt_s(signed, i32x4.splat(32)), hasWidth);
    if (!i32x4.all_true(v128.andnot(isVisible, v128.or(i32x4.eq(signed, delimiters), mayBeHeader)))) break;
  }
  return row;
}

/**
 * Marks the rows of CSV that have another number of cells than `width`, may be blank, or may repeat the header. That
 * is the `headerLength` bytes at `REQUEST`, and a repeat may have a byte order mark.
 */
export function checkRows(rows: i32, width: i32, delimiter: i32, headerLength: i32): void {
  for (let row = 0; (row = skipUsualRows(row, 4 * rows, width, delimiter, headerLength)) < 4 * rows;)
    for (const to = min(4 * rows, row + 16); row < to; row += 4)
      if (isUnusual(row, width, delimiter, headerLength)) store<u8>(row >> 2, 0, ROW_VALIDITY);
}
