// Conditions. Both branches are followed, but `FieldUses` is told which fields stand in for others, and which are never read.
import type { AnyNode, ConditionalExpression, IfStatement, LogicalExpression } from 'acorn';
import type { FactScope, Value } from '../facts/facts.js';
import { namesIn } from '../facts/field-uses.js';
import type { Interpreter } from './interpreter.js';

/** Calls `follow` with each branch. */
export function followChoice(
  interpreter: Interpreter,
  { test, consequent, alternate }: ConditionalExpression | IfStatement,
  scope: FactScope,
  follow: (branch: AnyNode) => void,
): void {
  const { fieldUses } = interpreter.facts;
  const truth = followTest(interpreter, test, scope);
  const ifTrue = fieldUses.branch(truth !== false, () => follow(consequent));
  const ifFalse = fieldUses.branch(truth !== true, () => alternate && follow(alternate));
  fieldUses.fallBack(ifTrue, ifFalse);
  fieldUses.fallBack(ifFalse, ifTrue);
}

export function evaluateLogical(interpreter: Interpreter, node: LogicalExpression, scope: FactScope): Value {
  const { facts } = interpreter;
  const left = interpreter.evaluate(node.left, scope);
  facts.testPresence(left);
  let right: Value = [];
  const mayRun = node.operator === '??' || truthOf(left) !== (node.operator === '||');
  facts.fieldUses.branch(mayRun, () => (right = interpreter.evaluate(node.right, scope)));
  if (node.operator !== '&&') facts.fieldUses.fallBack(namesIn(left), namesIn(right));
  return [...left, ...right];
}

/** Gives the outcome of `test`, if that is always the same. */
function followTest(interpreter: Interpreter, test: AnyNode, scope: FactScope): boolean | undefined {
  if (test.type === 'UnaryExpression' && test.operator === '!') {
    const truth = followTest(interpreter, test.argument, scope);
    return truth === undefined ? truth : !truth;
  }
  const value = interpreter.evaluate(test, scope);
  interpreter.facts.testPresence(value);
  return truthOf(value);
}

function truthOf([only, ...others]: Value): boolean | undefined {
  return only?.kind === 'constant' && others.length === 0 ? Boolean(only.value) : undefined;
}
