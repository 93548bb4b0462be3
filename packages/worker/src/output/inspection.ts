import { blame } from '../task/blame.js';

/** Counts the records that a saver looks at before it writes any, so that one that it refuses can be found. */
export class Inspection<Verdict> {
  readonly #saver: { add(record: unknown): Verdict };
  #position = 0;

  constructor(saver: { add(record: unknown): Verdict }) {
    this.#saver = saver;
  }

  readonly add = (record: unknown): Verdict => {
    const position = this.#position++;
    try {
      return this.#saver.add(record);
    } catch (error) {
      throw blame(error, { record, position, isBeforeWriting: true });
    }
  };

  /** For records that the saver has taken as columns. */
  skip(count: number): void {
    this.#position += count;
  }
}
