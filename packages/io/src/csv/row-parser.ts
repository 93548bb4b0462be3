// From the text of one row to its record.
import { BoundedMemo, describe, type CsvSource } from '@tsrdd/api/internal';
import type { Provenance } from '../read/manifest.js';
import { TextError } from '../text/text-error.js';
import { adviceFor, misquoted, ONE_COLUMN, PLAIN_QUOTES, SHORT_ROWS } from './advice.js';
import { cellType, type CellType } from './cell-types.js';
import { unguard } from './formula-guard.js';
import { outlineOf, splitCells } from './scanning.js';
import type { CsvHead } from './head.js';

interface TypedColumn extends CellType {
  readonly index: number;
}

/** A file's column for each of the record's. Undefined if they are the same. */
export type ColumnOrder = readonly number[] | undefined;

/** A sentence on a first row that is not the header which it was taken for, if the rows below it suggest that. */
function titleAdvice({ header, body, width }: CsvHead): string[] {
  const misfits = body.filter((row) => row.width !== width);
  if (
    header === undefined ||
    (misfits[0] !== body[0] && misfits.length <= body.length / 2) ||
    body.length === 0
  )
    return [];
  return [
    `If line ${header.line + 1} is a title, skip the lines above the header, as with { skipRows: ${body[0].line} }.`,
  ];
}

/** R's `write.table` starts each row with its name, for which the header has no cell. */
function rowNameAdvice({ header, body, width }: CsvHead): string[] {
  if (header === undefined || width < 2 || !body.every((row) => row.width === width + 1)) return [];
  return [
    `If the header leaves a column unnamed, as R does, name them all with { skipRows: ${header.nextLine}, header: [...] }.`,
  ];
}

/** Where each name first comes. */
export function placesOf(names: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (let i = names.length - 1; i >= 0; i--) places.set(names[i], i);
  return places;
}

const MOST_LISTED = 100;

function listed(names: readonly string[]): string {
  const shown = names.slice(0, MOST_LISTED).map((name) => describe(name));
  return shown.join(', ') + (names.length > shown.length ? ` and ${names.length - shown.length} more` : '');
}

/** `folderKeys` are typed too, but not here. */
export function typedColumns(
  table: CsvHead,
  source: CsvSource,
  order: ColumnOrder,
  folderKeys: readonly string[],
  warn?: (doubt: string) => void,
): TypedColumn[] {
  if (source.types === undefined) return [];
  const { names, width, preamble } = table;
  const isPositional = names === undefined || source.arrays === true;
  const places = placesOf(names ?? []);
  return Object.entries(source.types).flatMap(([name, type]) => {
    const named = places.get(name) ?? -1;
    const index =
      named === -1 && isPositional && /^\d+$/.test(name) ? (order?.[Number(name)] ?? Number(name)) : named;
    if (index !== -1 && index < width) return Object.assign(cellType(name, type, source, warn), { index });
    if (folderKeys.includes(name)) return [];
    const columns = names === undefined ? `0 to ${width - 1}` : listed(names);
    const hint =
      table.header === undefined ? '' : ' If that is not the header, use the skipRows or header option.';
    const problem = `types names the column ${describe(name)}, but the columns are ${columns}.${hint}`;
    throw new TextError(problem, 0, table.header === undefined ? preamble : preamble - 1);
  });
}

type Builder = (cells: unknown[]) => object;

const builders = new BoundedMemo<Builder>(100);

/** An object literal gives every row one shape at once, which is several times faster than adding fields. */
function objectBuilder(names: readonly string[]): Builder {
  return builders.get(JSON.stringify(names), () => {
    // Names enter the code only as JSON strings. A computed key keeps __proto__ an ordinary field.
    const keys = names.map((name) => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)));
    // oxlint-disable-next-line typescript/no-implied-eval -- see above
    return new Function(
      'cells',
      `return {${keys.map((key, i) => `${key}: cells[${i}]`).join()}};`,
    ) as Builder;
  });
}

function miscounted(row: string, table: CsvHead, source: CsvSource): string {
  const { dialect, width } = table;
  const outline = outlineOf(row, dialect);
  if (typeof outline === 'string') return misquoted(outline, row);
  const { count } = outline;
  const standard = source.header === false ? 'the first row (skipRows skips a title)' : 'the header';
  return [
    `the row has ${count} ${count === 1 ? 'cell' : 'cells'} between ${describe(dialect.delimiter)}, but ${standard} has ${width}.`,
    ...adviceFor(row),
    ...titleAdvice(table),
    ...rowNameAdvice(table),
    ...(count < width ? [SHORT_ROWS] : []),
    ...(count < width && dialect.quote !== undefined && row.includes(dialect.quote) ? [PLAIN_QUOTES] : []),
    ...(count === 1 || width === 1 || table.titles.length > 0 ? [ONE_COLUMN] : []),
  ].join(' ');
}

/** What a row's parser needs to know of its file, besides the table. */
export interface FileFacts {
  readonly own: Provenance | undefined;
  readonly order: ColumnOrder;
  readonly folderKeys: readonly string[];
}

/** Makes a function from a row to its record, or to sentences that say what is wrong with it. */
export function rowParser(
  table: CsvHead,
  source: CsvSource,
  { own, order, folderKeys }: FileFacts,
  warn: (doubt: string) => void,
): (row: string) => object | string {
  const { dialect, width, names } = table;
  const typed = typedColumns(table, source, order, folderKeys, warn);
  const build = names === undefined || source.arrays ? undefined : objectBuilder(names);
  const needed = build === undefined ? width : (names?.length ?? width);
  const nulls = source.nullValues?.length ? new Set(source.nullValues) : undefined;
  return (row) => {
    const cells = splitCells(row, dialect, width + 1);
    if (typeof cells === 'string') return misquoted(cells, row);
    const count = cells.length;
    if (count > width || (count < needed && !source.padRows)) return miscounted(row, table, source);
    for (let i = needed; i < count; i++) {
      if (cells[i].trim() !== '')
        return `column ${i + 1} has a value but no name. { arrays: true } needs no names, and skipRows skips a title.`;
    }
    if (own?.guardFormulas && row.includes("'")) for (let i = 0; i < count; i++) cells[i] = unguard(cells[i]);
    const values: unknown[] = cells;
    if (nulls !== undefined) for (let i = 0; i < count; i++) if (nulls.has(cells[i])) values[i] = null;
    for (let i = count; i < needed; i++) values.push(null);
    for (const column of typed) {
      const cell = values[column.index] as string | null;
      if (cell === null) continue;
      const value = column.convert(cell);
      const isNull = nulls !== undefined && typeof value !== 'string' && nulls.has(cell.trim());
      if (value === undefined && !isNull)
        return [column.problemWith(cell), ...adviceFor(row), ...firstRowAdvice(row, cell, table)].join(' ');
      values[column.index] = isNull ? null : value;
    }
    if (build !== undefined) return build(values);
    return order === undefined ? values : order.map((index) => values[index]);
  };
}

/** A cell that starts as a number does is data, which skipping would lose. */
function firstRowAdvice(row: string, cell: string, { body }: CsvHead): string[] {
  const mayBeName = row === body[0]?.text && !/^\s*[-+]?(?:[.,]?\d|(?:inf|nan)\b)/i.test(cell);
  return mayBeName ? ['If this row is a header, or a line of units, skip it with skipRows.'] : [];
}
