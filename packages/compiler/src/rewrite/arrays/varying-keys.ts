// Reads and writes a made array or object at a key that is known only when the code runs.
//
//   counts[i] = n   →   require i to be 0, 1 or 2; c0 = i === 0 ? n : c0; c1 = i === 1 ? n : c1; c2 = …
import { Unsupported, type Builder } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import type { Expression } from '../../ir/index.js';
import { elementsOf, type MadeObject } from '../objects.js';
import { binary } from '../operators.js';
import { Constant, pick, requireNumber, UNDEFINED, type Value } from '../values.js';

/** Each access costs as much as there are fields. */
const MOST_FIELDS = 64;

/** Leaves the record to the user's functions unless `value` is a whole number from 0 to below `end`. */
function requireIndex(out: Builder, value: Value, end: number): Expression {
  if (end === 0 || end > MOST_FIELDS)
    throw new Unsupported('it indexes an empty or long array by what varies');
  const index = requireNumber(out, value).code(out);
  out.require(ir.and(ir.op(ir.op(index, '>>>', 0), '===', index), ir.op(index, '<', end)));
  return index;
}

/** Gives `use` the number that `value` is, on a way of its own. One that varies must be from 0 to `most`. */
export function eachNumber(out: Builder, value: Value, most: number, use: (number: number) => Value): Value {
  if (value instanceof Constant && typeof value.value === 'number') return use(value.value);
  const index = requireIndex(out, value, most + 1);
  return out.choose(most + 1, (i) => ir.op(index, '===', i), use);
}

/** Gives `use` the field of `object` that `key` names, on a way of its own. */
function eachName(out: Builder, object: MadeObject, key: Value, use: (name: string) => Value): Value {
  const names = object.kind === 'object' ? [...object.entries(out).keys()] : [];
  const unknown = new Unsupported('it uses a field that is not a constant');
  if (names.length > MOST_FIELDS) throw unknown;
  return out.choose(
    names.length + 1,
    (i) => binary(out, '===', key, new Constant(names[i])).isTruthy(out),
    (i) => {
      if (i === names.length) throw unknown;
      return use(names[i]);
    },
  );
}

export function readAt(out: Builder, object: MadeObject, key: Value): Value {
  const elements = elementsOf(out, object);
  if (elements === undefined) return eachName(out, object, key, (name) => object.member(out, name));
  const index = requireIndex(out, key, elements.length);
  return pick(out, elements, (i) => ir.op(index, '===', i));
}

/** It never adds a field. */
export function writeAt(out: Builder, object: MadeObject, key: Value, value: Value): void {
  const elements = elementsOf(out, object);
  if (elements === undefined)
    return void eachName(out, object, key, (name) => (object.set(out, name, value), UNDEFINED));
  const index = requireIndex(out, key, elements.length);
  object.setElements(
    out,
    elements.map((old, i) => pick(out, [value, old], () => ir.op(index, '===', i))),
  );
}
