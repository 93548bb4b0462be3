// The type of a value that lies in columns: a tree of plain arrays and objects, with these at its ends.

/**
 * - `number`, and a `date` as its time, take one column of numbers.
 * - `text` takes two: where its bytes start and end in the input.
 * - `primitive` takes a column of values. It is whatever `isShortPrimitive` allows.
 * - `null` and `undefined` take none.
 */
export type LeafType = 'number' | 'date' | 'text' | 'primitive' | 'null' | 'undefined';

export interface ObjectType {
  /** In the order in which JavaScript lists them. No name is one that objects inherit. */
  readonly fields: readonly (readonly [name: string, type: ValueType])[];
}

export type ValueType = LeafType | readonly ValueType[] | ObjectType;

/** The most leaves that a type may have, and the most levels. */
export const MOST_LEAVES = 256;
export const DEEPEST_TYPE = 4;
/** In code units. With `MOST_LEAVES`, it bounds the size of any value that has a type. */
export const LONGEST_SHORT_STRING = 1024;

export function isShortPrimitive(value: unknown): boolean {
  if (typeof value === 'string') return value.length <= LONGEST_SHORT_STRING;
  return typeof value === 'number' || typeof value === 'boolean' || value === null || value === undefined;
}

export interface TypeVisitor<T> {
  /** `column` is its first, among the numbers or, for a `primitive`, among the values. */
  leaf(type: LeafType, column: number): T;
  array(elements: T[], type: ValueType): T;
  object(fields: [name: string, value: T][], type: ValueType): T;
}

const NUMBERS_TAKEN = { number: 1, date: 1, text: 2, primitive: 0, null: 0, undefined: 0 };

/** Builds something from a type, leaves first. This alone says which columns a leaf takes. */
export function mapType<T>(type: ValueType, visitor: TypeVisitor<T>, taken = { numbers: 0, values: 0 }): T {
  const map = (inner: ValueType): T => mapType(inner, visitor, taken);
  if (type === 'primitive') return visitor.leaf(type, taken.values++);
  if (typeof type === 'string')
    return visitor.leaf(type, (taken.numbers += NUMBERS_TAKEN[type]) - NUMBERS_TAKEN[type]);
  if (!('fields' in type)) return visitor.array(type.map(map), type);
  return visitor.object(
    type.fields.map(([name, field]) => [name, map(field)]),
    type,
  );
}

const NOTHING: TypeVisitor<void> = { leaf() {}, array() {}, object() {} };

/** How many columns of each sort it takes to hold a value of any of `types`. */
export function columnsOf(types: readonly ValueType[]): { numbers: number; values: number } {
  const most = { numbers: 0, values: 0 };
  for (const type of types) {
    const taken = { numbers: 0, values: 0 };
    mapType(type, NOTHING, taken);
    most.numbers = Math.max(most.numbers, taken.numbers);
    most.values = Math.max(most.values, taken.values);
  }
  return most;
}
