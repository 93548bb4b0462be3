// Uses the conditions of a stage's first filters to leave out row groups and rows. The filters still see the rest.
import type { Wanted } from '@tsrdd/api/internal';
import { anyKernels, type Region, type Regions } from '@tsrdd/kernels';
import { BATCH_ROWS } from '@tsrdd/records';
import { clausesOf, passes, type Clause } from '../../read/conditions.js';
import type { JoinKeys } from '../../read/input-file.js';
import type { ColumnType } from './column-types.js';
import type { FlatColumn } from './flat-column.js';
import { KeyFilter } from './key-filter.js';
import { ASCENDING, type Picks } from './picks.js';
import type { RowGroupLayout } from './row-groups.js';
import type { Field, Leaf } from './schema.js';
import { mayHold } from './statistics.js';
import type { ValueStore } from './value-store.js';

/** All that is asked of one column. */
export interface Test {
  readonly leaf: Leaf;
  readonly type: ColumnType;
  readonly clauses: Clause[];
}

const NEARLY_ALL = 15 / 16;

const { kernels } = anyKernels();

/** Undefined if no row can pass, since the file lacks a column and null fails its test. */
export function testsOf(
  wanted: Wanted,
  fields: readonly Field[],
  typeOf: (leaf: Leaf) => ColumnType,
): Test[] | undefined {
  const nodes = new Map(fields);
  const tests = new Map<Leaf, Test>();
  for (const clause of clausesOf(wanted)) {
    const leaf = nodes.get(clause[0].field);
    if (leaf?.kind === 'missing' && !passes(null, [clause])) return undefined;
    if (leaf?.kind !== 'leaf') continue;
    const type = typeOf(leaf);
    // A date orders as its time does, but is not equal to it.
    if (type.holds === 'object' || (type.holds === 'date' && clause[0].operator.endsWith('=='))) continue;
    if (!tests.has(leaf)) tests.set(leaf, { leaf, type, clauses: [] });
    tests.get(leaf)!.clauses.push(clause);
  }
  return [...tests.values()];
}

export function mayPass({ chunks }: RowGroupLayout, tests: readonly Test[]): boolean {
  return tests.every(({ leaf, type, clauses }) =>
    clauses.every((clause) =>
      clause.some((condition) => mayHold(chunks[leaf.column], leaf, type, condition)),
    ),
  );
}

/** The least number that is greater. */
function above(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  const numbers = Float64Array.of(number);
  new BigInt64Array(numbers.buffer)[0] += number > 0 ? 1n : -1n;
  return numbers[0];
}

/** The numbers that meet the clauses which bound them, or undefined if none does. A NaN at either end means none. */
function rangeOf(clauses: readonly Clause[]): [least: number, greatest: number] | undefined {
  let range: [number, number] | undefined;
  for (const [{ operator, value }, other] of clauses) {
    if (other !== undefined || typeof value !== 'number' || operator === '!==') continue;
    range ??= [-Infinity, Infinity];
    if (!operator.startsWith('<')) range[0] = Math.max(range[0], operator === '>' ? above(value) : value);
    if (!operator.startsWith('>')) range[1] = Math.min(range[1], operator === '<' ? -above(-value) : value);
  }
  return range;
}

/** Tests numbers against a range, and anything else once for each entry of a dictionary. */
class ColumnFilter {
  readonly #column: FlatColumn;
  readonly #clauses: readonly Clause[];
  readonly #range: readonly [number, number] | undefined;
  readonly #keepsNulls: number;
  readonly #verdicts: Region;
  #judged: ValueStore | undefined;

  constructor(column: FlatColumn, clauses: readonly Clause[], regions: Regions) {
    const { vector, reading } = column.type;
    this.#column = column;
    this.#clauses = clauses;
    this.#range = vector !== 'any' && reading !== undefined ? rangeOf(clauses) : undefined;
    this.#keepsNulls = Number(passes(null, clauses));
    this.#verdicts = regions.add();
  }

  /** Writes to `out` those of `picks` that may pass, and returns how many. Undefined if it cannot tell. */
  narrow({ rows, count }: Picks, out: Int32Array): number | undefined {
    const { store, validity, positions } = this.#column;
    const nulls = validity?.byteOffset ?? 0;
    if (store === undefined) return this.#keepsNulls ? undefined : 0;
    if (this.#range !== undefined) {
      const tested = this.#column.numbersToTest();
      const [least, greatest] = this.#range;
      return (
        tested &&
        kernels.pickInRange(
          rows.byteOffset,
          count,
          tested.positions.byteOffset,
          nulls,
          this.#keepsNulls,
          out.byteOffset,
          tested.numbers.byteOffset,
          least,
          greatest,
        )
      );
    }
    if (!store.isShared) return undefined;
    if (store !== this.#judged) this.#judge(store);
    return kernels.pickByVerdict(
      rows.byteOffset,
      count,
      positions.byteOffset,
      nulls,
      this.#keepsNulls,
      out.byteOffset,
      this.#verdicts.address,
    );
  }

  #judge(store: ValueStore): void {
    const { bytes } = this.#verdicts.reserve(store.count);
    this.#judged = store;
    for (let entry = 0; entry < store.count; entry++) {
      try {
        bytes[entry] = Number(passes(this.#column.type.at(store.stored, entry), this.#clauses));
      } catch {
        // The first row that has it will fail.
        bytes[entry] = 1;
      }
    }
  }
}

export class RowFilter {
  readonly #filters: readonly (ColumnFilter | KeyFilter)[];
  readonly #rows: Int32Array;

  constructor(
    tests: readonly Test[],
    keys: JoinKeys | undefined,
    columnOf: (leaf: Leaf) => FlatColumn,
    regions: Regions,
  ) {
    // The bounds of a join's keys are among the tests. A float may be -0.
    const key = tests.find(
      ({ clauses, type }) =>
        clauses[0][0].field === keys?.field && type.reading?.form === 'number' && type.order !== 'floats',
    );
    this.#filters = [
      ...tests.map(({ leaf, clauses }) => new ColumnFilter(columnOf(leaf), clauses, regions)),
      ...(key ? [new KeyFilter(columnOf(key.leaf), keys!, regions)] : []),
    ];
    this.#rows = regions.add().reserve(4 * BATCH_ROWS).ints;
  }

  /**
   * Of the rows that the columns have found, which start at the file's row `first`: those that are not `deleted`, and may
   * pass. Undefined if none is deleted, and it is quicker to keep all.
   */
  select(rows: number, first: number, deleted: Uint8Array | undefined): Picks | undefined {
    let picks: Picks = deleted ? this.#without(deleted, first, rows) : { rows: ASCENDING, count: rows };
    const isWhole = picks.count === rows;
    for (const filter of this.#filters) {
      const count = filter.narrow(picks, this.#rows);
      if (count !== undefined) picks = { rows: this.#rows, count };
    }
    return isWhole && picks.count > NEARLY_ALL * rows ? undefined : picks;
  }

  #without(deleted: Uint8Array, first: number, rows: number): Picks {
    const [out, bits, shift] = [this.#rows, deleted.subarray(Math.floor(first / 8)), first % 8];
    let count = 0;
    for (let row = 0; row < rows; row++) {
      out[count] = row;
      count += 1 - ((bits[(row + shift) >>> 3] >>> ((row + shift) & 7)) & 1);
    }
    return { rows: out, count };
  }
}
