// Proves that a function cannot give an array a named field, or anything a symbol-named one. It goes by lists of what is
// harmless, over all the source and data that the function reaches.
import { shapeOfSource, type Slot } from '@tsrdd/closure';
import type { NeverAdded } from '@tsrdd/records';
import type { AnyNode } from 'acorn';
import { hasAddedFields, type Closure, type Unit } from '../syntax/closure.js';
import { childrenOf, isCallable, staticKey, staticMember } from '../syntax/nodes.js';
import {
  COPYING_METHODS,
  FINDING_METHODS,
  isMeasuring,
  MEASURING_METHODS,
  MUTATING_METHODS,
} from './facts/built-ins.js';

const METHODS = [MEASURING_METHODS, COPYING_METHODS, FINDING_METHODS, MUTATING_METHODS];
/** Globals with no member that can add such a field. */
const HARMLESS_GLOBALS =
  /^(?:Math|Number|String|Boolean|BigInt|Array|JSON|Date|Map|Set|RegExp|(?:Type|Range)?Error|NaN|Infinity|parse(?:Int|Float)|is(?:NaN|Finite)|(?:en|de)codeURI(?:Component)?)$/;
const HARMLESS_OF_OBJECT = /^(?:keys|values|entries|fromEntries|hasOwn|is)$/;
/** These lead to code that is on no list. */
const GATEWAYS = /^(?:constructor|prototype|__\w+__)$/;
const UNREADABLE =
  /^(?:ThisExpression|Super|Class\w+|ImportExpression|MetaProperty|TaggedTemplateExpression|WithStatement)$/;
/** Their arrays have `index` and `input`. */
const MATCHING = /^(?:match|matchAll|exec)$/;
const ELEMENT_OR_LENGTH = /^(?:0|[1-9]\d{0,8}|length)$/;

/** What none of `closures` can add, given plain data. Undefined if nothing can be said. */
export function neverAddedBy(closures: readonly Closure[]): NeverAdded | undefined {
  const nodes: AnyNode[] = [];
  for (const closure of closures) {
    if (!closure.holdsOnlyData) return undefined;
    for (const slot of closure.slots) {
      const unit = closure.unitOf(slot);
      const own = unit && nodesIn(unit.syntax);
      if (!isHarmless(closure, slot) || (unit && !callsOnlyKnownCode(unit, own!))) return undefined;
      for (const node of own ?? []) nodes.push(node);
    }
  }
  return nodes.some(mayNameField) ? 'symbols' : 'any';
}

function isHarmless(closure: Closure, slot: Slot): boolean {
  const node = closure.nodeOf(slot)!;
  switch (node.kind) {
    case 'serialized':
      return true;
    case 'data':
      return node.type === 'object' || !hasAddedFields(node);
    case 'function':
      return (
        closure.unitOf(slot) !== undefined &&
        node.class === undefined &&
        !node.properties?.some(({ accessor }) => accessor)
      );
    case 'handle':
      return node.handle.kind === 'accumulator';
    default:
      return isMeasuring(closure.globalName(slot) ?? '');
  }
}

function nodesIn(root: AnyNode): AnyNode[] {
  const nodes = [root];
  // The list grows while it is walked.
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** The name that a member expression or a property reads or sets, if it is a constant. */
function nameOf(node: AnyNode): string | undefined {
  if (node.type === 'Property') return staticKey(node);
  return node.type === 'MemberExpression' ? staticMember(node) : undefined;
}

function ownerOf(node: AnyNode): string | undefined {
  return node.type === 'MemberExpression' && node.object.type === 'Identifier' ? node.object.name : undefined;
}

function callsOnlyKnownCode({ code, syntax }: Unit, nodes: readonly AnyNode[]): boolean {
  const free = isCallable(syntax)
    ? shapeOfSource(code.text.slice(syntax.start, syntax.end))?.free
    : undefined;
  if (free === undefined) return false;
  const globals = free.map(({ name }) => name).filter((name) => !code.variables.includes(name));
  const usesOfObject = nodes.filter((node) => node.type === 'Identifier' && node.name === 'Object');
  const harmlessUses = nodes.filter(
    (node) => ownerOf(node) === 'Object' && HARMLESS_OF_OBJECT.test(nameOf(node) ?? ''),
  );
  if (usesOfObject.length > harmlessUses.length) return false;
  if (!globals.every((name) => name === 'Object' || HARMLESS_GLOBALS.test(name))) return false;
  return nodes.every((node) => {
    if (UNREADABLE.test(node.type) || GATEWAYS.test(nameOf(node) ?? '')) return false;
    if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return true;
    if (node.callee.type !== 'MemberExpression')
      return node.callee.type === 'Identifier' || isCallable(node.callee);
    const name = nameOf(node.callee);
    if (name === undefined) return false;
    return globals.includes(ownerOf(node.callee) ?? '') || METHODS.some((names) => names.has(name));
  });
}

function mayNameField(node: AnyNode): boolean {
  switch (node.type) {
    case 'AssignmentExpression':
    case 'ForInStatement':
    case 'ForOfStatement':
      return storesByName(node.left);
    case 'UpdateExpression':
      return storesByName(node.argument);
    default:
      return MATCHING.test(nameOf(node) ?? '');
  }
}

function storesByName(target: AnyNode): boolean {
  if (target.type === 'MemberExpression') return !ELEMENT_OR_LENGTH.test(nameOf(target) ?? '');
  return childrenOf(target).some(storesByName);
}
