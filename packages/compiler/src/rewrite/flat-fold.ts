// Compiles a fold whose state is a fixed shape of numbers, to work in place in the typed array that holds them.
import { Unsupported, Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Body } from '../ir/index.js';
import { MOST_FLAT_FIELDS } from '../scan/compiled-scan.js';
import { raw, rawLine } from './raw.js';
import { Evaluator } from './evaluator.js';
import { Made } from './objects.js';
import { binary } from './operators.js';
import { fieldsOf, isBranch, valueOf, type Template } from './template.js';
import { Constant, Dynamic, eachOf, type Value } from './values.js';

/** How the values of one key become one state. */
export type FoldRule =
  | { readonly kind: 'count' }
  | { readonly kind: 'reduce'; readonly fn: Value }
  | { readonly kind: 'aggregate'; readonly fn: Value; readonly zero: unknown };

/** The first state of a key, as a template whose leaves are all at one level. */
function firstState(rule: FoldRule, value: Template): Template | undefined {
  if (rule.kind !== 'aggregate') return rule.kind === 'count' ? new Constant(0) : value;
  const { zero } = rule;
  if (typeof zero === 'number') return new Constant(zero);
  const kind = Array.isArray(zero) ? 'array' : 'object';
  if (Object(zero) !== zero || Object.getPrototypeOf(zero) !== (kind === 'array' ? Array : Object).prototype)
    return undefined;
  const entries = Object.entries(zero as object);
  const isPlain = entries.every(
    ([key, field], i) =>
      typeof field === 'number' &&
      (kind === 'array' ? key === String(i) : key !== '__proto__' && key[0] !== '#'),
  );
  if (!isPlain || (Array.isArray(zero) && zero.length !== entries.length)) return undefined;
  return { kind, fields: entries.map(([key, field]) => [key, new Constant(field as number)]) };
}

/** As `States` names it. */
function shapeOf(state: Template): string {
  if (!isBranch(state)) return '"number"';
  return JSON.stringify(state.kind === 'array' ? state.fields.length : state.fields.map(([key]) => key));
}

export interface FlatFold {
  readonly shape: string;
  /** Statements that fold into state `id` of `flat`, which is new if `isNew`, and then run `done`; or do nothing. */
  code(done: string): string;
  readonly constants: Body;
}

/** `prefix` sets its names apart. Undefined if the states will not be flat, or the function is not compiled. */
export function compileFold(rule: FoldRule, value: Template, prefix: string): FlatFold | undefined {
  const first = firstState(rule, value);
  const firsts = first && (isBranch(first) ? first.fields.map(([, field]) => field) : [first]);
  const mayBeNumber = (field: Template): boolean =>
    !isBranch(field) && (field.type === 'number' || field.type === 'any');
  if (!firsts?.every(mayBeNumber) || firsts.length === 0 || firsts.length > MOST_FLAT_FIELDS)
    return undefined;
  const out = new Builder(prefix);
  const shape = shapeOf(first!);
  const slot = (i: number): string => `flat[${firsts.length} * id + ${i}]`;
  let stores = 0;
  const store = (state: Value): never => {
    if (state instanceof Made && typeof state.kind === 'object') out.giveUp();
    const template: Template =
      state instanceof Made
        ? { kind: state.kind as 'array' | 'object', fields: fieldsOf(out, state) }
        : state;
    const fields = isBranch(template) ? template.fields.map(([, field]) => field as Value) : [state];
    if (shapeOf(template) !== shape) out.giveUp();
    const numbers = fields.map((field) =>
      out.let(field.type === 'number' ? 'number' : 'any', field.code(out)),
    );
    for (const [i, name] of numbers.entries())
      if (fields[i].type !== 'number') out.require(ir.isOfType(name, 'number'));
    out.add(...numbers.map((name, i) => ir.set(raw(slot(i)), name)), rawLine('$done'));
    stores++;
    return out.giveUp();
  };
  out.exit = out.name('exit');
  try {
    const body = out.way(() => {
      if (rule.kind === 'reduce') out.when(raw('isNew'), () => store(valueOf(out, value)));
      stores = 0;
      const numbers = firsts.map((start, i) =>
        Dynamic.of(
          out,
          'number',
          raw(
            rule.kind === 'reduce' ? slot(i) : `isNew ? ${ir.print((start as Value).code(out))} : ${slot(i)}`,
          ),
        ),
      );
      const state = isBranch(first!)
        ? new Made(
            out,
            first.kind,
            first.fields.map(([key], i) => [key, numbers[i]]),
          )
        : numbers[0];
      const next =
        rule.kind === 'count'
          ? binary(out, '+', state, new Constant(1))
          : new Evaluator(out, () => undefined).call(rule.fn, [state, valueOf(out, value)]);
      eachOf(out, next, store);
    });
    out.add(ir.labelled(out.exit, [ir.attempt(body)]));
  } catch (error) {
    if (error instanceof RangeError || error instanceof Unsupported) return undefined;
    throw error;
  }
  if (stores === 0) return undefined;
  const text = ir.printBody(ir.removeUnused(out.finish()).body);
  const code = (after: string): string => `{ ${text.replaceAll(/^ *\$done$/gm, after)} }`;
  return { shape, code, constants: out.constants };
}
