// `JSON.parse` takes any depth, and some 30 bytes of heap for each bracket that it reads.
import { heapStatistics } from '@tsrdd/records';

/** A shorter text fits any heap. */
export const LONG_TEXT = 2 ** 20;
/** The least that V8 takes for an array with one element, and for an object with one field. */
const [ARRAY_BYTES, OBJECT_BYTES] = [56, 32];

/** Valid JSON, as far as is known, that no option can read or skip. */
export class TooNested extends Error {}

/** Throws for a text whose nesting alone would fill the heap, and so end the thread. */
export function checkNesting(text: string): void {
  if (text.length < LONG_TEXT) return;
  const room = heapStatistics().heap_size_limit;
  if (text.length * ARRAY_BYTES < room) return;
  let [bytes, mostBytes, isInString] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += Number(character === '\\');
    else if (character === '[') mostBytes = Math.max(mostBytes, (bytes += ARRAY_BYTES));
    else if (character === '{') mostBytes = Math.max(mostBytes, (bytes += OBJECT_BYTES));
    else if (character === ']') bytes -= ARRAY_BYTES;
    else if (character === '}') bytes -= OBJECT_BYTES;
  }
  if (mostBytes < room) return;
  if (bytes !== 0) throw new SyntaxError('its brackets do not match');
  throw new TooNested('the value nests too deeply to fit in memory. Flatten it.');
}
