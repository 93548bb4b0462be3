import { createHash } from 'node:crypto';
import { describeRecord, showsRecords } from '@tsrdd/api/internal';
import type { Site } from '@tsrdd/stage';
import { keysIn } from '../table/table-reader.js';
import type { Table } from '../table/table.js';
import type { TaskContext } from '../task/task-context.js';
import type { FrequentKey, KeyCounter } from '../watch/task-watch.js';

/** Strides are primes, so that they keep step with no pattern in the data. */
const USUAL = { stride: 509, candidates: 64 };
/** A watched task looks closer at its inputs, since a few hundred records of a key can make most of a join's matches. */
const CLOSE = { stride: 31, candidates: 512 };
const MIN_SAMPLES = 4;
const REPORTED_KEYS = 3;
/** Longer keys are told apart by a hash of their bytes. */
const LONGEST_KEY = 1024;
/** Of a long string, so many characters are shown at each end. */
const SHOWN_ENDS = 32;

interface Candidate {
  samples: number;
  name?: Omit<FrequentKey, 'records'>;
}

function hashOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 16);
}

/** A key that is cut short gets part of its hash, so that two which look alike can be told apart. */
function nameOf(key: unknown, bytes: Uint8Array): Omit<FrequentKey, 'records'> {
  const id = hashOf(bytes);
  const isLong = typeof key === 'string' && key.length > 2 * SHOWN_ENDS;
  const text = describeRecord(isLong ? `${key.slice(0, SHOWN_ENDS)}…${key.slice(-SHOWN_ENDS)}` : key);
  return { id, shown: showsRecords() && text.includes('…') ? `${text} #${id.slice(0, 6)}` : text };
}

/** Estimates the most frequent keys of one input of an operator, or of a join's matches, for the advice on skew. */
export class KeySampler implements KeyCounter {
  readonly #task: TaskContext;
  readonly #stride: number;
  readonly #mostCandidates: number;
  readonly #candidates = new Map<string, Candidate>();
  #skipped: number;
  #hasReported = false;

  constructor(task: TaskContext, site: Site, input: number | 'matches') {
    this.#task = task;
    const { stride, candidates } = task.watch && input !== 'matches' ? CLOSE : USUAL;
    this.#stride = stride;
    this.#mostCandidates = candidates;
    this.#skipped = this.#stride - 1;
    task.watch?.addKeyCounter(site, input, this);
  }

  /** Call once for each block, whose rows are those from `from` on. */
  note(table: Table, from: number): void {
    let row = from + this.#skipped;
    for (; row < table.length; row += this.#stride) this.#sample(table, row);
    this.#skipped = row - table.length;
  }

  /** For a list in which a row may recur. */
  noteRows(table: Table, rows: Int32Array): void {
    let at = this.#skipped;
    for (; at < rows.length; at += this.#stride) this.#sample(table, rows[at]);
    this.#skipped = at - rows.length;
  }

  #sample(table: Table, row: number): void {
    const candidates = this.#candidates;
    const { data, offsets } = table.keys;
    const [start, end] = [offsets.ints[row], offsets.ints[row + 1]];
    const identity =
      end - start > LONGEST_KEY
        ? hashOf(data.bytes.subarray(start, end))
        : data.bytes.toString('latin1', start, end);
    const known = candidates.get(identity);
    if (known !== undefined) {
      if (++known.samples >= MIN_SAMPLES)
        known.name ??= nameOf(
          keysIn(table, row, row + 1, this.#task)[0],
          table.keys.data.bytes.subarray(start, end),
        );
    } else if (candidates.size < this.#mostCandidates) {
      candidates.set(identity, { samples: 1 });
    } else {
      // Misra and Gries: frequent keys survive losing one sample each.
      for (const [other, candidate] of candidates) if (--candidate.samples === 0) candidates.delete(other);
    }
  }

  frequentKeys(): FrequentKey[] {
    return [...this.#candidates.values()]
      .filter(({ samples }) => samples >= MIN_SAMPLES)
      .map(({ name, samples }) => ({ ...name!, records: samples * this.#stride }));
  }

  /** Adds them to the task's counters, once. */
  report(): void {
    if (this.#hasReported) return;
    this.#hasReported = true;
    const { counters } = this.#task;
    const found = this.frequentKeys().map(({ shown, records }) => ({ key: shown, records }));
    if (found.length === 0) return;
    this.#task.watch?.tellNow();
    counters.heaviestKeys = [...(counters.heaviestKeys ?? []), ...found]
      .sort((a, b) => b.records - a.records)
      .slice(0, REPORTED_KEYS);
  }
}
