import { TsrddError } from '@tsrdd/api';
import { classify, explainOverflow, isStackOverflow, Refusal } from '@tsrdd/api/internal';
import { namedFields } from './added-fields.js';

export class TooDeep extends Error {}

const ADVICE =
  'Records may hold primitives, arrays, plain objects, dates, regular expressions, maps, sets, bytes, errors, ' +
  'URLs and instances of your own classes. For any other class, use sc.registerType.';

/** The path to what was refused, within `root`. */
export function placeOf({ culprit }: Refusal, root: unknown, name: string): string {
  return search(root, name, (value) => Object.is(value, culprit)) ?? name;
}

/** Turns what the encoder threw for `record` into an error that names the field. */
export function explain(error: unknown, record: unknown, name: string, maxDepth: number): unknown {
  if (error instanceof Refusal) {
    return new TsrddError(
      'UNSUPPORTED_VALUE',
      `${placeOf(error, record, name)} is ${error.message}, which cannot travel. ${ADVICE}`,
    );
  }
  if (!(error instanceof TooDeep) && !isStackOverflow(error)) return error;
  const cycle = search(record, name, (value, ancestors) => ancestors.has(value));
  if (cycle !== undefined) {
    return new TsrddError('UNSUPPORTED_VALUE', `${cycle} closes a cycle, which cannot travel. ${ADVICE}`);
  }
  if (isStackOverflow(error)) return explainOverflow(error, name);
  return new TsrddError(
    'LIMIT_EXCEEDED',
    `A ${name} nests more than ${maxDepth} levels deep. Flatten it, or raise the maxDepth option.`,
  );
}

/** More levels than an encoder's stack has room for. A longer cycle is reported as too deep. */
const DEEPEST_SEARCH = 10_000;
/** An object is remembered only if it takes this many steps to search again, so that few are. */
const STEPS_REMEMBERED = 64;

type Children = Iterator<readonly [step: string, value: unknown]>;

interface Level {
  readonly owner: unknown;
  readonly step: string;
  readonly rest: Children;
  /** Taken within `owner` so far, but for those within objects that are remembered. */
  steps: number;
}

/** The path to the first value that `matches`, depth first. It takes little memory beside `root`, however deep or large. */
function search(
  root: unknown,
  name: string,
  matches: (value: unknown, ancestors: ReadonlySet<unknown>) => boolean,
): string | undefined {
  const ancestors = new Set<unknown>();
  const searched = new Set<unknown>();
  const trail: Level[] = [{ owner: undefined, step: '', rest: [[name, root] as const].values(), steps: 0 }];
  for (;;) {
    const level = trail.at(-1)!;
    const next = level.rest.next();
    if (next.done) {
      trail.pop();
      if (trail.length === 0) return undefined;
      ancestors.delete(level.owner);
      if (level.steps >= STEPS_REMEMBERED) searched.add(level.owner);
      else trail.at(-1)!.steps += level.steps;
      continue;
    }
    level.steps++;
    const [step, value] = next.value;
    if (matches(value, ancestors)) return trail.map((entry) => entry.step).join('') + step;
    if (typeof value !== 'object' || value === null || trail.length > DEEPEST_SEARCH) continue;
    if (ancestors.has(value) || searched.has(value)) continue;
    ancestors.add(value);
    trail.push({ owner: value, step, rest: childrenOf(value), steps: 0 });
  }
}

function* childrenOf(value: object): Children {
  if (ArrayBuffer.isView(value)) return;
  const { kind } = classify(value);
  if (kind?.unordered) {
    let i = 0;
    for (const [key, member] of (value as Map<unknown, unknown>).entries()) {
      if (kind.name === 'Map') yield [`.keys()[${i}]`, key];
      yield [`.values()[${i++}]`, member];
    }
  }
  // Listing the keys of a long array would make a string for each.
  if (Array.isArray(value)) for (let i = 0; i < value.length; i++) yield [`[${i}]`, value[i]];
  const namesOf = kind?.name === 'Error' ? Object.getOwnPropertyNames : Object.keys;
  for (const name of Array.isArray(value) ? namedFields(value) : namesOf(value)) {
    if (kind?.owns?.(name)) continue;
    const field: unknown = Reflect.get(value, name);
    if (/^[A-Za-z_$][\w$]*$/.test(name)) yield [`.${name}`, field];
    else yield [Array.isArray(value) ? `[${name}]` : `[${JSON.stringify(name)}]`, field];
  }
}
