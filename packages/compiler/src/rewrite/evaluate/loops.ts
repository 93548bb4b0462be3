// A loop is written out turn by turn for as long as it is known to go on, and otherwise stays a loop.
//
//   for (let i = 0; i < 2; i++) a[i] += b[i];   →   a0 + b0; a1 + b1;
import type { AnyNode, ForInStatement, ForOfStatement, ForStatement, WhileStatement } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import { childrenOf, isCallable } from '../../syntax/nodes.js';
import type { Evaluator } from './evaluator.js';
import { Captured, type VariableScope } from '../functions.js';
import { MadeObject, valuesOf } from '../objects.js';
import { repeat } from '../repeat.js';
import { Constant, UNDEFINED, type ElementLoop, type Value } from '../values.js';
import { bind } from './patterns.js';
import { enter } from './scopes.js';
import type { Jumps } from './statements.js';

const MOST_TURNS = 256;

/** Writes the body of the loop once. */
type Turn = (scope: VariableScope) => void;

export function executeLoop(
  evaluator: Evaluator,
  node: ForStatement | WhileStatement | ForInStatement | ForOfStatement,
  outer: VariableScope,
  jumps: Jumps,
): void {
  const { out } = evaluator;
  out.join<Value>((arrive) => {
    const leave = (): never => arrive(UNDEFINED);
    const turn: Turn = (scope) =>
      void out.join<Value>((next) =>
        evaluator.execute(node.body, scope, { ...jumps, break: leave, continue: () => next(UNDEFINED) }),
      );
    if (node.type === 'ForInStatement' || node.type === 'ForOfStatement')
      loopOver(evaluator, node, outer, turn);
    else loopWhile(evaluator, node, outer, jumps, turn, leave);
    return UNDEFINED;
  });
}

function loopOver(
  evaluator: Evaluator,
  node: ForInStatement | ForOfStatement,
  outer: VariableScope,
  turn: Turn,
): void {
  const { out } = evaluator;
  const { left } = node;
  const declares = left.type === 'VariableDeclaration';
  // As in `for (var key = 1 in object)`.
  if (declares && left.declarations[0].init) throw new Unsupported('it has syntax that is not compiled');
  const visit = (element: Value): void => {
    const scope = enter(out, node, outer);
    bind(evaluator, declares ? left.declarations[0].id : left, element, scope, declares);
    turn(scope);
  };
  evaluator.evaluate(node.right, enter(out, node, outer)).each(out, (source) => {
    if (node.type === 'ForInStatement') {
      if (!(source instanceof MadeObject) || source.kind !== 'object')
        throw new Unsupported('it loops over the fields of a record');
      for (const [key] of source.listed(out)) visit(new Constant(key));
    } else if (source instanceof MadeObject && source.isArray) {
      // A turn may change the array.
      for (let i = 0; i < source.entries(out).size; i++) {
        if (i === MOST_TURNS) throw new Unsupported('it loops over a long array');
        visit(valuesOf(out, source)[i]);
      }
    } else {
      const known = source instanceof Captured ? source.shortList(out) : undefined;
      if (known === undefined) repeat(out, source.elements(out), visit);
      else for (const element of known) visit(element);
    }
    return UNDEFINED;
  });
}

/** The `a`, `b` and `c` of `a && b && c`. */
function conditionsIn(test: AnyNode): AnyNode[] {
  return test.type === 'LogicalExpression' && test.operator === '&&'
    ? [...conditionsIn(test.left), test.right]
    : [test];
}

function makesFunction(node: AnyNode): boolean {
  return isCallable(node) || childrenOf(node).some(makesFunction);
}

function loopWhile(
  evaluator: Evaluator,
  node: ForStatement | WhileStatement,
  outer: VariableScope,
  jumps: Jumps,
  turn: Turn,
  leave: () => never,
): never {
  const { out } = evaluator;
  const { init, update } = node.type === 'ForStatement' ? node : { init: null, update: null };
  const conditions = node.test ? conditionsIn(node.test) : [];
  let scope = enter(out, node, outer);

  /** Each turn has its own copies of the loop's variables, which a function that is made in it keeps. */
  const copyVariables = (): void => {
    const before = scope;
    scope = outer.enter(node, (binding) => {
      const cell = { binding };
      out.state.set(cell, out.state.get(before.cellOf(binding)!)!);
      return cell;
    });
  };
  /** Leaves unless the test holds. True if its first condition is known: `i < 3` ends `i < 3 && v < top[i]` in time. */
  const test = (): boolean => {
    const truths = conditions.map((condition) => {
      const holds = evaluator.evaluate(condition, scope).isTruthy(out);
      if (ir.truthOf(holds) === false) leave();
      out.when(ir.not(holds), leave);
      return ir.truthOf(holds);
    });
    return truths[0] === true && conditions[0].type !== 'Literal';
  };

  if (init?.type === 'VariableDeclaration') evaluator.execute(init, scope, jumps);
  else if (init) evaluator.evaluate(init, scope);
  copyVariables();
  for (let turns = 0; test() && turns < MOST_TURNS; turns++) {
    turn(scope);
    copyVariables();
    if (update) evaluator.evaluate(update, scope);
  }
  // From here on the turns share their variables. Only a function from the loop's head could outlive one, and tell.
  if ([...conditions, ...(update ? [update] : [])].some(makesFunction))
    throw new Unsupported('it has a loop whose length varies');
  const forever: ElementLoop = (visit) =>
    out.add(
      ir.loop(
        ir.TRUE,
        undefined,
        out.way(() => visit(UNDEFINED)),
      ),
    );
  repeat(out, forever, () => {
    turn(scope);
    if (update) evaluator.evaluate(update, scope);
    test();
  });
  return out.giveUp();
}
