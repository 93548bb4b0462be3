// Declarations, assignments and destructuring.
import type { AnyNode, ArrayPattern, ObjectPattern } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import { restOf } from '../copies.js';
import type { Evaluator } from './evaluator.js';
import type { VariableScope } from '../functions.js';
import { MadeObject, valuesOf } from '../objects.js';
import { binary } from '../operators.js';
import { Constant, UNDEFINED, type Value } from '../values.js';
import { keyOf, readMember, writeMember, type Key } from './members.js';
import { placing, writeVariable } from './scopes.js';

/** Something that can be assigned to. */
export interface Target {
  get(): Value;
  set(value: Value): void;
}

/** Evaluates the `a` and `b` of `a[b] = …` now, as JavaScript does before it looks at the value. */
export function targetOf(
  evaluator: Evaluator,
  node: AnyNode,
  scope: VariableScope,
  declares: boolean,
): Target {
  const get = (): Value => evaluator.evaluate(node, scope);
  const placed =
    (set: Target['set']): Target['set'] =>
    (value) =>
      placing(node, scope, () => set(value));
  switch (node.type) {
    case 'Identifier':
      return { get, set: placed((value) => writeVariable(evaluator.out, node, value, scope, declares)) };
    case 'MemberExpression': {
      const object = evaluator.evaluate(node.object, scope);
      const key = keyOf(evaluator, node, scope);
      return {
        get: () => readMember(evaluator, object, key),
        set: placed((value) => writeMember(evaluator, object, key, value)),
      };
    }
    case 'AssignmentPattern': {
      const { out } = evaluator;
      const target = targetOf(evaluator, node.left, scope, declares);
      const orDefault = (value: Value): Value =>
        out.branch(
          binary(out, '===', value, UNDEFINED).isTruthy(out),
          () => evaluator.evaluate(node.right, scope),
          () => value,
        );
      return { get, set: placed((value) => target.set(orDefault(value))) };
    }
    case 'ArrayPattern':
      return { get, set: placed((value) => bindElements(evaluator, node, value, scope, declares)) };
    case 'ObjectPattern':
      return { get, set: placed((value) => bindFields(evaluator, node, value, scope, declares)) };
    default:
      throw new Unsupported('it has syntax that is not compiled');
  }
}

/** Gives `value` to a pattern, in a declaration or an assignment. */
export function bind(
  evaluator: Evaluator,
  node: AnyNode,
  value: Value,
  scope: VariableScope,
  declares: boolean,
): void {
  targetOf(evaluator, node, scope, declares).set(value);
}

function bindElements(
  evaluator: Evaluator,
  node: ArrayPattern,
  value: Value,
  scope: VariableScope,
  declares: boolean,
): void {
  const { out } = evaluator;
  // Only of an array does a pattern take the elements by their indexes.
  value.each(out, (array) => {
    if (array instanceof Constant) out.giveUp();
    if (!array.isArray) out.require(ir.pureCall('boolean', 'Array.isArray', array.code(out)));
    return UNDEFINED;
  });
  const restFrom = (start: number): Value =>
    value.each(out, (array) => {
      if (!(array instanceof MadeObject)) throw new Unsupported('it has a rest pattern');
      return MadeObject.array(out, valuesOf(out, array).slice(start));
    });
  for (const [i, element] of node.elements.entries()) {
    if (element === null) continue;
    const isRest = element.type === 'RestElement';
    const target = targetOf(evaluator, isRest ? element.argument : element, scope, declares);
    target.set(isRest ? restFrom(i) : readMember(evaluator, value, String(i)));
  }
}

function bindFields(
  evaluator: Evaluator,
  node: ObjectPattern,
  value: Value,
  scope: VariableScope,
  declares: boolean,
): void {
  const { out } = evaluator;
  out.require(ir.not(value.isNullish(out)));
  const taken: Key[] = [];
  for (const property of node.properties) {
    if (property.type === 'RestElement') {
      targetOf(evaluator, property.argument, scope, declares).set(restOf(out, value, taken));
    } else {
      const key = keyOf(evaluator, property, scope);
      taken.push(key);
      targetOf(evaluator, property.value, scope, declares).set(readMember(evaluator, value, key));
    }
  }
}
