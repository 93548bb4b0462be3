import type { Possibility, Value } from './facts.js';

export interface FieldAccess {
  readonly owner: Value;
  readonly name: string;
}

/** How a function names fields, from which a misspelt one can be told. Nothing is compiled from this. */
export class FieldUses {
  readonly reads: FieldAccess[] = [];
  readonly assignments: FieldAccess[] = [];
  /** The names whose absence the function expects: it has them as a condition, or before `??` or `?.`, or asks with `in`. */
  readonly tested = new Set<string>();
  /** Objects that may gain fields of any name, and arrays that may gain elements. */
  readonly opened = new Set<Possibility>();

  /** The function asks whether `value` is there. */
  test(value: Value): void {
    for (const it of value)
      if (it.kind === 'argument' && it.path.length > 0) this.tested.add(it.path.at(-1)!);
  }

  /** The function asks whether an object has the field that `key` names. */
  testName(key: Value): void {
    for (const it of key) if (it.kind === 'constant') this.tested.add(String(it.value));
  }

  open(value: Value): void {
    for (const possibility of value) this.opened.add(possibility);
  }
}
