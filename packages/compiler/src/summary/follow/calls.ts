// Calls of functions, and `new`.
import type { AnyNode, CallExpression } from 'acorn';
import { irregularityOf } from '../../syntax/bindings.js';
import type { Unit } from '../../syntax/closure.js';
import { isEmptyObject, staticKey, type Callable, type ClassSyntax } from '../../syntax/nodes.js';
import { isCopying, isMeasuring } from '../facts/built-ins.js';
import {
  ESCAPED,
  GLOBAL_OBJECT,
  made,
  PRIMITIVE,
  UNDEFINED,
  Unsure,
  type FactScope,
  type MadeObjectFact,
  type Possibility,
  type Value,
} from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { isAccumulator, topScope } from './captures.js';
import { copyInto, emptyCopy, keyOf, readMember } from './members.js';
import { callBuiltInMethod, hasBuiltInMethod } from './methods.js';
import { bind } from './patterns.js';
import { describe, enter } from './scopes.js';

/** The arguments of a call. `rest` stands for any beyond them. */
export interface Arguments {
  readonly values: readonly Value[];
  readonly rest: Value;
}

const UNKNOWN_ARGUMENTS: Arguments = { values: [], rest: ESCAPED };

export function evaluateArguments(
  interpreter: Interpreter,
  nodes: readonly (AnyNode | null)[],
  scope: FactScope,
): Arguments {
  const values: Value[] = [];
  let rest = UNDEFINED;
  for (const node of nodes) {
    if (node?.type === 'SpreadElement') rest = ESCAPED;
    const value = node
      ? interpreter.evaluate(node.type === 'SpreadElement' ? node.argument : node, scope)
      : UNDEFINED;
    if (rest === UNDEFINED) values.push(value);
    else if (node) interpreter.facts.escape(value, describe(node, scope, 'it is spread by'));
  }
  return { values, rest };
}

export function evaluateCall(interpreter: Interpreter, node: CallExpression, scope: FactScope): Value {
  const { callee } = node;
  const reason = describe(callee, scope, 'it is passed to');
  if (callee.type === 'Super') {
    const [, parent] = interpreter.closure.ancestry(scope.context.unit)!;
    initialise(
      interpreter,
      parent,
      scope.context.receiver,
      evaluateArguments(interpreter, node.arguments, scope),
    );
    return scope.context.receiver;
  }
  if (callee.type === 'ChainExpression') throw new Unsure(reason);
  if (callee.type !== 'MemberExpression')
    return call(
      interpreter,
      interpreter.evaluate(callee, scope),
      GLOBAL_OBJECT,
      evaluateArguments(interpreter, node.arguments, scope),
      reason,
    );
  const object = interpreter.evaluate(callee.object, scope);
  const key = keyOf(interpreter, callee, scope);
  const args = evaluateArguments(interpreter, node.arguments, scope);
  if (callee.optional) interpreter.facts.fieldUses.test(object);
  if (key === 'hasOwn' || key === 'hasOwnProperty') interpreter.facts.fieldUses.testName(args.values.flat());
  return object.flatMap((possibility) => {
    const isAssign = possibility.kind === 'global' && possibility.name === 'Object' && key === 'assign';
    if (isAssign && isEmptyObject(node.arguments[0]) && args.rest === UNDEFINED)
      return assignToNew(interpreter, args.values.slice(1), node, scope);
    if (key !== undefined && hasBuiltInMethod(interpreter, possibility, key))
      return callBuiltInMethod(interpreter, possibility, key, args, describe(callee, scope, 'it is used by'));
    return call(
      interpreter,
      readMember(interpreter, [possibility], key, callee, scope),
      [possibility],
      args,
      reason,
    );
  });
}

/** `Object.assign({}, a, b)` is followed as `{ ...a, ...b }` is. */
function assignToNew(
  interpreter: Interpreter,
  sources: readonly Value[],
  node: AnyNode,
  scope: FactScope,
): Value {
  const { facts } = interpreter;
  for (const source of sources) facts.testPrototypeField(source);
  for (const source of sources.slice(1)) facts.testAbsence(source);
  const copy = emptyCopy();
  for (const source of sources) copyInto(interpreter, copy, source, node, scope);
  return [copy];
}

export function call(
  interpreter: Interpreter,
  callee: Value,
  receiver: Value,
  args: Arguments,
  reason: string,
): Value {
  const { facts } = interpreter;
  return callee.flatMap((possibility) => {
    if (possibility.kind === 'function')
      return invoke(interpreter, possibility.syntax, possibility.scope, receiver, args);
    const name = possibility.kind === 'global' ? possibility.name : '';
    const addsToAccumulator = receiver.every(
      (owner) => owner.kind === 'captured' && isAccumulator(interpreter, owner.slot),
    );
    if (isMeasuring(name) || addsToAccumulator) {
      facts.hasEffects ||= addsToAccumulator;
      for (const value of args.values) {
        if (name === 'Array.isArray') facts.fieldUses.test(value);
        if (name === 'Boolean') facts.testPresence(value);
        else facts.read(value, reason);
      }
      return PRIMITIVE;
    }
    if (!isCopying(name)) return facts.passToUnknownCode([[possibility], receiver, ...args.values], reason);
    for (const value of args.values) facts.escape(value, reason);
    return made();
  });
}

