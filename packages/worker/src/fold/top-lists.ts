// The fold of `topByKey`. `compare` is negative if its first argument belongs before its second, and ties keep their order.
import type { Compare } from '@tsrdd/api';
import { BoundedMemo } from '@tsrdd/api/internal';
import type { FoldPlan } from '@tsrdd/compiler';
import { columnsOf, compile, FIRST_TYPE, LONGEST_SHORT_STRING, mapType, UNTYPED } from '@tsrdd/records';
import type { ValueType } from '@tsrdd/records';
import { LONGEST_SHORT_LIST } from '@tsrdd/stage';
import { construction, Union, type Places } from '../batch/union.js';
import type { Fold } from './functions.js';
import { EMPTY } from './states.js';

type Loop = NonNullable<Fold['compiled']>;

export interface TopLists {
  readonly add: (list: unknown[], value: unknown) => unknown[];
  readonly merge: (list: unknown[], later: unknown[]) => unknown[];
  readonly finish?: (list: unknown[]) => unknown[];
}

export function topLists(n: number, compare: Compare<unknown>): TopLists {
  return (n <= LONGEST_SHORT_LIST ? shortLists : longLists)(n, compare);
}

/** Each value moves up from the end to its place. */
function shortLists(n: number, compare: Compare<unknown>): TopLists {
  const insert = (list: unknown[], value: unknown): boolean => {
    let place = list.length;
    while (place > 0 && compare(value, list[place - 1]) < 0) place--;
    if (place === n) return false;
    for (let i = Math.min(list.length, n - 1); i > place; i--) list[i] = list[i - 1];
    list[place] = value;
    return true;
  };
  return {
    add: (list, value) => (insert(list, value), list),
    merge: (list, later) => (later.every((value) => insert(list, value)), list),
  };
}

/** Once a list has `n` values, those are in order, and the ones after them wait for the next sort. */
function longLists(n: number, compare: Compare<unknown>): TopLists {
  // Boxed, since `sort` moves `undefined` to the end without asking.
  const sorted = (list: unknown[]): unknown[] =>
    list
      .map((value) => [value])
      .sort((a, b) => compare(a[0], b[0]))
      .slice(0, n)
      .map(([value]) => value);
  const add: TopLists['add'] = (list, value) => {
    if (list.length >= n && !(compare(value, list[n - 1]) < 0)) return list;
    return list.push(value) % n === 0 ? sorted(list) : list;
  };
  return { add, merge: (list, later) => later.reduce(add, list), finish: sorted };
}

const loops = new BoundedMemo<(compare: Compare<unknown>) => Loop>(64);

/** What `shortLists` does, in place on lists that lie in columns. `text` is the source of the user's comparison. */
export function topListLoop(plan: FoldPlan, merges: boolean, compare: Compare<unknown>, text: string): Loop {
  const source = loopSource(plan, merges);
  return loops.get(source + text, () => compile(source))(compare);
}

/** A row brings one value of the first type, or with `merges` a list. A list's type id gives its length. */
function loopSource({ stateTypes, valueTypes, comparesBy }: FoldPlan, merges: boolean): string {
  const lists = Union.of(stateTypes!);
  const n = lists.types.length;
  const [item] = lists.types[0] as ValueType[];
  const width = columnsOf([item]);
  const inList = (index: string): Places => ({
    number: (column) => `numbers[at + 1 + ${width.numbers} * (${index}) + ${column}]`,
    value: (column) => `values[valuesAt + ${width.values} * (${index}) + ${column}]`,
  });
  const inRow: Places = {
    number: (column) => `vector.numbers[${width.numbers} * next + ${column}][row]`,
    value: (column) => `vector.values[${width.values} * next + ${column}][row]`,
  };
  const type = merges ? item : valueTypes[0];
  const [from, to] = [cellsOf(type, inRow), cellsOf(item, inList('place'))];
  const isLong = from.flatMap(({ bytes }) => (bytes ? `${bytes} > ${LONGEST_SHORT_STRING}` : []));
  const copying = (targets: LeafCode[], sources: LeafCode[]): string =>
    targets.map(({ code }, i) => `${code} = ${sources[i].code};`).join(' ');
  return `(compare) => ({ numbers, values }, vector, ids, from, to) => {
    const { typeIds } = vector;
    for (let row = from; row < to; row++) {
      const at = ${lists.numbersInRow} * ids[row], valuesAt = ${lists.valuesInRow} * ids[row];
      const count = typeIds[row] - ${FIRST_TYPE - 1}, typeId = numbers[at] | 0;
      if (typeId === ${UNTYPED} || ${merges ? 'count < 1' : 'count !== 1'}) return row;
      let length = typeId === ${EMPTY} ? 0 : typeId - ${FIRST_TYPE - 1};
      for (let next = 0; next < count; next++) {
        if (${isLong.join(' || ') || 'false'}) return row;
        let place = length;
        while (typeId !== ${EMPTY} && place > 0 &&
          compare(${construction(type, inRow, comparesBy)}, ${construction(item, inList('place - 1'), comparesBy)}) < 0) place--;
        if (place === ${n}) break;
        if (length < ${n}) numbers[at] = ${FIRST_TYPE} + length++;
        for (let i = length - 1; i > place; i--) { ${copying(cellsOf(item, inList('i')), cellsOf(item, inList('i - 1')))} }
        ${copying(to, from)}
      }
    }
    return to;
  }`;
}

/** Code for what a list stores of one leaf, and for its length in `bytes` if it is text of the input. */
interface LeafCode {
  readonly code: string;
  readonly bytes?: string;
}

function cellsOf(type: ValueType, { number, value }: Places): LeafCode[] {
  return mapType<LeafCode[]>(type, {
    leaf(leaf, column) {
      if (leaf === 'null' || leaf === 'undefined') return [];
      if (leaf !== 'text') return [{ code: (leaf === 'primitive' ? value : number)(column) }];
      const code = construction(leaf, { number: (offset) => number(column + offset), value });
      return [{ code, bytes: `${number(column + 1)} - ${number(column)}` }];
    },
    array: (elements) => elements.flat(),
    object: (fields) => fields.flatMap(([, cells]) => cells),
  });
}
