// Calls of JavaScript's own functions and methods.
import { Unsupported, type Builder } from '../ir/builder.js';
import * as ir from '../ir/index.js';
import type { Expression, Type, Variable } from '../ir/index.js';
import { COPYING_METHODS, FINDING_METHODS, isMeasuring, MEASURING_METHODS } from '../summary/built-ins.js';
import { Captured, Lambda } from './functions.js';
import { elementsOf, Made } from './objects.js';
import { binary, stringOf } from './operators.js';
import { Joined, Span } from './text.js';
import { Constant, Dynamic, UNDEFINED, Value } from './values.js';

/** A regular expression in the code, which is made once. */
export class Pattern extends Value {
  readonly type = 'object';
  override readonly noun = 'a regular expression';
  readonly variable: Variable;
  readonly flags: string;

  constructor(out: Builder, { pattern, flags }: { pattern: string; flags: string }) {
    super();
    this.variable = out.constant(ir.construct('RegExp', ir.literal(pattern), ir.literal(flags)));
    this.flags = flags;
  }
}

/** The variable and flags of a regular expression that is known. */
function patternOf(value: Value): { variable: Variable; flags: string } | undefined {
  if (value instanceof Pattern) return value;
  const flags = value instanceof Captured ? value.closure.regExp(value.slot)?.flags : undefined;
  return flags === undefined ? undefined : { variable: (value as Captured).copy, flags };
}

export function callGlobal(out: Builder, name: string, args: readonly Value[]): Value {
  const [first, second] = args;
  if (first !== undefined) {
    if (name === 'Number' && !first.mayBeBigInt) return new Dynamic('number', first.toNumber(out));
    if (name === 'String') return stringOf(out, first);
    if (name === 'Boolean') return Dynamic.of(out, 'boolean', ir.truthy(first.isTruthy(out)));
    const isFloat = /^(?:Number\.)?parseFloat$/.test(name);
    const isDecimal = second === undefined || (second instanceof Constant && second.value === 10);
    if (isFloat || (isDecimal && /^(?:Number\.)?parseInt$/.test(name))) {
      const radix = isFloat || second === undefined ? [] : [10];
      const slowly = (text: Expression): Expression =>
        (text.type === 'string' ? ir.pureCall : ir.call)('number', name, text, ...radix);
      return first.narrow(out, 'string', (text) =>
        text instanceof Span
          ? new Dynamic(
              'number',
              text.parse(
                out,
                slowly,
                isFloat ? undefined : (number) => ir.pureCall('number', 'Math.trunc', number),
              ),
            )
          : Dynamic.of(out, 'number', slowly(text.code(out))),
      );
    }
    // This is how esbuild keeps the names of functions.
    if (
      name === 'Object.defineProperty' &&
      first instanceof Lambda &&
      second instanceof Constant &&
      second.value === 'name'
    )
      return first;
  }
  const isPure = isMeasuring(name) || /^(?:JSON\.parse|Object\.(?:keys|values|entries))$/.test(name);
  if (!isPure) throw new Unsupported(`it calls ${name}`);
  const isMath = name.startsWith('Math.');
  const codes = args.map((arg) => (isMath && !arg.mayBeBigInt ? arg.toNumber(out) : arg.code(out)));
  const type =
    isMath || /^(?:Number|Date\.\w+|parseInt)$/.test(name)
      ? 'number'
      : /is[A-Z]/.test(name)
        ? 'boolean'
        : 'any';
  return Dynamic.of(out, type, ir.call(type, name, ...codes));
}

export function constructGlobal(out: Builder, name: string, args: readonly Value[]): Value {
  if (name !== 'Date' || args.length === 0) throw new Unsupported(`it calls new ${name}`);
  return Dynamic.of(out, 'any', ir.construct('Date', ...args.map((arg) => arg.code(out))));
}

type Call = (callee: Value, args: readonly Value[]) => Value;

