// The states of a fold, by the numbers of their keys. One that has a type lies taken apart in the kernels' memory: it
// then costs the garbage collector nothing, and a single cache miss to reach. Any other is boxed: kept as it is.
import { anyKernels, type Region, type Regions } from '@tsrdd/kernels';
import { UNTYPED, type FieldCheck, type ValueType } from '@tsrdd/records';
import { isBareTree, isSimple, plainTypeOf } from '../batch/plain-type.js';
import { Union, type UnionRows } from '../batch/union.js';

/** The type id of a key that has no state yet. */
export const EMPTY = 0;
/** A function that runs as written gets its state built for each call, which pays only for a small one. */
const MOST_ADOPTED_NUMBERS = 16;

export class States implements UnionRows {
  size = 0;
  union: Union;
  numbers: Float64Array;
  readonly values: unknown[] = [];
  hasBoxes = false;
  /** Whether the states that JavaScript gives are tried against the types. The first one decides. */
  takesApart: boolean | undefined;
  readonly #kernels = anyKernels().kernels;
  readonly #regions: Regions;
  readonly #memory: Region;
  readonly #fields: FieldCheck;
  readonly #mostAdopted: number;

  /** If the first state has none of `types`, but is up to `mostAdopted` numbers, its own type takes their place. */
  constructor(
    regions: Regions,
    fields: FieldCheck,
    types: readonly ValueType[] = [],
    mostAdopted = MOST_ADOPTED_NUMBERS,
  ) {
    this.union = Union.of(types);
    this.#regions = regions;
    this.#memory = regions.add();
    this.numbers = this.#memory.numbers;
    this.#fields = fields;
    this.#mostAdopted = mostAdopted;
  }

  /** The memory of the numbers, with room for them to grow. */
  get bytesHeld(): number {
    return 12 * this.union.numbersInRow * this.size;
  }

  /** The states that it adds are empty. */
  resize(size: number): void {
    const { numbersInRow, values } = this.union;
    const [kept, needed] = [8 * numbersInRow * Math.min(size, this.size), 8 * numbersInRow * size];
    const { address, numbers } = this.#memory.extend(needed, kept);
    if (needed - kept > 64) this.#kernels.clear(address + kept, needed - kept);
    else for (let at = kept / 8; at < needed / 8; at++) numbers[at] = 0;
    this.numbers = numbers;
    this.size = size;
    this.#pad(values * size);
  }

  /** Brings the states of some rows into the processor's cache together. `ids` are in the kernels' memory. */
  touch(ids: Int32Array, from: number, to: number): void {
    this.#kernels.touchRows(
      ids.byteOffset + 4 * from,
      to - from,
      this.#memory.address,
      8 * this.union.numbersInRow,
    );
  }

  typeIdOf(id: number): number {
    return this.numbers[this.union.numbersInRow * id];
  }

  get(id: number): unknown {
    return this.union.ofRows(this, id);
  }

  /** A state that is boxed stays so, since the functions may have kept it. */
  set(id: number, state: unknown): void {
    if (this.typeIdOf(id) === UNTYPED || !this.takeApart(id, state)) this.box(id, state);
  }

  /** False, and the state is then undecided, unless it has one of the types. */
  takeApart(id: number, state: unknown): boolean {
    this.takesApart ??= this.#meet(id, state);
    return this.takesApart && this.union.takeApart(this, id, state) && this.isBare(state);
  }

  isBare(state: unknown): boolean {
    return !this.#fields.mayHide(this.union.hasArrays) || isBareTree(state, this.#fields);
  }

  box(id: number, state: unknown): void {
    const { numbersInRow, valuesInRow } = this.union;
    this.#pad(valuesInRow * (id + 1));
    this.numbers[numbersInRow * id] = UNTYPED;
    this.values[valuesInRow * id] = state;
    this.hasBoxes = true;
  }

  free(): void {
    this.#regions.free(this.#memory);
    this.values.length = this.size = 0;
    this.numbers = this.#memory.numbers;
  }

  #pad(length: number): void {
    const { values } = this;
    while (values.length < length) values.push(undefined);
  }

  #meet(id: number, state: unknown): boolean {
    const type = plainTypeOf(state);
    if (type === undefined) return false;
    const isFirst = id === 0 && this.typeIdOf(0) === EMPTY;
    if (isFirst && !this.union.takeApart(this, 0, state) && isSimple(type, this.#mostAdopted)) {
      const { size } = this;
      this.union = Union.of([type]);
      this.values.length = this.size = 0;
      this.resize(size);
    }
    return this.union.types.length > 0;
  }
}
