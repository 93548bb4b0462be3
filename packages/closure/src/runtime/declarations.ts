// The rare questions that only the whole script can answer: how a function's free variable was declared.
import { BoundedMemo } from '@tsrdd/api/internal';
import type { AnyNode, Program } from 'acorn';
import { LINE_BREAK } from '../source/render.js';
import { referencesIn, type Reference } from '../source/scan.js';
import { contains, cursorsIn, parse, type Cursor } from '../source/syntax.js';
import { inspector, type ScriptLocation } from './inspector.js';

export interface Declared {
  readonly type: AnyNode['type'];
  /** It is given a value, and that value cannot be undefined. */
  readonly neverUndefined: boolean;
  readonly reassigned: boolean;
  readonly topLevel: boolean;
  /** The name that its module exports it by, if it is an import. */
  readonly imported: string | undefined;
  /** It comes after the function, in the code that creates the function. */
  readonly follows: boolean;
}

interface ParsedScript {
  readonly cursors: readonly Cursor[];
  readonly references: readonly Reference[];
  readonly offsetOf: (location: ScriptLocation) => number;
}

const scripts = new BoundedMemo<ParsedScript>(2);
const declarations = new BoundedMemo<Declared | undefined>(1024);
const NEVER_UNDEFINED = /Literal$|^(?:Object|Array|Function|ArrowFunction|Class|New|Binary)Expression$/;

function parsed({ scriptId }: ScriptLocation): ParsedScript {
  return scripts.get(scriptId, () => {
    const text = inspector()!.scriptSource(scriptId);
    const program = parse(text, 'module') ?? parse(text);
    const starts = [0, ...Array.from(text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
    const cursors = program ? cursorsIn(program) : [];
    const offsetOf = (at: ScriptLocation): number => starts[at.lineNumber] + at.columnNumber;
    return { cursors, references: referencesIn(cursors), offsetOf };
  });
}

/** Of the variable `name`, which the function at `location` takes from outside. */
export function declarationOf(location: ScriptLocation, name: string): Declared | undefined {
  return declarations.get(
    `${location.scriptId}:${location.lineNumber}:${location.columnNumber} ${name}`,
    () => {
      const { references, offsetOf } = parsed(location);
      const at = offsetOf(location);
      const uses = references.filter((reference) => reference.name === name);
      const use = uses.find((reference) => reference.start >= at && functionsAround(reference, at) > 0);
      if (!use?.declaration) return undefined;
      const { node, scope } = use.declaration;
      const reassigned = uses.some((other) => other.use === 'write' && other.declaration === use.declaration);
      const initial =
        node.type === 'VariableDeclarator' && node.id.type === 'Identifier' ? node.init?.type : undefined;
      return {
        type: node.type,
        neverUndefined:
          !reassigned && (node.type === 'ClassDeclaration' || NEVER_UNDEFINED.test(initial ?? '')),
        reassigned,
        topLevel: scope.type === 'Program',
        imported: node.type === 'ImportSpecifier' ? Reflect.get(node.imported, 'name') : undefined,
        follows: node.type === 'VariableDeclarator' && node.end > at && functionsAround(use, at) === 1,
      };
    },
  );
}

/** How many functions that hold offset `at` lie between a reference and its declaration. */
function functionsAround({ at: use, declaration }: Reference, at: number): number {
  // A function expression's name is declared just outside it.
  let count =
    declaration?.scope === declaration?.node && declaration && contains(declaration.node, at) ? 1 : 0;
  for (let it = use.parent; it && it.node !== declaration?.scope; it = it.parent)
    if (it.node.type.includes('Function') && contains(it.node, at)) count++;
  return count;
}

/**
 * A test for the functions whose running call has made the arrow function at `arrow`: those around it that share
 * its `this`. It accepts none if the arrow could have been kept from an earlier call.
 */
export function makersOf(arrow: ScriptLocation): (fn: ScriptLocation) => boolean {
  const { cursors, offsetOf } = parsed(arrow);
  const around = cursors
    .map(({ node }) => node)
    .filter((node) => contains(node, offsetOf(arrow)))
    .reverse();
  const outside = around.slice(around.findIndex(({ type }) => type === 'ArrowFunctionExpression') + 1);
  const user = outside.find(({ type }) => type !== 'Property' && type !== 'ObjectExpression');
  if (user?.type !== 'CallExpression' && user?.type !== 'VariableDeclarator') return () => false;
  const functions = outside.filter((node) => 'params' in node);
  const makers = functions.slice(0, functions.findIndex(({ type }) => !type.startsWith('Arrow')) + 1);
  return (fn) =>
    fn.scriptId === arrow.scriptId &&
    makers.some(({ start, body }) => start <= offsetOf(fn) && offsetOf(fn) < body.start);
}

/** The specifier from which the module around `location` imports `name`. */
export function importedFrom(location: ScriptLocation, name: string): string | undefined {
  for (const node of (parsed(location).cursors[0]?.node as Program | undefined)?.body ?? [])
    if (node.type === 'ImportDeclaration' && node.specifiers.some(({ local }) => local.name === name))
      return String(node.source.value);
  return undefined;
}
