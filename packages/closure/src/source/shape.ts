// What a function's source text says about it. Nothing here depends on a particular function object.
import { BoundedMemo } from '@tsrdd/api/internal';
import type { AnyNode, Class, Function as FunctionSyntax, MethodDefinition } from 'acorn';
import { getOrInsert } from '../collections.js';
import type { Edit } from './edit.js';
import { localClasses, type LocalClass } from './local-classes.js';
import { rewriteClass, type ClassRewrite } from './rewrite-class.js';
import {
  literalText,
  mayBreakBefore,
  receiversIn,
  referencesIn,
  type ReceiverUse,
  type Reference,
} from './scan.js';
import { contains, cursorsIn, parse } from './syntax.js';

/** A name that a function takes from outside itself. */
export interface FreeName {
  readonly name: string;
  readonly references: readonly Reference[];
  readonly written: boolean;
  readonly onlyCalled: boolean;
  /** The properties that are used, if the value is never used as a whole. */
  readonly members: readonly string[] | undefined;
}

export interface Shape {
  readonly source: string;
  readonly form: 'arrow' | 'function' | 'class' | 'method' | 'get' | 'set';
  /** Offsets here count from this far before the start of `source`. */
  readonly offset: number;
  /** Where in `source` V8 says that the function is. */
  readonly located: number;
  /** Every use of a variable, its own ones too. */
  readonly references: readonly Reference[];
  readonly free: readonly FreeName[];
  /** A function's uses of its own name, which for a declaration is a variable outside it. */
  readonly self?: FreeName & { readonly declaration: Edit };
  /** The name in the source, if it has one. */
  readonly name?: string;
  /** A method's key, with its brackets. */
  readonly key?: { readonly start: number; readonly end: number };
  /** It has syntax that strict mode forbids. */
  readonly needsSloppy: boolean;
  readonly usesThis: boolean;
  /** It is an arrow with no call and no assignment, such as `(a, b) => a + b`. */
  readonly hasOnlyOperators: boolean;
  /** Of its own `this` or, for an arrow function, of the one around it. */
  readonly thisUses: readonly ReceiverUse[];
  /** It uses `super` or a `#private` name, so it works only as part of its class. */
  readonly needsOwner: boolean;
  /** Something that it takes from its surroundings and that cannot be read from outside. */
  readonly unreadable?: 'this' | 'super' | 'new.target' | 'arguments' | 'import.meta' | 'eval';
  readonly imports: readonly { readonly start: number; readonly specifier: string | undefined }[];
  /** Offsets before which a line break changes nothing. */
  readonly breaks: readonly number[];
  readonly class?: ClassRewrite;
  readonly localClasses: readonly LocalClass[];
}

const shapes = new BoundedMemo<Shape | undefined>(4096);

/** Undefined if `source` is not a function that can be parsed. */
export function shapeOf(source: string): Shape | undefined {
  return shapes.get(source, () => analyse(source));
}

function analyse(source: string): Shape | undefined {
  // The constructor of a derived class is the place where the most syntax is allowed.
  for (const needsSloppy of [false, true]) {
    const around = needsSloppy ? ['(function(){', '})'] : ['(class extends A{constructor(){', '}})'];
    // As an expression, as a method, and as a `#private` method.
    for (const [open, close] of [
      ['(', ')'],
      ['({', '})'],
      ['(class{', '})'],
    ]) {
      const offset = around[0].length + open.length;
      const program = parse(`${around[0]}${open}${source}\n${close}${around[1]}`);
      if (program) return describe(source, outermostAt(program, offset), offset, needsSloppy);
    }
  }
  return undefined;
}

function outermostAt(node: AnyNode, offset: number): AnyNode {
  if (node.start === offset) return node;
  const children = Object.values(node).flat() as (AnyNode | null)[];
  return outermostAt(
    children.find((child) => child?.type && contains(child, offset))!,
    offset,
  );
}

/**
 * Whether the debugger can pause a call with no arguments before any of the function's code has run, and the
 * call leaves no promise behind.
 */
