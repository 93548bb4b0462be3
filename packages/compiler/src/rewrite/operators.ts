// JavaScript's operators.
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Arithmetic, Comparison, Type, UnaryOperator } from '../ir/index.js';
import { DateCell } from './dates.js';
import { JsonField } from './json.js';
import { MadeObject } from './objects.js';
import { Joined, Span, Stringified } from './text.js';
import { Constant, Dynamic, eachOf, UNDEFINED, type Value } from './values.js';

const MIRRORED: Readonly<Record<string, Comparison>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

function likelyType({ type }: Value, otherwise: Type): Type {
  return type === 'string' || type === 'number' ? type : otherwise;
}

export function unary(out: Builder, operator: string, operand: Value): Value {
  if (operator === 'void') return UNDEFINED;
  if (operator === '!') return Dynamic.of(out, 'boolean', ir.not(operand.isTruthy(out)));
  if (operator === 'typeof') {
    if (/^(?:number|string|boolean)$/.test(operand.type)) return new Constant(operand.type);
    if (operand instanceof MadeObject || operand instanceof DateCell) return new Constant('object');
    return Dynamic.of(out, 'string', ir.unary('typeof', operand.code(out)));
  }
  if (operator === '+') return Dynamic.of(out, 'number', operand.toNumber(out));
  if (operand.mayBeBigInt)
    return Dynamic.of(out, 'any', ir.unary(operator as UnaryOperator, operand.code(out)));
  return Dynamic.of(out, 'number', ir.unary(operator as UnaryOperator, operand.toNumber(out)));
}

/** As a template literal makes it. */
export function stringOf(out: Builder, value: Value): Value {
  if (value.type === 'string') return value;
  if (value instanceof Constant) return new Constant(String(value.value));
  return value.narrow(out, 'string', (form) => (form.type === 'string' ? form : new Stringified(out, form)));
}

export function binary(out: Builder, operator: string, left: Value, right: Value): Value {
  if (operator === 'in' || operator === 'instanceof') throw new Unsupported(`it uses ${operator}`);
  if (operator === '!==' || operator === '!=')
    return unary(out, '!', binary(out, operator.replace('!', '='), left, right));
  if (operator === '===' || operator === '==') return equality(out, operator, left, right);
  if (operator === '+' || operator in MIRRORED) {
    return left.narrow(out, likelyType(right, 'number'), (a) =>
      right.narrow(out, likelyType(a, 'number'), (b) =>
        operator === '+' ? sum(out, a, b) : order(out, operator as Comparison, a, b),
      ),
    );
  }
  const [a, b] = [left, right].map((side) => (side.mayBeBigInt ? side.code(out) : side.toNumber(out)));
  return Dynamic.of(
    out,
    left.mayBeBigInt && right.mayBeBigInt ? 'any' : 'number',
    ir.op(a, operator as Arithmetic, b),
  );
}

function sum(out: Builder, a: Value, b: Value): Value {
  const isPrimitive = (side: Value): boolean =>
    side instanceof Constant || (side.type !== 'any' && side.type !== 'object');
  const hasString = a.type === 'string' || b.type === 'string';
  if (hasString && isPrimitive(a) && isPrimitive(b)) return Joined.of([stringOf(out, a), stringOf(out, b)]);
  const type = hasString ? 'string' : a.type === 'number' && b.type === 'number' ? 'number' : 'any';
  return Dynamic.of(out, type, ir.op(a.code(out), '+', b.code(out)));
}

function order(out: Builder, operator: Comparison, left: Value, right: Value): Value {
  const isNumeric = [left, right].some((side) => side.type === 'number' || side instanceof DateCell);
  if (isNumeric) {
    const [a, b] = [left, right].map((side) => (side.mayBeBigInt ? side.code(out) : side.toNumber(out)));
    return Dynamic.of(out, 'boolean', ir.op(a, operator, b));
  }
  const onBytes =
    left instanceof Span
      ? left.order(out, operator, right)
      : right instanceof Span
        ? right.order(out, MIRRORED[operator], left)
        : undefined;
  return Dynamic.of(out, 'boolean', onBytes ?? ir.op(left.code(out), operator, right.code(out)));
}

function equality(out: Builder, operator: '==' | '===', left: Value, right: Value): Value {
  if (left instanceof Constant && !(right instanceof Constant)) return equality(out, operator, right, left);
  if (right instanceof Constant && (right.value === null || right.value === undefined)) {
    const { value } = right;
    return eachOf(out, left, (side) => {
      if (operator === '==' || side.type !== 'any') return Dynamic.of(out, 'boolean', side.isNullish(out));
      return Dynamic.of(
        out,
        'boolean',
        side instanceof JsonField ? side.is(value) : ir.op(side.code(out), '===', right.code()),
      );
    });
  }
  return left.narrow(out, likelyType(right, 'any'), (a) =>
    right.narrow(out, likelyType(a, 'any'), (b) => {
      const onBytes = a instanceof Span ? a.equals(out, b) : b instanceof Span ? b.equals(out, a) : undefined;
      return Dynamic.of(out, 'boolean', onBytes ?? ir.op(a.code(out), operator, b.code(out)));
    }),
  );
}
