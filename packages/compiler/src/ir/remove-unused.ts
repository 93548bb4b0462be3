// Removes the variables that nothing reads, and the pure code that computes them.
//
//   t1 = words[row]; t2 = t1 + 1; t3 = BigInt(t0);   →   BigInt(t0);
import { run } from './statements.js';
import type { Body, Expression, Statement, Variable } from './nodes.js';
import { isPure } from './purity.js';
import { bodiesOf, expressionsOf, mapBodies, operandsOf } from './walk.js';

export interface Pruned {
  readonly body: Body;
  /** The names that it still uses and does not declare: kernels, vectors, parameters and globals. */
  readonly freeNames: ReadonlySet<string>;
}

/**
 * `body` is that of one function, with no function within it. Variables are told apart by name, so one that it
 * declares anywhere must not also be free in it.
 */
export function removeUnused(body: Body): Pruned {
  const pass = new Pass();
  pass.countBody(body);
  const kept = pass.sweep(body);
  return { body: kept, freeNames: pass.freeNames() };
}

/** The variable and the value, if `node` does no more than give one to the other. */
function definitionIn(node: Statement): { variable: Variable; value: Expression } | undefined {
  if (node.kind === 'declare') return node;
  if (node.kind !== 'run' || node.expression.kind !== 'assign') return undefined;
  const { operator, target, value } = node.expression;
  return operator === '=' && target.kind === 'variable' ? { variable: target, value } : undefined;
}

class Pass {
  readonly #reads = new Map<string, number>();
  readonly #declared = new Set<string>();
  /** Those that an assignment which stays gives a value to. */
  readonly #assigned = new Set<string>();

  freeNames(): Set<string> {
    const read = [...this.#reads.keys()].filter((name) => this.#reads.get(name)! > 0);
    return new Set([...read, ...this.#assigned].filter((name) => !this.#declared.has(name)));
  }

  countBody(body: Body): void {
    for (const node of body) {
      const declared =
        node.kind === 'try' ? node.error : node.kind === 'loop' ? node.counter?.variable : undefined;
      if (declared !== undefined) this.#declared.add(declared.name);
      if (node.kind === 'declare' || node.kind === 'each') this.#declared.add(node.variable.name);
      const definition = definitionIn(node);
      if (definition !== undefined) this.#count(definition.value, 1);
      else for (const expression of expressionsOf(node)) this.#count(expression, 1);
      for (const inner of bodiesOf(node)) this.countBody(inner);
    }
  }

  #count(node: Expression, change: 1 | -1): void {
    if (node.kind === 'variable') this.#reads.set(node.name, (this.#reads.get(node.name) ?? 0) + change);
    else for (const operand of operandsOf(node)) this.#count(operand, change);
  }

  /** Goes backwards, so that removing a statement frees those that it read. */
  sweep(body: Body): Body {
    const kept: Statement[] = [];
    for (let i = body.length - 1; i >= 0; i--) {
      const node = this.#prune(mapBodies(body[i], (inner) => this.sweep(inner)));
      if (node !== undefined) kept.push(node);
    }
    return kept.reverse();
  }

  #prune(node: Statement): Statement | undefined {
    const definition = definitionIn(node);
    if (definition !== undefined) {
      const { name } = definition.variable;
      const isNeeded = this.#reads.get(name) || !this.#declared.has(name) || this.#assigned.has(name);
      if (!isNeeded) return this.#effectOf(definition.value);
      if (node.kind !== 'declare') this.#assigned.add(name);
      return node;
    }
    if (node.kind === 'run') return this.#effectOf(node.expression);
    if (node.kind === 'if' && node.ifTrue.length + node.ifFalse.length === 0)
      return this.#effectOf(node.test);
    return node.kind === 'block' && node.body.length === 0 ? undefined : node;
  }

  #effectOf(expression: Expression): Statement | undefined {
    if (!isPure(expression)) return run(expression);
    this.#count(expression, -1);
    return undefined;
  }
}
