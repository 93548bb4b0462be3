import { inspect } from 'node:util';

export function show(value: unknown): string {
  return inspect(value, { depth: 8, maxArrayLength: 40, maxStringLength: 400, breakLength: 110, compact: 8 });
}

/**
 * Says where two values first differ, or nothing if they are alike in every way that a program can see: numbers
 * by their bits, classes by identity, and elements, entries and fields in order.
 */
export function difference(actual: unknown, expected: unknown): string | undefined {
  const found = compare(actual, expected);
  return found && `result${found.path} is ${show(found.actual)}, but should be ${show(found.expected)}`;
}

interface Mismatch {
  readonly path: string;
  readonly actual: unknown;
  readonly expected: unknown;
}

function compare(actual: unknown, expected: unknown): Mismatch | undefined {
  if (Object.is(actual, expected)) return undefined;
  const whole = { path: '', actual, expected };
  if (!isObject(actual) || !isObject(expected) || classOf(actual) !== classOf(expected)) return whole;
  const [ours, theirs] = [partsOf(actual), partsOf(expected)];
  for (const [i, [label, part]] of theirs.entries()) {
    if (ours[i]?.[0] !== label) return whole;
    const found = compare(ours[i][1], part);
    if (found) return { ...found, path: label + found.path };
  }
  return ours.length === theirs.length ? undefined : whole;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function classOf(value: object): unknown {
  return (Object.getPrototypeOf(value) as object | null)?.constructor;
}

type LabelledValue = readonly [label: string, value: unknown];

function partsOf(value: object): LabelledValue[] {
  if (ArrayBuffer.isView(value))
    return [['.bytes', Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')]];
  const fields = Reflect.ownKeys(value)
    .filter((name) => Object.prototype.propertyIsEnumerable.call(value, name))
    .map((name): LabelledValue => [labelOf(name), Reflect.get(value, name)]);
  return [...hiddenPartsOf(value), ...fields];
}

function labelOf(name: string | symbol): string {
  return typeof name === 'string' && !/^\d+$/.test(name) ? `.${name}` : `[${String(name)}]`;
}

function hiddenPartsOf(value: object): LabelledValue[] {
  if (Array.isArray(value)) return [['.length', value.length]];
  if (value instanceof Map || value instanceof Set) return [['.entries', [...value]]];
  if (value instanceof Date) return [['.time', value.getTime()]];
  if (value instanceof RegExp || value instanceof URL) return [['.text', value.toString()]];
  if (value instanceof ArrayBuffer) return partsOf(new Uint8Array(value));
  if (value instanceof Number || value instanceof String || value instanceof Boolean)
    return [['.valueOf()', value.valueOf()]];
  if (!(value instanceof Error)) return [];
  return [
    ['.name', value.name],
    ['.message', value.message],
    ['.cause', value.cause],
  ];
}
