// Folds the values of a batch into their states: by the compiled loop where it can, and else as the functions are written.
import { BoundedMemo } from '@tsrdd/api/internal';
import { compile, FieldCheck, FIRST_TYPE, UNTYPED, type UnionVector } from '@tsrdd/records';
import type { Copies } from '@tsrdd/stage';
import type { PairBatch } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';
import type { Packer } from '../spill/packer.js';
import type { Fold } from './functions.js';
import { EMPTY, type States } from './states.js';

/** A compiled loop that gets no further than this leaves twice as many rows as last time to the functions. */
const FEWEST_COMPILED_ROWS = 4;

type Step = (states: States, id: number, value: unknown) => void;
/** With `looks`, the states that `add` gives may have hidden fields. */
type Loop = (
  states: States,
  vector: UnionVector,
  ids: Int32Array,
  from: number,
  to: number,
  looks: boolean,
) => void;
type Factory = (fold: Fold, states: Union, values: Union, anyState: Step, anObject: Step | undefined) => Loop;

const factories = new BoundedMemo<Factory>(256);

export class FoldLoop {
  readonly #fold: Fold;
  readonly #copies: Copies | undefined;
  readonly #packer: Packer;
  readonly #ownFields: FieldCheck;
  /** The unions that the fold was compiled for. */
  readonly #compiledFor: readonly [states: string, values: string] | undefined;
  readonly #loops = new Map<Union, Loop>();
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
      else this.#asWritten(states, batch, ids, row, (row = end));
    }
  }

  #asWritten(states: States, batch: PairBatch, ids: Int32Array, from: number, to: number): void {
    const { union } = states;
    let loop = this.#loops.get(batch.union);
    if (loop === undefined) {
      const typed = states.takesApart ? union : undefined;
      const copies = this.#copies !== undefined;
      const key = [
        typed?.json,
        union.numbersInRow,
        union.valuesInRow,
        batch.union.json,
        copies,
        this.#fold.text,
      ];
      const factory = factories.get(key.join('\0'), () =>
        compile(sourceOf(union, typed !== undefined, batch.union, copies)),
      );
      this.#loops.set(
        batch.union,
        (loop = factory(this.#fold, union, batch.union, this.#anyState, this.#anyValue)),
      );
    }
    const looks = (union.hasArrays || union.hasObjects) && this.#ownFields.mayHide(union.hasArrays);
    loop(states, batch.values, ids, from, to, looks);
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
function sourceOf(states: Union, takesApart: boolean, values: Union, copies: boolean): string {
  const box = `rows.values[${states.valuesInRow} * id]`;
  const withValue = (value: string): string => `
    ${
      takesApart
        ? `if (typeId === ${FIRST_TYPE}) {
            const state = add(${states.firstOfRows()}, ${value});
            if (!takeApart(rows, id, state) || (looks && !rows.isBare(state))) rows.box(id, state);
          } else if (typeId === ${EMPTY}) {
            const state = create(${value});
            if (!takeApart(rows, id, state) || !rows.isBare(state)) rows.box(id, state);
          } else`
        : `if (typeId === ${EMPTY}) rows.box(id, create(${value})); else`
    }
    if (typeId === ${UNTYPED}) ${box} = add(${box}, ${value});
    else anyState(rows, id, ${value});`;
  return `({ create, add }, { takeApart }, { ofVector }, anyState, anyValue) => function fold(rows, vector, ids, from, to, looks) {
    const { typeIds } = vector;
    for (let row = from; row < to; row++) {
      const id = ids[row], typeId = rows.numbers[${states.numbersInRow} * id];
      ${values.types.length > 0 ? `if (typeIds[row] === ${FIRST_TYPE}) { ${withValue(values.firstOfVector())} continue; }` : ''}
      const value = ofVector(vector, row);
      ${copies ? 'anyValue(rows, id, value);' : withValue('value')}
    }
  }`;
}
