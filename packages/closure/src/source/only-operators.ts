import type { AnyNode } from 'acorn';

const HARMLESS = new Set([
  'ArrayExpression',
  'BinaryExpression',
  'ConditionalExpression',
  'Identifier',
  'Literal',
  'LogicalExpression',
  'MemberExpression',
  'UnaryExpression',
]);

function isHarmless(node: AnyNode): boolean {
  if (!HARMLESS.has(node.type) || ('operator' in node && node.operator === 'delete')) return false;
  const children = Object.values(node).flat() as (AnyNode | null)[];
  return children.every((child) => typeof child?.type !== 'string' || isHarmless(child));
}

/** Whether `node` is an arrow with no call and no assignment, such as `(a, b) => a + b`. */
export function hasOnlyOperators(node: AnyNode): boolean {
  return (
    node.type === 'ArrowFunctionExpression' && !node.async && [...node.params, node.body].every(isHarmless)
  );
}
