// Turns the jumps that the builder writes back into `if` and `else`, and drops the labels that are then unused.
//
//   join1: { if (t0) { t2 = 1; break join1; } t2 = 2; break join1; }   →   if (t0) t2 = 1; else t2 = 2;
import type { Body, Statement } from './nodes.js';
import { group, when } from './statements.js';
import { mapBodies, ungrouped } from './walk.js';

/** Each `else` nests what follows, and the passes and the engine's parser recurse. */
const MOST_ELSES = 8;

export function simplifyJumps(whole: Body): Body {
  const usedLabels = new Set<string | undefined>();

  /** Reaching the end of `body` is the same as breaking out of any of `ends`. */
  function simplify(body: Body, ends: readonly string[], elses: number): Body {
    const jumpsToEnd = (node: Statement | undefined): boolean =>
      node?.kind === 'break' && ends.includes(node.label!);
    const statements = ungrouped(body);
    if (jumpsToEnd(statements.at(-1))) statements.pop();
    const result: Statement[] = [];
    for (let i = 0; i < statements.length; i++) {
      let node = statements[i];
      if (node.kind === 'if' && node.ifFalse.length === 0 && elses < MOST_ELSES) {
        if (jumpsToEnd(ungrouped(node.ifTrue).at(-1)))
          node = when(node.test, node.ifTrue, statements.splice(i + 1));
      }
      const after = i === statements.length - 1 ? ends : [];
      if (node.kind === 'block') {
        const inner = simplify(node.body, [...after, node.label!], 0);
        result.push(usedLabels.has(node.label) ? { ...node, body: inner } : group(inner));
        continue;
      }
      if (node.kind === 'break') usedLabels.add(node.label);
      const innerEnds = node.kind === 'if' ? after : [];
      result.push(mapBodies(node, (inner) => simplify(inner, innerEnds, elses + 1)));
    }
    return ungrouped(result);
  }

  return simplify(whole, [], 0);
}
