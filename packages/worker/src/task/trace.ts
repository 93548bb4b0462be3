// Follows a record back to its file, for when it fails. Until then, all that this costs is noting an index.
import type { Place } from '@tsrdd/io/worker';

/** Reads a record again with all of its fields. After a `flatMap`, it gives each that it may be. */
export type Reread = () => Promise<readonly unknown[]>;

/**
 * Answers for the record at `index` in the chunk that a stream gave last, or in a batch for that row. Of a lazy chunk
 * it answers for the record that was taken last, whatever the index.
 */
export interface Trace {
  placeOf(index: number): Place | undefined;
  /** Undefined if the record was built whole. */
  rereadOf(index: number): Reread | undefined;
}

/** The record that a loop is at. It is also the trace of whatever the loop makes of that record. */
export class LoopCursor implements Trace {
  index = 0;
  readonly #input: Trace | undefined;

  constructor(input: Trace | undefined) {
    this.#input = input;
  }

  placeOf(): Place | undefined {
    return this.#input?.placeOf(this.index);
  }

  rereadOf(): Reread | undefined {
    return this.#input?.rereadOf(this.index);
  }
}

/** Passes on the answers of whichever trace is `current`. */
export class CurrentTrace implements Trace {
  current: Trace | undefined;

  placeOf(index: number): Place | undefined {
    return this.current?.placeOf(index);
  }

  rereadOf(index: number): Reread | undefined {
    return this.current?.rereadOf(index);
  }
}
