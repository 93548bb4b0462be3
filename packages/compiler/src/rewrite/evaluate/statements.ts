import type { AnyNode, SwitchStatement } from 'acorn';
import type { Evaluator } from './evaluator.js';
import type { VariableScope } from '../functions.js';
import { binary } from '../operators.js';
import { UNDEFINED, type Value } from '../values.js';
import { executeLoop } from './loops.js';
import { bind } from './patterns.js';
import { enter, placing, refuse, withKnownLengths } from './scopes.js';

/** Where `return`, `break` and `continue` lead. */
export interface Jumps {
  readonly return: (value: Value) => never;
  readonly break?: () => never;
  readonly continue?: () => never;
}

/** It gives undefined, so that it can be one way of a branch. */
export function execute(evaluator: Evaluator, node: AnyNode, outer: VariableScope, jumps: Jumps): Value {
  const { out } = evaluator;
  if (node.type === 'BlockStatement') {
    const scope = enter(out, node, outer);
    for (const statement of node.body) execute(evaluator, statement, scope, jumps);
    return UNDEFINED;
  }
  return withKnownLengths(out, node, outer, () => {
    executeOnce(evaluator, node, outer, jumps);
    return UNDEFINED;
  });
}

function executeOnce(evaluator: Evaluator, node: AnyNode, scope: VariableScope, jumps: Jumps): void {
  const { out } = evaluator;
  const valueOf = (child: AnyNode): Value => evaluator.evaluate(child, scope);
  switch (node.type) {
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations)
        if (init || node.kind !== 'var') bind(evaluator, id, init ? valueOf(init) : UNDEFINED, scope, true);
      return;
    case 'ReturnStatement':
      return jumps.return(node.argument ? valueOf(node.argument) : UNDEFINED);
    case 'IfStatement':
      return void out.branch(
        valueOf(node.test).isTruthy(out),
        () => execute(evaluator, node.consequent, scope, jumps),
        () => (node.alternate ? execute(evaluator, node.alternate, scope, jumps) : UNDEFINED),
      );
    case 'SwitchStatement':
      return executeSwitch(evaluator, node, scope, jumps);
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
      return placing(node, scope, () => executeLoop(evaluator, node, scope, jumps));
    case 'BreakStatement':
    case 'ContinueStatement':
      return node.label ? out.giveUp() : jumps[node.type === 'BreakStatement' ? 'break' : 'continue']!();
    case 'ThrowStatement':
      return out.giveUp();
    // Whatever throws goes to the user's function, which catches it.
    case 'TryStatement':
      if (node.finalizer) refuse(node, scope, 'it has a finally');
      return void execute(evaluator, node.block, scope, jumps);
    case 'ExpressionStatement':
      return void valueOf(node.expression);
    case 'EmptyStatement':
    case 'FunctionDeclaration':
      return;
    default:
      refuse(node, scope, 'it has a label or a do loop');
  }
}

function executeSwitch(
  evaluator: Evaluator,
  node: SwitchStatement,
  outer: VariableScope,
  jumps: Jumps,
): void {
  const { out } = evaluator;
  const { cases } = node;
  const subject = evaluator.evaluate(node.discriminant, outer);
  const scope = enter(out, node, outer);
  out.join<Value>((arrive) => {
    const inner = { ...jumps, break: () => arrive(UNDEFINED) };
    const runFrom = (first: number): never => {
      for (const { consequent } of cases.slice(first))
        for (const statement of consequent) execute(evaluator, statement, scope, inner);
      return inner.break();
    };
    for (const [i, { test }] of cases.entries()) {
      if (!test) continue;
      const matches = binary(out, '===', subject, evaluator.evaluate(test, scope)).isTruthy(out);
      out.branch(
        matches,
        () => runFrom(i),
        () => UNDEFINED,
      );
    }
    const otherwise = cases.findIndex(({ test }) => !test);
    return runFrom(otherwise < 0 ? cases.length : otherwise);
  });
}
