// Finds the declaration that each name in a definition refers to.
import type { AnyNode, Identifier } from 'acorn';
import { childrenOf, identifiersIn, isCallable, runsCode, type Callable } from './nodes.js';

export interface Binding {
  readonly name: string;
  /** `self` is the name by which a function expression knows itself. */
  readonly kind: 'parameter' | 'var' | 'let' | 'const' | 'function' | 'self';
  /** The function that a `function` or `self` binding starts with. */
  readonly syntax?: Callable;
  /** Something assigns to it, or declares it a second time. */
  isAssigned: boolean;
}

/** The names that one function, block, loop, `switch` or `catch` declares. */
interface Names {
  readonly bindings: Map<string, Binding>;
  readonly parent: Names | undefined;
  readonly callable: Callable | undefined;
}

const referents = new WeakMap<AnyNode, Binding>();
const declared = new WeakMap<AnyNode, readonly Binding[]>();
const irregularities = new WeakMap<AnyNode, string>();
const assignedFreeNames = new WeakMap<AnyNode, ReadonlySet<string>>();
const mentions = new WeakMap<AnyNode, readonly Binding[]>();

/** Undefined for a captured variable, a global, or the definition's own name. */
export function bindingOf(identifier: Identifier): Binding | undefined {
  return referents.get(identifier);
}

/** A function declares its parameters and each `var`. Its body declares the rest. */
export function declaredBy(node: AnyNode): readonly Binding[] {
  return declared.get(node) ?? [];
}

/** Why a function's bindings do not behave as they are described here, if they do not. */
export function irregularityOf(callable: Callable): string | undefined {
  return irregularities.get(callable);
}

/** Whether `definition` assigns to a variable from outside it. */
export function assignsToFree(definition: AnyNode, name: string): boolean {
  return assignedFreeNames.get(definition)!.has(name);
}

/** The bindings that are named anywhere within `node`. */
export function mentionedIn(node: AnyNode): readonly Binding[] {
  let found = mentions.get(node);
  if (found === undefined) {
    const own = referents.get(node);
    mentions.set(node, (found = own ? [own] : [...new Set(childrenOf(node).flatMap(mentionedIn))]));
  }
  return found;
}

/** The identifiers that `var` declares in a function, once for each declaration. */
export function varsIn(node: AnyNode): Identifier[] {
  const own =
    node.type === 'VariableDeclaration' && node.kind === 'var'
      ? node.declarations.flatMap(({ id }) => identifiersIn(id))
      : [];
  return [...own, ...childrenOf(node).flatMap((child) => (isCallable(child) ? [] : varsIn(child)))];
}

/** Call it once for a definition, before asking any of the above of the nodes within it. */
export function resolveBindings(definition: AnyNode): void {
  const assignedFree = new Set<string>();
  assignedFreeNames.set(definition, assignedFree);

  function visit(node: AnyNode, outer: Names | undefined): void {
    if (node.type === 'Identifier') {
      const binding = lookUp(node.name, outer);
      if (binding !== undefined) referents.set(node, binding);
      return;
    }
    const own = declarationsOf(node, outer?.callable, node === definition);
    const names = own
      ? { bindings: own, parent: outer, callable: isCallable(node) ? node : outer?.callable }
      : outer;
    if (own !== undefined) declared.set(node, [...own.values()]);
    for (const { name } of assignedBy(node, names)) {
      const binding = lookUp(name, names);
      if (binding === undefined) assignedFree.add(name);
      else binding.isAssigned = true;
    }
    for (const child of childrenOf(node)) {
      if (node.type === 'SwitchStatement' && child === node.discriminant) visit(child, outer);
      else if (!namesField(node, child)) visit(child, names);
    }
  }

  visit(definition, undefined);
}

function lookUp(name: string, names: Names | undefined): Binding | undefined {
  return names && (names.bindings.get(name) ?? lookUp(name, names.parent));
}

