import type { VariableFacts, Possibility, Value } from './facts.js';

export interface FieldAccess {
  readonly owner: Value;
  readonly name: string;
}

interface FieldRead extends FieldAccess {
  /** The variable that takes it out of an object's rest. If that is never used, the field is only being dropped. */
  variable?: VariableFacts;
}

/** How a function names fields, from which a misspelt one can be told. Nothing is compiled from this. */
export class FieldUses {
  readonly reads: FieldRead[] = [];
  readonly assignments: FieldAccess[] = [];
  /** The names whose absence the function expects: it has them as a condition, or before `??` or `?.`, or asks with `in`. */
  readonly tested = new Set<string>();
  /** Names that it reads only if a row lacks the field `first`, as `Country` in `r.country ?? r.Country`. */
  readonly fallbacks: { readonly first: string; readonly name: string }[] = [];
  /** Objects that may gain fields of any name, and arrays that may gain elements. */
  readonly opened = new Set<Possibility>();

  /** The function asks whether `value` is there. */
  test(value: Value): void {
    for (const name of namesIn(value)) this.tested.add(name);
  }

  /** Follows one branch of a choice, and gives the names that it reads. They count only if it `mayRun`. */
  branch(mayRun: boolean, follow: () => void): string[] {
    const start = this.reads.length;
    follow();
    if (!mayRun) this.reads.length = start;
    return this.reads.slice(start).map(({ name }) => name);
  }

  /** The function reads `names` in place of any of `firsts` that it tests for. */
  fallBack(firsts: readonly string[], names: readonly string[]): void {
    for (const first of firsts)
      if (this.tested.has(first)) for (const name of names) this.fallbacks.push({ first, name });
  }

  /** The function asks whether an object has the field that `key` names. */
  testName(key: Value): void {
    for (const it of key) if (it.kind === 'constant') this.tested.add(String(it.value));
  }

  open(value: Value): void {
    for (const possibility of value) this.opened.add(possibility);
  }
}

/** The names of the arguments' fields that `value` may be. */
export function namesIn(value: Value): string[] {
  return value.flatMap((it) => (it.kind === 'argument' ? it.path.slice(-1) : []));
}
