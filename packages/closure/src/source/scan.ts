// Scope analysis: finds what a piece of syntax takes from the code around it.
import type { AnyNode, CallExpression, MemberExpression, VariableDeclaration } from 'acorn';
import { getOrInsert } from '../collections.js';
import { nearest, type Cursor } from './syntax.js';

export interface Declaration {
  /** Such as the function, the class or the declarator. For a `var`, it is the whole statement. */
  readonly node: AnyNode;
  /** The node within which the name holds. */
  readonly scope: AnyNode;
}

export interface Reference {
  readonly name: string;
  readonly at: Cursor;
  readonly start: number;
  readonly end: number;
  /** Undefined if it is outside the scanned syntax. */
  readonly declaration: Declaration | undefined;
  /** `call` covers every use that cannot change or leak a function: calls, `new`, `instanceof`, `typeof`. */
  readonly use: 'call' | 'member' | 'write' | 'other';
  /** The property of a `member` use, or the literal first argument of a `call`. */
  readonly detail?: string;
  /** Stands for both key and value, as in `{ name }`. */
  readonly shorthand: boolean;
}

/** A use of `this`, `super` or `new.target`, and the property or `#private` name that follows it, up to `end`. */
export interface ReceiverUse {
  readonly word: 'this' | 'super' | 'new.target';
  readonly at: Cursor;
  readonly start: number;
  readonly end: number;
  readonly member: string | undefined;
  /** The function or class member that gives it its meaning, if that is within the scanned syntax. */
  readonly owner: AnyNode | undefined;
}

const BLOCK = /^(?:Program|BlockStatement|StaticBlock|SwitchStatement|For\w*Statement)$/;
/** Unlike an arrow function, these have a `this` and an `arguments`. */
const FUNCTION = /^Function(?:Expression|Declaration)$/;

/** Every use of a variable. `#private` names count as variables. */
export function referencesIn(cursors: readonly Cursor[]): Reference[] {
  const scopes = new Map<AnyNode, Map<string, Declaration>>();
  const declare = (name: string, declaration: Declaration): unknown =>
    getOrInsert(scopes, declaration.scope, () => new Map()).set(name, declaration);
  const uses: [name: string, at: Cursor][] = [];
  for (const at of cursors) {
    if (FUNCTION.test(at.node.type)) declare('arguments', { node: at.node, scope: at.node });
    const name = variableAt(at);
    const declaration = name && declarationAt(at);
    if (declaration) declare(name, declaration);
    else if (name) uses.push([name, at]);
  }
  return uses.map(([name, at]) => {
    // What a switch tests is outside the scope of its cases.
    const inside = nearest(
      at,
      ({ parent, key }) => key !== 'discriminant' && scopes.get(parent?.node as AnyNode)?.has(name),
    );
    const declaration = inside && scopes.get(inside.parent!.node)!.get(name);
    const { node: holder } = (at.key === 'left' ? at.parent!.parent : at.parent) ?? at;
    const shorthand = holder.type === 'Property' && holder.shorthand;
    return { name, at, start: at.node.start, end: at.node.end, declaration, shorthand, ...useAt(at) };
  });
}

function variableAt({ node, parent, key }: Cursor): string | undefined {
  if (node.type === 'PrivateIdentifier') return `#${node.name}`;
  if (node.type !== 'Identifier' || /^(?:label|meta|imported|exported)$/.test(key)) return undefined;
  return (key === 'key' || key === 'property') && !Reflect.get(parent!.node, 'computed')
    ? undefined
    : node.name;
}

/** The outermost pattern that binds or assigns to the name at `at`, or else the name itself. */
function patternAround(at: Cursor): Cursor {
  const parent = at.parent!.node.type === 'Property' && at.key === 'value' ? at.parent!.parent! : at.parent!;
  const isPart = at.key !== 'right' && /Pattern$|^RestElement$/.test(parent.node.type);
  return isPart ? patternAround(parent) : at;
}

