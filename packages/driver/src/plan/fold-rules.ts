// What the compiler is told of a fold, and what is made of its answer.
import type { Combiner, Shipped } from '@tsrdd/api/internal';
import {
  compileFold,
  Needs,
  neverAddedBy,
  type FoldPlan,
  type FoldRule,
  type FunctionSummary,
} from '@tsrdd/compiler';
import { columnsOf, type Reads, type ValueType } from '@tsrdd/records';
import { ticketsIn, topListTypes } from '@tsrdd/stage';
import type { Engine } from '../engine/engine.js';

/** Bytes. A larger zero value is not worth decoding to see whether it has a type. */
const LARGEST_ZERO = 4096;
/** Where the values are not known, the functions may all run as written, and wide states would slow those. */
const MOST_GUESSED_COLUMNS = 16;
const VALUE = 1;

/** What the function of `reduceByKey` reads of two records, if it only picks one of them by some of their fields. */
export function picksByOf(add: FunctionSummary, keepsCaptures: boolean): Reads | undefined {
  if (!add.picks || (add.trustsCaptures && !keepsCaptures)) return undefined;
  const reads = readsOfBoth(add);
  return reads === 'all' ? undefined : reads;
}

function readsOfBoth(fn: FunctionSummary, ofResult = new Needs()): Reads {
  return fn.needs(0, ofResult).add(fn.needs(1, ofResult)).reads;
}

/** One fold of a stage. */
export class FoldPlanner {
  /** The loops that feed it add to these. */
  readonly valueTypes: ValueType[];
  /** Its functions change nothing that the steps before it can see, so pairs may wait for it. */
  readonly letsPairsWait: boolean;
  readonly #rule: FoldRule | undefined;
  readonly #add: FunctionSummary | undefined;
  /** Of `topByKey`, whose loop the workers write: its plan, given the type of its first value. */
  readonly #top: ((first: ValueType) => Pick<FoldPlan, 'stateTypes' | 'comparesBy'>) | undefined;

  /** With `merges`, the values are partial states, which have `types` if those are known. */
  constructor(
    engine: Engine,
    combiner: Combiner,
    merges: boolean,
    types: readonly ValueType[] | undefined,
    summaryOf: (ticket: Shipped) => FunctionSummary,
  ) {
    const parts = partsOf(combiner, merges, engine);
    const used = [
      ...ticketsIn(parts ? [parts.add, combiner.kind === 'custom' && parts.create] : combiner),
    ].map(summaryOf);
    const closureOf = <T>(part: T | Shipped): T | FunctionSummary['closure'] =>
      typeof part === 'object' && 'shipped' in part! ? summaryOf(part).closure : part;
    this.valueTypes = [...(types ?? [])];
    this.letsPairsWait = !used.some(({ mutatesCaptures }) => mutatesCaptures);
    this.#add = typeof parts?.add === 'object' ? summaryOf(parts.add) : undefined;
    if (combiner.kind === 'top') {
      const compare = combiner.compare && summaryOf(combiner.compare);
      this.#top = (first) => ({
        stateTypes: merges ? types : topListTypes(combiner.n, first),
        comparesBy:
          compare?.trustsCaptures === false ? readsOfBoth(compare, Needs.all('it is returned')) : 'all',
      });
    }
    this.#rule = parts && {
      create: closureOf(parts.create),
      add: closureOf(parts.add),
      leaksCaptures: used.some(({ leaksCaptures }) => leaksCaptures),
    };
  }

  /** Call once its loops are compiled. If none gives it columns, it is compiled for values that are numbers. */
  plan(): FoldPlan {
    const isGuess = this.valueTypes.length === 0;
    const valueTypes: ValueType[] = isGuess ? ['number'] : this.valueTypes;
    const [rule, add] = [this.#rule, this.#add];
    if (this.#top !== undefined) return { valueTypes, ...this.#top(valueTypes[0]) };
    const compiled = rule && this.letsPairsWait ? compileFold(rule, valueTypes) : undefined;
    const keepsValues = add === undefined || add.mutates(VALUE) || add.retains(VALUE);
    return {
      valueTypes,
      neverAdded: keepsValues ? undefined : neverAddedBy([add.closure]),
      ...(compiled && (!isGuess || isLikely(compiled.stateTypes!, rule!)) && compiled),
    };
  }
}

/** Whether states of these types are worth preparing for, though the values may not be numbers. */
function isLikely(stateTypes: readonly ValueType[], { create }: FoldRule): boolean {
  if (create === 'value') return stateTypes.every((type) => type === 'number');
  const { numbers, values } = columnsOf(stateTypes);
  return values === 0 && numbers <= MOST_GUESSED_COLUMNS;
}

interface Parts {
  readonly create: 'value' | Shipped | { readonly zero: unknown };
  readonly add: Shipped | 'count' | 'sum' | 'keep';
}

function partsOf(combiner: Combiner, merges: boolean, engine: Engine): Parts | undefined {
  switch (combiner.kind) {
    case 'reduce':
      return { create: 'value', add: combiner.fn };
    case 'first':
    case 'firstRecord':
      return { create: 'value', add: 'keep' };
    case 'count':
      return merges ? { create: 'value', add: 'sum' } : { create: { zero: 0 }, add: 'count' };
    case 'custom':
      return merges
        ? { create: 'value', add: combiner.mergeCombiners }
        : { create: combiner.create, add: combiner.mergeValue };
    case 'aggregate':
      if (merges) return { create: 'value', add: combiner.combOp };
      // A symbol is no plain data, so the fold is not compiled.
      return {
        create: { zero: combiner.zero.length < LARGEST_ZERO ? engine.decode(combiner.zero) : Symbol() },
        add: combiner.seqOp,
      };
    default:
      return undefined;
  }
}
