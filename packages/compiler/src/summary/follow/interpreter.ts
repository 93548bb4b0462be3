// Follows the arguments of a function through its syntax and its helpers, taking every branch.
import type { AnyNode } from 'acorn';
import type { Closure } from '../../syntax/closure.js';
import type { Callable } from '../../syntax/nodes.js';
import { Facts, GLOBAL_OBJECT, UNDEFINED, type FactScope, type Value } from '../facts/facts.js';
import { call, followEscaped, invoke, type Arguments } from './calls.js';
import { valueOfSlot } from './captures.js';
import { evaluate } from './expressions.js';
import { execute } from './statements.js';

/** What the functions in follow/ share while they go through one closure. */
export class Interpreter {
  readonly closure: Closure;
  readonly facts: Facts;
  /** The functions whose calls are being followed, the outermost first. */
  readonly calls: Callable[] = [];
  /** One value for each captured object, by its node, and for each method, so that each escapes only once. */
  readonly captured = new Map<number, Value>();
  readonly methods = new Map<Callable, Value>();
  steps = 0;

  constructor(closure: Closure, arity: number) {
    this.closure = closure;
    this.facts = new Facts(arity, (possibility) => followEscaped(this, possibility));
  }

  /** What the closure returns. */
  run(): Value {
    const values = this.facts.reads.map((_, index): Value => [{ kind: 'argument', index, path: [] }]);
    const callee = valueOfSlot(this, this.closure.root);
    return call(
      this,
      callee,
      GLOBAL_OBJECT,
      { values, rest: UNDEFINED },
      'the function has no source to read',
    );
  }

  evaluate(expression: AnyNode, scope: FactScope): Value {
    return evaluate(this, expression, scope);
  }

  execute(statement: AnyNode, scope: FactScope): void {
    execute(this, statement, scope);
  }

  /** `reason` is what to say if the callee cannot be followed. */
  call(callee: Value, receiver: Value, args: Arguments, reason: string): Value {
    return call(this, callee, receiver, args, reason);
  }

  /** Follows a call of one of the program's functions. */
  invoke(syntax: Callable, outer: FactScope, receiver: Value, args: Arguments): Value {
    return invoke(this, syntax, outer, receiver, args);
  }
}
