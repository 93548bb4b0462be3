import type { AnyNode, ObjectExpression } from 'acorn';
import { staticKey } from '../../syntax/nodes.js';
import {
  ESCAPED,
  made,
  PRIMITIVE,
  UNDEFINED,
  Unsure,
  type FactScope,
  type MadeObjectFact,
  type Value,
} from '../facts/facts.js';
import type { Interpreter } from './interpreter.js';
import { construct, evaluateArguments, evaluateCall } from './calls.js';
import { evaluateLogical, followChoice } from './choices.js';
import { computedKey, copyInto, emptyCopy, keyOf, readMember } from './members.js';
import { bind } from './patterns.js';
import { describe, lookUp } from './scopes.js';

const MOST_STEPS = 20_000;

export function evaluate(interpreter: Interpreter, node: AnyNode, scope: FactScope): Value {
  if (++interpreter.steps > MOST_STEPS) throw new Unsure('the function and its helpers are too long');
  const { facts } = interpreter;
  const valueOf = (child: AnyNode): Value => evaluate(interpreter, child, scope);
  const consume = (...children: AnyNode[]): Value => {
    for (const child of children) facts.read(valueOf(child), describe(node, scope, 'it is used whole in'));
    return PRIMITIVE;
  };
  switch (node.type) {
    case 'Identifier':
      return lookUp(interpreter, node, scope);
    case 'Literal':
      return node.regex ? made() : [{ kind: 'constant', value: node.value }];
    case 'ThisExpression':
      return scope.context.receiver;
    case 'TemplateLiteral':
      if (node.expressions.length === 0) return [{ kind: 'constant', value: node.quasis[0].value.cooked }];
      return consume(...node.expressions);
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
      return [{ kind: 'function', syntax: node, scope }];
    case 'ChainExpression':
      return [...valueOf(node.expression), ...UNDEFINED];
    case 'MemberExpression':
      return readMember(interpreter, valueOf(node.object), keyOf(interpreter, node, scope), node, scope);
    case 'ArrayExpression': {
      const { values, rest } = evaluateArguments(interpreter, node.elements, scope);
      const array: Value = [
        { kind: 'made', isArray: true, fields: new Map(values.map((value, i) => [String(i), value])) },
      ];
      if (rest !== UNDEFINED) facts.fieldUses.open(array);
      return array;
    }
    case 'ObjectExpression':
      return [evaluateObject(interpreter, node, scope)];
    case 'SequenceExpression':
      return node.expressions.map(valueOf).at(-1)!;
    case 'ConditionalExpression': {
      const results: Value[] = [];
      followChoice(interpreter, node, scope, (branch) => results.push(valueOf(branch)));
      return results.flat();
    }
    case 'LogicalExpression':
      return evaluateLogical(interpreter, node, scope);
    case 'UnaryExpression':
      if (node.operator === 'delete') {
        bind(interpreter, node.argument, PRIMITIVE, scope, false);
        return consume(node.argument);
      }
      if (!/^(?:!|typeof|void)$/.test(node.operator)) return consume(node.argument);
      facts.testPresence(valueOf(node.argument));
      return node.operator === 'void' ? UNDEFINED : PRIMITIVE;
    case 'BinaryExpression': {
      const sides = [valueOf(node.left), valueOf(node.right)];
      const [[name, ...otherNames], owner] = sides;
      const isNamed = name?.kind === 'constant' && otherNames.length === 0;
      if (node.operator === 'in') facts.fieldUses.testName(sides[0]);
      if (node.operator === 'in' && isNamed && owner.every(({ kind }) => kind === 'argument')) {
        facts.testAbsence(owner);
        facts.test(readMember(interpreter, owner, String(name.value), node, scope));
        return PRIMITIVE;
      }
      const isNullish = (side: Value): boolean =>
        side.every((possibility) => possibility.kind === 'constant' && (possibility.value ?? null) === null);
      const onlyTests = /^[=!]==?$/.test(node.operator) && sides.some(isNullish);
      for (const side of sides) {
        if (onlyTests) facts.testPresence(side);
        else facts.read(side, describe(node, scope, 'it is used whole in'));
      }
      return PRIMITIVE;
    }
    case 'UpdateExpression':
      bind(interpreter, node.argument, consume(node.argument), scope, false);
      return PRIMITIVE;
    case 'AssignmentExpression': {
      const isLogical = /^(?:\|\||&&|\?\?)=$/.test(node.operator);
      const before = isLogical ? valueOf(node.left) : [];
      facts.testPresence(before);
      const value = node.operator === '=' || isLogical ? valueOf(node.right) : consume(node.left, node.right);
      bind(interpreter, node.left, value, scope, false);
      return [...before, ...value];
    }
    case 'AwaitExpression':
    case 'YieldExpression':
      if (node.argument) facts.escape(valueOf(node.argument), describe(node, scope, 'it is handed on by'));
      return ESCAPED;
    case 'CallExpression':
      return evaluateCall(interpreter, node, scope);
    case 'NewExpression': {
      const reason = describe(node.callee, scope, 'it is passed to new');
      const callee = valueOf(node.callee);
      const args = evaluateArguments(interpreter, node.arguments, scope);
      return callee.flatMap((possibility) => construct(interpreter, possibility, args, reason));
    }
    default:
      throw new Unsure(describe(node, scope, 'the analysis does not know'));
  }
}

function evaluateObject(interpreter: Interpreter, node: ObjectExpression, scope: FactScope): MadeObjectFact {
  const object = emptyCopy();
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      const source = evaluate(interpreter, property.argument, scope);
      copyInto(interpreter, object, source, property, scope);
      if (property !== node.properties[0]) interpreter.facts.testAbsence(source);
      continue;
    }
    const key = staticKey(property) ?? computedKey(interpreter, property.key, scope);
    const value = evaluate(interpreter, property.value, scope);
    if (property.kind !== 'init' || key === undefined || key === '__proto__')
      interpreter.facts.escape(value, describe(property, scope, 'it is stored by'));
    else object.fields.set(key, value);
    if (key === undefined || key === '__proto__') interpreter.facts.fieldUses.open([object]);
    if (property.kind !== 'init') throw new Unsure(describe(property, scope, 'the analysis does not know'));
  }
  return object;
}
