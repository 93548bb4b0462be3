// The callbacks over the parts of a split that cannot throw and see nothing else, and so may be called late or never.
//
//   line.split(',').map(Number)[2]        →   Number(the third part)
//   line.split(' ').filter((w) => w)      →   a loop over the parts that skips the empty ones
import type { AnyNode } from 'acorn';
import type { Builder } from '../../ir/builder.js';
import { resultOf, staticMember } from '../../syntax/nodes.js';
import { Global, lambdaOf, type Call } from '../functions.js';
import { MadeObject } from '../objects.js';
import { MOST_PARTS, Parts } from '../text.js';
import { Constant, type ElementLoop, type Value } from '../values.js';
import { Sequence } from '../sequence.js';

class Words extends Sequence {
  override readonly noun = 'the filtered result of split';
  readonly #parts: Parts;

  constructor(parts: Parts) {
    super();
    this.#parts = parts;
  }

  override elements(out: Builder): ElementLoop {
    const loop = this.#parts.elements(out);
    return (visit) => loop((part) => out.when(part.isTruthy(out), () => visit(part)));
  }
}

class ConvertedParts extends Sequence {
  override readonly noun = 'the result of split';
  readonly #parts: Parts;
  readonly #convert: (part: Value) => Value;

  constructor(parts: Parts, convert: (part: Value) => Value) {
    super();
    this.#parts = parts;
    this.#convert = convert;
  }

  override member(out: Builder, key: string): Value {
    const member = this.#parts.member(out, key);
    return key === 'length' ? member : this.#convert(member);
  }

  override elements(out: Builder): ElementLoop {
    const loop = this.#parts.elements(out);
    return (visit) => loop((part) => visit(this.#convert(part)));
  }
}

/** Undefined unless the method is `map` or `filter`, with such a callback. */
export function callLazily(parts: Parts, key: string, args: readonly Value[], call: Call): Value | undefined {
  const [callback] = args;
  if (args.length !== 1) return undefined;
  if (key === 'map' && matches(callback, ['Number', 'parseFloat', 'String'], isConversion))
    return new ConvertedParts(parts, (part) => call(callback, [part]));
  return key === 'filter' && matches(callback, ['Boolean'], testsForText) ? new Words(parts) : undefined;
}

/** `slice` between two constant indexes of the parts, as an array. Undefined for any other receiver or arguments. */
export function sliceOfParts(out: Builder, receiver: Value, args: readonly Value[]): Value | undefined {
  const [from, to] = args.map((arg) =>
    arg instanceof Constant && Number.isInteger(arg.value) ? (arg.value as number) : -1,
  );
  const isParts = receiver instanceof Parts || receiver instanceof ConvertedParts;
  if (!isParts || args.length !== 2 || from < 0 || to <= from || to > MOST_PARTS) return undefined;
  return MadeObject.array(
    out,
    Array.from({ length: to - from }, (_, i) => receiver.member(out, String(from + i))),
  );
}

type Form = (result: AnyNode, isParameter: (node: AnyNode) => boolean) => boolean;

/** Whether `callback` is one of `globals`, or has one parameter and returns an expression of that `form`. */
function matches(callback: Value, globals: readonly string[], form: Form): boolean {
  if (callback instanceof Global) return globals.includes(callback.noun);
  const syntax = lambdaOf(callback)?.syntax;
  if (!syntax || syntax.async || syntax.generator || syntax.params.length !== 1) return false;
  const [param] = syntax.params;
  const result = resultOf(syntax);
  if (!result || param.type !== 'Identifier') return false;
  return form(result, (node) => node.type === 'Identifier' && node.name === param.name);
}

/** `+x` or `x.trim()`. */
const isConversion: Form = (result, isParameter) => {
  if (result.type === 'UnaryExpression') return result.operator === '+' && isParameter(result.argument);
  if (result.type !== 'CallExpression' || result.arguments.length > 0) return false;
  const { callee } = result;
  return callee.type === 'MemberExpression' && isParameter(callee.object) && staticMember(callee) === 'trim';
};

/** `x`, `x.length`, `x.length > 0` or `x !== ''`. */
const testsForText: Form = (result, isParameter) => {
  const isLength = (node: AnyNode): boolean =>
    node.type === 'MemberExpression' && isParameter(node.object) && staticMember(node) === 'length';
  if (result.type !== 'BinaryExpression') return isParameter(result) || isLength(result);
  const { left, operator, right } = result;
  if (right.type !== 'Literal') return false;
  if (operator === '>') return isLength(left) && right.value === 0;
  return (operator === '!==' || operator === '!=') && isParameter(left) && right.value === '';
};
