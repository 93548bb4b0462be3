// What has been seen in each column of a table. Workers make a tally of each partition, and the driver merges those.
import { isWrittenWhole, mayBeVersion, numeralOf, valueOfCell, type Marks } from './cells.js';

export type Kind =
  | 'integer'
  | 'number'
  | 'bigint'
  | 'boolean'
  | 'date'
  | 'string'
  | 'bytes'
  | 'array'
  | 'map'
  | 'object';

type Ordered = number | bigint | boolean | string | Date;
export type Range = [min: Ordered, max: Ordered];

export interface ColumnTally {
  /** The rows that have the field, even as null. */
  present: number;
  nulls: number;
  /** Each kind of value that it has, with their range if they have an order. */
  readonly kinds: Map<Kind, Range | undefined>;
  /** Of cells, as they are written. */
  texts?: Range;
  /** The cells that may be versions. */
  readonly versions: Set<string>;
}

export interface Tally {
  rows: number;
  readonly columns: Map<string, ColumnTally>;
  /** Some records are not objects, and count as the column `value`. */
  hasBareValues: boolean;
  /** Some bigint lies within a field's array or object. */
  hasNestedBigints: boolean;
}

/** The columns whose strings are cells of text, which `types` can convert. */
export interface TextColumns {
  /** Present for CSV, all of whose own columns are text. Where its rows are arrays, the columns are their positions. */
  readonly csv?: Marks;
  readonly folderKeys?: readonly string[];
  /** The names of the cells that the reader adds to the end of a row that is an array. */
  readonly added?: readonly string[];
  /** The columns to which the reader's options give a type already. */
  readonly settled?: readonly string[];
}

const PLAIN: Marks = {};

/** How a column writes numbers. Undefined if it is not text. */
export function marksOf({ csv, folderKeys, settled }: TextColumns, name: string): Marks | undefined {
  return settled?.includes(name) ? undefined : folderKeys?.includes(name) ? PLAIN : csv;
}

export function emptyTally(): Tally {
  return { rows: 0, columns: new Map(), hasBareValues: false, hasNestedBigints: false };
}

export function tallyOf(records: Iterable<unknown>, textColumns: TextColumns): Tally {
  const tally = emptyTally();
  for (const record of records) {
    const named = textColumns.csv && Array.isArray(record) ? byPosition(record, textColumns) : record;
    const isRow = named !== null && kindOf(named) === 'object';
    const row = (isRow ? named : { value: record }) as Record<string, unknown>;
    tally.rows++;
    tally.hasBareValues ||= !isRow;
    for (const name in row) {
      add(columnOf(tally, name), row[name], marksOf(textColumns, name));
      tally.hasNestedBigints ||= typeof row[name] === 'object' && holdsBigint(row[name]);
    }
  }
  return tally;
}

/** The cells under the names that `types` has for them. */
function byPosition(cells: readonly unknown[], { added = [] }: TextColumns): object {
  const own = cells.length - added.length;
  return Object.fromEntries(cells.map((cell, i) => [i < own ? i : added[i - own], cell]));
}

export function mergeTallies(tally: Tally, later: Tally): Tally {
  tally.rows += later.rows;
  tally.hasBareValues ||= later.hasBareValues;
  tally.hasNestedBigints ||= later.hasNestedBigints;
  for (const [name, { present, nulls, kinds, texts, versions }] of later.columns) {
    const column = columnOf(tally, name);
    column.present += present;
    column.nulls += nulls;
    column.texts = spanOf(column.texts, texts);
    for (const version of versions) column.versions.add(version);
    for (const [kind, range] of kinds) column.kinds.set(kind, spanOf(column.kinds.get(kind), range));
  }
  return tally;
}

/** The range that covers all of `ranges`. */
export function spanOf(...ranges: (Range | undefined)[]): Range | undefined {
  return ranges.flatMap((range) => range ?? []).reduce(widened, undefined);
}

function columnOf({ columns }: Tally, name: string): ColumnTally {
  let column = columns.get(name);
  if (column === undefined)
    columns.set(name, (column = { present: 0, nulls: 0, kinds: new Map(), versions: new Set() }));
  return column;
}

function add(column: ColumnTally, field: unknown, marks: Marks | undefined): void {
  const cell = marks && typeof field === 'string' ? field : undefined;
  const numeral = cell === undefined ? '' : numeralOf(cell, marks!);
  // One cell that is only a string makes strings of them all.
  const value =
    cell === undefined || (column.kinds.has('string') && cell.trim() !== '')
      ? field
      : valueOfCell(cell, numeral);
  column.present++;
  if (value === null || value === undefined) {
    column.nulls++;
    return;
  }
  let kind = kindOf(value);
  if (cell !== undefined) {
    column.texts = widened(column.texts, cell);
    if (kind === 'integer' && !isWrittenWhole(numeral)) kind = 'number';
    if (kind === 'number' && mayBeVersion(cell)) column.versions.add(cell);
  }
  const isOrdered = kind === 'date' || (typeof value !== 'object' && !Number.isNaN(value));
  const range = column.kinds.get(kind);
  if (range === undefined) column.kinds.set(kind, isOrdered ? widened(range, value as Ordered) : range);
  else if (isOrdered) widened(range, value as Ordered);
}

function holdsBigint(value: unknown): boolean {
  // With no recursion, since JSON may be nested deeply.
  for (const pending = [value]; pending.length > 0;) {
    const next = pending.pop();
    if (typeof next === 'bigint') return true;
    if (typeof next === 'object' && next !== null && !ArrayBuffer.isView(next))
      for (const part of Object.values(next)) pending.push(part);
  }
  return false;
}

/** It changes `range`. */
function widened(range: Range | undefined, value: Ordered): Range {
  if (range === undefined) return [value, value];
  if (value < range[0]) range[0] = value;
  else if (value > range[1]) range[1] = value;
  return range;
}

function kindOf(value: unknown): Kind {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'number';
  if (typeof value !== 'object') return typeof value as Kind;
  if (value instanceof Date) return 'date';
  if (value instanceof Uint8Array) return 'bytes';
  return Array.isArray(value) ? 'array' : value instanceof Map ? 'map' : 'object';
}
