// Makes expressions, and works out those whose operands are known.
import type {
  BinaryOperator,
  Body,
  Expression,
  Field,
  Literal,
  Primitive,
  Type,
  UnaryOperator,
  Variable,
} from './nodes.js';

/** A number stands for its literal. */
export type Operand = Expression | number;

export function expressionOf(operand: Operand): Expression {
  return typeof operand === 'number' ? literal(operand) : operand;
}

export function literal(value: Primitive): Literal {
  const type = typeof value;
  const isNamed = type === 'number' || type === 'string' || type === 'boolean';
  return { kind: 'literal', type: isNamed ? type : 'any', value };
}

export const TRUE = literal(true);
export const FALSE = literal(false);
export const UNDEFINED = literal(undefined);
export const NULL = literal(null);

/** Whether `condition` holds. Undefined unless that is known now. */
export function truthOf(condition: Expression): boolean | undefined {
  return condition.kind === 'literal' ? Boolean(condition.value) : undefined;
}

export function variable(name: string, type: Type = 'any'): Variable {
  return { kind: 'variable', type, name };
}

/** A dotted name that is sure to exist, such as `Math.min` or `task.room`. */
export function path(dotted: string, type: Type = 'any'): Expression {
  const dot = dotted.lastIndexOf('.');
  if (dot < 0) return variable(dotted, type);
  return element(path(dotted.slice(0, dot)), literal(dotted.slice(dot + 1)), type);
}

export function unary(operator: UnaryOperator, operand: Expression): Expression {
  if (operator === '!') return not(operand);
  if (operator === '+' && operand.type === 'number') return operand;
  if (operand.kind === 'literal') {
    const { value } = operand;
    if (operator === 'typeof') return literal(typeof value);
    if (operator === 'string') return literal(String(value));
    if (typeof value !== 'bigint')
      return literal(operator === '+' ? Number(value) : operator === '-' ? -Number(value) : ~Number(value));
  }
  const givesNumber = operator === '+' || operand.type !== 'any';
  const type = operator === 'typeof' || operator === 'string' ? 'string' : givesNumber ? 'number' : 'any';
  return { kind: 'unary', type, operator, operand };
}

/** `<` and `>=` are not here, because both are false of NaN. */
const OPPOSITES: Partial<Record<BinaryOperator, BinaryOperator>> = {
  '===': '!==',
  '!==': '===',
  '==': '!=',
  '!=': '==',
};

export function not(operand: Expression): Expression {
  if (operand.kind === 'literal') return literal(!operand.value);
  if (operand.kind === 'unary' && operand.operator === '!' && operand.operand.type === 'boolean')
    return operand.operand;
  const opposite = operand.kind === 'binary' ? OPPOSITES[operand.operator] : undefined;
  if (operand.kind === 'binary' && opposite !== undefined) return { ...operand, operator: opposite };
  return { kind: 'unary', type: 'boolean', operator: '!', operand };
}

/** True or false, as `Boolean(operand)` is. */
export function truthy(operand: Expression): Expression {
  return not(not(operand));
}

type Fold = (a: number, b: number) => Primitive;

const COMPARISONS: Partial<Record<BinaryOperator, Fold>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};

/** `**` is not here, because engines round it differently. */
const ARITHMETIC: Partial<Record<BinaryOperator, Fold>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
};

function fold({ value: a }: Literal, operator: BinaryOperator, { value: b }: Literal): Literal | undefined {
  if (operator === '===' || operator === '!==') return literal((a === b) === (operator === '==='));
  if (typeof a !== 'number' || typeof b !== 'number') return undefined;
  const result = (COMPARISONS[operator] ?? ARITHMETIC[operator])?.(a, b);
  // A NaN that is computed may have other bits than the one that is written.
  return result === undefined || Number.isNaN(result) ? undefined : literal(result);
}

function isLogical(operator: BinaryOperator): boolean {
  return operator === '&&' || operator === '||' || operator === '??';
}

function typeOfBinary(a: Type, operator: BinaryOperator, b: Type): Type {
  if (operator in COMPARISONS) return 'boolean';
  if (isLogical(operator)) return a === b ? a : 'any';
  if (operator !== '+') return a === 'any' && b === 'any' ? 'any' : 'number';
  return a === 'string' || b === 'string' ? 'string' : a === 'any' || b === 'any' ? 'any' : 'number';
}

