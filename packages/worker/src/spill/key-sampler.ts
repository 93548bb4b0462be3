import { describe } from '@tsrdd/api/internal';
import type { BlockKeys } from '@tsrdd/kernels';
import { Layout, type Block } from '@tsrdd/records';
import type { Counters } from '@tsrdd/stage';

/** Prime, so that it keeps step with no pattern in the data. */
const STRIDE = 509;
const MAX_CANDIDATES = 64;
const MIN_SAMPLES = 4;
const REPORTED_KEYS = 3;

/** Estimates an operator's most frequent keys, for the report's advice on skew. */
export class KeySampler {
  #untilNext = STRIDE;
  readonly #counts = new Map<string, number>();

  /** Call for each pair. */
  note(block: Block): void {
    if (--this.#untilNext === 0) this.#sample(block);
  }

  /** As `note`, for all its pairs. Moves the block's cursor. */
  noteAll(block: Block, { count, positions }: BlockKeys): void {
    let row = this.#untilNext - 1;
    for (; row < count; row += STRIDE) {
      block.seek(positions[row]);
      this.#sample(block);
    }
    this.#untilNext = row + 1 - count;
  }

  #sample(block: Block): void {
    this.#untilNext = STRIDE;
    // Spilled records were seen on their way to disk.
    if (block.layout === Layout.sequenced) return;
    const key = describe(block.pairKey());
    const counts = this.#counts;
    if (counts.has(key) || counts.size < MAX_CANDIDATES)
      return void counts.set(key, (counts.get(key) ?? 0) + 1);
    // Misra and Gries: frequent keys survive losing one sample each.
    for (const [other, count] of counts) {
      if (count === 1) counts.delete(other);
      else counts.set(other, count - 1);
    }
  }

  report(counters: Counters): void {
    const found = [...this.#counts]
      .filter(([, samples]) => samples >= MIN_SAMPLES)
      .map(([key, samples]) => ({ key, records: samples * STRIDE }));
    if (found.length === 0) return;
    counters.heaviestKeys = [...(counters.heaviestKeys ?? []), ...found]
      .sort((a, b) => b.records - a.records)
      .slice(0, REPORTED_KEYS);
  }
}
