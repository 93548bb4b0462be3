// Sorts a short made array with no loop. A stable sort has one result only if its comparator is consistent, so the
// code checks that, and leaves any other record to the engine.
import { Unsupported, type Builder } from '../../ir/builder.js';
import * as ir from '../../ir/index.js';
import type { Expression } from '../../ir/index.js';
import { sortKeyOf } from '../../syntax/comparators.js';
import { lambdaOf, type Call } from '../functions.js';
import { MadeObject, signatureOf } from '../objects.js';
import { binary } from '../operators.js';
import { changesSince } from '../repeat.js';
import { pick, UNDEFINED, type Value } from '../values.js';

const MOST_NUMBERS = 16;
const MOST_ELEMENTS = 8;

export function sorted(
  out: Builder,
  elements: readonly Value[],
  comparator: Value,
  call: Call,
): readonly Value[] {
  if (elements.length < 2) return elements;
  const isNumeric = elements.length <= MOST_NUMBERS && elements.every(({ type }) => type === 'number');
  const isOutOfOrder = isNumeric ? swapTestOf(comparator) : undefined;
  if (isOutOfOrder !== undefined) return sortBySwaps(out, elements, isOutOfOrder);
  if (elements.length > MOST_ELEMENTS) throw new Unsupported('it sorts a long array');
  return permute(out, elements, ranksOf(out, elements, comparator, call));
}

/** `>` for `(a, b) => a - b`, and `<` for `(a, b) => b - a`. */
function swapTestOf(comparator: Value): '<' | '>' | undefined {
  const syntax = lambdaOf(comparator)?.syntax;
  const key = syntax && sortKeyOf(syntax);
  const [param] = syntax?.params ?? [];
  if (
    key?.expression.type !== 'Identifier' ||
    param.type !== 'Identifier' ||
    key.expression.name !== param.name
  )
    return undefined;
  return key.isAscending ? '>' : '<';
}

/**
 * Only neighbours are swapped, and never equal ones, so 0 and -0 keep their order.
 *
 *   [x, y].sort((a, b) => b - a)   →   require no NaN; swap = x < y; [swap ? y : x, swap ? x : y]
 */
function sortBySwaps(out: Builder, numbers: readonly Value[], isOutOfOrder: '<' | '>'): Value[] {
  out.require(ir.and(...numbers.map((number) => ir.op(number.code(out), '===', number.code(out)))));
  const result = [...numbers];
  for (let end = 1; end < result.length; end++) {
    for (let i = end; i > 0; i--) {
      const [a, b] = [result[i - 1], result[i]];
      const swaps = binary(out, isOutOfOrder, a, b).isTruthy(out);
      result[i - 1] = pick(out, [b, a], () => swaps);
      result[i] = pick(out, [a, b], () => swaps);
    }
  }
  return result;
}

/**
 * The place of each element in the result: how many others go before it.
 *
 *   [x, y].sort(f)   →   require f(x, y) and f(y, x) to be opposite; ranks = f(x, y) > 0 ? [1, 0] : [0, 1]
 */
function ranksOf(out: Builder, elements: readonly Value[], comparator: Value, call: Call): Expression[] {
  // The engine puts these last without asking the comparator.
  for (const element of elements) out.require(binary(out, '!==', element, UNDEFINED).isTruthy(out));
  const before = new Map(out.state);
  const compare = (a: Value, b: Value): Expression => {
    const order = out.let('number', call(comparator, [a, b]).toNumber(out));
    if (changesSince(out, before).length > 0) throw new Unsupported('a comparator changes something');
    return order;
  };
  const sums = elements.map((): Expression => ir.literal(0));
  for (let j = 1; j < elements.length; j++) {
    for (let i = 0; i < j; i++) {
      const [forth, back] = [compare(elements[i], elements[j]), compare(elements[j], elements[i])];
      const signs = (a: '<' | '>' | '===', b: typeof a): Expression =>
        ir.and(ir.op(forth, a, 0), ir.op(back, b, 0));
      out.require(ir.or(signs('<', '>'), signs('>', '<'), signs('===', '===')));
      const swaps = out.let('number', ir.conditional(ir.op(forth, '>', 0), 1, 0));
      sums[i] = ir.op(sums[i], '+', swaps);
      sums[j] = ir.op(sums[j], '+', ir.op(1, '-', swaps));
    }
  }
  const ranks = sums.map((sum) => out.let('number', sum));
  // Two ranks are equal if the answers go round in a circle.
  const taken = ranks.map((rank) => ir.op(1, '<<', rank)).reduce((all, bit) => ir.op(all, '|', bit));
  out.require(ir.op(taken, '===', 2 ** ranks.length - 1));
  return ranks;
}

/** Objects of one shape are sorted field by field into new ones, so that no place holds a choice among objects. */
function permute(out: Builder, values: readonly Value[], ranks: readonly Expression[]): Value[] {
  if (!areAlike(out, values))
    return values.map((_, place) => pick(out, values, (i) => ir.op(ranks[i], '===', place)));
  const layouts = values.map((object) => object.entries(out));
  for (const object of values) object.retire(out);
  const columns = [...layouts[0].keys()].map((key) => ({
    key,
    fields: permute(
      out,
      layouts.map((layout) => layout.get(key)!),
      ranks,
    ),
  }));
  return values.map(
    ({ kind }, place) =>
      new MadeObject(
        out,
        kind,
        columns.map(({ key, fields }) => [key, fields[place]]),
      ),
  );
}

/** Whether they are different made objects with the same fields. */
function areAlike(out: Builder, values: readonly Value[]): values is readonly MadeObject[] {
  if (!values.every((value) => value instanceof MadeObject) || new Set(values).size < values.length)
    return false;
  if (values.some((object) => object.kind !== values[0].kind || object.layouts(out).length !== 1))
    return false;
  return new Set(values.map((object) => signatureOf(object.layouts(out)[0]))).size === 1;
}
