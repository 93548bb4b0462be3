// Declarations, assignments and destructuring.
import type { AnyNode } from 'acorn';
import { staticKey } from '../../syntax/nodes.js';
import { GLOBAL_OBJECT, made, SHARED, Unsure, type FactScope, type Value } from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { computedKey, copyInto, emptyCopy, keyOf, readMember } from './members.js';
import { describe } from './scopes.js';

/** Gives `value` to a pattern, in a declaration or an assignment. */
export function bind(
  interpreter: Interpreter,
  target: AnyNode,
  value: Value,
  scope: FactScope,
  declares: boolean,
): void {
  const { facts } = interpreter;
  const reason = (): string => describe(target, scope, 'it is stored in');
  switch (target.type) {
    case 'Identifier': {
      const cell = scope.lookUp(target);
      if (cell === undefined) {
        facts.mutate(interpreter.closure.variable(scope.context.unit, target.name) ? SHARED : GLOBAL_OBJECT);
      } else if (declares) cell.value = value;
      if (cell?.isUntracked !== false) facts.escape(value, reason());
      return;
    }
    case 'MemberExpression': {
      const object = interpreter.evaluate(target.object, scope);
      const key = keyOf(interpreter, target, scope);
      facts.mutate(object);
      if (key === undefined) facts.fieldUses.open(object);
      else facts.fieldUses.assignments.push({ owner: object, name: key });
      for (const possibility of object) {
        if (possibility.kind === 'argument') facts.assigned.add(possibility.index);
        // A setter, a new prototype or a replaced method would run code that is not followed.
        const type = possibility.kind === 'made' ? possibility.type : undefined;
        if (type && (key === undefined || interpreter.closure.method(type, key) !== null))
          throw new Unsure(describe(target, scope, 'a member of a class may be replaced by'));
      }
      if (key === '__proto__') facts.passToUnknownCode([object], reason());
      return facts.escape(value, reason());
    }
    case 'AssignmentPattern':
      facts.testPresence(value);
      return bind(
        interpreter,
        target.left,
        [...value, ...interpreter.evaluate(target.right, scope)],
        scope,
        declares,
      );
    case 'RestElement':
      facts.escape(value, describe(target, scope, 'it goes into'));
      return bind(interpreter, target.argument, made(), scope, declares);
    case 'ArrayPattern':
      iterate(interpreter, value);
      for (const [i, element] of target.elements.entries()) {
        if (element === null) continue;
        const part =
          element.type === 'RestElement' ? value : readMember(interpreter, value, String(i), element, scope);
        bind(interpreter, element, part, scope, declares);
      }
      return;
    case 'ObjectPattern':
      facts.test(value);
      for (const property of target.properties) {
        if (property.type === 'RestElement') {
          const rest = emptyCopy();
          copyInto(interpreter, rest, value, property, scope);
          bind(interpreter, property.argument, [rest], scope, declares);
        } else {
          const key = staticKey(property) ?? computedKey(interpreter, property.key, scope);
          const { reads } = facts.fieldUses;
          const at = reads.length;
          bind(
            interpreter,
            property.value,
            readMember(interpreter, value, key, property, scope),
            scope,
            declares,
          );
          const hasRest = target.properties.at(-1)!.type === 'RestElement';
          if (hasRest && key !== undefined && property.value.type === 'Identifier')
            reads[at].variable = scope.lookUp(property.value);
        }
      }
      return;
    default:
      throw new Unsure(describe(target, scope, 'the analysis does not know'));
  }
}

/** An array pattern takes elements by index from an array, but in order from any other iterable. */
function iterate(interpreter: Interpreter, value: Value): void {
  for (const possibility of value) {
    if (possibility.kind === 'argument')
      interpreter.facts.reads[possibility.index].at(possibility.path).isIterated = true;
    else if (possibility.kind === 'made' && !possibility.isArray)
      interpreter.facts.escape([possibility], 'it is taken apart');
  }
}
