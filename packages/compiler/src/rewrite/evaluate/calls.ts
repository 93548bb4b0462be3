// Finds what a call or a `new` leads to.
import type { CallExpression, NewExpression } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import { CALLING_METHODS } from '../../summary/facts/built-ins.js';
import { isEmptyObject } from '../../syntax/nodes.js';
import { callLazily, sliceOfParts } from '../arrays/lazy-parts.js';
import { Indexed } from '../arrays/indexed.js';
import { callInLoop } from '../arrays/looped-methods.js';
import { callOnMade } from '../arrays/made-methods.js';
import { callOnInert, constructGlobal } from '../built-ins.js';
import { copyInto, copyOf } from '../copies.js';
import type { Evaluator } from './evaluator.js';
import { Captured, Global, lambdaOf, type VariableScope } from '../functions.js';
import { MadeObject } from '../objects.js';
import { Parts } from '../text.js';
import type { Value } from '../values.js';
import { construct, initialise } from './classes.js';
import { keyOf, ownerOf, readMember } from './members.js';
import { withList } from './spreads.js';

export function evaluateCall(evaluator: Evaluator, node: CallExpression, scope: VariableScope): Value {
  const { out } = evaluator;
  const { callee } = node;
  const withArguments = (use: (args: readonly Value[]) => Value): Value =>
    withList(evaluator, node.arguments, scope, use);
  const call = (fn: Value, receiver?: Value): Value =>
    withArguments((args) => {
      // Nothing else can hold a `{}` that is written there, so a copy may take its place.
      const isCopy =
        fn instanceof Global &&
        fn.noun === 'Object.assign' &&
        args.length > 1 &&
        isEmptyObject(node.arguments[0]);
      if (!isCopy) return evaluator.call(fn, args, receiver);
      return args
        .slice(2)
        .reduce((copy, source) => copyInto(out, copy, source), copyOf(out, args[1], 'assign'));
    });
  if (node.optional || callee.type === 'ChainExpression') throw new Unsupported('it has an optional call');
  if (callee.type === 'Super') {
    const { owner, receiver } = scope.context;
    return withArguments((args) => initialise(evaluator, owner, receiver as MadeObject, args, true));
  }
  if (callee.type !== 'MemberExpression') return call(evaluator.evaluate(callee, scope));
  const object = ownerOf(evaluator, callee, scope);
  const key = keyOf(evaluator, callee, scope);
  if (typeof key !== 'string') throw new Unsupported('it calls a method that is not a constant');
  return object.narrow(out, CALLING_METHODS.has(key) ? 'any' : 'string', (receiver) => {
    if (hasOwnMethods(receiver, key)) return call(readMember(evaluator, receiver, key), receiver);
    // The arguments may have given it several layouts.
    return withArguments((args) =>
      receiver.each(out, () => callBuiltInMethod(evaluator, receiver, key, args)),
    );
  });
}

/** Whether `key` may be a function of the program's, or a static one of JavaScript's. */
function hasOwnMethods(receiver: Value, key: string): boolean {
  if (receiver instanceof MadeObject) return receiver.kind !== 'array';
  if (!(receiver instanceof Captured)) return receiver instanceof Global;
  const { closure, slot } = receiver;
  return Boolean(closure.field(slot, key) ?? closure.classOf(slot) ?? receiver.unit);
}

function callBuiltInMethod(
  { out, callBack }: Evaluator,
  receiver: Value,
  key: string,
  args: readonly Value[],
): Value {
  if (receiver instanceof MadeObject) return callOnMade(out, receiver, key, args, callBack);
  const copy =
    receiver instanceof Captured && cannotSeeArray(key, args[0]) ? receiver.shortList(out) : undefined;
  if (copy !== undefined) return callOnMade(out, MadeObject.array(out, copy), key, args, callBack);
  return (
    (receiver instanceof Parts ? callLazily(receiver, key, args, callBack) : undefined) ??
    (key === 'slice' ? sliceOfParts(out, receiver, args) : undefined) ??
    (receiver instanceof Indexed ? receiver.callMethod(out, key, args, callBack) : undefined) ??
    callInLoop(out, receiver, key, args, callBack) ??
    receiver.invoke(out, key, args) ??
    callOnInert(out, receiver, key, args)
  );
}

/** For each method that only reads its array: how many arguments its callback is given before the array. */
const BEFORE_ARRAY = new Map([
  ...['every', 'find', 'findIndex', 'forEach', 'map', 'some'].map((key) => [key, 2] as const),
  ['reduce', 3],
]);

/** Such a callback cannot tell a captured array from a copy. */
function cannotSeeArray(key: string, callback: Value | undefined): boolean {
  const most = BEFORE_ARRAY.get(key);
  const params = lambdaOf(callback)?.syntax.params;
  return most !== undefined && params?.every((param, i) => i < most && param.type !== 'RestElement') === true;
}

export function evaluateNew(evaluator: Evaluator, node: NewExpression, scope: VariableScope): Value {
  const callee = evaluator.evaluate(node.callee, scope);
  return withList(evaluator, node.arguments, scope, (args) => {
    if (!(callee instanceof Global)) return construct(evaluator, callee, args);
    return callee.noun === 'Array'
      ? evaluator.call(callee, args)
      : constructGlobal(evaluator.out, callee.noun, args);
  });
}
