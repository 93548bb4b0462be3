// The form of a value that is handed on without being made: plain arrays and objects, with primitives or dates at the ends.
import { DEEPEST_TYPE, MOST_LEAVES, type Tree } from '@tsrdd/records';
import type { Builder } from '../ir/builder.js';
import { DateCell } from '../rewrite/dates.js';
import { JsonField } from '../rewrite/json.js';
import { Copy, MadeObject } from '../rewrite/objects.js';
import { EncodedCell } from '../rewrite/stored-values.js';
import { Choice, UNDEFINED, type Value } from '../rewrite/values.js';
import { Needs } from '../summary/facts/needs.js';
import { Row } from './row.js';

/** A value may depend on this many choices among objects. Each doubles the code that follows. */
const MOST_CHOICES = 3;

export const WHOLE = Needs.all('it is handed on');

export interface Branch {
  readonly kind: 'array' | 'object';
  /** In the order in which JavaScript lists them. */
  readonly fields: readonly (readonly [key: string, value: Template])[];
}

/** A leaf of type `any` must be checked to be a primitive. */
export type Template = Branch | Value;

type Use = (template: Template) => void;

export function isBranch(template: Template): template is Branch {
  return 'fields' in template;
}

export function leavesOf(template: Template): Value[] {
  return isBranch(template) ? template.fields.flatMap(([, field]) => leavesOf(field)) : [template];
}

export function treeOf<Leaf extends string>(template: Template, leafOf: (leaf: Value) => Leaf): Tree<Leaf> {
  if (!isBranch(template)) return leafOf(template);
  const fields = template.fields.map(([name, field]) => [name, treeOf(field, leafOf)] as const);
  return template.kind === 'object' ? { fields } : fields.map(([, tree]) => tree);
}

/**
 * Writes `use` for each template that `value` may have. On a way where it has none, the code just goes on. An object
 * has only the fields that are needed, and those that might not be fit to store.
 *
 * `a > b ? [a, { at: day }] : null` has two: an array of a leaf and an object, and the leaf null.
 */
export function eachTemplate(out: Builder, value: Value, needs: Needs, use: Use): void {
  visit(out, value, needs, { seen: [], choices: 0, depth: 0, names: new Map() }, (template) => {
    if (leavesOf(template).length <= MOST_LEAVES) use(template);
  });
}

/** What one way has met so far. */
interface Path {
  readonly seen: readonly Value[];
  readonly choices: number;
  readonly depth: number;
  /** The fields that objects of JSON have been found to have. */
  readonly names: ReadonlyMap<Value, readonly string[]>;
}

function mayBeObject(value: Value): boolean {
  return value instanceof Choice ? value.options.some(mayBeObject) : value.type === 'object';
}

function visit(
  out: Builder,
  value: Value,
  needs: Needs,
  path: Path,
  use: (template: Template, path: Path) => void,
): void {
  const isChoice =
    value instanceof MadeObject
      ? value.layouts(out).length > 1
      : value instanceof Choice && mayBeObject(value);
  if (isChoice) {
    const next = { ...path, choices: path.choices + 1 };
    if (path.choices < MOST_CHOICES)
      value.each(out, (option) => (visit(out, option, needs, next, use), UNDEFINED));
    return;
  }
  const row = value instanceof MadeObject && value.kind instanceof Copy ? value.kind.row : value;
  if (
    row instanceof JsonField &&
    row.likelyNames.length > 0 &&
    !path.names.has(row) &&
    neededNames(needs) === undefined
  ) {
    const likely = path.choices === 0 ? row.likelyNames : row.likelyNames.slice(0, 1);
    const isOnlyWay = row.seemsObject || path.choices >= MOST_CHOICES;
    const choices = path.choices + Number(likely.length + Number(!isOnlyWay) > 1);
    for (const names of likely) {
      const hasThem = row.hasOnly(out, names);
      const next = { ...path, choices, names: new Map(path.names).set(row, names) };
      if (hasThem !== undefined) out.when(hasThem, () => visit(out, value, needs, next, use));
    }
    if (row === value && !isOnlyWay) use(value, { ...path, choices });
    return;
  }
  const parts = partsOf(out, value, needs, path);
  if (parts === undefined && value.type !== 'object') return use(value, path);
  // Columns would make two objects of one that stands twice.
  if (path.seen.includes(value)) return;
  const seen = [...path.seen, value];
  if (value instanceof DateCell) return use(value, { ...path, seen });
  if (parts === undefined || path.depth >= DEEPEST_TYPE) return;
  const kind = value.isArray ? 'array' : 'object';
  if (kind === 'object' && parts.some(([name]) => name in Object.prototype || name.startsWith('#'))) return;
  const wanted = needs.isPair ? WHOLE : needs;
  const from = (fields: Branch['fields'], sofar: Path): void => {
    if (fields.length === parts.length) return use({ kind, fields }, { ...sofar, depth: path.depth });
    const [key, part] = parts[fields.length];
    visit(out, part, wanted.of(key) ?? new Needs(), sofar, (field, after) =>
      from([...fields, [key, field]], after),
    );
  };
  if (parts.length <= MOST_LEAVES) from([], { ...path, seen, depth: path.depth + 1 });
}

/** Not what a string or an array has. */
function isName(key: string): boolean {
  return !/^(?:\d|#|length$)/.test(key);
}

/** The fields of a plain array or object that are to be handed on. */
function partsOf(out: Builder, value: Value, needs: Needs, path: Path): [string, Value][] | undefined {
  if (!(value instanceof MadeObject)) return fieldsOfRow(out, value, needs, path);
  const { kind } = value;
  const own = [...value.entries(out)];
  const copied =
    kind instanceof Copy ? fieldsOfRow(out, kind.row, needs.without(own.map(([key]) => key)), path) : [];
  if (copied === undefined || (typeof kind === 'object' && !(kind instanceof Copy))) return undefined;
  const needed = kind === 'array' ? undefined : neededNames(needs);
  const kept = own.filter(([key, field]) => needed?.includes(key) !== false || !isSureToStore(field));
  return Object.entries(Object.fromEntries([...copied, ...kept]));
}

/** Undefined unless an object can do with only some fields. */
function neededNames(needs: Needs): string[] | undefined {
  const needed = needs.ofRow();
  return typeof needed === 'object' && !needs.isIterated && needed.every(isName) ? needed : undefined;
}

/** Leaving it out hides no error. */
function isSureToStore(value: Value): boolean {
  if (value instanceof Choice) return value.options.every(isSureToStore);
  return (
    value instanceof EncodedCell ||
    value instanceof DateCell ||
    (value.type !== 'any' && value.type !== 'object')
  );
}

function fieldsOfRow(out: Builder, value: Value, needs: Needs, path: Path): [string, Value][] | undefined {
  const all = value instanceof Row ? value.names : path.names.get(value);
  const needed = neededNames(needs);
  const isPartial =
    needed !== undefined &&
    (needed.length > 0 || value instanceof Row) &&
    (all !== undefined || !needs.showsAbsence) &&
    value.requireRow(out);
  if (isPartial && needs.setsPrototype) value.requireAbsent(out, '__proto__');
  const names = isPartial ? needed.filter((name) => all?.includes(name) ?? true) : all;
  return names && Object.entries(Object.fromEntries(names.map((name) => [name, value.member(out, name)])));
}
