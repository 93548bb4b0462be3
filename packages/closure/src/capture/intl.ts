// Formatters and collators keep their state inside the engine, but can say what options would make them again.
import { getOrInsert } from '../collections.js';
import type { DataNode, GraphNode } from '../graph.js';
import { globalReference } from '../runtime/globals.js';
import { inspector } from '../runtime/inspector.js';
import { CREATE_IN_TASK, ShipError, type Visit } from './path.js';
import type { Walk } from './walk.js';

type Options = Intl.DateTimeFormatOptions & { locale: string };

/** Undefined unless the value is an instance of `Intl[type]`. */
export function describeIntl(walk: Walk, visit: Visit, type: string): DataNode | undefined {
  const value = visit.value as Intl.DateTimeFormat;
  if (Reflect.get(value, Symbol.toStringTag) !== `Intl.${type}`) return undefined;
  if (type === 'Locale')
    return constructed(walk, visit, ['Intl', type], (visit.value as Intl.Locale).toString());
  const options =
    type === 'DateTimeFormat' ? getOrInsert(found, value, () => dateOptions(value)) : value.resolvedOptions();
  if (options) return constructed(walk, visit, ['Intl', type], options.locale, { ...options });
  throw new ShipError(visit, 'is a DateTimeFormat whose options cannot be worked out', CREATE_IN_TASK);
}

/** What `new` makes of the global class at `path`. The only objects among `args` are options that hold primitives. */
export function constructed(walk: Walk, visit: Visit, path: string[], ...args: unknown[]): DataNode {
  const slots = args.map((arg) => walk.slot(arg, visit, 'part', 'its content'));
  return { kind: 'data', type: 'construct', items: [walk.add(globalReference(...path)), ...slots] };
}

const SAMPLES = [
  Date.UTC(2001, 1, 3, 4, 5, 6, 7),
  Date.UTC(2024, 8, 25, 15, 45, 56, 789),
  Date.UTC(1999, 11, 31, 0, 0, 0),
];
const found = new WeakMap<object, Options | undefined>();

/** Resolved options describe the pattern that was chosen, and asking for them may choose another. So they are tried. */
function dateOptions(format: Intl.DateTimeFormat): Options | undefined {
  const { hour12: _, ...resolved } = format.resolvedOptions() as Options;
  let candidates = [resolved as Options];
  for (const key of ['minute', 'hour', 'day', 'month'] as const) {
    const styles = key === 'month' ? ['long', 'short', 'narrow', 'numeric'] : ['numeric'];
    if (resolved[key])
      candidates = candidates.flatMap((it) => [it, ...styles.map((style) => ({ ...it, [key]: style }))]);
  }
  return candidates.find((options) => {
    const copy = new Intl.DateTimeFormat(options.locale, options);
    return SAMPLES.every((time) => copy.format(time) === format.format(time));
  });
}

const BOUND_METHODS = [
  ['Collator', 'compare', 2],
  ['NumberFormat', 'format', 1],
  ['DateTimeFormat', 'format', 1],
] as const;
const owners = new WeakMap<Function, object>();

/** A collator's `compare` or a formatter's `format`. It does not show whose it is, so the heap is searched, once. */
export function describeIntlMethod(walk: Walk, visit: Visit): GraphNode | undefined {
  const fn = visit.value as Function;
  if (fn.name !== '') return undefined;
  const intl = (fn.constructor as FunctionConstructor)('return Intl')() as typeof Intl;
  for (const [type, key, length] of BOUND_METHODS) {
    if (fn.length !== length) continue;
    const { prototype } = intl[type] as { prototype: object };
    const isOwner = (object: object): boolean =>
      Object.getPrototypeOf(object) === prototype && Reflect.get(object, key) === fn;
    const owner = owners.get(fn) ?? inspector()?.instancesOf(prototype).find(isOwner);
    if (!owner) continue;
    owners.set(fn, owner);
    return { kind: 'read', of: walk.slot(owner, visit, 'part', `its ${type}`), key };
  }
  return undefined;
}
