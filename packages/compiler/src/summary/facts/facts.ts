// What an expression may be, and what a function has been seen to do with such values.
import type { Slot } from '@tsrdd/closure';
import type { Unit } from '../../syntax/closure.js';
import type { Callable } from '../../syntax/nodes.js';
import type { LexicalScope } from '../../syntax/scope.js';
import { FieldUses } from './field-uses.js';
import { EACH, Needs } from './needs.js';

/** Nothing can be said of the function, for the reason in the message. */
export class Unsure extends Error {}

/** What is known of one of the user's variables. */
export interface VariableFacts {
  /** Undefined until its declaration is met. */
  value?: Value;
  /** It is assigned to, or read before its declaration, so what it holds is not followed. */
  isUntracked: boolean;
  isUsed?: boolean;
}

/** One call of a function. */
export interface Context {
  readonly unit: Unit;
  readonly receiver: Value;
  readonly returns: Possibility[];
}

export type FactScope = LexicalScope<VariableFacts, Context>;

export interface MadeObjectFact {
  readonly kind: 'made';
  readonly fields: Map<string, Value>;
  /** The arguments whose fields were spread into it. */
  readonly bases?: Possibility[];
  readonly isArray?: boolean;
  readonly type?: Unit;
}

/** One thing that an expression may be. */
export type Possibility =
  | { readonly kind: 'argument'; readonly index: number; readonly path: readonly string[] }
  /** An object that the function made. Whatever is put in it later has escaped. */
  | MadeObjectFact
  | { readonly kind: 'function'; readonly syntax: Callable; readonly scope: FactScope }
  | { readonly kind: 'captured'; readonly slot: Slot }
  | { readonly kind: 'global'; readonly name: string }
  | { readonly kind: 'constant'; readonly value: unknown }
  /** `shared` is anything within the captures, and `escaped` anything that is no longer followed. */
  | { readonly kind: 'primitive' | 'shared' | 'escaped' };

/** All that it may be. */
export type Value = readonly Possibility[];

export const PRIMITIVE: Value = [{ kind: 'primitive' }];
export const UNDEFINED: Value = [{ kind: 'constant', value: undefined }];
export const GLOBAL_OBJECT: Value = [{ kind: 'global', name: 'globalThis' }];
export const SHARED: Value = [{ kind: 'shared' }];
export const ESCAPED: Value = [{ kind: 'escaped' }];

export function partsOf({ fields, bases = [] }: MadeObjectFact): Value[] {
  return [...fields.values(), bases];
}

export function made(): Value {
  return [{ kind: 'made', fields: new Map() }];
}

/** What is known of a call so far. The order in which things are noted plays no part. */
export class Facts {
  readonly reads: Needs[];
  /** Arguments, by number, and the captures. */
  readonly mutated = new Set<number | 'captures'>();
  readonly escaped = new Set<number | 'captures'>();
  /** Arguments whose methods are called. */
  readonly receivers = new Set<number>();
  /** Arguments that have a field assigned to, at any depth, by code that is followed. */
  readonly assigned = new Set<number>();
  readonly fieldUses = new FieldUses();
  mutatesEscaped = false;
  hasEffects = false;
  /** It names a global that may hold something else in a later job, such as `process`. */
  readsGlobalState = false;
  /** The analysis relied on a field of a captured object keeping its value. */
  trustsCaptures = false;
  readonly #seen = new Set<Possibility>();
  readonly #onEscape: (possibility: Possibility) => void;

  /** `onEscape` is given each function or instance that code which is not followed may come to call. */
  constructor(arity: number, onEscape: (possibility: Possibility) => void) {
    this.reads = Array.from({ length: arity }, () => new Needs());
    this.#onEscape = onEscape;
  }

  /** Its type or truth is looked at. */
  test(value: Value): void {
    for (const possibility of value)
      if (possibility.kind === 'argument') this.reads[possibility.index].at(possibility.path);
  }

  /** As `test`, where the function does one thing if it is there, and another if not. */
  testPresence(value: Value): void {
    this.test(value);
    this.fieldUses.test(value);
  }

  /** A field that it lacks is told from one that is undefined. */
  testAbsence(value: Value): void {
    for (const possibility of value)
      if (possibility.kind === 'argument')
        this.reads[possibility.index].at(possibility.path).showsAbsence = true;
  }

  /** `Object.assign` copies it. */
  testPrototypeField(value: Value): void {
    for (const possibility of value)
      if (possibility.kind === 'argument')
        this.reads[possibility.index].at(possibility.path).setsPrototype = true;
  }

  /** All of it is looked at, but it is neither kept nor changed. */
  read(value: Value, reason: string): void {
    for (const possibility of value) {
      if (possibility.kind === 'argument')
        this.reads[possibility.index].at(possibility.path).whole ??= reason;
      else if (possibility.kind === 'made' || possibility.kind === 'function')
        this.escape([possibility], reason);
    }
  }

  /** Any element or field of it. Only an argument's can be followed. */
  each(value: Value, reason: string): Value {
    return value.flatMap((possibility): Value => {
      if (possibility.kind !== 'argument') return (this.escape([possibility], reason), ESCAPED);
      this.reads[possibility.index].at(possibility.path).whyEach ??= reason;
      return [{ ...possibility, path: [...possibility.path, EACH] }];
    });
  }

  /** It goes where it is no longer followed. */
  escape(value: Value, reason: string): void {
    for (const possibility of value) {
      if (this.#seen.has(possibility)) continue;
      this.#seen.add(possibility);
      if (possibility.kind === 'argument') {
        this.read([possibility], reason);
        this.escaped.add(possibility.index);
      } else if (possibility.kind === 'shared' || possibility.kind === 'captured')
        this.escaped.add('captures');
      else if (possibility.kind === 'made')
        for (const field of partsOf(possibility)) this.escape(field, reason);
      this.#onEscape(possibility);
    }
  }

  mutate(value: Value): void {
    this.test(value);
    for (const possibility of value) {
      if (possibility.kind === 'argument') this.mutated.add(possibility.index);
      else if (
        possibility.kind === 'captured' ||
        possibility.kind === 'shared' ||
        possibility.kind === 'function'
      )
        this.mutated.add('captures');
      else if (possibility.kind === 'global') this.hasEffects = true;
      else if (possibility.kind === 'made' && possibility.isArray) this.fieldUses.open([possibility]);
      // A part of an argument or of a capture may be something that was stored there.
      const isPart =
        possibility.kind === 'argument' ? possibility.path.length > 0 : possibility.kind === 'shared';
      if (isPart || possibility.kind === 'escaped') this.mutatesEscaped = true;
    }
  }

  /** Code that is not followed gets these values. */
  passToUnknownCode(values: readonly Value[], reason: string): Value {
    for (const value of values) this.escape(value, reason);
    this.mutatesEscaped = this.hasEffects = true;
    return ESCAPED;
  }

  /** What code that is not followed may change. */
  get changedElsewhere(): Iterable<Possibility> {
    return this.mutatesEscaped ? this.#seen : [];
  }

  mutates(root: number | 'captures'): boolean {
    return this.mutated.has(root) || (this.mutatesEscaped && this.escaped.has(root));
  }
}
