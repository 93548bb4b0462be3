// What a function does to the objects that it captures, as far as its source shows.
import type { AnyNode } from 'acorn';
import { getOrInsert } from '../collections.js';
import { memberOf } from './scan.js';
import type { Shape } from './shape.js';
import type { Cursor } from './syntax.js';

/** The fields that lead from a variable to a value. Undefined stands for a computed key. */
export type Path = readonly (string | undefined)[];

export interface Access {
  /** A captured variable, or `this`. */
  readonly name: string;
  /** To the value that is read or assigned, or on which `method` is called. */
  readonly path: Path;
  readonly method?: string;
  /** `fill` is `??=` or `||=` of something that is made there. */
  readonly kind: 'read' | 'write' | 'fill';
  /** Where its value goes: nowhere, or only into writes to the same variable; out of the function; or elsewhere. */
  readonly result: 'unused' | 'returned' | 'used';
}

const MUTATORS = /^(?:push|unshift|splice|add|set|delete|clear|fill)$/;
const accesses = new WeakMap<Shape, readonly Access[]>();

export function accessesOf(shape: Shape): readonly Access[] {
  return getOrInsert(accesses, shape, () => analyse(shape));
}

/** A quick test that spares most functions the analysis. */
export function mayWrite(source: string): boolean {
  return /\.\s*(?:push|unshift|splice|add|set|delete|clear|fill|assign)\s*\(|(?:\]|\.[\w$]+)\s*(?:[-+*/%&|^?]*=(?![=>])|\+\+|--)|(?:\+\+|--|delete )\s*[\w$]+[.[]/.test(
    source,
  );
}

interface Found extends Omit<Access, 'result'> {
  /** The whole expression that does it. */
  readonly at: Cursor;
}

function analyse({ free, thisUses, references }: Shape): Access[] {
  const found = [
    ...free.flatMap((variable) => variable.references.map(({ at, name }) => follow(at, name, []))),
    ...thisUses.map(({ at }) => follow(at, 'this', [])),
  ];

  /** Whether all that `node` does is write to the variable `name`. */
  const isWrite = (node: AnyNode | null | undefined, name: string): boolean => {
    if (!node) return true;
    if (node.type === 'ExpressionStatement') return isWrite(node.expression, name);
    if (node.type === 'BlockStatement') return node.body.every((statement) => isWrite(statement, name));
    if (node.type === 'LogicalExpression') return isWrite(node.right, name);
    if ('alternate' in node) return isWrite(node.consequent, name) && isWrite(node.alternate, name);
    const write = found.find((it) => it.at.node === node && it.name === name && it.kind !== 'read');
    return write !== undefined && resultOf(write.at) !== 'used';
  };

  /** Whether the value at `at` matters only to writes to the variable `name`. */
  const onlyFeeds = ({ parent }: Cursor, name: string): boolean => {
    const { node } = parent!;
    if (isWrite(node, name)) return true;
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier')
      return (
        !/Statement$|Function|^ClassBody/.test(node.type) &&
        parent!.parent !== undefined &&
        onlyFeeds(parent!, name)
      );
    const { id } = node;
    const uses = references.filter((use) => use.name === id.name && use.start > node.end);
    return uses.length > 0 && uses.every(({ at }) => onlyFeeds(at, name));
  };

  return found.map(({ at, ...access }) => {
    const result = resultOf(at);
    return { ...access, result: result === 'used' && onlyFeeds(at, access.name) ? 'unused' : result };
  });
}

function follow(at: Cursor, name: string, path: Path): Found {
  const parent = at.parent!;
  const { node, parent: above } = parent;
  if (node.type === 'ChainExpression') return follow(parent, name, path);
  if (node.type === 'MemberExpression' && at.key === 'object') {
    const key = memberOf(node);
    if (above?.node.type !== 'CallExpression' || parent.key !== 'callee')
      return follow(parent, name, [...path, key]);
    if (key === 'get') return follow(above, name, [...path, undefined]);
    return { at: above, name, path, method: key, kind: MUTATORS.test(key ?? '') ? 'write' : 'read' };
  }
  if (node.type === 'CallExpression' && node.arguments[0] === at.node && calleeOf(node) === 'Object.assign')
    return { at: parent, name, path: [...path, undefined], kind: 'write' };
  const isSet = node.type === 'AssignmentExpression' && at.key === 'left';
  const isDeleted = node.type === 'UnaryExpression' && node.operator === 'delete';
  if (path.length === 0 || !(isSet || isDeleted || node.type === 'UpdateExpression'))
    return { at, name, path, kind: 'read' };
  if (!isSet || !/^[?|]{2}=$/.test(node.operator)) return { at: parent, name, path, kind: 'write' };
  // As in `(groups[key] ??= []).push(row)`.
  const further = above?.node.type === 'MemberExpression' ? follow(parent, name, path) : undefined;
  if (further?.kind === 'write') return { ...further, path, method: undefined };
  return { at: parent, name, path, kind: /^(?:Call|New|Await)/.test(node.right.type) ? 'fill' : 'write' };
}

function resultOf(at: Cursor): Access['result'] {
  const { node, parent: above } = at.parent!;
  if (node.type === 'ExpressionStatement' || Reflect.get(node, 'operator') === 'void') return 'unused';
  if (node.type === 'SequenceExpression')
    return node.expressions.at(-1) === at.node ? resultOf(at.parent!) : 'unused';
  const isBranch =
    /^(?:Logical|Conditional)Expression$/.test(node.type) && at.key !== 'left' && at.key !== 'test';
  if (isBranch || node.type === 'AwaitExpression') return resultOf(at.parent!);
  if (node.type !== 'ArrowFunctionExpression') return 'used';
  return !above ? 'returned' : calleeOf(above.node).endsWith('.forEach') ? 'unused' : 'used';
}

/** `a.b` for a call of that, and `.b` for a call of that method on any other expression. */
function calleeOf(call: AnyNode): string {
  if (call.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return '';
  const { object } = call.callee;
  return `${object.type === 'Identifier' ? object.name : ''}.${memberOf(call.callee)}`;
}
