// The syntax of shipped code, with its bindings resolved.
import { BoundedMemo } from '@tsrdd/api/internal';
import { parse, type Code } from '@tsrdd/closure';
import type { AnyNode } from 'acorn';
import { resolveBindings } from './bindings.js';
import { childrenOf, isCallable, type Callable, type ClassSyntax } from './nodes.js';

function firstDefinition(node: AnyNode): Callable | ClassSyntax | undefined {
  if (isCallable(node) || node.type === 'ClassExpression') return node;
  for (const child of childrenOf(node)) {
    const found = firstDefinition(child);
    if (found !== undefined) return found;
  }
  return undefined;
}

const definitions = new BoundedMemo<Callable | ClassSyntax | undefined>(1024);

/** The function or class that `code` evaluates to. */
export function definitionOf({ text }: Code): Callable | ClassSyntax | undefined {
  return definitions.get(text, () => {
    const program = parse(text);
    const definition = program && firstDefinition(program);
    if (definition !== undefined) resolveBindings(definition);
    return definition;
  });
}

/** Where `node` stands in the program, as `job.ts:12`. */
export function placeOf({ text, file, line }: Code, node: AnyNode): string {
  const breaks = text.slice(0, node.start).split('\n').length - 1;
  return `${file.split(/[\\/]/).at(-1)}:${line + breaks + 1}`;
}

/** The source of `node`, short enough for a message. */
export function excerptOf({ text }: Code, node: AnyNode): string {
  const source = text.slice(node.start, node.end).replace(/\s+/g, ' ');
  return source.length > 40 ? `${source.slice(0, 39)}…` : source;
}
