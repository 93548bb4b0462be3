// Checks JSON against its grammar, and notes where the fields that were asked for are.
//
// `REQUEST` holds a node for each, the whole value first: the address and length of its name, the addresses of
// its first child and of its next sibling (or 0), and the offset of its slot. A function that skips something
// returns its end, or `UNUSUAL`.
import {
  JSON_ARRAY,
  JSON_ESCAPED_STRING,
  JSON_FALSE,
  JSON_MISSING,
  JSON_NULL,
  JSON_NUMBER,
  JSON_OBJECT,
  JSON_SLOTS,
  JSON_STRING,
  JSON_TRUE,
  PATTERN,
  REQUEST,
  ROW_ENDS,
  ROW_STARTS,
  ROW_VALIDITY,
  UNUSUAL,
} from '../src/constants';
import { byteAt, isDigit, QUOTE } from './bytes';
import {
  learn,
  learntTo,
  NOTHING,
  OBJECT_END,
  OBJECT_START,
  patternEnd,
  PIECE_SIZE,
  startLearning,
  stopLearning,
  VALUE,
} from './json-pattern';
import { skipDigits, skipFraction } from './numbers';

const BACKSLASH = 92;
const DEEPEST = 64;
/** A longer integer may be one that a number cannot hold. */
const MOST_DIGITS = 15;

/** The last string that was skipped had an escape. */
let wasEscaped = false;

function skipSpaces(start: i32): i32 {
  let at = start;
  while (byteAt(at) <= 32 && (byteAt(at) === 32 || byteAt(at) === 9)) at++;
  return at;
}

/** The first quote, backslash or control character from `start` on. The end of the line is one. */
function nextStop(start: i32): i32 {
  let at = start - 16;
  let stops = 0;
  do {
    at += 16;
    const bytes = v128.load(at);
    // Flipping one bit puts the quote next to the control characters.
    const low = i8x16.le_u(v128.xor(bytes, i8x16.splat(2)), i8x16.splat(32));
    stops = i8x16.bitmask(v128.or(low, i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH))));
  } while (stops === 0);
  return at + ctz(stops);
}

function isHex(byte: i32): bool {
  return isDigit(byte) || <u32>((byte | 32) - 97) < 6;
}

function skipEscapes(start: i32): i32 {
  let at = start;
  while (byteAt(at) === BACKSLASH) {
    const letter = byteAt(at + 1);
    if (letter === 117) {
      for (let i = 2; i < 6; i++) if (!isHex(byteAt(at + i))) return UNUSUAL;
      at += 4;
    } else {
      const isControl = letter === 98 || letter === 102 || letter === 110 || letter === 114 || letter === 116;
      if (!isControl && letter !== QUOTE && letter !== BACKSLASH && letter !== 47) return UNUSUAL;
    }
    at = nextStop(at + 2);
  }
  return byteAt(at) === QUOTE ? at + 1 : UNUSUAL;
}

function skipString(start: i32): i32 {
  const stop = inline.always(nextStop(start + 1));
  wasEscaped = byteAt(stop) !== QUOTE;
  return wasEscaped ? skipEscapes(stop) : stop + 1;
}

function skipNumber(start: i32): i32 {
  const first = start + i32(byteAt(start) === 45);
  const last = inline.always(skipDigits(first));
  if (<u32>(last - first - 1) >= <u32>MOST_DIGITS || (byteAt(first) === 48 && last > first + 1))
    return UNUSUAL;
  return byteAt(last) === 44 ? last : skipFraction(last);
}

function childNamed(first: i32, start: i32, length: i32): i32 {
  for (let node = first; node !== 0; node = load<i32>(node, 12)) {
    if (load<i32>(node, 4) !== length) continue;
    const name = load<i32>(node);
    let same = 0;
    for (let run = 16; run === 16 && same < length; same += run)
      run = ctz(~i8x16.bitmask(i8x16.eq(v128.load(name + same), v128.load(start + same))));
    if (same >= length) return node;
  }
  return 0;
}

function skipObject(start: i32, children: i32, row: i32, depth: i32, learns: bool): i32 {
  let at = inline.always(skipSpaces(start + 1));
  if (byteAt(at) === 125) return at + 1;
  while (depth < DEEPEST && byteAt(at) === QUOTE) {
    const nameEnd = inline.always(skipString(at));
    if (nameEnd === UNUSUAL || (wasEscaped && children !== 0)) break;
    const node = inline.always(childNamed(children, at + 1, nameEnd - at - 2));
    // Of two fields with one name, the last counts, and none of the first's own fields.
    if (node !== 0 && load<i32>(row + load<i32>(node, 16)) !== JSON_MISSING) break;
    at = inline.always(skipSpaces(nameEnd));
    if (byteAt(at) !== 58) break;
    at = learns ? learnValue(at + 1, node, row, depth) : skipValue(at + 1, node, row, depth);
    if (at === UNUSUAL) break;
    if (byteAt(at) !== 44) return byteAt(at) === 125 ? at + 1 : UNUSUAL;
    at = inline.always(skipSpaces(at + 1));
  }
  return UNUSUAL;
}

