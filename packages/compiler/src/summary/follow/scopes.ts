// The user's variables, and places in the program.
import type { AnyNode, Identifier } from 'acorn';
import { excerptOf, placeOf } from '../../syntax/definition.js';
import {
  ESCAPED,
  PRIMITIVE,
  SHARED,
  UNDEFINED,
  Unsure,
  type Context,
  type FactScope,
  type Value,
} from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { valueOfGlobal, valueOfSlot } from './captures.js';

/** The scope that `node` opens. */
export function enter(node: AnyNode, outer: FactScope, context?: Context): FactScope {
  return outer.enter(
    node,
    ({ kind, syntax, isAssigned }, scope) => ({
      value: syntax && [{ kind: 'function', syntax, scope: kind === 'self' ? outer : scope }],
      isUntracked: isAssigned,
    }),
    context,
  );
}

export function lookUp(interpreter: Interpreter, identifier: Identifier, scope: FactScope): Value {
  const cell = scope.lookUp(identifier);
  if (cell !== undefined) {
    cell.isUsed = true;
    cell.isUntracked ||= cell.value === undefined;
    return cell.isUntracked ? ESCAPED : cell.value!;
  }
  const { name } = identifier;
  const { unit } = scope.context;
  if (name === 'arguments' || name === 'eval') throw new Unsure(`the function uses ${name}`);
  const variable = interpreter.closure.variable(unit, name);
  if (variable !== undefined) return variable.isFixed ? valueOfSlot(interpreter, variable.slot) : SHARED;
  if (unit.syntax.id?.name === name) return valueOfSlot(interpreter, [unit.index]);
  if (name === 'undefined') return UNDEFINED;
  return name === 'NaN' || name === 'Infinity' ? PRIMITIVE : valueOfGlobal(interpreter, name);
}

export function describe(node: AnyNode, { context: { unit } }: FactScope, what: string): string {
  return `${what} ${excerptOf(unit.code, node)} at ${placeOf(unit.code, node)}`;
}