/** A method of an array that the code made. `call` calls one of the user's functions. */
export function callOnElements(
  out: Builder,
  array: Made,
  key: string,
  args: readonly Value[],
  call: Call,
): Value {
  const elements = elementsOf(out, array)!;
  const [first = UNDEFINED] = args;
  const visit =
    (...before: Value[]) =>
    (element: Value, i: number): Value => {
      const result = call(first, [...before, element, new Constant(i), array]);
      if (elementsOf(out, array)!.some((now, at) => now !== elements[at]))
        throw new Unsupported('a callback changes its array');
      return result;
    };
  if (key === 'push') {
    for (const [i, arg] of args.entries()) array.set(out, String(elements.length + i), arg);
    return array.member(out, 'length');
  }
  if (key === 'reduce' && args.length === 2)
    return elements.reduce((total, element, i) => visit(total)(element, i), args[1]);
  if (key === 'join' && (first === UNDEFINED || first.type === 'string')) {
    const separator = first === UNDEFINED ? new Constant(',') : first;
    const textOf = (element: Value): Value =>
      out.branch(
        element.isNullish(out),
        () => new Constant(''),
        () => stringOf(out, element),
      );
    return Joined.of(elements.flatMap((element, i) => [...(i > 0 ? [separator] : []), textOf(element)]));
  }
  if (args.length === 1) {
    if (key === 'map') return Made.array(out, elements.map(visit()));
    const isSearch = key === 'includes' && elements.every(({ type }) => type === 'string');
    if (isSearch || key === 'some' || key === 'every') {
      const test = isSearch ? (element: Value) => binary(out, '===', element, first) : visit();
      const from = (i: number): Value => {
        if (i === elements.length) return new Constant(key === 'every');
        const holds = test(elements[i], i).isTruthy(out);
        return out.branch<Value>(
          key === 'every' ? ir.not(holds) : holds,
          () => new Constant(key !== 'every'),
          () => from(i + 1),
        );
      };
      return from(0);
    }
  }
  throw new Unsupported(`it calls ${key} on an array`);
}

const STRING_RESULTS = /^(?:charAt|normalize|pad\w+|repeat|replace\w*|slice|subs\w+|to\w+Case|trim\w*)$/;
const NUMBER_RESULTS = /^(?:charCodeAt|indexOf|lastIndexOf|localeCompare|search)$/;

function resultType(receiver: Value, key: string): Type {
  if (receiver.type !== 'string') return 'any';
  return STRING_RESULTS.test(key) ? 'string' : NUMBER_RESULTS.test(key) ? 'number' : 'any';
}

/** A method of an inert value, which can only be a built-in one. */
export function callOnInert(out: Builder, receiver: Value, key: string, args: readonly Value[]): Value {
  const pattern = patternOf(receiver);
  if (pattern !== undefined && (key === 'test' || key === 'exec')) {
    if (/[gy]/.test(pattern.flags))
      throw new Unsupported('a regular expression with g or y keeps its position');
    const code = ir.call('any', ir.member(pattern.variable, key), ...args.map((arg) => arg.code(out)));
    return Dynamic.of(out, key === 'test' ? 'boolean' : 'any', code);
  }
  const isPure = [MEASURING_METHODS, COPYING_METHODS, FINDING_METHODS].some((names) => names.has(key));
  if (!isPure || key === 'matchAll' || /^(?:keys|values|entries)$/.test(key))
    throw new Unsupported(`it calls ${key}`);
  const codes = args.map((arg) => {
    const known = /^(?:match|replace|replaceAll|search|split)$/.test(key) ? patternOf(arg) : undefined;
    // A captured one with `g` would lose its position.
    const isStateless = known !== undefined && !(arg instanceof Pattern ? /y/ : /[gy]/).test(known.flags);
    return isStateless ? known.variable : arg.code(out);
  });
  return Dynamic.of(
    out,
    resultType(receiver, key),
    ir.call('any', ir.member(receiver.code(out), key), ...codes),
  );
}
