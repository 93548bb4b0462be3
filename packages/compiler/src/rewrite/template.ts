// The form of a value that is handed on without being made: plain arrays and objects, with primitives or dates at the ends.
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import { Needs } from '../summary/needs.js';
import { Made } from './objects.js';
import { DateCell } from './dates.js';
import { Span } from './text.js';
import { Constant, Dynamic, type Value } from './values.js';

const DEEPEST = 4;
const WHOLE = Needs.all('it is handed on');

export interface Branch {
  readonly kind: 'array' | 'object';
  /** In the order in which JavaScript lists them. */
  readonly fields: readonly (readonly [key: string, value: Template])[];
}

/** A leaf of type `any` must be checked to be a primitive. */
export type Template = Branch | Value;

/** Not what a string or an array has. */
function isName(key: string): boolean {
  return !/^(?:\d|#|length$)/.test(key);
}

export function isBranch(template: Template): template is Branch {
  return 'fields' in template;
}

/** The fields of a plain array or object, in the order in which JavaScript lists them. */
export function fieldsOf(out: Builder, made: Made): [string, Value][] {
  return Object.entries(Object.fromEntries(made.entries(out)));
}

/** Undefined unless `value` is a tree of plain arrays and objects. A row has only the fields that are needed. */
export function templateOf(
  out: Builder,
  value: Value,
  needs: Needs,
  seen = new Set<Value>(),
  depth = 0,
): Template | undefined {
  const names = needs.ofRow();
  const isRow =
    typeof names === 'object' &&
    names.length > 0 &&
    !needs.isIterated &&
    !needs.showsAbsence &&
    names.every(isName) &&
    value.requireRow(out);
  if (isRow || value instanceof Made) {
    const kind = value instanceof Made ? value.kind : 'object';
    if (typeof kind === 'object' || seen.has(value) || depth >= DEEPEST) return undefined;
    seen.add(value);
    const wanted = needs.isPair ? WHOLE : needs;
    const parts =
      value instanceof Made
        ? fieldsOf(out, value)
        : (names as string[]).map((name) => [name, value.member(out, name)] as const);
    const fields = parts.map(
      ([key, part]) => [key, templateOf(out, part, wanted.of(key) ?? new Needs(), seen, depth + 1)] as const,
    );
    return fields.some(([, field]) => field === undefined) ? undefined : ({ kind, fields } as Branch);
  }
  if (value instanceof DateCell) return value;
  if (value.type === 'object') return undefined;
  if (value instanceof Constant || value instanceof Span) return value;
  return new Dynamic(value.type, out.let(value.type, value.build(out, WHOLE, new Set())));
}

/** Those that are not constants. */
export function leavesOf(template: Template): Value[] {
  if (isBranch(template)) return template.fields.flatMap(([, field]) => leavesOf(field));
  return template instanceof Constant ? [] : [template];
}

export function mapLeaves(template: Template, change: (leaf: Value) => Value): Template {
  if (!isBranch(template)) return template instanceof Constant ? template : change(template);
  return {
    kind: template.kind,
    fields: template.fields.map(([key, field]) => [key, mapLeaves(field, change)]),
  };
}

/** The value again, for code that goes on to use it. */
export function valueOf(out: Builder, template: Template): Value {
  if (!isBranch(template)) return template;
  return new Made(
    out,
    template.kind,
    template.fields.map(([key, field]) => [key, valueOf(out, field)]),
  );
}

export function literalOf(out: Builder, template: Template): string {
  return ir.print(valueOf(out, template).build(out, WHOLE, new Set()));
}
