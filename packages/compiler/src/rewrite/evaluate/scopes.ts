// The user's variables, and where in the program an obstacle is.
import type { AnyNode, Identifier } from 'acorn';
import { Unsupported, type Builder } from '../../ir/builder.js';
import { mentionedIn } from '../../syntax/bindings.js';
import { placeOf } from '../../syntax/definition.js';
import { forEachLength } from '../arrays/lengths.js';
import { Global, Lambda, type Context, type VariableScope } from '../functions.js';
import { MadeObject } from '../objects.js';
import { Constant, UNDEFINED, type Value } from '../values.js';

/** The scope that `node` opens. A variable is not in the builder's state until it has a value. */
export function enter(out: Builder, node: AnyNode, outer: VariableScope, context?: Context): VariableScope {
  return outer.enter(
    node,
    (binding, scope) => {
      const cell = { binding };
      if (binding.kind === 'var') out.state.set(cell, UNDEFINED);
      else if (binding.syntax)
        out.state.set(cell, new Lambda(binding.syntax, binding.kind === 'self' ? outer : scope));
      return cell;
    },
    context,
  );
}

export function readVariable(out: Builder, identifier: Identifier, scope: VariableScope): Value {
  const cell = scope.lookUp(identifier);
  if (cell !== undefined) return (out.state.get(cell) as Value | undefined) ?? out.giveUp();
  const { name } = identifier;
  const { owner } = scope.context;
  const captured = owner.variable(name) ?? (owner.unit!.syntax.id?.name === name ? owner : undefined);
  if (captured !== undefined) return captured;
  if (name === 'undefined') return UNDEFINED;
  if (name === 'NaN' || name === 'Infinity') return new Constant(Number(name));
  // Shipped classes ask this whether they are being rebuilt.
  if (name === '$tsrdd') return new MadeObject(out, 'object', [['blank', new Constant(false)]]);
  if (!/^(?:[A-Z]|parse|is|(?:en|de)code)/.test(name) || !(name in globalThis))
    throw new Unsupported(`it uses ${name}`);
  return new Global(name);
}

export function writeVariable(
  out: Builder,
  identifier: Identifier,
  value: Value,
  scope: VariableScope,
  declares: boolean,
): void {
  const cell = scope.lookUp(identifier);
  if (cell === undefined) throw new Unsupported(`it assigns to the captured ${identifier.name}`);
  const { kind } = cell.binding;
  if (!declares && (kind === 'const' || kind === 'self' || !out.state.has(cell))) out.giveUp();
  out.state.set(cell, value);
}

/** Calls `write` once for each length that the arrays which `node` names may have. */
export function withKnownLengths(
  out: Builder,
  node: AnyNode,
  scope: VariableScope,
  write: () => Value,
): Value {
  const cells = mentionedIn(node).flatMap((binding) => scope.cellOf(binding) ?? []);
  return forEachLength(out, cells, write);
}

/** An obstacle that says where it is. */
class Placed extends Unsupported {}

/** Adds the place of `node` to any obstacle that `action` meets, unless that has one. */
export function placing<T>(node: AnyNode, scope: VariableScope, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Unsupported) || error instanceof Placed) throw error;
    return refuse(node, scope, error.message);
  }
}

export function refuse(node: AnyNode, { context }: VariableScope, reason: string): never {
  throw new Placed(`${reason} at ${placeOf(context.owner.unit!.code, node)}`);
}
