// The functions, classes and objects that the closure captures.
import type { Slot } from '@tsrdd/closure';
import type { Method, Unit } from '../../syntax/closure.js';
import { isCallable } from '../../syntax/nodes.js';
import { LexicalScope } from '../../syntax/scope.js';
import { isFixedGlobal } from '../facts/built-ins.js';
import { GLOBAL_OBJECT, SHARED, UNDEFINED, type FactScope, type Value } from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';

const MOST_NAMES = 16;

/** The scope around a captured function or class. */
export function topScope(unit: Unit, receiver = GLOBAL_OBJECT): FactScope {
  return new LexicalScope({ unit, receiver, returns: [] });
}

export function valueOfGlobal({ facts }: Interpreter, name: string): Value {
  facts.readsGlobalState ||= !isFixedGlobal(name);
  return [{ kind: 'global', name }];
}

export function valueOfSlot(interpreter: Interpreter, slot: Slot): Value {
  if (typeof slot !== 'object' || slot === null) return [{ kind: 'constant', value: slot }];
  let value = interpreter.captured.get(slot[0]);
  if (value === undefined) {
    const unit = interpreter.closure.unitOf(slot);
    const name = interpreter.closure.globalName(slot);
    if (unit !== undefined && isCallable(unit.syntax))
      value = [{ kind: 'function', syntax: unit.syntax, scope: topScope(unit) }];
    else value = name ? valueOfGlobal(interpreter, name) : [{ kind: 'captured', slot }];
    interpreter.captured.set(slot[0], value);
  }
  return value;
}

export function valueOfMethod(
  interpreter: Interpreter,
  { owner, syntax, isGetter }: Method,
  receiver: Value,
): Value {
  if (isGetter) return interpreter.invoke(syntax, topScope(owner), receiver, { values: [], rest: UNDEFINED });
  if (!interpreter.methods.has(syntax))
    interpreter.methods.set(syntax, [{ kind: 'function', syntax, scope: topScope(owner) }]);
  return interpreter.methods.get(syntax)!;
}

/** The elements of a short captured list of strings, which may name fields. */
export function namesOf(interpreter: Interpreter, [list, ...others]: Value): Value[] | undefined {
  const isOne = list?.kind === 'captured' && others.length === 0;
  const names = isOne ? interpreter.closure.strings(list.slot, MOST_NAMES) : undefined;
  if (names !== undefined) interpreter.facts.trustsCaptures = true;
  return names?.map((name) => valueOfSlot(interpreter, name));
}

export function capturedMember(interpreter: Interpreter, slot: Slot, key: string): Value {
  const closure = interpreter.closure;
  if (closure.nodeOf(slot)!.kind === 'handle') return SHARED;
  const field = closure.field(slot, key);
  const ownClass = closure.unitOf(slot);
  const type = ownClass ?? closure.classOf(slot);
  const method = field === undefined && type ? closure.method(type, key, ownClass !== undefined) : undefined;
  if (field === undefined && !method) return withinCaptures(interpreter);
  interpreter.facts.trustsCaptures = true;
  return field
    ? valueOfSlot(interpreter, field.slot)
    : valueOfMethod(interpreter, method!, valueOfSlot(interpreter, slot));
}

export function withinCaptures(interpreter: Interpreter): Value {
  if (!interpreter.closure.holdsOnlyData) interpreter.facts.passToUnknownCode([SHARED], '');
  return SHARED;
}

export function isAccumulator(interpreter: Interpreter, slot: Slot): boolean {
  const node = interpreter.closure.nodeOf(slot)!;
  return node.kind === 'handle' && node.handle.kind === 'accumulator';
}
