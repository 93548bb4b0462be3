// The lines of a file mostly differ only in their values. A pattern is what one valid line had between them. Another
// line that has the same there, with any valid values, is valid too and has the same fields.
//
// A piece of the pattern is up to 16 bytes to expect, a bit for each, their number, what follows them, and its node.
import { PATTERN, PATTERN_SIZE } from '../src/constants';

export const PIECE_SIZE = 32;
export const NOTHING = 0;
export const VALUE = 1;
export const OBJECT_START = 2;
export const OBJECT_END = 3;

/** The end of the pattern, or 0 if there is none. */
export let patternEnd = 0;
/** How far the line that is being learnt has been put into pieces, or -1 if none is. */
export let learntTo = -1;

export function startLearning(start: i32): void {
  patternEnd = PATTERN;
  learntTo = start;
}

export function stopLearning(isValid: bool): void {
  if (!isValid) patternEnd = 0;
  learntTo = -1;
}

/** Adds the text up to `start`, and then `kind`, which ends at `end`. */
export function learn(kind: i32, node: i32, start: i32, end: i32): void {
  while (learntTo >= 0) {
    if (patternEnd === PATTERN + PATTERN_SIZE) return stopLearning(false);
    const length = min(start - learntTo, 16);
    const isLast = learntTo + length === start;
    v128.store(patternEnd, v128.load(learntTo));
    store<i32>(patternEnd, (1 << length) - 1, 16);
    store<i32>(patternEnd, length, 20);
    store<i32>(patternEnd, isLast ? kind : NOTHING, 24);
    store<i32>(patternEnd, node, 28);
    patternEnd += PIECE_SIZE;
    learntTo = isLast ? end : learntTo + length;
    if (isLast) return;
  }
}
