// `a.b` and `a[b]`.
import type { AnyNode, MemberExpression } from 'acorn';
import { staticMember } from '../../syntax/nodes.js';
import {
  ESCAPED,
  PRIMITIVE,
  type FactScope,
  type MadeObjectFact,
  type Possibility,
  type Value,
} from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { capturedMember, valueOfMethod, withinCaptures } from './captures.js';
import { describe } from './scopes.js';

export function keyOf(
  interpreter: Interpreter,
  node: MemberExpression,
  scope: FactScope,
): string | undefined {
  return staticMember(node) ?? computedKey(interpreter, node.property, scope);
}

export function computedKey(interpreter: Interpreter, node: AnyNode, scope: FactScope): string | undefined {
  const key = interpreter.evaluate(node, scope);
  interpreter.facts.read(key, describe(node, scope, 'it names a field in'));
  return key.length === 1 && key[0].kind === 'constant' ? String(key[0].value) : undefined;
}

export function readMember(
  interpreter: Interpreter,
  object: Value,
  key: string | undefined,
  node: AnyNode,
  scope: FactScope,
): Value {
  const { fieldUses } = interpreter.facts;
  if (key !== undefined) fieldUses.reads.push({ owner: object, name: key });
  if (node.type === 'MemberExpression' && node.optional) fieldUses.test(object);
  return memberOf(interpreter, object, key, node, scope);
}

function memberOf(
  interpreter: Interpreter,
  object: Value,
  key: string | undefined,
  node: AnyNode,
  scope: FactScope,
): Value {
  const { facts } = interpreter;
  facts.test(object);
  if (key === undefined) return facts.each(object, describe(node, scope, 'the field is not a constant in'));
  return object.flatMap((possibility): Value => {
    switch (possibility.kind) {
      case 'argument':
        // Even if nothing uses the value, an inherited field has a different one.
        if (key in Object.prototype)
          facts.read([possibility], describe(node, scope, 'an inherited field is read by'));
        return [{ ...possibility, path: [...possibility.path, key] }];
      case 'made': {
        const method = possibility.type && interpreter.closure.method(possibility.type, key);
        return method
          ? valueOfMethod(interpreter, method, [possibility])
          : [
              ...(possibility.fields.get(key) ?? []),
              ...memberOf(interpreter, possibility.bases ?? [], key, node, scope),
              ...ESCAPED,
            ];
      }
      case 'captured':
        return capturedMember(interpreter, possibility.slot, key);
      case 'global':
        return /^(?:Math|Number)\.[A-Z]/.test(`${possibility.name}.${key}`)
          ? PRIMITIVE
          : [{ kind: 'global', name: `${possibility.name}.${key}` }];
      case 'function':
      case 'shared':
        return withinCaptures(interpreter);
      default:
        return possibility.kind === 'escaped' ? ESCAPED : PRIMITIVE;
    }
  });
}

/** An object that others are copied into. */
type Copy = MadeObjectFact & { readonly bases: Possibility[] };

export function emptyCopy(): Copy {
  return { kind: 'made', fields: new Map(), bases: [] };
}

/** Gives `copy` the fields of `source`. Only those of arguments are followed. */
export function copyInto(
  interpreter: Interpreter,
  copy: Copy,
  source: Value,
  node: AnyNode,
  scope: FactScope,
): void {
  const { facts } = interpreter;
  const others = source.filter(({ kind }) => kind !== 'argument');
  facts.test(source);
  facts.escape(others, describe(node, scope, 'it is copied by'));
  if (others.length > 0) facts.fieldUses.open([copy]);
  copy.bases.push(...source.filter(({ kind }) => kind === 'argument'));
}
