// Collects the types that a fold's states take. Two states of one structure have one type.
import { FIRST_TYPE, type LeafType, type ValueType } from '@tsrdd/records';
import { isBranch, leavesOf, type Template } from '../columns/template.js';
import { leafTypeOf, typeOf } from '../columns/typed-values.js';
import type { Value } from '../rewrite/values.js';

/** A fold whose states take more, as a list that only grows does, is not compiled. */
const MOST_TYPES = 12;

/**
 * What is known of a leaf, in rising order. One that is ever a number, and never sure to be anything else, is kept as
 * a number; a value that turns out otherwise is left to the user's function.
 */
const [UNKNOWN, NUMBER, OTHER] = [0, 1, 2];

export class StateTypes {
  readonly all: ValueType[] = [];
  /** A type has changed since this was last cleared, so code that was written for it is wrong. */
  hasChanged = false;
  readonly #structures: string[] = [];
  readonly #knowledge: number[][] = [];

  /** The id and the type of a state. `isSum` says that a leaf of no known type came from `+`. */
  add(state: Template, isSum: (leaf: Value) => boolean): [typeId: number, type: ValueType] {
    const structure = JSON.stringify(typeOf(state, structureOf));
    let index = this.#structures.indexOf(structure);
    if (index < 0) index = this.#structures.push(structure) - 1;
    if (index >= MOST_TYPES) throw new RangeError('its states take too many shapes');
    const knowledge = (this.#knowledge[index] = leavesOf(state).map((leaf, i) => {
      const own = leaf.type === 'number' || isSum(leaf) ? NUMBER : leaf.type === 'any' ? UNKNOWN : OTHER;
      return Math.max(own, this.#knowledge[index]?.[i] ?? UNKNOWN);
    }));
    let next = 0;
    const type = typeOf(state, (leaf) =>
      knowledge[next++] === NUMBER && structureOf(leaf) === 'primitive' ? 'number' : structureOf(leaf),
    );
    this.hasChanged ||= index < this.all.length && JSON.stringify(type) !== JSON.stringify(this.all[index]);
    return [FIRST_TYPE + index, (this.all[index] = type)];
  }
}

/** A state outlives the input, so it holds text as a string. */
function structureOf(leaf: Value): LeafType {
  const type = leafTypeOf(leaf);
  return type === 'number' || type === 'text' ? 'primitive' : type;
}

/** Whether it is a number, or an array or object of nothing else. */
export function isSimple(state: Template): boolean {
  const parts = isBranch(state) ? state.fields.map(([, field]) => field) : [state];
  return parts.every((part) => !isBranch(part) && part.type === 'number');
}
