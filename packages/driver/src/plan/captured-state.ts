// Whether a function can keep state in what it captures. A `FunctionSummary` must assume so once it calls code that cannot be
// read, such as a package's. That code cannot change what it is never handed, which the syntax alone may show.
import type { GraphNode, Slot } from '@tsrdd/closure';
import type { Closure, FunctionSummary } from '@tsrdd/compiler';

type Syntax = { readonly type: string } & Readonly<Record<string, unknown>>;

/** The fields of a node of syntax that hold what it assigns to, or, in an object, may. */
const TARGETS =
  /^(?:(?:Assignment\w+|For(?:In|Of)Statement)\.left|(?:UpdateExpression|RestElement)\.argument|ArrayPattern\.elements|ObjectPattern\.properties)$/;
const LOOKUPS = /^(?:at|get|has|includes|indexOf)$/;

export function nodesOf(closure: Closure): GraphNode[] {
  return closure.slots.map((slot) => closure.nodeOf(slot)!);
}

/** Each task has its own copy of such a thing. Packages and broadcasts are shared by a worker's tasks anyway. */
export function isState(node: GraphNode | undefined): boolean {
  if (node?.kind === 'function') return node.mutable === true || node.class !== undefined;
  return node !== undefined && node.kind !== 'reference' && node.kind !== 'symbol' && node.kind !== 'handle';
}

/** Whether it may change its captures, and whether it may hand them to later steps. */
export function usesOfCaptures(summary: FunctionSummary): { changes: boolean; leaks: boolean } {
  const { closure, mutatesCaptures, leaksCaptures } = summary;
  const isSealed =
    !nodesOf(closure).some(isState) || closure.slots.every((slot) => onlyLooksUp(closure, slot));
  return { changes: mutatesCaptures && !isSealed, leaks: leaksCaptures && !isSealed };
}

/** Whether `slot` is data, or a function that takes nothing but primitives and calls from its captures. */
function onlyLooksUp(closure: Closure, slot: Slot): boolean {
  const node = closure.nodeOf(slot)!;
  if (node.kind === 'data')
    return node.prototype === undefined && !node.properties?.some(({ accessor }) => accessor);
  if (node.kind !== 'function') return !isState(node);
  const unit = closure.unitOf(slot);
  if (unit === undefined || node.class || node.properties || /\b(?:this|super)\b/.test(node.code.text))
    return false;

  /** `above` are the places that `syntax` stands in, the nearest first. Any name that is captured is taken for that. */
  const visit = (syntax: Syntax, above: readonly Place[]): boolean => {
    if (syntax.type === 'Identifier') {
      const name = syntax.name as string;
      const variable = closure.variable(unit, name) ?? (unit.syntax.id?.name === name ? { slot } : undefined);
      return variable === undefined || isLookUp(closure, variable.slot, above);
    }
    return Object.entries(syntax).every(([field, value]) => {
      const isName =
        (/^(?:property|key)$/.test(field) && !syntax.computed) || (field === 'id' && above.length === 0);
      return (
        isName ||
        [value]
          .flat()
          .filter(isSyntax)
          .every((child) => visit(child, [{ parent: syntax, field }, ...above]))
      );
    });
  };
  return visit(unit.syntax as unknown as Syntax, []);
}

interface Place {
  readonly parent: Syntax;
  readonly field: string;
}

function isSyntax(value: unknown): value is Syntax {
  return typeof (value as Syntax | null)?.type === 'string';
}

/** Of an expression that gives `slot`, in these places. */
function isLookUp(closure: Closure, slot: Slot, places: readonly Place[]): boolean {
  const [{ parent, field }, ...above] = places;
  const node = closure.nodeOf(slot);
  if (!isState(node)) return !isTarget(places);
  if (node!.kind === 'function') return isCalled(places);
  if (parent.type !== 'MemberExpression' || field !== 'object') return false;
  const key = parent.computed ? undefined : ((parent.property as Syntax).name as string);
  const member = key === undefined ? undefined : closure.field(slot, key);
  if (member !== undefined) return isLookUp(closure, member.slot, above);
  if (!holdsOnlyPrimitives(closure, node!) || isTarget(above)) return false;
  // An inherited member, such as `push`, might be called later by another name.
  if (key === undefined) return !isCalled(above) && above[0].field !== 'object';
  return isCalled(above) ? LOOKUPS.test(key) : key === 'length' || key === 'size';
}

function isTarget([{ parent, field }, ...above]: readonly Place[]): boolean {
  if (parent.type === 'Property' || parent.type === 'ChainExpression') return isTarget(above);
  return parent.operator === 'delete' || TARGETS.test(`${parent.type}.${field}`);
}

/** Compilers write a call of an import as `(0, module.name)()`. */
function isCalled([{ parent, field }, ...above]: readonly Place[]): boolean {
  if (parent.type === 'SequenceExpression' || parent.type === 'ChainExpression') return isCalled(above);
  return field === 'tag' || (parent.type === 'CallExpression' && field === 'callee');
}

function holdsOnlyPrimitives(closure: Closure, node: GraphNode): boolean {
  if (node.kind !== 'data' || node.properties !== undefined) return false;
  const members = [...(node.type === 'view' ? [] : (node.items ?? [])), ...(node.values ?? [])];
  return (
    /^(?:object|array|map|set|view)$/.test(node.type) &&
    members.every((member) => closure.nodeOf(member) === undefined)
  );
}
