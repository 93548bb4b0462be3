// The comparisons that a filter starts with. A reader may drop, unseen, the rows that fail one.
import type { Condition } from '@tsrdd/api/internal';
import type { Slot } from '@tsrdd/closure';
import type { AnyNode } from 'acorn';
import type { Closure, Unit } from '../syntax/closure.js';
import { isCallable, resultOf, staticKey, staticMember } from '../syntax/nodes.js';

const MIRRORED: Readonly<Record<string, Condition['operator']>> = {
  '===': '===',
  '!==': '!==',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};
const DEEPEST_HELPER = 4;

export interface Conditions {
  /** In the order in which they are evaluated. None of them can throw. */
  readonly conditions: readonly Condition[];
  /** The filter is nothing more than these. */
  readonly isComplete: boolean;
}

const NONE: Conditions = { conditions: [], isComplete: false };

/** `trustsCaptures` says that nothing changes the objects that the filter captures. */
export function conditionsOf(closure: Closure, trustsCaptures: boolean): Conditions {
  return ofFunction(closure, closure.root, trustsCaptures, 0);
}

/** The field that each of a parameter's names stands for. The row itself is null. */
function namesOf(param: AnyNode): Map<string, string | null> | undefined {
  if (param.type === 'Identifier') return new Map([[param.name, null]]);
  if (param.type !== 'ObjectPattern') return undefined;
  const names = new Map<string, string | null>();
  for (const property of param.properties) {
    const field = property.type === 'Property' ? staticKey(property) : undefined;
    if (field === undefined || property.type !== 'Property' || property.value.type !== 'Identifier')
      return undefined;
    names.set(property.value.name, field);
  }
  return names;
}

function ofFunction(closure: Closure, slot: Slot, trustsCaptures: boolean, depth: number): Conditions {
  const unit: Unit | undefined = closure.unitOf(slot);
  const syntax = unit?.syntax;
  if (!syntax || !isCallable(syntax) || syntax.async || syntax.generator || syntax.params.length !== 1)
    return NONE;
  const names = namesOf(syntax.params[0]);
  const result = resultOf(syntax);
  if (names === undefined || !result || depth > DEEPEST_HELPER) return NONE;

  const isRow = (node: AnyNode): boolean => node.type === 'Identifier' && names.get(node.name) === null;
  const fieldOf = (node: AnyNode): string | undefined => {
    const isMember = node.type === 'MemberExpression' && isRow(node.object);
    const field = isMember ? staticMember(node) : node.type === 'Identifier' && names.get(node.name);
    return typeof field === 'string' && !(field in Object.prototype) ? field : undefined;
  };
  const slotOf = (node: AnyNode): { slot: Slot } | undefined => {
    if (node.type === 'Literal') return node.regex ? undefined : { slot: node.value as Slot };
    if (node.type === 'UnaryExpression' && node.operator === '-' && node.argument.type === 'Literal')
      return typeof node.argument.value === 'number' ? { slot: -node.argument.value } : undefined;
    const variable =
      node.type === 'Identifier' && !names.has(node.name) ? closure.variable(unit, node.name) : undefined;
    return variable?.isFixed ? variable : undefined;
  };
  const compare = (
    left: AnyNode,
    operator: Condition['operator'],
    right: AnyNode,
  ): Conditions | undefined => {
    const field = fieldOf(left);
    const constant = slotOf(right)?.slot;
    const time =
      trustsCaptures && /^[<>]/.test(operator) ? closure.constructed(constant, 'Date')?.[0] : undefined;
    const value = time ?? constant;
    if (field === undefined || value === undefined || typeof value === 'object') return undefined;
    return { conditions: [{ field, operator, value }], isComplete: true };
  };
  const ofExpression = (node: AnyNode): Conditions => {
    if (node.type === 'LogicalExpression' && node.operator === '&&') {
      const left = ofExpression(node.left);
      const right = left.isComplete ? ofExpression(node.right) : NONE;
      return { conditions: [...left.conditions, ...right.conditions], isComplete: right.isComplete };
    }
    if (node.type === 'CallExpression' && node.arguments.length === 1 && isRow(node.arguments[0]))
      return ofFunction(closure, slotOf(node.callee)?.slot, trustsCaptures, depth + 1);
    if (node.type !== 'BinaryExpression' || !(node.operator in MIRRORED)) return NONE;
    const mirrored = MIRRORED[node.operator];
    return (
      compare(node.left, MIRRORED[mirrored], node.right) ?? compare(node.right, mirrored, node.left) ?? NONE
    );
  };
  return ofExpression(result);
}
