// The fields that the `bigints` option lists are bigints however small. Any other large integer is still an error.
import { describe, describeRecord } from '@tsrdd/api/internal';
import { asNumber, LargeInteger, mayHaveLargeInteger, parseWithBigints } from './parse.js';

type Container = Record<string, unknown>;

/** Valid JSON, but not what the options say that it is. */
export class OptionMismatch extends Error {}

function isContainer(value: unknown): value is Container {
  return typeof value === 'object' && value !== null;
}

function toBigint(value: unknown, path: string): unknown {
  if (value === null || typeof value === 'bigint') return value;
  if (Array.isArray(value)) return value.map((item) => toBigint(item, path));
  // Many services quote their ids, or only the large ones.
  if (Number.isSafeInteger(value) || (typeof value === 'string' && /^-?\d+$/.test(value)))
    return BigInt(value as number | string);
  throw new OptionMismatch(
    `bigints lists ${describe(path)}, but it is ${describeRecord(value)}, which is not an exact integer.`,
  );
}

/** Makes a function that converts one path in place. A path goes through arrays, and a key may hold dots. */
function converterOf(path: string, rest = path): (value: unknown) => void {
  const steps = [...rest.matchAll(/\./g)].map(({ index }) => ({
    key: rest.slice(0, index),
    next: converterOf(path, rest.slice(index + 1)),
  }));
  return function convert(value): void {
    if (!isContainer(value)) return;
    if (Array.isArray(value) && !/^\d+(\.|$)/.test(rest)) return value.forEach(convert);
    if (Object.hasOwn(value, rest)) value[rest] = toBigint(value[rest], path);
    for (const { key, next } of steps) if (Object.hasOwn(value, key)) next(value[key]);
  };
}

/** Turns back into numbers the bigints of `exact` that are not also bigints in `listed`, which has the same shape. */
function withUnlistedAsNumbers(
  exact: unknown,
  listed: unknown,
  path: string,
  onRounded: () => void,
): unknown {
  if (typeof exact === 'bigint' && typeof listed !== 'bigint') {
    const number = asNumber(String(exact), onRounded);
    if (number !== undefined) return number;
    throw new LargeInteger(`a number cannot hold ${exact}. Add ${describe(path)} to the bigints option.`);
  }
  if (!isContainer(exact)) return exact;
  for (const key of Object.keys(exact)) {
    const inner = Array.isArray(exact) ? path : path === '' ? key : `${path}.${key}`;
    exact[key] = withUnlistedAsNumbers(exact[key], (listed as Container)[key], inner, onRounded);
  }
  return exact;
}

export function bigintFieldParser(
  paths: readonly string[],
  onRounded: () => void,
): (text: string) => unknown {
  const converters = paths.map((path) => converterOf(path));
  const converted = (value: unknown): unknown => {
    for (const convert of converters) convert(value);
    return value;
  };
  return (text) => {
    if (!mayHaveLargeInteger(text)) return converted(JSON.parse(text));
    const exact = converted(parseWithBigints(text));
    // With zero for each large integer, only the listed fields become bigints.
    return withUnlistedAsNumbers(exact, converted(parseWithBigints(text, () => 0)), '', onRounded);
  };
}
