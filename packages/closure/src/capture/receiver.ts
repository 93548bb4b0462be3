// The `this` of an arrow function. Scopes do not show it, so it is taken from its owner, a call in progress or the heap.
import { makersOf } from '../runtime/declarations.js';
import { receiverInHeap } from '../runtime/heap.js';
import { inspector, type ScriptLocation } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { chainOf, descriptorOf, descriptorsOf, isObject, ownValue, sourceOf } from '../runtime/reflect.js';
import type { Edit } from '../source/edit.js';
import { isAssigned, type ReceiverUse } from '../source/scan.js';
import { mayBeProbed, shapeOf } from '../source/shape.js';
import { ShipError, type Visit } from './path.js';
import { standIn } from './variables.js';
import type { FunctionView, Variable, Walk } from './walk.js';

/** Stands for `this`, and is as long, so that columns stay put. */
export const THIS = '$ths';

const receivers = new WeakMap<Function, object>();

/** Variables that take the place of `this` and of its `#private` fields. Adds the edits that make it so. */
export function receiverVariables(
  walk: Walk,
  view: FunctionView,
  isProgram: boolean,
  edits: Edit[],
): Variable[] {
  const { visit, shape } = view;
  const fn = visit.value as Function;
  const receiver = receivers.get(fn) ?? findReceiver(view, isProgram);
  if (!receiver) throw unknownReceiver(visit, shape.thisUses, isProgram);
  receivers.set(fn, receiver);

  const variables = new Map<string, Variable>();
  const add = (name: string, shown: string, value: unknown, shipped = value): unknown =>
    variables.set(name, standIn(name, value, walk.exposedSlot(shipped, visit, 'variable', shown)));
  const open = shape.thisUses.filter(({ member }) => member?.[0] !== '#');
  if (open.length > 0) add(THIS, 'this', receiver, isProgram ? neededPart(walk, receiver, open) : receiver);
  for (const { start, end, member, at } of shape.thisUses) {
    if (member?.[0] !== '#') {
      edits.push({ start, end: start + 'this'.length, text: THIS });
      continue;
    }
    const field = inspector()!
      .privateFields(receiver)
      .findLast(([name]) => name === member);
    if (!field || isAssigned(at.parent!)) {
      throw new ShipError(
        visit,
        `is an arrow function that ${field ? 'assigns to' : 'calls'} \`this.${member}\`, which only its class can do`,
        'Move that into a public method, and call the method.',
      );
    }
    const name = `${THIS}_$${member.slice(1)}`;
    add(name, `this.${member}`, field[1]);
    edits.push({ start, end, text: name });
  }
  return [...variables.values()];
}

function unknownReceiver(visit: Visit, uses: readonly ReceiverUse[], isProgram: boolean): ShipError {
  const field = uses.find(({ member }) => member && member[0] !== '#')?.member ?? 'factor';
  return new ShipError(
    visit,
    'is an arrow function that uses `this`, and it cannot be told which object that is',
    isProgram
      ? `Copy what it needs into constants first: const { ${field} } = this.`
      : 'A package made it, so have each worker make its own, with sc.perWorker or sc.setup.',
  );
}

function findReceiver({ visit, shape, internals }: FunctionView, isProgram: boolean): object | undefined {
  if (!internals?.location) return undefined;
  const fn = visit.value as Function;
  const holders: unknown[] = [];
  for (let at = visit.from; at; at = at.from) holders.push(at.value);
  const owner = holders.find((holder) => wasMadeFor(holder, shape.source));
  if (owner && !isProgram) return owner;
  const seen =
    mayBeProbed(shape.source) && inspector()!.isHarmless(fn) ? inspector()!.receiverOf(fn) : undefined;
  const found = seen ?? owner ?? receiverOfMaker(fn, internals.location) ?? receiverInHeap(fn);
  // Outside strict mode, a function called with no `this` has the global object.
  return isObject(found) && !Object.hasOwn(found, 'globalThis') ? found : undefined;
}

/** The one `this` of the calls in progress that may have made `fn`, or that hold it in a field. */
function receiverOfMaker(fn: Function, at: ScriptLocation): unknown {
  const isMaker = makersOf(at);
  const holds = (it: unknown): boolean =>
    wasMadeFor(it, sourceOf(fn)) && descriptorsOf(it).some(([, { value }]) => value === fn);
  const frames = inspector()!.frames();
  const calls = frames.filter(({ receiver, location }) => (location && isMaker(location)) || holds(receiver));
  const distinct = new Set(calls.map(({ receiver }) => receiver).filter((it) => it !== undefined));
  return distinct.size === 1 ? [...distinct][0] : undefined;
}

/** Whether constructing `holder` evaluates this arrow: it is in a field or the constructor, and in no method. */
function wasMadeFor(holder: unknown, source: string): holder is object {
  if (typeof holder !== 'object') return false;
  for (const prototype of chainOf(holder).slice(1)) {
    const type = ownValue(prototype, 'constructor');
    if (typeof type !== 'function' || !sourceOf(type).includes(source)) continue;
    const methods = [...(shapeOf(sourceOf(type))?.class?.methods ?? [])];
    return !methods.some((method) => method.includes(source) && !method.startsWith('constructor'));
  }
  return false;
}

/**
 * Only the members that `uses` reach, through methods too, since the object that builds a job often holds the
 * context or a connection. The whole of it if nothing would be left out, or if that cannot be known.
 */
function neededPart(walk: Walk, receiver: object, uses: readonly ReceiverUse[]): object {
  if (typeof receiver === 'function' || types.isProxy(receiver) || walk.links.get(receiver)) return receiver;
  const part = {};
  const wanted = new Set(uses.map(({ member }) => member));
  for (const member of wanted) {
    if (member === undefined || member === 'constructor') return receiver;
    const owner = chainOf(receiver).find((it) => Object.hasOwn(it, member));
    if (!owner) continue;
    const descriptor = descriptorOf(owner, member)!;
    for (const method of [descriptor.value, descriptor.get, descriptor.set]) {
      if (typeof method !== 'function') continue;
      const shape = shapeOf(sourceOf(method));
      if (owner !== receiver && (!shape || shape.needsOwner)) return receiver;
      if (shape?.form !== 'class') for (const use of shape?.thisUses ?? []) wanted.add(use.member);
      // An arrow in a field is the receiver's, which the copy would no longer show.
      if (shape?.form === 'arrow' && wasMadeFor(receiver, shape.source) && !receivers.has(method))
        receivers.set(method, receiver);
    }
    Object.defineProperty(part, member, descriptor);
  }
  return Object.keys(receiver).every((key) => wanted.has(key)) ? receiver : part;
}
