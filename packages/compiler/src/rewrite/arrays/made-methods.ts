// The methods of an array that the code made. Its length is known, so each is done while compiling.
//
//   [a, b].concat([c]).slice(1).map((x) => 2 * x)   →   [2 * b, 2 * c]
import { Unsupported, type Builder } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import type { Expression } from '../../ir/index.js';
import { DateCell } from '../dates.js';
import { isFunction, type Call } from '../functions.js';
import { elementsOf, HOLE, MadeObject } from '../objects.js';
import { binary, stringOf } from '../operators.js';
import { Joined } from '../text.js';
import { Constant, UNDEFINED, type Value } from '../values.js';
import { sorted } from './sort.js';
import { eachNumber } from './varying-keys.js';

/** The most elements that `Array(n)` and the like may have. */
export const LONGEST_MADE = 256;

/** `array` must have one layout. */
export function callOnMade(
  out: Builder,
  array: MadeObject,
  key: string,
  args: readonly Value[],
  call: Call,
): Value {
  const result = isFunction(args[0])
    ? (callBack(out, array, key, args, call) ?? rearrange(out, array, key, args))
    : (rearrange(out, array, key, args) ?? read(out, array, key, args));
  if (result === undefined) throw new Unsupported(`it calls ${key} on an array`);
  return result;
}

/** `array.length = length`. */
export function setLength(out: Builder, array: MadeObject, length: Value): void {
  const elements = [...array.entries(out).values()];
  eachNumber(out, length, elements.length, (count) => {
    array.setElements(out, withLength(elements, count));
    return UNDEFINED;
  });
}

/** Cut short, or with holes added. */
export function withLength(elements: readonly Value[], length: number): Value[] {
  if (!Number.isInteger(length) || length < 0 || length > LONGEST_MADE)
    throw new Unsupported(`it makes an array of ${length} elements`);
  return Array.from({ length }, (_, i) => elements[i] ?? HOLE);
}

/** Gives `use` the numbers that `values` are, on a way of their own. */
function eachNumbers(
  out: Builder,
  values: readonly Value[],
  most: number,
  use: (numbers: number[]) => Value,
): Value {
  if (values.length === 0) return use([]);
  return eachNumber(out, values[0], most, (first) =>
    eachNumbers(out, values.slice(1), most, (others) => use([first, ...others])),
  );
}

/** Methods that move elements about without looking at them. */
function rearrange(out: Builder, array: MadeObject, key: string, args: readonly Value[]): Value | undefined {
  const elements = [...array.entries(out).values()];
  const { length } = elements;
  /** Applies one of JavaScript's own methods to a copy of the elements, which the array then holds. */
  const change = <T>(action: (copy: Value[]) => T): T => {
    const copy = [...elements];
    const result = action(copy);
    array.setElements(out, copy);
    return result;
  };
  const given = (element: Value | undefined): Value =>
    element === undefined || element === HOLE ? UNDEFINED : element;
  switch (key) {
    case 'push':
    case 'unshift':
      return new Constant(change((copy) => copy[key](...args)));
    case 'pop':
    case 'shift':
      return given(change((copy) => copy[key]()));
    case 'reverse':
      change((copy) => copy.reverse());
      return array;
    case 'toReversed':
      return MadeObject.array(out, elements.toReversed().map(given));
    case 'fill':
      return eachNumbers(out, args.slice(1, 3), length, (range) => {
        change((copy) => copy.fill(given(args[0]), ...range));
        return array;
      });
    case 'at':
      return eachNumbers(out, args.slice(0, 1), length, ([index]) => given(elements.at(index)));
    case 'slice':
      return eachNumbers(out, args.slice(0, 2), length, (range) =>
        MadeObject.array(out, elements.slice(...range)),
      );
    case 'splice':
      return eachNumbers(out, args.slice(0, 2), length, (range) =>
        MadeObject.array(
          out,
          change((copy) => copy.splice(...(range as [number, number]), ...args.slice(2))),
        ),
      );
    case 'concat':
      return concat(out, elements, args);
    default:
      return undefined;
  }
}

