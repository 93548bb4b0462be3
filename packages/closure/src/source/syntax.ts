// Parses JavaScript, and walks the tree.
import { parse as parseSyntax, type AnyNode, type Options, type Program } from 'acorn';

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  allowReturnOutsideFunction: true,
  checkPrivateFields: false,
};

export function parse(text: string, sourceType: 'script' | 'module' = 'script'): Program | undefined {
  try {
    return parseSyntax(text, { ...OPTIONS, sourceType });
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** A node, and where it is in its tree. */
export interface Cursor {
  readonly node: AnyNode;
  readonly parent: Cursor | undefined;
  /** The parent's field that holds it. */
  readonly key: string;
}

/** `root` and all within it, each before its children. The subtrees in `skip` are left out. */
export function cursorsIn(root: AnyNode, skip?: ReadonlySet<AnyNode>): Cursor[] {
  const cursors: Cursor[] = [];
  const visit = (value: unknown, parent: Cursor | undefined, key: string): void => {
    if (Array.isArray(value)) return value.forEach((item) => visit(item, parent, key));
    const node = value as AnyNode | null;
    if (typeof node?.type !== 'string' || skip?.has(node)) return;
    const at = { node, parent, key };
    cursors.push(at);
    for (const field in node) visit(node[field as keyof AnyNode], at, field);
  };
  visit(root, undefined, '');
  return cursors;
}

/** `at` or its nearest ancestor that passes `test`. */
export function nearest(at: Cursor | undefined, test: (at: Cursor) => unknown): Cursor | undefined {
  while (at && !test(at)) at = at.parent;
  return at;
}

export function contains({ start, end }: AnyNode, offset: number): boolean {
  return start <= offset && offset < end;
}
