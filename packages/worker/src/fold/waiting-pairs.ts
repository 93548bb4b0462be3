import { FIRST_TYPE, UNTYPED, type ValueType } from '@tsrdd/records';
import { KeyBuffer } from '../batch/key-buffer.js';
import { PairBatch } from '../batch/pair-batch.js';
import { Union } from '../batch/union.js';
import type { TaskContext } from '../task/task-context.js';

const MOST_PAIRS = 256;
const MOST_KEY_BYTES = 64 * 1024;
const LONGEST_STRING = 4096;

/** Puts the pairs of steps that run as written back into columns, so that their keys are looked up together. */
export class WaitingPairs {
  readonly keys: KeyBuffer;
  readonly #typeIds = new Uint8Array(MOST_PAIRS);
  readonly #numbers = new Float64Array(MOST_PAIRS);
  readonly #values: unknown[] = [undefined];
  readonly #numberType: number;
  readonly #batch: PairBatch;

  /** Numbers take their type from `valueTypes` if it has that, so that a fold which is compiled for those takes them. */
  constructor(task: TaskContext, valueTypes: readonly ValueType[] = []) {
    const types = valueTypes.includes('number') ? valueTypes : ['number' as const];
    const vector = { typeIds: this.#typeIds, numbers: [this.#numbers], values: [this.#values] };
    this.keys = new KeyBuffer(task.regions, task.codec);
    this.#numberType = FIRST_TYPE + types.indexOf('number');
    this.#batch = new PairBatch(0, this.keys.take(), Union.of(types), vector, task.codec.classes);
  }

  /** An object cannot, since the program may go on to change it. */
  static canHold(value: unknown): boolean {
    return typeof value === 'string'
      ? value.length <= LONGEST_STRING
      : typeof value !== 'object' || value === null;
  }

  /** Gives the last of `keys` its value. Returns whether the pairs must be taken before another is added. */
  addValue(value: unknown): boolean {
    const { count, size } = this.keys;
    const row = count - 1;
    if (typeof value === 'number') {
      this.#typeIds[row] = this.#numberType;
      this.#numbers[row] = value;
    } else {
      const values = this.#values;
      while (values.length < row) values.push(undefined);
      values[row] = value;
      this.#typeIds[row] = UNTYPED;
    }
    return count === MOST_PAIRS || size > MOST_KEY_BYTES;
  }

  take(): PairBatch {
    return this.#batch.refill(this.keys.count, this.keys.take());
  }
}