function concat(out: Builder, elements: readonly Value[], [first, ...others]: readonly Value[]): Value {
  if (first === undefined) return MadeObject.array(out, elements);
  return first.each(out, (value) => {
    if (value instanceof MadeObject && value.isArray)
      return concat(out, [...elements, ...value.entries(out).values()], others);
    const mayBeArray =
      value.type === 'any' ||
      (value.type === 'object' && !(value instanceof MadeObject || value instanceof DateCell));
    if (mayBeArray) {
      if (value.type === 'object') throw new Unsupported('it joins a list whose length varies to another');
      out.require(ir.or(value.isNullish(out), ir.not(ir.isOfType(value.code(out), 'object'))));
    }
    return concat(out, [...elements, value], others);
  });
}

/** `found` of the first index whose test holds, or else of -1. */
function search(
  out: Builder,
  length: number,
  test: (index: number) => Expression,
  found: (index: number) => Value,
): Value {
  return out.choose(length + 1, test, (i) => found(i < length ? i : -1));
}

/** Methods that look at the elements themselves. */
function read(out: Builder, array: MadeObject, key: string, args: readonly Value[]): Value | undefined {
  const elements = elementsOf(out, array)!;
  const [first = UNDEFINED] = args;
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
  if (args.length !== 1 || (key !== 'indexOf' && key !== 'includes')) return undefined;
  const isNaN = (value: Value): Expression =>
    value.type === 'number' || value.type === 'any'
      ? binary(out, '!==', value, value).isTruthy(out)
      : ir.FALSE;
  const test = (i: number): Expression => {
    const isSame = binary(out, '===', elements[i], first).isTruthy(out);
    const isElementNaN = key === 'includes' ? isNaN(elements[i]) : ir.FALSE;
    return ir.truthOf(isElementNaN) === false ? isSame : ir.or(isSame, ir.and(isElementNaN, isNaN(first)));
  };
  return search(out, elements.length, test, (i) => new Constant(key === 'indexOf' ? i : i >= 0));
}

/** Methods whose first argument is a function, which they call. */
function callBack(
  out: Builder,
  array: MadeObject,
  key: string,
  args: readonly Value[],
  call: Call,
): Value | undefined {
  const elements = elementsOf(out, array)!;
  const [callback] = args;
  const { length } = elements;
  const requireUnchanged = (): void => {
    const now = elementsOf(out, array)!;
    if (now.length !== length || now.some((element, i) => element !== elements[i]))
      throw new Unsupported('a callback changes its array');
  };
  const visit = (i: number, ...before: Value[]): Value => {
    // `forEach` may assign to an element, as in `a.forEach((x, i) => (a[i] = x + b[i]))`.
    const now = elementsOf(out, array)!;
    if (now.length !== length) throw new Unsupported('a callback changes the length of its array');
    const result = call(callback, [...before, now[i], new Constant(i), array]);
    if (key !== 'forEach') requireUnchanged();
    return result;
  };
  const holds = (i: number): Expression => visit(i).isTruthy(out);
  if (args.length > (key === 'reduce' ? 2 : 1)) return undefined;
  switch (key) {
    case 'reduce': {
      let total = args[1] ?? elements[0] ?? out.giveUp();
      for (let i = args.length === 2 ? 0 : 1; i < length; i++) total = visit(i, total);
      return total;
    }
    case 'forEach':
      for (let i = 0; i < length; i++) visit(i);
      return UNDEFINED;
    case 'map':
      return MadeObject.array(
        out,
        elements.map((_, i) => visit(i)),
      );
    case 'filter': {
      const kept = MadeObject.array(out, []);
      for (const [i, element] of elements.entries()) {
        const keep = (): Value => kept.each(out, () => rearrange(out, kept, 'push', [element])!);
        out.branch(holds(i), keep, () => new Constant(0));
      }
      return kept;
    }
    case 'some':
      return search(out, length, holds, (i) => new Constant(i >= 0));
    case 'every':
      return search(
        out,
        length,
        (i) => ir.not(holds(i)),
        (i) => new Constant(i < 0),
      );
    case 'find':
      return search(out, length, holds, (i) => elements[i] ?? UNDEFINED);
    case 'findIndex':
      return search(out, length, holds, (i) => new Constant(i));
    case 'toSorted':
      return MadeObject.array(out, sorted(out, elements, callback, call));
    case 'sort':
      array.setElements(out, sorted(out, elements, callback, call));
      return array;
    default:
      return undefined;
  }
}
