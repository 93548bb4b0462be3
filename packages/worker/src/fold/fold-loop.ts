// Folds the values of a batch into their states: by the compiled loop where it can, and else as the functions are written.
import { BoundedMemo } from '@tsrdd/api/internal';
import { MOST_CACHED_KEYS } from '@tsrdd/kernels/constants';
import { compile, FieldCheck, FIRST_TYPE, UNTYPED, type UnionVector } from '@tsrdd/records';
import type { Copies } from '@tsrdd/stage';
import type { PairBatch } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';
import type { Packer } from '../spill/packer.js';
import type { Fold } from './functions.js';
import { EMPTY, type States } from './states.js';

/** A compiled loop that gets no further than this leaves twice as many rows as last time to the functions. */
const FEWEST_COMPILED_ROWS = 4;
/** Rows. So many states stay in the processor's cache from when they are touched until they are folded. */
const STRIP = 512;

type Step = (states: States, id: number, value: unknown) => void;

/** With `looks`, the states that `add` gives may have hidden fields. */
interface Generated {
  loop(states: States, vector: UnionVector, ids: Int32Array, from: number, to: number, looks: boolean): void;
  step(states: States, id: number, value: unknown, looks: boolean): void;
}

type Factory = (
  fold: Fold,
  states: Union,
  values: Union,
  anyState: Step,
  anyValue: Step,
  packer: Packer,
) => Generated;

const NO_TYPES = Union.of([]);

const factories = new BoundedMemo<Factory>(256);

export class FoldLoop {
  readonly #fold: Fold;
  readonly #copies: Copies | undefined;
  readonly #packer: Packer;
  readonly #ownFields: FieldCheck;
  /** The unions that the fold was compiled for. */
  readonly #compiledFor: readonly [states: string, values: string] | undefined;
  readonly #loops = new Map<Union, Generated>();
  #alone: Generated | undefined;
  #uncompiledRows = 1;

  constructor(fold: Fold, copies: Copies | undefined, packer: Packer) {
    const { plan, compiled } = fold;
    this.#fold = fold;
    this.#copies = copies;
    this.#packer = packer;
    this.#ownFields = new FieldCheck(plan?.neverAdded);
    this.#compiledFor = compiled && [Union.of(plan!.stateTypes!).json, Union.of(plan!.valueTypes).json];
  }

  /** Row `i` goes into state `ids[i]`. */
  run(states: States, batch: PairBatch, ids: Int32Array, from: number, to: number): void {
    if (states.size <= MOST_CACHED_KEYS) return this.#run(states, batch, ids, from, to);
    for (let row = from; row < to; row += STRIP) {
      const end = Math.min(to, row + STRIP);
      states.touch(ids, row, end);
      this.#run(states, batch, ids, row, end);
    }
  }

  #run(states: States, batch: PairBatch, ids: Int32Array, from: number, to: number): void {
    const types = this.#compiledFor;
    for (let row = from; row < to;) {
      let end = to;
      if (types !== undefined && types[0] === states.union.json && types[1] === batch.union.json) {
        const stop = this.#fold.compiled!(states, batch.values, ids, row, to);
        if (stop === to) return;
        this.#uncompiledRows =
          stop - row < FEWEST_COMPILED_ROWS ? Math.min(2 * this.#uncompiledRows, 512) : 1;
        end = Math.min(to, (row = stop) + this.#uncompiledRows);
      }
      // The first state may bring a type of its own.
      if (states.takesApart === undefined) this.#anyValue(states, ids[row], batch.valueAt(row++));
      else
        this.#generated(states, batch.union).loop(
          states,
          batch.values,
          ids,
          row,
          (row = end),
          this.#looks(states),
        );
    }
  }

  runOne(states: States, id: number, value: unknown): void {
    if (states.takesApart === undefined) this.#anyValue(states, id, value);
    else (this.#alone ??= this.#generated(states, NO_TYPES)).step(states, id, value, this.#looks(states));
  }

  #looks({ union }: States): boolean {
    return (union.hasArrays || union.hasObjects) && this.#ownFields.mayHide(union.hasArrays);
  }

  /** Calls the functions as they are written. The states must have settled on their types. */
  #generated({ union, takesApart }: States, values: Union): Generated {
    let generated = this.#loops.get(values);
    if (generated === undefined) {
      const key = [takesApart, union.json, values.json, this.#copies, this.#fold.text].join('\0');
      const factory = factories.get(key, () => compile(sourceOf(union, takesApart!, values, this.#copies)));
      generated = factory(this.#fold, union, values, this.#anyState, this.#anyValue, this.#packer);
      this.#loops.set(values, generated);
    }
    return generated;
  }

  readonly #anyState: Step = (states, id, value) => {
    const { create, add } = this.#fold;
    states.set(id, states.typeIdOf(id) === EMPTY ? create(value) : add(states.get(id), value));
  };

  /** Spilling would copy the value, so where that can show, it is copied in memory too. */
  readonly #anyValue: Step = (states, id, value) => {
    const copies = this.#copies;
    if (copies === undefined || typeof value !== 'object' || value === null)
      return this.#anyState(states, id, value);
    const before = states.typeIdOf(id);
    // A state that is taken apart keeps no object.
    const needsCopy = copies === 'all' || before === EMPTY || (copies === 'kept' && before === UNTYPED);
    this.#anyState(states, id, needsCopy ? this.#packer.copy(value) : value);
    if (!needsCopy && before !== UNTYPED && states.typeIdOf(id) === UNTYPED)
      states.box(id, this.#packer.copy(states.get(id)));
  };
}

/**
 * One loop for each pair of functions, so that V8 inlines them. The usual types have calls of their own, at which it
 * need not even make the state or the value.
 */
function sourceOf(states: Union, takesApart: boolean, values: Union, copies: Copies | undefined): string {
  const box = `rows.values[${states.valuesInRow} * id]`;
  // It copies as `anyValue` does, and leaves the other cases to that.
  const fold = (value: string, copied: Copies | undefined): string => {
    const kept = copied
      ? `typeof ${value} === 'object' && ${value} !== null ? packer.copy(state) : state`
      : 'state';
    const cases = [
      takesApart &&
        copied !== 'all' &&
        `if (typeId === ${FIRST_TYPE}) {
          const state = add(${states.firstOfRows()}, ${value});
          if (!takeApart(rows, id, state) || (looks && !rows.isBare(state))) rows.box(id, ${kept});
        }`,
      !copied &&
        `if (typeId === ${EMPTY}) {
          const state = create(${value});
          if (${takesApart ? '!takeApart(rows, id, state) || !rows.isBare(state)' : 'true'}) rows.box(id, state);
        }`,
      copied !== 'all' && copied !== 'kept' && `if (typeId === ${UNTYPED}) ${box} = add(${box}, ${value});`,
      `${copied ? 'anyValue' : 'anyState'}(rows, id, ${value});`,
    ];
    return `const typeId = rows.numbers[${states.numbersInRow} * id]; ${cases.filter(Boolean).join(' else ')}`;
  };
  return `({ create, add }, { takeApart }, { ofVector }, anyState, anyValue, packer) => {
    function step(rows, id, value, looks) { ${fold('value', copies)} }
    function loop(rows, vector, ids, from, to, looks) {
      const { typeIds } = vector;
      for (let row = from; row < to; row++) {
        const id = ids[row];
        ${values.types.length > 0 ? `if (typeIds[row] === ${FIRST_TYPE}) { ${fold(values.firstOfVector(), undefined)} continue; }` : ''}
        step(rows, id, ofVector(vector, row), looks);
      }
    }
    return { loop, step };
  }`;
}
