// Questions about single nodes of a syntax tree.
import type {
  AnyNode,
  Class,
  Function as FunctionSyntax,
  Identifier,
  MemberExpression,
  Pattern,
} from 'acorn';

export type Callable = FunctionSyntax & AnyNode;
export type ClassSyntax = Class & AnyNode;

export function childrenOf(node: AnyNode): AnyNode[] {
  return (Object.values(node).flat() as (AnyNode | null)[]).filter(
    (child): child is AnyNode => typeof child?.type === 'string',
  );
}

export function isCallable(node: AnyNode): node is Callable {
  const { type } = node;
  return (
    type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration'
  );
}

/** The variables that a pattern declares or assigns to. */
export function identifiersIn(pattern: Pattern | AnyNode | null): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ArrayPattern':
      return pattern.elements.flatMap(identifiersIn);
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) =>
        identifiersIn(part.type === 'Property' ? part.value : part),
      );
    case 'AssignmentPattern':
      return identifiersIn(pattern.left);
    case 'RestElement':
      return identifiersIn(pattern.argument);
    default:
      return [];
  }
}

/** The name of a property or method, unless it takes running code to know it. */
export function staticKey({ key, computed }: { key: AnyNode; computed: boolean }): string | undefined {
  if (key.type === 'Literal') return key.regex ? undefined : String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** Whether a pattern has a default or a computed key. */
export function runsCode(pattern: AnyNode): boolean {
  return (
    pattern.type === 'AssignmentPattern' ||
    ('computed' in pattern && pattern.computed) ||
    childrenOf(pattern).some(runsCode)
  );
}

/** The name that `a.b` or `a['b']` reads. */
export function staticMember({ property, computed }: MemberExpression): string | undefined {
  return staticKey({ key: property, computed });
}

/** The one expression that a function returns, if it does nothing else. */
export function resultOf({ body }: Callable): AnyNode | null | undefined {
  if (body.type !== 'BlockStatement') return body;
  return body.body.length === 1 && body.body[0].type === 'ReturnStatement'
    ? body.body[0].argument
    : undefined;
}

/** `{}`. */
export function isEmptyObject(node: AnyNode | undefined): boolean {
  return node?.type === 'ObjectExpression' && node.properties.length === 0;
}
