import type { AnyNode, AssignmentExpression, ObjectExpression, UpdateExpression } from 'acorn';
import { Unsupported, type Builder } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import type { Primitive } from '../../ir/index.js';
import { Pattern } from '../built-ins.js';
import { copyInto, copyOf, setField } from '../copies.js';
import type { Evaluator } from './evaluator.js';
import { Lambda, type VariableScope } from '../functions.js';
import { MadeObject } from '../objects.js';
import { binary, stringOf, unary } from '../operators.js';
import { Joined } from '../text.js';
import { Constant, requireNumber, UNDEFINED, type Value } from '../values.js';
import { evaluateCall, evaluateNew } from './calls.js';
import { keyOf, ownerOf, readMember } from './members.js';
import { targetOf } from './patterns.js';
import { placing, readVariable, refuse } from './scopes.js';
import { withList } from './spreads.js';

export function evaluate(evaluator: Evaluator, node: AnyNode, scope: VariableScope): Value {
  return placing(node, scope, () => evaluateByType(evaluator, node, scope));
}

function evaluateByType(evaluator: Evaluator, node: AnyNode, scope: VariableScope): Value {
  const { out } = evaluator;
  const valueOf = (child: AnyNode): Value => evaluate(evaluator, child, scope);
  switch (node.type) {
    case 'Identifier':
      return readVariable(out, node, scope);
    case 'Literal':
      return node.regex ? new Pattern(out, node.regex) : new Constant(node.value as Primitive);
    case 'ThisExpression':
      return scope.context.receiver ?? refuse(node, scope, 'it uses this');
    case 'TemplateLiteral':
      return Joined.of(
        node.quasis.flatMap(({ value }, i) => [
          ...(i === 0 ? [] : [stringOf(out, valueOf(node.expressions[i - 1]))]),
          new Constant(value.cooked),
        ]),
      );
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return new Lambda(node, scope);
    case 'ArrayExpression':
      return withList(evaluator, node.elements, scope, (elements) => MadeObject.array(out, elements), true);
    case 'ObjectExpression':
      return evaluateObject(evaluator, node, scope);
    case 'ChainExpression': {
      const outer = evaluator.skipChain;
      try {
        return out.join<Value>((arrive) => {
          evaluator.skipChain = () => arrive(UNDEFINED);
          return valueOf(node.expression);
        });
      } finally {
        evaluator.skipChain = outer;
      }
    }
    case 'MemberExpression':
      return readMember(evaluator, ownerOf(evaluator, node, scope), keyOf(evaluator, node, scope));
    case 'SequenceExpression':
      return node.expressions.map(valueOf).at(-1)!;
    case 'ConditionalExpression':
      return out.branch(
        valueOf(node.test).isTruthy(out),
        () => valueOf(node.consequent),
        () => valueOf(node.alternate),
      );
    case 'LogicalExpression':
      return logical(out, node.operator, valueOf(node.left), () => valueOf(node.right));
    case 'UnaryExpression':
      if (node.operator === 'delete') throw new Unsupported('it deletes a field');
      return unary(out, node.operator, valueOf(node.argument));
    case 'BinaryExpression':
      return binary(out, node.operator, valueOf(node.left), valueOf(node.right));
    case 'UpdateExpression':
    case 'AssignmentExpression':
      return evaluateAssignment(evaluator, node, scope);
    case 'CallExpression':
      return evaluateCall(evaluator, node, scope);
    case 'NewExpression':
      return evaluateNew(evaluator, node, scope);
    default:
      throw new Unsupported('it has syntax that is not compiled');
  }
}

function logical(out: Builder, operator: string, left: Value, right: () => Value): Value {
  const test = operator === '??' ? left.isNullish(out) : left.isTruthy(out);
  return out.branch(operator === '||' ? ir.not(test) : test, right, () => left);
}

function evaluateAssignment(
  evaluator: Evaluator,
  node: AssignmentExpression | UpdateExpression,
  scope: VariableScope,
): Value {
  const { out } = evaluator;
  const target = targetOf(
    evaluator,
    node.type === 'UpdateExpression' ? node.argument : node.left,
    scope,
    false,
  );
  const assign = (value: Value): Value => (target.set(value), value);
  if (node.type === 'UpdateExpression') {
    const before = requireNumber(out, target.get());
    const after = assign(binary(out, node.operator[0], before, new Constant(1)));
    return node.prefix ? after : before;
  }
  const right = (): Value => evaluate(evaluator, node.right, scope);
  const operator = node.operator.slice(0, -1);
  if (operator === '') return assign(right());
  if (operator === '&&' || operator === '||' || operator === '??')
    return logical(out, operator, target.get(), () => assign(right()));
  return assign(binary(out, operator, target.get(), right()));
}

function evaluateObject(evaluator: Evaluator, { properties }: ObjectExpression, scope: VariableScope): Value {
  const { out } = evaluator;
  let object: Value = new MadeObject(out, 'object');
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      const source = evaluate(evaluator, property.argument, scope);
      object = property === properties[0] ? copyOf(out, source, 'spread') : copyInto(out, object, source);
      continue;
    }
    const key = keyOf(evaluator, property, scope);
    if (typeof key !== 'string' || property.kind !== 'init')
      throw new Unsupported('it makes a getter, or a field that is not a constant');
    setField(out, object, key, evaluate(evaluator, property.value, scope));
  }
  return object;
}
