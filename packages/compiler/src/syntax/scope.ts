import type { AnyNode, Identifier } from 'acorn';
import { bindingOf, declaredBy, type Binding } from './bindings.js';

/**
 * One run of a function or a block. It has a `Cell` for each of its bindings, in which an analysis keeps what it
 * knows of the variable. `Context` is whatever else the analysis keeps for the function.
 */
export class LexicalScope<Cell, Context> {
  readonly context: Context;
  readonly #parent: LexicalScope<Cell, Context> | undefined;
  readonly #cells = new Map<Binding, Cell>();

  constructor(context: Context, parent?: LexicalScope<Cell, Context>) {
    this.context = context;
    this.#parent = parent;
  }

  /** A scope within this one, with a new cell for each binding that `node` declares. */
  enter(
    node: AnyNode,
    cellFor: (binding: Binding, scope: LexicalScope<Cell, Context>) => Cell,
    context = this.context,
  ): LexicalScope<Cell, Context> {
    const scope = new LexicalScope(context, this);
    for (const binding of declaredBy(node)) scope.#cells.set(binding, cellFor(binding, scope));
    return scope;
  }

  /** Undefined if the binding belongs to a scope that has not been entered. */
  cellOf(binding: Binding): Cell | undefined {
    return this.#cells.get(binding) ?? this.#parent?.cellOf(binding);
  }

  /** Undefined for a name from outside the definition. */
  lookUp(identifier: Identifier): Cell | undefined {
    const binding = bindingOf(identifier);
    return binding && this.cellOf(binding);
  }
}