export function mayBeProbed(source: string): boolean {
  return !/^(?:class|async)\b|^[^(=]*\*|^[^(=]*\([^)]*[={[]/.test(source);
}

const OPERATOR = /^(?:(?:Array|Binary|Conditional|Logical|Member|Unary)Expression|Identifier|Literal)$/;

function describe(source: string, subject: AnyNode, offset: number, needsSloppy: boolean): Shape {
  const method = subject.type === 'Property' || subject.type === 'MethodDefinition' ? subject : undefined;
  const node = (method?.value ?? subject) as (FunctionSyntax | Class) & AnyNode;
  const rewrite = node.type === 'ClassExpression' ? rewriteClass(node, source, offset) : undefined;
  const isArrow = node.type === 'ArrowFunctionExpression';
  const cursors = cursorsIn(node, rewrite?.dropped);
  const nodes = cursors.map((at) => at.node);
  const [references, receivers] = [referencesIn(cursors), receiversIn(cursors)];
  const outside = references.filter(({ declaration }) => !declaration);
  const free = groupByName(outside.filter(({ name }) => name[0] !== '#' && name !== 'undefined'));
  const [self] = groupByName(
    references.filter((it) => it.name === node.id?.name && it.declaration?.node === node),
  );
  const own = receivers.filter(({ owner }) => owner === node);
  const outer = receivers.filter(({ owner }) => !owner);
  const thisUses = (isArrow ? outer : own).filter(({ word }) => word === 'this');
  // An arrow's `this.#name` is read for it.
  const isRead = ({ end }: Reference): boolean => isArrow && thisUses.some((use) => use.end === end);
  const isOperator = (it: AnyNode): boolean =>
    OPERATOR.test(it.type) && Reflect.get(it, 'operator') !== 'delete';
  const accessor = method?.kind === 'get' || method?.kind === 'set' ? method.kind : undefined;
  return {
    source,
    form: accessor ?? (method ? 'method' : rewrite ? 'class' : isArrow ? 'arrow' : 'function'),
    offset,
    located: locatedAt(node, source, offset) - offset,
    references,
    free,
    self: self && !rewrite ? { ...self, declaration: blank(node.id!) } : undefined,
    name: node.id?.name,
    key: method && { start: method.key.start, end: method.key.end },
    needsSloppy,
    usesThis: own.some(({ word }) => word === 'this'),
    thisUses,
    hasOnlyOperators: isArrow && !node.async && nodes.slice(1).every(isOperator),
    needsOwner:
      method?.key.type === 'PrivateIdentifier' ||
      own.some(({ word }) => word === 'super') ||
      outside.some((use) => use.name[0] === '#' && !isRead(use)),
    unreadable:
      outer.find(({ word }) => word !== 'this' || !isArrow)?.word ??
      (nodes.some((it) => it.type === 'MetaProperty' && it.meta.name === 'import')
        ? 'import.meta'
        : undefined) ??
      (['arguments', 'eval'] as const).find((word) => free.some(({ name }) => name === word)),
    imports: nodes.flatMap((it) =>
      it.type === 'ImportExpression' ? { start: it.start, specifier: literalText(it.source) } : [],
    ),
    breaks: cursors.filter(mayBreakBefore).map((at) => at.node.start),
    class: rewrite,
    localClasses: localClasses(nodes.slice(1), references),
  };
}

function locatedAt(node: (FunctionSyntax | Class) & AnyNode, source: string, offset: number): number {
  if (node.type === 'ClassExpression') {
    const constructor = node.body.body.find((member) => 'kind' in member && member.kind === 'constructor');
    return (constructor as MethodDefinition | undefined)?.value.start ?? node.start;
  }
  if (node.type === 'ArrowFunctionExpression') return node.start;
  return source.indexOf('(', (node.id?.end ?? node.start) - offset) + offset;
}

function blank({ start, end }: AnyNode): Edit {
  return { start, end, text: ' '.repeat(end - start) };
}

function groupByName(references: readonly Reference[]): FreeName[] {
  const groups = new Map<string, Reference[]>();
  for (const reference of references) getOrInsert(groups, reference.name, () => []).push(reference);
  return Array.from(groups, ([name, group]) => ({
    name,
    references: group,
    written: group.some(({ use }) => use === 'write'),
    onlyCalled: group.every(({ use }) => use === 'call'),
    members: group.every(({ use }) => use === 'member')
      ? [...new Set(group.map(({ detail }) => detail!))]
      : undefined,
  }));
}
