// Writes a statement once for each length that its arrays may have, so that what it asks of a length is known.
// Otherwise this would seem able to leave three elements, and a bounded list would seem to grow without end:
//
//   if (v > top[0]) top.unshift(v);   // two elements, or three
//   if (top.length > 2) top.pop();    →   if (it has three) top.pop();
import type { Builder } from '../../ir/builder.js';
import { MadeObject } from '../objects.js';
import { Choice, type Value } from '../values.js';

/** Each one multiplies the code. */
const MOST_SPLITS = 2;
const DEEPEST = 2;

/** Calls `write` on a way for each length of one array. */
type Split = (write: () => Value) => Value;

function lengthsOf(out: Builder, value: Value): number[] {
  if (value instanceof Choice) return [...new Set(value.options.flatMap((option) => lengthsOf(out, option)))];
  return value instanceof MadeObject && value.isArray ? value.layouts(out).map(({ size }) => size) : [];
}

/** `replace` puts another value where `value` is held. */
function splitWithin(
  out: Builder,
  value: Value,
  replace: (value: Value) => void,
  depth: number,
): Split | undefined {
  if (lengthsOf(out, value).length > 1) {
    return (write) =>
      value.each(out, (form) => {
        if (form !== value) replace(form);
        return write();
      });
  }
  if (!(value instanceof MadeObject) || value.layouts(out).length !== 1 || depth === DEEPEST)
    return undefined;
  for (const [key, field] of value.layouts(out)[0]) {
    const split = splitWithin(out, field, (form) => value.set(out, key, form), depth + 1);
    if (split !== undefined) return split;
  }
  return undefined;
}

/** `variables` are the keys, in the builder's state, of those that the statement names. */
export function forEachLength(
  out: Builder,
  variables: readonly object[],
  write: () => Value,
  splits = 0,
): Value {
  for (const variable of splits < MOST_SPLITS ? variables : []) {
    const value = out.state.get(variable) as Value | undefined;
    const split = value && splitWithin(out, value, (form) => out.state.set(variable, form), 0);
    if (split !== undefined) return split(() => forEachLength(out, variables, write, splits + 1));
  }
  return write();
}
