import type { Closure } from '../syntax/closure.js';
import { partsOf, Unsure, type Facts, type Value } from './facts/facts.js';
import { Interpreter } from './follow/interpreter.js';
import { Needs } from './facts/needs.js';
import { followRows, type RowPaths, type RowUse } from './row-paths.js';

/** No function of the API is called with more arguments that are records. */
const ARITY = 2;

const summaries = new WeakMap<Closure, FunctionSummary>();

/** What a function does with its first two arguments. Every answer errs on the side of more. */
export class FunctionSummary {
  readonly closure: Closure;
  readonly #facts: Facts;
  readonly #result: Value;
  /** Why nothing is known, if so. */
  readonly #doubt: string | undefined;

  /** Makes one for each closure. */
  static of(closure: Closure): FunctionSummary {
    if (!summaries.has(closure)) summaries.set(closure, new FunctionSummary(closure));
    return summaries.get(closure)!;
  }

  constructor(closure: Closure) {
    this.closure = closure;
    const interpreter = new Interpreter(closure, ARITY);
    this.#facts = interpreter.facts;
    this.#result = [];
    try {
      this.#result = interpreter.run();
      // A function that is returned may be called with anything.
      for (const possibility of within(this.#result))
        if (possibility.kind === 'function')
          this.#facts.escape([possibility], 'a function that is returned uses it');
      if (this.#facts.trustsCaptures && this.#facts.mutates('captures'))
        this.#doubt = 'the function changes the objects that it captures';
    } catch (error) {
      if (!(error instanceof Unsure || error instanceof RangeError)) throw error;
      this.#doubt = error.message;
    }
  }

  /** It may change argument `index`, or anything within it. Any method of an argument may. */
  mutates(index: number): boolean {
    const facts = this.#facts;
    return this.#doubt !== undefined || facts.mutates(index) || facts.receivers.has(index);
  }

  /** As `mutates`, for an argument of plain data, whose methods are JavaScript's own. */
  assignsTo(index: number): boolean {
    return this.#doubt !== undefined || this.#facts.mutates(index);
  }

  /** It was seen to assign to a field within argument `index`. Unlike the rest, this errs on the side of less. */
  isSeenToAssign(index: number): boolean {
    return this.#facts.assigned.has(index);
  }

  /** Argument `index`, or an object within it, may be stored or returned. */
  retains(index: number): boolean {
    if (this.#doubt !== undefined || this.#facts.escaped.has(index)) return true;
    return within(this.#result).some(
      (possibility) => possibility.kind === 'argument' && possibility.index === index,
    );
  }

  /** As `mutates` for either argument, but taking methods with built-in names for the built-in ones. */
  get changesArguments(): boolean {
    return this.#doubt !== undefined || this.#facts.mutates(0) || this.#facts.mutates(1);
  }

  /** It changes nothing but what it makes. */
  get isPure(): boolean {
    return !this.hasEffects && !this.mutatesCaptures && !this.changesArguments;
  }

  /** It is pure, and returns one of its arguments. */
  get picks(): boolean {
    return this.isPure && this.#result.every((it) => it.kind === 'argument' && it.path.length === 0);
  }

  /**
   * In a later job, it does the same with equal arguments, and nothing shows that it ran again. It may change those.
   * A shared variable may have been destroyed by then.
   */
  get isRepeatable(): boolean {
    const { closure } = this;
    const isShared = closure.slots.some((slot) => closure.nodeOf(slot)!.kind === 'handle');
    return !this.hasEffects && !this.mutatesCaptures && !this.#facts.readsGlobalState && !isShared;
  }

  get mutatesCaptures(): boolean {
    return this.#doubt !== undefined || this.#facts.mutates('captures');
  }

  /** It may return something that it captured, which later steps could then change. */
  get leaksCaptures(): boolean {
    if (this.#doubt !== undefined || this.#facts.escaped.has('captures')) return true;
    return within(this.#result).some(({ kind }) => kind === 'captured' || kind === 'shared');
  }

  /**
   * It may do I/O, add to an accumulator, or read the clock or a random number. A method of an argument that has
   * the name of a built-in one, such as `split`, is taken for that.
   */
  get hasEffects(): boolean {
    return this.#doubt !== undefined || this.#facts.hasEffects;
  }

  /** `needs` holds only while nothing changes the objects that the function captures. */
  get trustsCaptures(): boolean {
    return this.#facts.trustsCaptures;
  }

  /** What it needs of argument `index`, if `ofResult` is needed of what it returns. */
  needs(index: number, ofResult: Needs): Needs {
    if (this.#doubt !== undefined) return Needs.all(this.#doubt);
    const needs = new Needs().add(this.#facts.reads[index]);
    trace(this.#result, ofResult, index, needs);
    return needs;
  }

  /** What it does with the rows of files that lie in its arguments, if that is known. */
  followRows<Source>(
    args: readonly (RowPaths<Source> | undefined)[],
    isCondition: boolean,
  ): RowUse<Source> | undefined {
    return this.#doubt === undefined ? followRows(this.#facts, this.#result, args, isCondition) : undefined;
  }

  /** As `needs`, for a function that returns several records, of which `ofEach` is needed. */
  needsOfEach(index: number, ofEach: Needs): Needs {
    if (this.#doubt !== undefined) return Needs.all(this.#doubt);
    const needs = new Needs().add(this.#facts.reads[index]);
    const ofList = Needs.each(ofEach, 'flatMap goes over it');
    for (const possibility of this.#result) {
      if (possibility.kind !== 'made' || !possibility.isArray) trace([possibility], ofList, index, needs);
      else for (const element of possibility.fields.values()) trace(element, ofEach, index, needs);
    }
    return needs;
  }
}

/** Everything that `value` may be or hold. */
function within(value: Value): Value {
  return value.flatMap((possibility) =>
    possibility.kind === 'made' ? partsOf(possibility).flatMap(within) : [possibility],
  );
}

/** Adds to `into` what `wanted` of `value` needs of argument `index`. */
function trace(value: Value, wanted: Needs | undefined, index: number, into: Needs): void {
  if (wanted === undefined) return;
  for (const possibility of value) {
    if (possibility.kind === 'argument' && possibility.index === index) into.at(possibility.path).add(wanted);
    if (possibility.kind !== 'made') continue;
    const isMisused = wanted.isPair
      ? !possibility.isArray || possibility.fields.size !== 2
      : wanted.isIterated && !possibility.isArray;
    const parts = isMisused ? Needs.all('it is used as a pair') : wanted;
    for (const [key, field] of possibility.fields) trace(field, parts.of(key), index, into);
    trace(possibility.bases ?? [], parts, index, into);
  }
}
