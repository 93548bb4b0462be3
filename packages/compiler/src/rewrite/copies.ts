// Copies of objects and rows: `{ ...a }`, `Object.assign({}, a)` and `{ x, ...rest }`.
import { Unsupported, type Builder } from '../ir/builder.js';
import { FunctionSummary } from '../summary/summary.js';
import type { Closure } from '../syntax/closure.js';
import { Copy, MadeObject } from './objects.js';
import { Constant, UNDEFINED, type Value } from './values.js';

/**
 * A new object with the fields of `source`. That of a row reads from the row whatever it has not been given.
 * `Object.assign` differs from a spread in that a field called `__proto__` would set the prototype.
 */
export function copyOf(out: Builder, source: Value, by: 'spread' | 'assign'): Value {
  return source.each(out, (form) => {
    const earlier = form instanceof MadeObject && form.kind instanceof Copy ? form : undefined;
    if (earlier === undefined && !form.requireRow(out))
      return copyInto(out, new MadeObject(out, 'object'), form);
    const kind = (earlier?.kind as Copy | undefined) ?? new Copy(out, form);
    if (by === 'assign') kind.row.requireAbsent(out, '__proto__');
    return new MadeObject(out, kind, earlier?.entries(out));
  });
}

/**
 * What a source hands to `steps`. If one of them assigns to a field, that is a copy of the row, which nothing can tell
 * from the row since nothing else holds it.
 *
 *   (row) => { row.total = 2 * row.price; return row; }   →   (row) => ({ ...row, total: 2 * row.price })
 */
export function editable(out: Builder, row: Value, steps: readonly Closure[]): Value {
  const isEdited = steps.some((closure) => FunctionSummary.of(closure).isSeenToAssign(0));
  return isEdited && row.requireRow(out) ? new MadeObject(out, new Copy(out, row)) : row;
}

/** Gives `target`, which it returns, the fields of `source`. Both must be objects that the code made. */
export function copyInto(out: Builder, target: Value, source: Value): Value {
  source.each(out, (form) => {
    if (form instanceof Constant && form.type !== 'string') return UNDEFINED;
    if (!(form instanceof MadeObject) || form.kind !== 'object') throw new Unsupported('it spreads a record');
    for (const [key, value] of form.listed(out)) setField(out, target, key, value);
    return UNDEFINED;
  });
  return target;
}

export function setField(out: Builder, object: Value, key: string, value: Value): void {
  object.each(out, (form) => {
    if (!(form instanceof MadeObject)) throw new Unsupported('it changes an object that it did not make');
    form.set(out, key, value);
    return UNDEFINED;
  });
}

/** What `...rest` takes of `source`, after the fields called `taken`. */
export function restOf(out: Builder, source: Value, taken: readonly (string | Value)[]): Value {
  return source.each(out, (form) => {
    const fields =
      form instanceof MadeObject && form.kind === 'object' ? form.listed(out) : fieldsOfRow(out, form);
    if (fields === undefined || taken.some((key) => typeof key !== 'string'))
      throw new Unsupported('it has a rest pattern');
    return new MadeObject(
      out,
      'object',
      fields.filter(([key]) => !taken.includes(key)),
    );
  });
}

/** Undefined unless they are known, and a made object can have them: there, a leading `#` marks a private field. */
function fieldsOfRow(out: Builder, row: Value): [string, Value][] | undefined {
  const names = row.allNames();
  if (names?.some((name) => name.startsWith('#') || name in Object.prototype)) return undefined;
  return names?.map((name) => [name, row.member(out, name)]);
}