/** The `b` of `a.b` or of `{ b: a }`. */
function namesField(parent: AnyNode, child: AnyNode): boolean {
  if (parent.type === 'MemberExpression') return !parent.computed && child === parent.property;
  return parent.type === 'Property' && !parent.computed && child === parent.key && child !== parent.value;
}

function assignedBy(node: AnyNode, names: Names | undefined): Identifier[] {
  switch (node.type) {
    case 'UpdateExpression':
      return identifiersIn(node.argument);
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return identifiersIn(node.left);
    // Within `catch (e)`, `var e = 1` assigns to the error.
    case 'VariableDeclaration':
      if (node.kind !== 'var') return [];
      return node.declarations
        .flatMap(({ id }) => identifiersIn(id))
        .filter(({ name }) => lookUp(name, names)?.kind !== 'var');
    default:
      return [];
  }
}

/** Undefined unless `node` opens a scope. `callable` is the function that it is in. */
function declarationsOf(
  node: AnyNode,
  callable: Callable | undefined,
  isDefinition: boolean,
): Map<string, Binding> | undefined {
  if (isCallable(node)) return declarationsOfFunction(node, isDefinition);
  switch (node.type) {
    case 'BlockStatement':
    case 'StaticBlock':
      return declarationsAmong(node.body, callable, node === callable?.body);
    case 'SwitchStatement':
      return declarationsAmong(
        node.cases.flatMap(({ consequent }) => consequent),
        callable,
        false,
      );
    case 'ForStatement':
      return declarationsAmong(node.init ? [node.init] : [], callable, false);
    case 'ForInStatement':
    case 'ForOfStatement':
      return declarationsAmong([node.left], callable, false);
    case 'CatchClause':
      return declare(new Map(), identifiersIn(node.param ?? null), 'parameter');
    default:
      return undefined;
  }
}

function declare(
  bindings: Map<string, Binding>,
  identifiers: readonly Identifier[],
  kind: Binding['kind'],
  syntax?: Callable,
): Map<string, Binding> {
  for (const { name } of identifiers) {
    const earlier = bindings.get(name);
    if (earlier === undefined) bindings.set(name, { name, kind, syntax, isAssigned: false });
    else earlier.isAssigned = true;
  }
  return bindings;
}

function declarationsOfFunction(node: Callable, isDefinition: boolean): Map<string, Binding> {
  const vars = varsIn(node.body);
  // The defaults would then have a scope of their own.
  if (vars.length > 0 && node.params.some(runsCode))
    irregularities.set(node, 'has both var and defaults among its parameters');
  const bindings = declare(declare(new Map(), node.params.flatMap(identifiersIn), 'parameter'), vars, 'var');
  const hasOwnName = node.type === 'FunctionExpression' && node.id && !isDefinition;
  return hasOwnName && !bindings.has(node.id!.name) ? declare(bindings, [node.id!], 'self', node) : bindings;
}

function declarationsAmong(
  statements: readonly AnyNode[],
  callable: Callable | undefined,
  isBody: boolean,
): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  const irregular = (why: string): void => {
    if (callable !== undefined) irregularities.set(callable, why);
  };
  for (const node of statements) {
    if (node.type === 'VariableDeclaration' && node.kind !== 'var') {
      const identifiers = node.declarations.flatMap(({ id }) => identifiersIn(id));
      declare(bindings, identifiers, node.kind === 'let' ? 'let' : 'const');
    } else if (node.type === 'ClassDeclaration') {
      irregular('declares a class');
    } else if (node.type === 'FunctionDeclaration') {
      const { name } = node.id!;
      const isTaken = (other: Binding): boolean => other.name === name && other.kind !== 'self';
      if (!isBody || bindings.has(name) || declaredBy(callable!).some(isTaken))
        irregular(`declares ${name} in a block, or twice`);
      declare(bindings, [node.id!], 'function', node);
    }
  }
  return bindings;
}
