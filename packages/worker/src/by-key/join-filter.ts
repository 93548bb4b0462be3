// Drops, before their shuffle, the pairs of an inner join that the other side has no key for.
import type { ClassTable } from '@tsrdd/api/internal';
import { decodeRecords, KeyFilter, type Block, type PairFilter } from '@tsrdd/records';
import type { Flow } from '../flow/flow.js';
import { KEYS_PER_BLOCK } from './key-types.js';

/** After each run of this many pairs, a filter that has kept most of them stops testing. */
const PAIRS_PER_TRIAL = 1024;
const MOST_KEPT_SHARE = 0.75;

/** One record: the filter of the keys in a bucket of the other side. */
export function* summariseKeys(blocks: Iterable<Block>): Flow {
  let pairs = 0;
  for (const block of blocks) pairs += block.records;
  const filter = KeyFilter.sizedFor(pairs);
  for (const block of blocks) {
    filter.addAll(block);
    yield;
  }
  yield [filter.bytes];
}

/** A filter for each bucket, from the records of `summariseKeys`. */
export function filtersOf(stored: Iterable<Uint8Array>, classes: ClassTable): PairFilter[] {
  const filters: PairFilter[] = [];
  for (const block of stored) {
    for (const bytes of decodeRecords([block], classes))
      filters.push(new JoinFilter(new KeyFilter(bytes as Uint8Array)));
  }
  return filters;
}

/** What it keeps depends only on the filter and on the pairs so far. */
class JoinFilter implements PairFilter {
  #filter: KeyFilter | undefined;
  #seen = 0;
  #kept = 0;

  constructor(filter: KeyFilter) {
    this.#filter = filter;
  }

  keeps(view: DataView, start: number, end: number): boolean {
    const filter = this.#filter;
    if (filter === undefined) return true;
    // The join looks at the first keys, to warn if the two sides differ in type.
    const isKept = ++this.#seen <= KEYS_PER_BLOCK || filter.mayHave(view, start, end);
    if (isKept) this.#kept++;
    if (this.#seen % PAIRS_PER_TRIAL === 0 && this.#kept > MOST_KEPT_SHARE * this.#seen)
      this.#filter = undefined;
    return isKept;
  }
}
