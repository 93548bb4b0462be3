// What has been seen in each column of a table. Workers make a tally of each partition, and the driver merges those.
import { isWrittenWhole, valueOfCell } from './cells.js';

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
}

export interface Tally {
  rows: number;
  readonly columns: Map<string, ColumnTally>;
  /** Some records are not objects, and count as the column `value`. */
  hasBareValues: boolean;
}

/** The columns whose strings are cells of text, which `types` can convert. */
export type TextColumns = 'all' | readonly string[];

export function emptyTally(): Tally {
  return { rows: 0, columns: new Map(), hasBareValues: false };
}

export function tallyOf(records: Iterable<unknown>, textColumns: TextColumns): Tally {
  const tally = emptyTally();
  for (const record of records) {
    const isRow = record !== null && kindOf(record) === 'object';
    const row = (isRow ? record : { value: record }) as Record<string, unknown>;
    tally.rows++;
    tally.hasBareValues ||= !isRow;
    for (const name in row)
      add(columnOf(tally, name), row[name], textColumns === 'all' || textColumns.includes(name));
  }
  return tally;
}

export function mergeTallies(tally: Tally, later: Tally): Tally {
  tally.rows += later.rows;
  tally.hasBareValues ||= later.hasBareValues;
  for (const [name, { present, nulls, kinds, texts }] of later.columns) {
    const column = columnOf(tally, name);
    column.present += present;
    column.nulls += nulls;
    column.texts = spanOf(column.texts, texts);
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
  if (column === undefined) columns.set(name, (column = { present: 0, nulls: 0, kinds: new Map() }));
  return column;
}

function add(column: ColumnTally, field: unknown, isText: boolean): void {
  const cell = isText && typeof field === 'string' ? field : undefined;
  // One cell that is only a string makes strings of them all.
  const value =
    cell === undefined || (column.kinds.has('string') && cell.trim() !== '') ? field : valueOfCell(cell);
  column.present++;
  if (value === null || value === undefined) {
    column.nulls++;
    return;
  }
  let kind = kindOf(value);
  if (cell !== undefined) {
    column.texts = widened(column.texts, cell);
    if (kind === 'integer' && !isWrittenWhole(cell)) kind = 'number';
  }
  const isOrdered = kind === 'date' || (typeof value !== 'object' && !Number.isNaN(value));
  const range = column.kinds.get(kind);
  if (range === undefined) column.kinds.set(kind, isOrdered ? widened(range, value as Ordered) : range);
  else if (isOrdered) widened(range, value as Ordered);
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
