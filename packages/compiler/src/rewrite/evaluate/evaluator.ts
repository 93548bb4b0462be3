// Runs the syntax of the user's functions on what is known of their arguments, and writes code for the rest.
// This file has calls. The folder evaluate/ has each other kind of syntax.
import type { AnyNode } from 'acorn';
import { Unsupported, type Builder } from '../../ir/builder.js';
import { irregularityOf } from '../../syntax/bindings.js';
import { callGlobal } from '../built-ins.js';
import { evaluate } from './expressions.js';
import { bind } from './patterns.js';
import { enter, withKnownLengths } from './scopes.js';
import { execute, type Jumps } from './statements.js';
import { Global, lambdaOf, type Call, type VariableScope, type Lambda } from '../functions.js';
import { callOnMadeArguments } from './made-globals.js';
import { MadeObject, type InstanceType } from '../objects.js';
import { UNDEFINED, type Value } from '../values.js';

const DEEPEST_CALL = 16;

export class Evaluator {
  readonly out: Builder;
  /** The classes whose instances the code makes, by the name of their variable. */
  readonly classes = new Map<string, InstanceType>();
  /** Ends the optional chain that is being evaluated. */
  skipChain: (() => never) | undefined;
  /** Calls a function with no receiver. */
  readonly callBack: Call = (callee, args) => this.call(callee, args);
  readonly #parseJson: (text: Value) => Value | undefined;
  #depth = 0;

  /** `parseJson` may give what `JSON.parse` makes of a text. It is not asked within a loop. */
  constructor(out: Builder, parseJson: (text: Value) => Value | undefined) {
    this.out = out;
    this.#parseJson = parseJson;
  }

  call(callee: Value, args: readonly Value[], receiver?: Value): Value {
    return callee.each(this.out, (target) => {
      if (target instanceof Global) return this.#callGlobal(target.noun, args);
      const lambda = lambdaOf(target);
      if (lambda === undefined) throw new Unsupported('it calls a function that has no source here');
      return this.#inline(lambda, args, receiver);
    });
  }

  evaluate(expression: AnyNode, scope: VariableScope): Value {
    return evaluate(this, expression, scope);
  }

  execute(statement: AnyNode, scope: VariableScope, jumps: Jumps): Value {
    return execute(this, statement, scope, jumps);
  }

  #callGlobal(name: string, args: readonly Value[]): Value {
    const { out } = this;
    const mayScan = name === 'JSON.parse' && args.length === 1 && out.loopDepth === 0;
    return (
      (mayScan ? this.#parseJson(args[0]) : undefined) ??
      callOnMadeArguments(out, name, args, this.callBack, (given) => callGlobal(out, name, given))
    );
  }

  #inline({ syntax, scope: outer, body }: Lambda, args: readonly Value[], given: Value | undefined): Value {
    const { out } = this;
    if (syntax.async || syntax.generator) throw new Unsupported('it is an async or generator function');
    const irregularity = irregularityOf(syntax);
    if (irregularity !== undefined) throw new Unsupported(`it ${irregularity}`);
    if (this.#depth >= DEEPEST_CALL) throw new RangeError('its calls nest too deeply');
    const receiver = syntax.type === 'ArrowFunctionExpression' ? outer.context.receiver : given;
    const scope = enter(out, syntax, outer, { owner: outer.context.owner, receiver });
    this.#depth++;
    try {
      for (const [i, param] of syntax.params.entries()) {
        if (param.type === 'RestElement')
          bind(this, param.argument, MadeObject.array(out, args.slice(i)), scope, true);
        else bind(this, param, args[i] ?? UNDEFINED, scope, true);
      }
      if (body.type !== 'BlockStatement')
        return withKnownLengths(out, body, scope, () => this.evaluate(body, scope));
      return out.join<Value>((arrive) => this.execute(body, scope, { return: arrive }));
    } finally {
      this.#depth--;
    }
  }
}
