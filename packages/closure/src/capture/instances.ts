// What an object's chain of prototypes says about how to copy it.
import { getOrInsert } from '../collections.js';
import { inspector, peek } from '../runtime/inspector.js';
import { types } from '../runtime/node.js';
import { sourceOf } from '../runtime/reflect.js';
import { shapeOf } from '../source/shape.js';
import { provenanceOf } from './provenance.js';
import { CREATE_IN_TASK, ShipError, withArticle, type Visit } from './path.js';
import type { Walk } from './walk.js';

export interface Ancestry {
  /** The name of the nearest class that belongs to JavaScript or Node. */
  readonly base: string;
  /** The prototypes before that one, nearest first. */
  readonly classes: readonly Ancestor[];
  /** Its own class is not the program's, and is not one of the language's ordinary ones. */
  readonly foreign: boolean;
}

interface Ancestor {
  readonly constructor: Function | undefined;
  readonly isProgram: boolean;
  readonly packageName: string | undefined;
}

const plain = (base: string): Ancestry => ({ base, classes: [], foreign: false });
const COMMON = [Object, Array, Map, Set, Date, RegExp, Error, Buffer, Uint8Array, Int32Array, Float64Array];
const ancestries = new WeakMap<object, Ancestry>(COMMON.map((type) => [type.prototype, plain(type.name)]));

export function ancestryOf(host: Pick<Walk, 'identities' | 'callSite'>, prototype: object | null): Ancestry {
  if (prototype === null) return plain('Object');
  return getOrInsert(ancestries, prototype, () => {
    const constructor = host.identities.constructorOf(prototype);
    const origin = constructor && provenanceOf(constructor, host.callSite);
    const inherited = (): Ancestry => ancestryOf(host, Object.getPrototypeOf(prototype));
    if (origin?.from === 'node' || origin?.from === 'native') {
      const foreign = origin.reference?.module.kind !== 'global';
      // Node's own errors are ordinary ones with a code.
      return {
        base: foreign && prototype instanceof Error ? inherited().base : constructor!.name,
        classes: [],
        foreign,
      };
    }
    const { base, classes } = inherited();
    const isPackages = origin?.from === 'package';
    const own = {
      constructor,
      isProgram: origin?.from === 'program',
      packageName: isPackages ? origin.owner?.name : undefined,
    };
    return { base, classes: [own, ...classes], foreign: isPackages || (!origin && base !== 'Object') };
  });
}

/** `#private` fields, by name. */
type Fields = [name: string, value: unknown][];

/** The names of an instance's `#private` fields, the base class's first. Undefined if it needs no constructor to exist. */
export function privateNames(
  { classes }: Ancestry,
  isCopied?: (type: Function) => boolean,
): { names: string[]; reachable: boolean } | undefined {
  let found: { names: string[]; reachable: boolean } | undefined;
  for (const { constructor, isProgram } of classes) {
    const source = constructor ? sourceOf(constructor) : '';
    const rewrite = source.startsWith('class') && source.includes('#') ? shapeOf(source)?.class : undefined;
    if (!rewrite?.branded) continue;
    found = {
      names: [...rewrite.privateFields, ...(found?.names ?? [])],
      reachable: (isProgram || isCopied?.(constructor!) === true) && (found?.reachable ?? true),
    };
  }
  return found;
}

export function privateValues(
  visit: Visit,
  ancestry: Ancestry,
  isCopied?: (type: Function) => boolean,
): Fields | undefined {
  const found = privateNames(ancestry, isCopied);
  if (!found) return undefined;
  const kind = withArticle(ancestry.classes[0].constructor?.name || 'object');
  const fields = found.reachable && readPrivates(visit.value as object, found.names);
  if (fields) return fields;
  const problem = found.reachable
    ? ' whose #private fields cannot be read here'
    : ', from a package that keeps its state in #private fields';
  throw new ShipError(visit, `is ${kind}${problem}`, CREATE_IN_TASK);
}

/** Undefined if there is no inspector, or if `owner` does not have those fields. */
export function readPrivates(owner: object, names: readonly string[]): Fields | undefined {
  if (names.length === 0) return [];
  const fields = inspector()
    ?.privateFields(owner)
    .filter(([name]) => names.includes(name))
    .slice(-names.length);
  return fields?.length === names.length ? fields : undefined;
}

/** Whether `fn` files the object that it calls `name` in a `WeakMap`, itself or through helpers that it passes it to. */
export function keepsWeakState(fn: Function, name = 'this', depth = 4): boolean {
  const uses = [
    ...sourceOf(fn).matchAll(/(?<![.\w$])([\w$]+)(\.set)?\(\s*([\w$]+)\s*(?:,\s*([\w$]+))?/g),
  ].filter((use) => use[3] === name);
  const scopes = uses.length > 0 && depth > 0 ? (inspector()?.internals(fn).scopes.slice(0, -1) ?? []) : [];
  const valueOf = (variable: string): unknown =>
    scopes.map((scope) => peek(scope, variable)).find((value) => value !== undefined);
  const isStore = (variable = ''): boolean =>
    types.isWeakMap(valueOf(variable)) && !/cache|memo/i.test(variable);
  return uses.some(([, callee, isSet, , second]) => {
    const helper = valueOf(callee);
    if (isSet || typeof helper !== 'function') return isStore(callee);
    const parameter = /^(?:[^(=]*\(\s*)?([\w$]+)/.exec(sourceOf(helper))?.[1];
    return isStore(second) || keepsWeakState(helper, parameter, depth - 1);
  });
}
