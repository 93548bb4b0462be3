// The functions of `Array`, `Object` and `JSON` on what the code made, which are done while compiling.
//
//   Object.values({ a, b })   →   [a, b]           Array.from({ length: 2 }, (_, i) => i)   →   [0, 1]
import type { Builder } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import { withLength } from '../arrays/made-methods.js';
import { needsNoEscape } from '../kernel-calls.js';
import { stringOf } from '../operators.js';
import { Joined, Span } from '../text.js';
import { copyInto } from '../copies.js';
import { isFunction, type Call } from '../functions.js';
import { elementsOf, MadeObject, valuesOf } from '../objects.js';
import { Choice, Constant, UNDEFINED, type Value } from '../values.js';

function mayBeMade(value: Value | undefined): boolean {
  return value instanceof MadeObject || (value instanceof Choice && value.options.some(mayBeMade));
}

/** `otherwise` calls the function when the code runs. */
export function callOnMadeArguments(
  out: Builder,
  name: string,
  args: readonly Value[],
  call: Call,
  otherwise: (args: readonly Value[]) => Value,
): Value {
  const [first, ...others] = args;
  if (name === 'Array' && args.length === 1 && first instanceof Constant && typeof first.value === 'number')
    return MadeObject.array(out, withLength([], first.value));
  if (name === 'Array.of') return MadeObject.array(out, args);
  if (!mayBeMade(first)) return otherwise(args);
  return first.each(
    out,
    (form) =>
      (form instanceof MadeObject && callOn(out, name, form, others, call)) || otherwise([form, ...others]),
  );
}

function callOn(
  out: Builder,
  name: string,
  object: MadeObject,
  others: readonly Value[],
  call: Call,
): Value | undefined {
  if (name === 'Array.isArray') return new Constant(object.isArray);
  if (name === 'Object.assign')
    return others.reduce((target, source) => copyInto(out, target, source), object);
  if (typeof object.kind !== 'string') return undefined;
  const listed = (item: (key: Value, value: Value) => Value): Value => {
    // This refuses an array with holes.
    elementsOf(out, object);
    return MadeObject.array(
      out,
      object.listed(out).map(([key, value]) => item(new Constant(key), value)),
    );
  };
  switch (name) {
    case 'Object.keys':
      return listed((key) => key);
    case 'Object.values':
      return listed((_, value) => value);
    case 'Object.entries':
      return listed((key, value) => MadeObject.array(out, [key, value]));
    case 'Object.fromEntries':
      return fromEntries(out, object);
    case 'JSON.stringify':
      return others.length > 0 ? undefined : stringify(out, object);
    case 'Array.from':
      return others.length > 1 ? undefined : arrayFrom(out, object, others[0], call);
    default:
      return undefined;
  }
}

/** Of a list of the input's text and of numbers, as people make keys. One that needs an escape is left to JSON. */
function stringify(out: Builder, array: MadeObject): Value | undefined {
  const elements = elementsOf(out, array);
  if (!elements?.every((element) => element instanceof Span || element.type === 'number')) return undefined;
  const pieces = elements.flatMap((element, i) => {
    const isText = element instanceof Span;
    const quote = new Constant(isText ? '"' : '');
    out.require(
      isText
        ? ir.op(needsNoEscape(element.start, element.end), '===', 1)
        : ir.pureCall('boolean', 'Number.isFinite', element.code(out)),
    );
    return [new Constant(i > 0 ? ',' : ''), quote, stringOf(out, element), quote];
  });
  return Joined.of([new Constant('['), ...pieces, new Constant(']')]);
}

function fromEntries(out: Builder, array: MadeObject): Value | undefined {
  const pairs = elementsOf(out, array)?.map((pair) => elementsOf(out, pair));
  if (!pairs?.every((pair) => pair?.[0] instanceof Constant)) return undefined;
  const entries = pairs.map((pair) => [String((pair![0] as Constant).value), pair![1] ?? UNDEFINED] as const);
  // Names that start so stand for private fields.
  if (entries.some(([key]) => key.startsWith('#'))) return undefined;
  const object = new MadeObject(out, 'object');
  for (const [key, value] of entries) object.set(out, key, value);
  return object;
}

function arrayFrom(out: Builder, source: MadeObject, map: Value | undefined, call: Call): Value | undefined {
  if (source.isArray && map === undefined) return MadeObject.array(out, valuesOf(out, source));
  const length = source.member(out, 'length');
  const isCounted = length instanceof Constant && typeof length.value === 'number';
  if (!isCounted || (map !== undefined && !isFunction(map))) return undefined;
  const elements = withLength([], length.value as number).map((_, i) => {
    const element = source.member(out, String(i));
    if (map === undefined) return element;
    const mapped = call(map, [element, new Constant(i)]);
    // An array is read for as long as it has elements, so one that the callback changes would give others.
    const now = source.member(out, 'length');
    return now instanceof Constant && now.value === length.value ? mapped : out.giveUp();
  });
  return MadeObject.array(out, elements);
}