function declarationAt(at: Cursor): Declaration | undefined {
  const { key, parent } = patternAround(at);
  const { node, parent: above } = parent!;
  const blockAround = (test: (block: Cursor) => unknown = () => true): AnyNode =>
    nearest(above, (it) => BLOCK.test(it.node.type) && test(it))!.node;
  if (key === 'key' && at.node.type === 'PrivateIdentifier') return { node, scope: above!.node };
  if (key === 'params' || key === 'param') return { node: at.node, scope: node };
  if (key !== 'id' && !/^Import\w*Specifier$/.test(node.type)) return undefined;
  // The name of a function or class expression holds only within it.
  if (node.type.endsWith('Expression')) return { node, scope: node };
  if ((above!.node as VariableDeclaration).kind !== 'var') return { node, scope: blockAround() };
  const holdsVars = ({ parent: owner, node: block }: Cursor): boolean =>
    !owner || owner.node.type.includes('Function') || block.type === 'StaticBlock';
  return { node: above!.node, scope: blockAround(holdsVars) };
}

/** Whether the variable or property is the target of an assignment, of a loop, or of `++` or `--`. */
export function isAssigned(at: Cursor): boolean {
  const { key, parent } = patternAround(at);
  return (
    parent!.node.type === 'UpdateExpression' ||
    (key === 'left' && /^(?:Assignment|For)/.test(parent!.node.type))
  );
}

function useAt(at: Cursor): Pick<Reference, 'use' | 'detail'> {
  const [key, node] = [at.key, at.parent!.node];
  if (isAssigned(at)) return { use: 'write' };
  if (key === 'callee') return { use: 'call', detail: literalText((node as CallExpression).arguments[0]) };
  const operator: unknown = Reflect.get(node, 'operator');
  if (operator === 'typeof' || (operator === 'instanceof' && key === 'right')) return { use: 'call' };
  const detail = key === 'object' && node.type === 'MemberExpression' ? memberOf(node) : undefined;
  return detail === undefined ? { use: 'other' } : { use: 'member', detail };
}

export function receiversIn(cursors: readonly Cursor[]): ReceiverUse[] {
  const isOwned = ({ parent, key }: Cursor): unknown =>
    parent &&
    (FUNCTION.test(parent.node.type) ||
      /^(?:StaticBlock\.body|PropertyDefinition\.value)$/.test(`${parent.node.type}.${key}`));
  return cursors.flatMap((at) => {
    const { node } = at;
    const isNew = node.type === 'MetaProperty' && node.meta.name === 'new';
    if (!isNew && node.type !== 'ThisExpression' && node.type !== 'Super') return [];
    const word = isNew ? 'new.target' : node.type === 'Super' ? 'super' : 'this';
    const access =
      at.key === 'object' && at.parent!.node.type === 'MemberExpression' ? at.parent!.node : undefined;
    const member =
      access?.property.type === 'PrivateIdentifier' ? `#${access.property.name}` : access && memberOf(access);
    const owner = nearest(at, isOwned)?.parent!.node;
    return { word, at, start: node.start, end: (access ?? node).end, member, owner } as const;
  });
}

const BREAKABLE =
  /^(?:body|cases|consequent|alternate|init|right|arguments|elements|properties|property|expressions)$/;

/** Whether a line break before the node changes nothing, whatever is inserted around it. */
export function mayBreakBefore({ node, parent, key }: Cursor): boolean {
  return (
    BREAKABLE.test(key) &&
    node.start > parent!.node.start &&
    !/^(?:BlockStatement|ClassBody)$/.test(node.type)
  );
}

export function literalText(node: AnyNode | undefined): string | undefined {
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The name that `a.b` or `a['b']` reads. */
export function memberOf({ computed, property }: MemberExpression): string | undefined {
  return !computed && property.type === 'Identifier' ? property.name : literalText(property);
}
