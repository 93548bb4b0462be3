// Follows the rows of files forward through a function, to find the fields that it expects them to have.
import { namesIn } from './facts/field-uses.js';
import { EACH } from './facts/needs.js';
import type { Facts, Possibility, Value } from './facts/facts.js';

/** Deeper rows are not followed, since a loop can nest them without end. */
const DEEPEST = 6;

/**
 * Where the rows of files lie within a value. `undefined` stands for a value with none, or of which too little is known.
 * `[row.id, { ...row, total }]` has the field `1`, which has the row's source and the field `total`.
 */
export interface RowPaths<Source> {
  /** It is a row of one of these, or has the fields of such rows. */
  readonly sources?: readonly Source[];
  /** Its other fields. */
  readonly fields?: ReadonlyMap<string, RowPaths<Source> | undefined>;
  /** Of a list of any length. */
  readonly element?: RowPaths<Source>;
}

type Paths<Source> = RowPaths<Source> | undefined;

export function tupleOf<Source>(...elements: Paths<Source>[]): Paths<Source> {
  return objectOf([], new Map(elements.map((element, i) => [String(i), element])));
}

export function listOf<Source>(element: Paths<Source>): Paths<Source> {
  return element && { element };
}

function objectOf<Source>(sources: Source[], fields: Map<string, Paths<Source>>): Paths<Source> {
  return sources.length > 0 || [...fields.values()].some(Boolean) ? { sources, fields } : undefined;
}

export function memberOf<Source>(owner: Paths<Source>, key: string): Paths<Source> {
  if (owner?.element !== undefined) return key === EACH || /^\d+$/.test(key) ? owner.element : undefined;
  return owner?.fields?.get(key);
}

export function elementOf<Source>(list: Paths<Source>): Paths<Source> {
  return list?.element ?? (list?.sources?.length ? undefined : anyOf([...(list?.fields?.values() ?? [])]));
}

/** Of a value that may be any of `options`. It has every field that one of them has. */
export function anyOf<Source>(options: readonly Paths<Source>[], depth = 0): Paths<Source> {
  if (options.every((option) => option === options[0])) return options[0];
  if (depth === DEEPEST || !options.every((option) => option !== undefined)) return undefined;
  const elements = options.map(({ element }) => element);
  if (elements.some(Boolean)) return listOf(anyOf(elements, depth + 1));
  const fields = new Map<string, Paths<Source>>();
  for (const name of new Set(options.flatMap((option) => [...(option.fields?.keys() ?? [])]))) {
    const members = options.map((option) => memberOf(option, name));
    fields.set(name, anyOf(members, depth + 1));
  }
  return objectOf([...new Set(options.flatMap(({ sources = [] }) => sources))], fields);
}

/** What a function does with the rows in its arguments. */
export interface RowUse<Source> {
  /** Each field that it reads of a row, and the sources that the row may be from. */
  readonly reads: readonly {
    readonly name: string;
    /** It is read only if the row lacks these. */
    readonly insteadOf: readonly string[];
    readonly sources: readonly Source[];
  }[];
  /** The names that it assigns to or tests for, which rows therefore need not have. */
  readonly excused: readonly string[];
  readonly result: Paths<Source>;
}

/** Undefined if the function may give the rows fields that cannot be named. With `isCondition`, its result is only tested. */
export function followRows<Source>(
  facts: Facts,
  result: Value,
  args: readonly Paths<Source>[],
  isCondition: boolean,
): RowUse<Source> | undefined {
  const { reads, assignments, tested, fallbacks, opened } = facts.fieldUses;
  const changed = new Set([...opened, ...facts.changedElsewhere]);
  const isEmpty = (it: Possibility): boolean =>
    it.kind === 'constant' ||
    (it.kind === 'made' && it.isArray === true && it.fields.size === 0 && !changed.has(it));
  const pathsOf = (value: Value): Paths<Source> => anyOf(value.filter((it) => !isEmpty(it)).map(pathsOfOne));
  const pathsOfOne = (it: Possibility): Paths<Source> => {
    if (it.kind === 'argument') return it.path.reduce(memberOf, args[it.index]);
    if (it.kind !== 'made' || changed.has(it)) return undefined;
    const bases = (it.bases ?? []).map(pathsOfOne);
    if (!bases.every((base) => base !== undefined)) return undefined;
    const fields = new Map(bases.flatMap((base) => [...(base.fields ?? [])]));
    for (const [name, field] of it.fields) fields.set(name, pathsOf(field));
    return objectOf([...new Set(bases.flatMap(({ sources = [] }) => sources))], fields);
  };
  const holdsRows = (it: Possibility): boolean => it.kind === 'argument' && pathsOfOne(it) !== undefined;
  const replacesRows = assignments.some(({ owner, name }) =>
    owner.some((it) => memberOf(pathsOfOne(it), name)),
  );
  if (replacesRows || [...changed].some(holdsRows)) return undefined;

  const conditions = isCondition ? namesIn(result) : [];
  return {
    reads: reads.flatMap(({ owner, name, variable }) => {
      const { sources = [], fields } = pathsOf(owner) ?? {};
      if (sources.length === 0 || name in Object.prototype || (variable && !variable.isUsed)) return [];
      const insteadOf = fallbacks.flatMap((it) => (it.name === name ? it.first : []));
      return [name, ...insteadOf].some((it) => fields?.has(it)) ? [] : { name, insteadOf, sources };
    }),
    excused: [...tested, ...conditions, ...assignments.map(({ name }) => name)],
    result: pathsOf(result),
  };
}
