import type { AnyNode } from 'acorn';
import { Unsupported } from '../../ir/builder.js';
import { Indexed } from '../arrays/indexed.js';
import type { Evaluator } from './evaluator.js';
import { Captured, type VariableScope } from '../functions.js';
import { MadeObject, valuesOf } from '../objects.js';
import type { Value } from '../values.js';
import { refuse } from './scopes.js';

/**
 * Gives `use` the elements or arguments in `nodes`, once for each length that the arrays spread there may have. If they
 * are those of an array, `[...list]` may be a copy of any length.
 */
export function withList(
  evaluator: Evaluator,
  nodes: readonly (AnyNode | null)[],
  scope: VariableScope,
  use: (values: readonly Value[]) => Value,
  isArray = false,
): Value {
  const { out } = evaluator;
  const values: Value[] = [];
  for (const [i, node] of nodes.entries()) {
    if (node === null) throw new Unsupported('an array has holes');
    if (node.type !== 'SpreadElement') {
      values.push(evaluator.evaluate(node, scope));
      continue;
    }
    return evaluator.evaluate(node.argument, scope).each(out, (list) => {
      if (isArray && nodes.length === 1 && list instanceof Indexed) return list.copy(out);
      const isMade = list instanceof MadeObject && list.isArray;
      const spread = isMade
        ? valuesOf(out, list)
        : list instanceof Captured
          ? list.shortList(out)
          : undefined;
      if (spread === undefined) refuse(node, scope, 'it spreads a list whose length varies');
      return withList(evaluator, nodes.slice(i + 1), scope, (rest) => use([...values, ...spread, ...rest]));
    });
  }
  return use(values);
}
