// Makes statements.
import { assign, expressionOf, op, UNDEFINED, type Operand } from './expressions.js';
import type { Body, Expression, Statement, Variable } from './nodes.js';

export function declare(keyword: 'let' | 'const', variable: Variable, value: Operand): Statement {
  return { kind: 'declare', variable, value: expressionOf(value), isConstant: keyword === 'const' };
}

/** Evaluates `expression` for its effect. */
export function run(expression: Expression): Statement {
  return { kind: 'run', expression };
}

export function set(target: Expression, value: Operand): Statement {
  return run(assign(target, '=', value));
}

export function when(test: Expression, ifTrue: Body, ifFalse: Body = []): Statement {
  if (test.kind === 'literal') return group(test.value ? ifTrue : ifFalse);
  return { kind: 'if', test, ifTrue, ifFalse };
}

/** Several statements in the place of one. `body` may still be added to. */
export function group(body: Body): Statement {
  return { kind: 'block', label: undefined, body };
}

export function labelled(label: string, body: Body): Statement {
  return { kind: 'block', label, body };
}

/** Without a label, it leaves the innermost loop. */
export function breakOut(label?: string): Statement {
  return { kind: 'break', label };
}

export const CONTINUE: Statement = { kind: 'continue', label: undefined };

export function returns(value: Operand = UNDEFINED): Statement {
  return { kind: 'return', value: expressionOf(value) };
}

export function throws(value: Expression): Statement {
  return { kind: 'throw', value };
}

/** `for (; test; update)`. */
export function loop(test: Expression, update: Expression | undefined, body: Body): Statement {
  return { kind: 'loop', test, update, body };
}

/** `for (let variable = from; variable < to; variable++)`. */
export function count(variable: Variable, from: Operand, to: Operand, body: Body): Statement {
  const counter = { variable, start: expressionOf(from) };
  return { kind: 'loop', counter, test: op(variable, '<', to), update: assign(variable, '+=', 1), body };
}

/** `for (const variable of array)`. */
export function each(variable: Variable, array: Expression, body: Body): Statement {
  return { kind: 'each', variable, array, body };
}

/** `try { body } catch (error) { handler }`. */
export function attempt(body: Body, error?: Variable, handler: Body = []): Statement {
  return { kind: 'try', body, error, handler };
}
