// Between the values that the rewrite knows and the columns of a union.
import { LONGEST_SHORT_STRING, mapType, type LeafType, type ValueType } from '@tsrdd/records';
import type { Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression } from '../ir/index.js';
import { DateCell } from '../rewrite/dates.js';
import { MadeObject } from '../rewrite/objects.js';
import { Span } from '../rewrite/text.js';
import { Constant, Dynamic, NULL, UNDEFINED, type Value } from '../rewrite/values.js';
import { leavesOf, treeOf, WHOLE, type Template } from './template.js';

/** Where one row's leaves are, by their columns. */
export interface Places {
  number(column: number): Expression;
  value(column: number): Expression;
}

export function leafTypeOf(leaf: Value): LeafType {
  if (leaf instanceof Span) return 'text';
  if (leaf instanceof DateCell) return 'date';
  if (leaf instanceof Constant && leaf.value === null) return 'null';
  if (leaf instanceof Constant && leaf.value === undefined) return 'undefined';
  return leaf.type === 'number' ? 'number' : 'primitive';
}

export function typeOf(template: Template, typeOfLeaf = leafTypeOf): ValueType {
  return treeOf(template, typeOfLeaf);
}

/** A value of `type`, read now. `onLeaf` hears of each leaf, and of the place that it came from. */
export function readValue(
  out: Builder,
  type: ValueType,
  places: Places,
  onLeaf: (leaf: Value, type: LeafType, column: number) => void = () => {},
): Value {
  const number = (column: number): Expression => out.let('number', places.number(column));
  const read = (leaf: LeafType, column: number): Value => {
    if (leaf === 'number') return new Dynamic('number', number(column));
    if (leaf === 'date') return new DateCell(out, number(column));
    if (leaf === 'primitive') return Dynamic.of(out, 'any', places.value(column));
    if (leaf !== 'text') return leaf === 'null' ? NULL : UNDEFINED;
    return Span.of(out, ir.op(number(column), '|', 0), ir.op(number(column + 1), '|', 0));
  };
  return mapType<Value>(type, {
    leaf(leafType, column) {
      const leaf = read(leafType, column);
      onLeaf(leaf, leafType, column);
      return leaf;
    },
    array: (elements) => MadeObject.array(out, elements),
    object: (fields) => new MadeObject(out, 'object', fields),
  });
}

/** The statements that store a value, and what must hold first. Nothing is stored until all is computed. */
export interface Storing {
  readonly condition: Expression;
  readonly stores: ir.Body;
}

/** `type` has the structure of `template`. `isThere` says that a leaf needs no store. */
export function storing(
  out: Builder,
  template: Template,
  type: ValueType,
  places: Places,
  isThere: (leaf: Value, type: LeafType, column: number) => boolean = () => false,
): Storing {
  const leaves = leavesOf(template);
  const conditions: Expression[] = [];
  const stores: ir.Statement[] = [];
  const store = (leafType: LeafType, column: number): void => {
    const leaf = leaves.shift()!;
    if (isThere(leaf, leafType, column) || leafType === 'null' || leafType === 'undefined') return;
    if (leafType === 'text') {
      const { start, end } = leaf as Span;
      stores.push(ir.set(places.number(column), start), ir.set(places.number(column + 1), end));
    } else if (leafType === 'date') {
      stores.push(ir.set(places.number(column), leaf.toNumber(out)));
    } else {
      const made = madeLeaf(out, leaf);
      conditions.push(leafType === 'number' ? ir.isOfType(made, 'number') : isShort(leaf, made));
      stores.push(ir.set(leafType === 'number' ? places.number(column) : places.value(column), made));
    }
  };
  mapType(type, { leaf: store, array() {}, object() {} });
  return { condition: ir.and(...conditions), stores };
}

/** The real value of a leaf, which may turn out not to be a primitive. */
export function madeLeaf(out: Builder, leaf: Value): Expression {
  return out.let(leaf.type === 'object' ? 'any' : leaf.type, leaf.build(out, WHOLE, new Set()));
}

function isShort(leaf: Value, made: Expression): Expression {
  if (leaf instanceof Span) return ir.op(leaf.size, '<=', LONGEST_SHORT_STRING);
  return leaf.type === 'number' || leaf.type === 'boolean'
    ? ir.TRUE
    : ir.pureCall('boolean', 'isShortPrimitive', made);
}
