// Reads and writes `a.b` and `a[b]`.
import type { AnyNode, MemberExpression } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import { staticKey } from '../../syntax/nodes.js';
import { Indexed } from '../arrays/indexed.js';
import { setLength } from '../arrays/made-methods.js';
import { readAt, writeAt } from '../arrays/varying-keys.js';
import { setField } from '../copies.js';
import type { Evaluator } from './evaluator.js';
import { Captured, type VariableScope } from '../functions.js';
import { MadeObject } from '../objects.js';
import { Constant, dynamicMember, UNDEFINED, type Value } from '../values.js';

/** A string if it is known. */
export type Key = string | Value;

export function keyOf(
  evaluator: Evaluator,
  node: { key: AnyNode; computed: boolean } | MemberExpression,
  scope: VariableScope,
): Key {
  const syntax = 'property' in node ? node.property : node.key;
  const key = staticKey({ key: syntax, computed: node.computed }) ?? evaluator.evaluate(syntax, scope);
  const name = key instanceof Constant ? String(key.value) : key;
  // Names that start so stand for private fields.
  if (typeof name === 'string' && name.startsWith('#') && syntax.type !== 'PrivateIdentifier')
    throw new Unsupported(`a field is called ${name}`);
  return name;
}

/** The `a` of `a.b`. For `a?.b`, the way on which it is nullish has left the chain. */
export function ownerOf(evaluator: Evaluator, node: MemberExpression, scope: VariableScope): Value {
  const { out } = evaluator;
  const object = evaluator.evaluate(node.object, scope);
  if (node.optional) out.branch(object.isNullish(out), evaluator.skipChain!, () => UNDEFINED);
  return object;
}

export function readMember(evaluator: Evaluator, object: Value, key: Key): Value {
  const { out } = evaluator;
  return object.each(out, (owner) => {
    if (typeof key !== 'string' && owner instanceof Indexed) return owner.elementAt(out, key);
    if (typeof key !== 'string')
      return owner instanceof MadeObject
        ? readAt(out, owner, key)
        : dynamicMember(out, owner.code(out), key.code(out));
    const method = owner instanceof Captured ? owner.methodOf(out, key) : undefined;
    if (method !== undefined)
      return method.isGetter ? evaluator.call(method.lambda, [], owner) : method.lambda;
    if (key.startsWith('#') && !(owner instanceof MadeObject)) throw new Unsupported(`it reads ${key}`);
    return owner.member(out, key);
  });
}

export function writeMember({ out }: Evaluator, object: Value, key: Key, value: Value): void {
  object.each(out, (owner) => {
    if (!(owner instanceof MadeObject)) throw new Unsupported('it changes an object that it did not make');
    if (typeof key !== 'string') writeAt(out, owner, key, value);
    else if (owner.isArray && key === 'length') setLength(out, owner, value);
    else setField(out, owner, key, value);
    return UNDEFINED;
  });
}
