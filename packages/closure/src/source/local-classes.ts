// Classes declared inside a shipped function. Their instances can cross a shuffle if a worker that never ran
// the function can still evaluate the class: that is, if it needs nothing that the function computes.
import type { AnyNode, Class } from 'acorn';
import { declaringScope, type Scan } from './scan.js';

export interface LocalClass {
  /** Just inside the opening brace of its body. */
  readonly bodyStart: number;
  readonly start: number;
  readonly end: number;
  /** The variable that holds it. */
  readonly name: string | undefined;
  /** The other local classes that it uses, by variable, as indexes into the same list. */
  readonly uses: ReadonlyMap<string, number>;
  readonly portable: boolean;
}

export function localClasses(found: Scan, root: AnyNode): LocalClass[] {
  const nodes = found.classes.map(({ node }) => node).filter((node) => node !== root);
  const within = (node: AnyNode, at: number): boolean => node.start <= at && at < node.end;
  const indexOf = (declaration: AnyNode): number =>
    nodes.indexOf(
      (declaration.type === 'VariableDeclarator' ? declaration.init : declaration) as Class & AnyNode,
    );

  const classes = nodes.map((node) => {
    const uses = new Map<string, number>();
    let portable = !node.body.body.some(
      (member) => 'key' in member && member.key.type === 'PrivateIdentifier',
    );
    for (const reference of found.references) {
      if (!within(node, reference.start)) continue;
      const declaration = declaringScope(reference)?.names.get(reference.name);
      if (!declaration || within(node, declaration.start)) continue;
      const index = indexOf(declaration);
      if (index >= 0) uses.set(reference.name, index);
      else portable = false;
    }
    return {
      bodyStart: node.body.start + 1,
      start: node.start,
      end: node.end,
      name: node.id?.name,
      uses,
      portable,
    };
  });
  for (let changed = true; changed;) {
    changed = false;
    for (const local of classes) {
      if (!local.portable || [...local.uses.values()].every((index) => classes[index].portable)) continue;
      local.portable = false;
      changed = true;
    }
  }
  return classes;
}
