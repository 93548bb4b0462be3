// What `map` and `filter` make of an array whose length varies. The callback runs at once, as it would have, but its
// results are not made: their variable parts wait side by side in one array.
//
//   line.split(' ').map((word) => [word, 1])   →   for (each part) slots.push(start, end);
import type { Builder, State } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import type { Expression, Type } from '../../ir/index.js';
import { MadeObject } from '../objects.js';
import { Span } from '../text.js';
import { commonType, Constant, Dynamic, UNDEFINED, type Value } from '../values.js';
import { Indexed } from './indexed.js';

/** Gives an element back. Each call of `next` reads its next slot. */
type Unpack = (next: (type: Type) => Expression) => Value;

/** Adds the variable parts of `value` to `slots`. `taken` holds what exists outside the element, or stands in it already. */
function pack(out: Builder, value: Value, slots: Expression[], taken: State): Unpack {
  if (value instanceof Constant) return () => value;
  if (value instanceof Span) {
    slots.push(value.start, value.end);
    return (next) => new Span(next('number'), next('number'));
  }
  if (value instanceof MadeObject && typeof value.kind === 'string' && !taken.has(value)) {
    taken.set(value, value);
    const fields = [...value.entries(out)].map(
      ([key, field]) => [key, pack(out, field, slots, taken)] as const,
    );
    return (next) =>
      new MadeObject(
        out,
        value.kind,
        fields.map(([key, unpack]) => [key, unpack(next)]),
      );
  }
  const type = commonType([value]);
  slots.push(out.let(type, value.code(out)));
  return (next) => new Dynamic(type, next(type));
}

/** `fill` writes a loop, which calls `add` at one place. */
export function listOf(out: Builder, fill: (add: (element: Value) => void) => void): Indexed {
  const [all, length] = [out.let('any', ir.array([])), out.let('number', 0)];
  const before = new Map(out.state);
  let unpack: Unpack = () => UNDEFINED;
  let [width, areObjects] = [0, false];
  fill((element) => {
    const slots: Expression[] = [];
    unpack = pack(out, element, slots, new Map(before));
    [width, areObjects] = [slots.length, element instanceof MadeObject];
    out.add(ir.run(ir.call('number', ir.member(all, 'push'), ...slots)));
    out.add(ir.set(length, ir.plus(length, 1)));
  });
  const at = (place: Expression): Value => {
    let slot = 0;
    return unpack((type) => out.let(type, ir.element(all, ir.plus(ir.op(place, '*', width), slot++), type)));
  };
  return Indexed.of(out, { noun: 'the result of map or filter', length, areObjects, at });
}