function skipArray(start: i32, depth: i32): i32 {
  let at = inline.always(skipSpaces(start + 1));
  if (byteAt(at) === 93) return at + 1;
  for (; depth < DEEPEST; at++) {
    at = skipValue(at, 0, 0, depth);
    if (at === UNUSUAL) break;
    if (byteAt(at) !== 44) return byteAt(at) === 93 ? at + 1 : UNUSUAL;
  }
  return UNUSUAL;
}

function fill(slot: i32, type: i32, start: i32, end: i32): void {
  store<i32>(slot, type);
  store<i32>(slot, start, 4);
  store<i32>(slot, end, 8);
}

/** Skips a value and the spaces around it, and fills the slot of `node` unless that is 0. */
function skipValue(from: i32, node: i32, row: i32, depth: i32): i32 {
  const start = inline.always(skipSpaces(from));
  const first = byteAt(start);
  let type = JSON_NUMBER;
  let end = UNUSUAL;
  if (first === QUOTE) {
    end = inline.always(skipString(start));
    type = wasEscaped ? JSON_ESCAPED_STRING : JSON_STRING;
  } else if (first < 65) {
    end = inline.always(skipNumber(start));
  } else if (first === 123) {
    end = skipObject(start, node === 0 ? 0 : load<i32>(node, 8), row, depth + 1, false);
    type = JSON_OBJECT;
  } else if (first === 91) {
    end = skipArray(start, depth + 1);
    type = JSON_ARRAY;
  } else if (load<u32>(start) === 0x6c6c756e || load<u32>(start) === 0x65757274) {
    end = start + 4;
    type = first === 110 ? JSON_NULL : JSON_TRUE;
  } else if (first === 102 && load<u32>(start, 1) === 0x65736c61) {
    end = start + 5;
    type = JSON_FALSE;
  }
  if (end === UNUSUAL) return UNUSUAL;
  if (node !== 0)
    inline.always(
      fill(row + load<i32>(node, 16), type, start + i32(first === QUOTE), end - i32(first === QUOTE)),
    );
  return inline.always(skipSpaces(end));
}

/** As `skipValue`, and adds it to the pattern. */
function learnValue(from: i32, node: i32, row: i32, depth: i32): i32 {
  const start = skipSpaces(from);
  if (byteAt(start) !== 123) {
    const after = skipValue(start, node, row, depth);
    if (after !== UNUSUAL) learn(VALUE, node, start, after);
    return after;
  }
  if (node !== 0) learn(OBJECT_START, node, start, start);
  const end = skipObject(start, node === 0 ? 0 : load<i32>(node, 8), row, depth + 1, true);
  if (end === UNUSUAL) return UNUSUAL;
  if (node !== 0) {
    learn(OBJECT_END, node, end, end);
    fill(row + load<i32>(node, 16), JSON_OBJECT, start, end);
  }
  return skipSpaces(end);
}

/** Skips a line that fits the pattern. */
function skipByPattern(start: i32, row: i32): i32 {
  let at = start;
  for (let piece = PATTERN, last = patternEnd; piece < last; piece += PIECE_SIZE) {
    if ((load<i32>(piece, 16) & ~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(piece)))) !== 0)
      return UNUSUAL;
    at += load<i32>(piece, 20);
    const kind = load<i32>(piece, 24);
    const node = load<i32>(piece, 28);
    if (kind === VALUE) {
      at = inline.always(skipValue(at, node, row, 0));
      if (at === UNUSUAL) return UNUSUAL;
    } else if (kind === OBJECT_START) inline.always(fill(row + load<i32>(node, 16), JSON_OBJECT, at, at));
    else if (kind !== NOTHING) store<i32>(row + load<i32>(node, 16), at, 8);
  }
  return inline.always(skipSpaces(at));
}

function clearSlots(row: i32, stride: i32): void {
  for (let slot = row; slot < row + stride; slot += 12) store<i32>(slot, JSON_MISSING);
}

/** Patterns are given up for the block once they fail more often than they fit. */
let credit = 0;

/** Call for each block, before `scanJsonValue`. */
export function startJson(): void {
  stopLearning(false);
  credit = 8;
}

/** Whether the text from `start` to `end` is one usual value. Fills the slots of the row at `row`. */
export function scanJsonValue(start: i32, end: i32, row: i32, stride: i32): bool {
  inline.always(clearSlots(row, stride));
  if (credit > 0 && patternEnd !== 0 && inline.always(skipByPattern(start, row)) === end) {
    credit++;
    return true;
  }
  clearSlots(row, stride);
  if (--credit <= 0) return skipValue(start, REQUEST, row, 0) === end;
  startLearning(start);
  const isUsual = learnValue(start, REQUEST, row, 0) === end;
  stopLearning(isUsual && learntTo >= 0);
  return isUsual;
}

/** Fills `stride` bytes of slots for each of the block's rows, and marks those that are not one usual value. */
export function scanJson(rows: i32, stride: i32): void {
  for (let i = 0; i < rows; i++) {
    const start = load<i32>(4 * i, ROW_STARTS);
    const isUsual = scanJsonValue(start, load<i32>(4 * i, ROW_ENDS), JSON_SLOTS + i * stride, stride);
    store<u8>(i, isUsual, ROW_VALIDITY);
  }
}
