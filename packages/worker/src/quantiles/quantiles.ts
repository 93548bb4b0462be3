// `quantilesByKey`: brings each key's numbers together, and selects the few that its quantiles depend on.
import { KeyIndex } from '../by-key/key-index.js';
import { rankByKey } from '../by-key/ranks.js';
import { CHUNK_SIZE, type Flow } from '../flow/flow.js';
import { checkNumberOfKey } from '../task/check-number.js';
import { Sorter } from '../spill/sorter.js';
import { ranked, windowsOf, type RowInput } from '../table/input.js';
import { partsOf } from '../table/selection.js';
import { keysIn, TableReader } from '../table/table-reader.js';
import { Table } from '../table/table.js';
import type { Scope } from '../task/scope.js';
import type { TaskContext } from '../task/task-context.js';
import { interpolate, ranksFor } from './interpolation.js';
import { NumberSpool } from './number-spool.js';
import { select } from './select.js';

/** After so many numbers, the results so far are handed on. */
const NUMBERS_PER_CHUNK = 2 ** 18;

/** Keys come in order of first appearance. A key with a NaN among its numbers has only NaN as quantiles. */
export function* quantiles({ task, site }: Scope, input: RowInput, probabilities: readonly number[]): Flow {
  const index = new KeyIndex(task, 'matches', site);
  let groups = sortedByKey;
  try {
    if (yield* index.load([input])) {
      if (!index.isOneLargeKey) return yield* inMemory(task, index, probabilities);
      groups = asOneKey;
    }
  } finally {
    index.free();
  }
  yield* oneKeyAtATime(task, groups(task, input), probabilities);
}

function* inMemory(task: TaskContext, index: KeyIndex, probabilities: readonly number[]): Flow {
  index.keys.close();
  const { table, rows, firsts } = index.arrange(index.inputs[0]);
  const numbers = numbersIn(table, task);
  const gathered = index.region();
  let [results, done]: [unknown[], number] = [[], 0];
  for (let id = 0; id < firsts.length - 1; id++) {
    const [from, count] = [firsts[id], firsts[id + 1] - firsts[id]];
    const own = gathered.reserve(8 * count).numbers.subarray(0, count);
    const hasNaN = gather(numbers, rows, from, own);
    if (!hasNaN) select(own, ranksFor(probabilities, count));
    const [key] = keysIn(table, rows[from], rows[from] + 1, task);
    results.push([key, interpolate(probabilities, count, (rank) => (hasNaN ? NaN : own[rank]))]);
    if (results.length < CHUNK_SIZE && from + count - done < NUMBERS_PER_CHUNK) continue;
    yield results;
    [results, done] = [[], from + count];
  }
  yield results;
}

/** Fills `target` with the numbers of the rows that start at `from`, and returns whether one is NaN. */
function gather(numbers: Float64Array, rows: Int32Array, from: number, target: Float64Array): boolean {
  let hasNaN = false;
  for (let i = 0; i < target.length; i++)
    if (Number.isNaN((target[i] = numbers[rows[from + i]]))) hasNaN = true;
  return hasNaN;
}

/** The value of each row. It throws unless they are all numbers. */
function numbersIn(table: Table, task: TaskContext): Float64Array {
  const [cell] = table.cells;
  if (cell?.isTagged === false && table.forms.every(({ tree }) => tree === 'primitive'))
    return cell.data.numbers;
  const reader = new TableReader(table, task);
  return Float64Array.from({ length: table.length }, (_, row) =>
    checkNumberOfKey(reader.valueAt(row), () => reader.keyAt(row)),
  );
}

/** Tables in which the rows of each key lie together and have one rank, and nothing for a pause. */
type Groups = Iterable<Table | undefined>;

function* asOneKey(task: TaskContext, input: RowInput): Groups {
  for (const table of windowsOf(input, task)) {
    table.ranks.fill(table.length, 0);
    yield table;
  }
}

function* sortedByKey(task: TaskContext, input: RowInput): Groups {
  const [sorter, window] = [new Sorter(task), new Table(task.regions)];
  try {
    for (const { table, rows } of rankByKey(task, ranked([input], 1), 1)) {
      sorter.table.gather(table, rows);
      sorter.added();
      yield;
    }
    for (const selection of sorter.sorted()) {
      for (const { table, rows } of selection ? partsOf(selection) : [])
        yield window.clear().gather(table, rows);
      yield;
    }
  } finally {
    sorter.free();
    window.free();
  }
}

function* oneKeyAtATime(task: TaskContext, groups: Groups, probabilities: readonly number[]): Flow {
  // An eighth of the budget, since a search holds that much three times over, beside the sort.
  const spool = new NumberSpool(task, Math.min(2 ** 24, task.budget.limit / 8 / 8));
  let group: { readonly rank: number; readonly key: unknown; hasNaN: boolean } | undefined;
  function* finish(): Flow {
    if (group === undefined) return;
    const ranks = group.hasNaN ? [] : ranksFor(probabilities, spool.count);
    const found = new Map((yield* spool.find(ranks)).map((number, i) => [ranks[i], number]));
    yield [[group.key, interpolate(probabilities, spool.count, (rank) => found.get(rank) ?? NaN)]];
    spool.clear();
  }
  for (const table of groups) {
    yield;
    if (table === undefined) continue;
    const [numbers, ranks] = [numbersIn(table, task), table.ranks.data.numbers];
    for (let row = 0; row < table.length;) {
      if (ranks[row] !== group?.rank) {
        yield* finish();
        group = { rank: ranks[row], key: keysIn(table, row, row + 1, task)[0], hasNaN: false };
      }
      const end = endOfRun(ranks, row, table.length);
      if (!spool.addAll(numbers.subarray(row, (row = end)))) group.hasNaN = true;
    }
  }
  yield* finish();
}

/** Where the rows that have the rank of row `from` end. */
function endOfRun(ranks: Float64Array, from: number, length: number): number {
  let end = from + 1;
  while (end < length && ranks[end] === ranks[from]) end++;
  return end;
}
