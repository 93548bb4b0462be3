import { cloneValue, FIRST_TYPE, UNTYPED, type ValueType } from '@tsrdd/records';
import { KeyBuffer } from '../batch/key-buffer.js';
import { PairBatch } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';
import type { TaskContext } from '../task/task-context.js';

const MOST_PAIRS = 256;
const MOST_KEY_BYTES = 64 * 1024;
const LONGEST_STRING = 4096;

/** Puts the pairs of steps that run as written back into columns, so that their keys are looked up together. */
export class WaitingPairs {
  readonly #task: TaskContext;
  readonly #keys: KeyBuffer;
  readonly #typeIds = new Uint8Array(MOST_PAIRS);
  readonly #numbers = new Float64Array(MOST_PAIRS);
  readonly #values: unknown[] = [undefined];
  readonly #numberType: number;
  readonly #batch: PairBatch;
  /** The last key, if its bytes cannot give it back. */
  #original: [unknown] | undefined;

  /** Numbers take their type from `valueTypes` if it has that, so that a fold which is compiled for those takes them. */
  constructor(task: TaskContext, valueTypes: readonly ValueType[] = []) {
    const types = valueTypes.includes('number') ? valueTypes : ['number' as const];
    const vector = { typeIds: this.#typeIds, numbers: [this.#numbers], values: [this.#values] };
    this.#task = task;
    this.#keys = new KeyBuffer(task.regions, task.codec);
    this.#numberType = FIRST_TYPE + types.indexOf('number');
    this.#batch = new PairBatch(0, this.#keys.take(), Union.of(types), vector, task.codec.classes);
  }

  get count(): number {
    return this.#keys.count;
  }

  /** Returns whether the pairs must be taken before another is added. */
  add(key: unknown, value: unknown): boolean {
    const keys = this.#keys;
    const row = keys.count;
    const isFaithful = keys.add(key);
    let mayWait = row + 1 < MOST_PAIRS && keys.size <= MOST_KEY_BYTES;
    if (typeof value === 'number') {
      this.#typeIds[row] = this.#numberType;
      this.#numbers[row] = value;
    } else {
      this.#typeIds[row] = UNTYPED;
      const values = this.#values;
      while (values.length < row) values.push(undefined);
      values[row] = value;
      // An object cannot wait, since the program may go on to change it.
      mayWait &&=
        typeof value === 'string'
          ? value.length <= LONGEST_STRING
          : typeof value !== 'object' || value === null;
    }
    if (!isFaithful) this.#original = [key];
    return !(isFaithful && mayWait);
  }

  take(): PairBatch {
    const { count } = this.#keys;
    const original = this.#original;
    this.#original = undefined;
    const notes = original && {
      originalKey: (row: number) =>
        row === count - 1 ? ([cloneValue(original[0], this.#task.codec)] as const) : undefined,
    };
    return this.#batch.refill(count, this.#keys.take(), notes);
  }

  free(): void {
    this.#keys.free();
  }
}
