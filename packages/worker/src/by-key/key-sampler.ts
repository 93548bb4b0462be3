import { describeRecord } from '@tsrdd/api/internal';
import { keysIn } from '../table/table-reader.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';

/** Prime, so that it keeps step with no pattern in the data. */
const STRIDE = 509;
const MAX_CANDIDATES = 64;
const MIN_SAMPLES = 4;
const REPORTED_KEYS = 3;
/** Longer keys are told apart by this many of their bytes. */
const LONGEST_KEY = 1024;

interface Candidate {
  samples: number;
  description?: string;
}

/** Estimates the most frequent keys of some inputs, for the report's advice on skew. */
export class KeySampler {
  readonly #task: TaskContext;
  readonly #candidates = new Map<string, Candidate>();
  #skipped = STRIDE - 1;

  constructor(task: TaskContext) {
    this.#task = task;
  }

  /** Call once for each block, whose rows are those from `from` on. */
  note(table: Table, from: number): void {
    let row = from + this.#skipped;
    for (; row < table.length; row += STRIDE) this.#sample(table, row);
    this.#skipped = row - table.length;
  }

  #sample(table: Table, row: number): void {
    const candidates = this.#candidates;
    const { data, offsets } = table.keys;
    const start = offsets.ints[row];
    const bytes = data.bytes.toString('latin1', start, Math.min(offsets.ints[row + 1], start + LONGEST_KEY));
    const known = candidates.get(bytes);
    if (known !== undefined) {
      if (++known.samples >= MIN_SAMPLES)
        known.description ??= describeRecord(keysIn(table, row, row + 1, this.#task)[0]);
    } else if (candidates.size < MAX_CANDIDATES) {
      candidates.set(bytes, { samples: 1 });
    } else {
      // Misra and Gries: frequent keys survive losing one sample each.
      for (const [other, candidate] of candidates) if (--candidate.samples === 0) candidates.delete(other);
    }
  }

  report(): void {
    const { counters } = this.#task;
    const found = [...this.#candidates.values()]
      .filter(({ samples }) => samples >= MIN_SAMPLES)
      .map(({ description, samples }) => ({ key: description!, records: samples * STRIDE }));
    this.#candidates.clear();
    if (found.length === 0) return;
    counters.heaviestKeys = [...(counters.heaviestKeys ?? []), ...found]
      .sort((a, b) => b.records - a.records)
      .slice(0, REPORTED_KEYS);
  }
}
