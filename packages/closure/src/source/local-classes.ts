// Classes declared inside a shipped function. Their instances can cross a shuffle if a worker that never ran
// the function can still evaluate the class: that is, if it needs nothing that the function computes.
import type { AnyNode, Class } from 'acorn';
import type { Reference } from './scan.js';
import { contains } from './syntax.js';

export interface LocalClass {
  readonly node: Class;
  /** With their variables: itself, then the local classes that it needs. Undefined if it needs more of the function. */
  readonly needs: ReadonlyMap<Class, string> | undefined;
}

export function localClasses(nodes: readonly AnyNode[], references: readonly Reference[]): LocalClass[] {
  const classes = nodes.filter((node) => node.type === 'ClassDeclaration' || node.type === 'ClassExpression');
  const needsOf = (target: Class & AnyNode): LocalClass['needs'] => {
    const needs = new Map([[target, target.id?.name ?? 'Anonymous']]);
    for (const node of needs.keys()) {
      if (node.body.body.some((it) => 'key' in it && it.key.type === 'PrivateIdentifier')) return undefined;
      for (const { name, start, declaration: { node: declared } = {} } of references) {
        if (!contains(node, start) || !declared || contains(node, declared.start)) continue;
        const used = classes.find(
          (it) => it === (declared.type === 'VariableDeclarator' ? declared.init : declared),
        );
        if (!used) return undefined;
        needs.set(used, name);
      }
    }
    return needs;
  };
  return classes.map((node) => ({ node, needs: needsOf(node) }));
}