export function invoke(
  interpreter: Interpreter,
  syntax: Callable,
  outer: FactScope,
  receiver: Value,
  args: Arguments,
): Value {
  if (interpreter.calls.includes(syntax)) {
    // One pass with unknown arguments stands for every deeper call.
    for (const value of [receiver, ...args.values])
      interpreter.facts.escape(value, 'it is passed to a recursive function');
    if (interpreter.calls.filter((open) => open === syntax).length > 1) return ESCAPED;
    [receiver, args] = [ESCAPED, UNKNOWN_ARGUMENTS];
  }
  const isRecursive = interpreter.calls.includes(syntax);
  interpreter.calls.push(syntax);
  const irregularity = irregularityOf(syntax);
  if (irregularity !== undefined) throw new Unsure(`the function ${irregularity}`);
  const returns: Possibility[] = [];
  const scope = enter(syntax, outer, {
    unit: outer.context.unit,
    receiver: syntax.type === 'ArrowFunctionExpression' ? outer.context.receiver : receiver,
    returns,
  });
  for (const [i, param] of syntax.params.entries()) {
    if (param.type !== 'RestElement') bind(interpreter, param, args.values[i] ?? args.rest, scope, true);
    else {
      for (const value of args.values.slice(i))
        interpreter.facts.escape(value, describe(param, scope, 'it goes into'));
      bind(interpreter, param.argument, made(), scope, true);
    }
  }
  if (syntax.body.type === 'BlockStatement') {
    interpreter.execute(syntax.body, scope);
    if (syntax.body.body.at(-1)?.type !== 'ReturnStatement') returns.push(...UNDEFINED);
  } else returns.push(...interpreter.evaluate(syntax.body, scope));
  interpreter.calls.pop();
  if (!syntax.async && !syntax.generator && !isRecursive) return returns;
  interpreter.facts.escape(returns, 'it is returned by an async, recursive or generator function');
  return ESCAPED;
}

/** Whoever holds `possibility` may call it, with anything that has escaped. */
export function followEscaped(interpreter: Interpreter, possibility: Possibility): void {
  const reason = 'it is returned by a callback';
  if (possibility.kind === 'function')
    interpreter.facts.escape(
      invoke(interpreter, possibility.syntax, possibility.scope, ESCAPED, UNKNOWN_ARGUMENTS),
      reason,
    );
  else if (possibility.kind === 'made' && possibility.type !== undefined)
    interpreter.facts.passToUnknownCode([], reason);
  else if (possibility.kind === 'global' && !isMeasuring(possibility.name))
    interpreter.facts.passToUnknownCode([], reason);
  else if (possibility.kind === 'captured' && interpreter.closure.nodeOf(possibility.slot)!.kind !== 'data')
    interpreter.facts.passToUnknownCode([], reason);
}

export function construct(
  interpreter: Interpreter,
  possibility: Possibility,
  args: Arguments,
  reason: string,
): Value {
  const type = possibility.kind === 'captured' ? interpreter.closure.unitOf(possibility.slot) : undefined;
  if (type !== undefined && interpreter.closure.ancestry(type) !== undefined) {
    const instance: Value = [{ kind: 'made', fields: new Map(), type }];
    return [
      ...instance,
      ...initialise(interpreter, type, instance, args).filter((result) => result !== UNDEFINED[0]),
    ];
  }
  const isDate = possibility.kind === 'global' && possibility.name === 'Date' && args.values.length > 0;
  if (!isDate && !(possibility.kind === 'global' && isCopying(possibility.name)))
    return interpreter.facts.passToUnknownCode([[possibility], ...args.values], reason);
  for (const value of args.values) interpreter.facts.escape(value, reason);
  return made();
}

/** Runs the field initialisers and the constructor of `type`. */
function initialise(interpreter: Interpreter, type: Unit, instance: Value, args: Arguments): Value {
  const scope = topScope(type, instance);
  for (const member of (type.syntax as ClassSyntax).body.body) {
    if (member.type !== 'PropertyDefinition' || member.static) continue;
    const { type: own } = instance[0] as MadeObjectFact;
    if (own === undefined || interpreter.closure.method(own, staticKey(member)!) !== null)
      throw new Unsure(describe(member, scope, 'a method may be replaced by'));
    if (member.value)
      interpreter.facts.escape(interpreter.evaluate(member.value, scope), 'it is stored in a field');
  }
  const constructor = interpreter.closure.method(type, 'constructor');
  if (constructor?.owner === type) return invoke(interpreter, constructor.syntax, scope, instance, args);
  const [, parent] = interpreter.closure.ancestry(type)!;
  return parent === undefined ? UNDEFINED : initialise(interpreter, parent, instance, args);
}
