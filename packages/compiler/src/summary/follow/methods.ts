// Calls of JavaScript's own methods.
import {
  CALLING_METHODS,
  COPYING_METHODS,
  FINDING_METHODS,
  MEASURING_METHODS,
  MUTATING_METHODS,
} from '../facts/built-ins.js';
import {
  ESCAPED,
  GLOBAL_OBJECT,
  made,
  PRIMITIVE,
  UNDEFINED,
  type Possibility,
  type Value,
} from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import type { Arguments } from './calls.js';
import { namesOf } from './captures.js';

export function hasBuiltInMethod(interpreter: Interpreter, possibility: Possibility, key: string): boolean {
  const closure = interpreter.closure;
  if (
    ![MEASURING_METHODS, COPYING_METHODS, FINDING_METHODS, MUTATING_METHODS].some((names) => names.has(key))
  )
    return false;
  if (possibility.kind === 'shared' || possibility.kind === 'escaped')
    return closure.holdsOnlyData && !closure.holdsFunctions;
  if (possibility.kind === 'made') return possibility.type === undefined && !possibility.fields.has(key);
  if (possibility.kind !== 'captured')
    return possibility.kind !== 'global' && possibility.kind !== 'function';
  const node = closure.nodeOf(possibility.slot)!;
  return (
    node.kind === 'data' && node.prototype === undefined && closure.field(possibility.slot, key) === undefined
  );
}

export function callBuiltInMethod(
  interpreter: Interpreter,
  possibility: Possibility,
  key: string,
  args: Arguments,
  reason: string,
): Value {
  const { facts } = interpreter;
  if (possibility.kind === 'argument') facts.receivers.add(possibility.index);
  const visited =
    possibility.kind === 'argument'
      ? visitElements(interpreter, possibility, key, args, reason)
      : visitNames(interpreter, possibility, key, args, reason);
  if (visited !== undefined) return visited;
  const isStateless =
    possibility.kind === 'captured' &&
    /^[^gy]*$/.test(interpreter.closure.regExp(possibility.slot)?.flags ?? 'g');
  if (MUTATING_METHODS.has(key) && !isStateless) facts.mutate([possibility]);
  const calls = CALLING_METHODS.has(key);
  const isKnown = (callback: Possibility): boolean =>
    callback.kind === 'function' || callback.kind === 'global';
  if (
    calls &&
    !(args.values[0] ?? args.rest).every((callback) => isKnown(callback) || callback === UNDEFINED[0])
  )
    facts.passToUnknownCode([], reason);
  const keeps = calls || !MEASURING_METHODS.has(key);
  for (const value of [[possibility], ...args.values]) {
    if (keeps) facts.escape(value, reason);
    else facts.read(value, reason);
  }
  if (MEASURING_METHODS.has(key)) return PRIMITIVE;
  return COPYING_METHODS.has(key) ? made() : ESCAPED;
}

/** Follows the elements of an argument through a method of arrays. Whatever is not an array is then needed whole. */
function visitElements(
  interpreter: Interpreter,
  array: Possibility,
  key: string,
  { values: [callback, ...others], rest }: Arguments,
  reason: string,
): Value | undefined {
  const { facts } = interpreter;
  const isKnown = callback?.every(({ kind }) => kind === 'function') && rest === UNDEFINED;
  if (!isKnown || !CALLING_METHODS.has(key) || others.length !== Number(key.startsWith('reduce')))
    return undefined;
  const element = facts.each([array], reason);
  const sorts = key === 'sort' || key === 'toSorted';
  const values = sorts ? [element, element] : [...others.map(() => ESCAPED), element, PRIMITIVE, [array]];
  const result = interpreter.call(callback, GLOBAL_OBJECT, { values, rest: UNDEFINED }, reason);
  if (key === 'sort') facts.mutate([array]);
  if (sorts || /[mM]ap$|^reduce/.test(key))
    for (const kept of [result, ...others]) facts.escape(kept, reason);
  else facts.testPresence(result);
  // The result can stand for the array, although `result[0]` may be any element: all of them are needed by now.
  if (sorts || key === 'filter') return [array];
  return /^find(?:Last)?$/.test(key) ? element : MEASURING_METHODS.has(key) ? PRIMITIVE : ESCAPED;
}

/** Follows a callback through each of a list of names. */
function visitNames(
  interpreter: Interpreter,
  list: Possibility,
  key: string,
  { values: [callback, ...others], rest }: Arguments,
  reason: string,
): Value | undefined {
  const isKnown =
    callback?.every(({ kind }) => kind === 'function') && others.length === 0 && rest === UNDEFINED;
  const names =
    isKnown && /^(?:every|filter|forEach|map|some)$/.test(key) ? namesOf(interpreter, [list]) : undefined;
  for (const name of names ?? []) {
    const result = interpreter.call(
      callback,
      GLOBAL_OBJECT,
      { values: [name, PRIMITIVE, [list]], rest },
      reason,
    );
    if (key === 'map') interpreter.facts.escape(result, reason);
    else interpreter.facts.testPresence(result);
  }
  return names && (MEASURING_METHODS.has(key) ? PRIMITIVE : made());
}