/** `op(a, '+', 1)` is `a + 1`. */
export function op(first: Operand, operator: BinaryOperator, second: Operand): Expression {
  const left = expressionOf(first);
  const right = expressionOf(second);
  if (operator === '&&' || operator === '||') {
    const neutral = operator === '&&';
    if (left.kind === 'literal') return Boolean(left.value) === neutral ? right : left;
    if (right.kind === 'literal' && right.value === neutral && left.type === 'boolean') return left;
  }
  const folded = left.kind === 'literal' && right.kind === 'literal' && fold(left, operator, right);
  return (
    folded || { kind: 'binary', type: typeOfBinary(left.type, operator, right.type), operator, left, right }
  );
}

/** A position `offset` further on. Unlike `op`, it takes `position` for an integer, and so may regroup the sum. */
export function plus(position: Operand, offset: number): Expression {
  const base = expressionOf(position);
  if (offset === 0) return base;
  if (base.kind === 'binary' && base.operator === '+' && base.right.kind === 'literal')
    return plus(base.left, (base.right.value as number) + offset);
  return offset < 0 ? op(base, '-', -offset) : op(base, '+', offset);
}

export function and(...conditions: readonly Expression[]): Expression {
  return conditions.reduce((all, condition) => op(all, '&&', condition), TRUE);
}

export function or(...conditions: readonly Expression[]): Expression {
  return conditions.reduce((any, condition) => op(any, '||', condition), FALSE);
}

/** `typeof operand === type`. */
export function isOfType(operand: Expression, type: string): Expression {
  if (operand.kind === 'variable' && operand.type !== 'any') return literal(operand.type === type);
  return op(unary('typeof', operand), '===', literal(type));
}

export function conditional(test: Expression, first: Operand, second: Operand): Expression {
  const ifTrue = expressionOf(first);
  const ifFalse = expressionOf(second);
  if (test.kind === 'literal') return test.value ? ifTrue : ifFalse;
  return {
    kind: 'conditional',
    type: ifTrue.type === ifFalse.type ? ifTrue.type : 'any',
    test,
    ifTrue,
    ifFalse,
  };
}

/** A read that may throw. */
export function member(object: Expression, key: Operand | string, type: Type = 'any'): Expression {
  const name = typeof key === 'string' ? literal(key) : expressionOf(key);
  return { kind: 'member', type, object, key: name, isPure: false };
}

/** A read that cannot throw, such as that of a typed array. */
export function element(array: Expression, index: Operand, type: Type = 'number'): Expression {
  return { kind: 'member', type, object: array, key: expressionOf(index), isPure: true };
}

function invocation(
  kind: 'call' | 'new',
  type: Type,
  callee: Expression | string,
  args: readonly Operand[],
  isPure: boolean,
): Expression {
  const target = typeof callee === 'string' ? path(callee) : callee;
  return { kind, type, callee: target, args: args.map(expressionOf), isPure };
}

/** A call that may throw or have effects. A string is a `path`. */
export function call(type: Type, callee: Expression | string, ...args: readonly Operand[]): Expression {
  return invocation('call', type, callee, args, false);
}

/** A call that may be left out if its result is not used. */
export function pureCall(type: Type, callee: Expression | string, ...args: readonly Operand[]): Expression {
  return invocation('call', type, callee, args, true);
}

export function construct(callee: Expression | string, ...args: readonly Operand[]): Expression {
  return invocation('new', 'any', callee, args, false);
}

export function array(elements: readonly Operand[]): Expression {
  return { kind: 'array', type: 'any', elements: elements.map(expressionOf) };
}

export function object(fields: readonly Field[]): Expression {
  return { kind: 'object', type: 'any', fields };
}

/** An assignment within an expression. `set` makes the statement. */
export function assign(target: Expression, operator: '=' | '+=' | '??=', value: Operand): Expression {
  return { kind: 'assign', type: target.type, operator, target, value: expressionOf(value) };
}

/** `name` is what a profile calls it. */
export function fn(name: string, params: readonly Variable[], body: Body): Expression {
  return { kind: 'function', type: 'any', name, params, body };
}
