import type { AnyNode, ForInStatement, ForOfStatement } from 'acorn';
import { varsIn } from '../../syntax/bindings.js';
import { childrenOf } from '../../syntax/nodes.js';
import { ESCAPED, PRIMITIVE, UNDEFINED, type FactScope } from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { namesOf } from './captures.js';
import { followChoice } from './choices.js';
import { bind } from './patterns.js';
import { describe, enter } from './scopes.js';

export function execute(interpreter: Interpreter, node: AnyNode, scope: FactScope): void {
  const { facts } = interpreter;
  switch (node.type) {
    case 'BlockStatement':
      return executeBlock(interpreter, node, node.body, scope);
    case 'VariableDeclaration':
      for (const { id, init } of node.declarations) {
        const value = init ? interpreter.evaluate(init, scope) : UNDEFINED;
        // A `var` may be read where its declaration has not run.
        bind(interpreter, id, node.kind === 'var' ? [...value, ...UNDEFINED] : value, scope, true);
      }
      return;
    case 'ReturnStatement':
      return void scope.context.returns.push(
        ...(node.argument ? interpreter.evaluate(node.argument, scope) : UNDEFINED),
      );
    case 'ThrowStatement':
      return facts.escape(
        interpreter.evaluate(node.argument, scope),
        describe(node, scope, 'it is thrown by'),
      );
    case 'ForStatement':
      return executeBlock(interpreter, node, childrenOf(node), scope);
    case 'ForInStatement':
    case 'ForOfStatement':
      return loopOver(interpreter, node, scope);
    case 'SwitchStatement':
      facts.read(
        interpreter.evaluate(node.discriminant, scope),
        describe(node.discriminant, scope, 'a switch tests'),
      );
      return executeBlock(
        interpreter,
        node,
        node.cases.flatMap(({ test, consequent }) => [...(test ? [test] : []), ...consequent]),
        scope,
      );
    case 'CatchClause': {
      const inner = enter(node, scope);
      if (node.param) bind(interpreter, node.param, ESCAPED, inner, true);
      return execute(interpreter, node.body, inner);
    }
    case 'LabeledStatement':
      return execute(interpreter, node.body, scope);
    case 'BreakStatement':
    case 'ContinueStatement':
    case 'EmptyStatement':
      return;
    case 'IfStatement':
      return followChoice(interpreter, node, scope, (branch) => execute(interpreter, branch, scope));
    case 'ExpressionStatement':
      return facts.test(interpreter.evaluate(node.expression, scope));
    case 'WhileStatement':
    case 'DoWhileStatement':
    case 'TryStatement':
      for (const child of childrenOf(node)) execute(interpreter, child, scope);
      return;
    default:
      return facts.testPresence(interpreter.evaluate(node, scope));
  }
}

function executeBlock(
  interpreter: Interpreter,
  node: AnyNode,
  statements: readonly AnyNode[],
  outer: FactScope,
): void {
  const scope = enter(node, outer);
  for (const statement of statements) {
    const cell = statement.type === 'FunctionDeclaration' ? scope.lookUp(statement.id!)! : undefined;
    if (cell === undefined) execute(interpreter, statement, scope);
    else if (cell.isUntracked)
      interpreter.facts.escape(cell.value!, describe(statement, scope, 'it is stored in'));
  }
}

function loopOver(interpreter: Interpreter, node: ForInStatement | ForOfStatement, scope: FactScope): void {
  const { facts } = interpreter;
  const { left } = node;
  const declares = left.type === 'VariableDeclaration';
  const source = interpreter.evaluate(node.right, enter(node, scope));
  const reason = describe(node.right, scope, 'a loop goes over');
  const isForIn = node.type === 'ForInStatement';
  if (isForIn) facts.escape(source, reason);
  // A `var` would be left with the value of the last turn alone.
  const names = isForIn || varsIn(node).length > 0 ? undefined : namesOf(interpreter, source);
  for (const element of names ?? [isForIn ? PRIMITIVE : facts.each(source, reason)]) {
    const inner = enter(node, scope);
    bind(interpreter, declares ? left.declarations[0].id : left, element, inner, declares);
    execute(interpreter, node.body, inner);
  }
}
