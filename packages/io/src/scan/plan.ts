// What the scanner does with each block of one file, to answer one request.
import {
  BIGINT_CELL,
  BOOLEAN_CELL,
  DATE_CELL,
  INTEGER_CELL,
  JSON_SLOT_WORDS,
  NUMBER_CELL,
  REQUEST,
  REQUEST_SIZE,
  TEXT_CELL,
} from '@tsrdd/kernels/constants';
import type { CsvLayout, LineLayout } from '../read/line-parser.js';
import type { ColumnRequest, Request } from '../read/request.js';
import { LF } from '../text/text-error.js';

const CELL_TYPES: Readonly<Record<string, number>> = {
  number: NUMBER_CELL,
  integer: INTEGER_CELL,
  bigint: BIGINT_CELL,
  boolean: BOOLEAN_CELL,
  date: DATE_CELL,
};

/** The `column` of the text of the whole row, and that of a field which the file lacks. */
export const WHOLE_ROW = -1;
export const ABSENT = -2;

/** Some of `ScanPlan.words`, by their address. */
type Text = readonly [address: number, length: number];

export interface ColumnPlan {
  readonly column: number;
  /** Its cells are checked to be of this type, even if nothing reads them. */
  readonly type: number;
  readonly nulls: readonly Text[];
  /** The columns of the batch that hold its text and its numbers. */
  text?: number;
  number?: number;
}

export interface ScanPlan {
  readonly request: Request;
  readonly delimiter: number;
  /** -1 if there is none. */
  readonly quote: number;
  readonly csv: CsvLayout | undefined;
  /** What is to stand at `REQUEST`. */
  readonly words: Uint8Array;
  readonly columns: readonly ColumnPlan[];
}

/** Undefined if the file cannot answer the request. */
export function planOf(request: Request, layout: LineLayout): ScanPlan | undefined {
  if (layout.format !== request.format) return undefined;
  const plan = request.format === 'csv' ? csvPlan(request, layout as CsvLayout) : linePlan(request);
  return plan && plan.words.length <= REQUEST_SIZE ? plan : undefined;
}

/** Adds the requested columns to those that are checked anyway. */
function withRequested(
  plans: Map<number, ColumnPlan>,
  requests: readonly ColumnRequest[],
  columnOf: (field: string) => number,
  nulls: readonly Text[],
): ColumnPlan[] {
  for (const [i, { field, as }] of requests.entries()) {
    if (as !== 'text' && as !== 'number') continue;
    const column = field === undefined ? WHOLE_ROW : columnOf(field);
    const key = column === ABSENT ? ABSENT - i : column;
    if (!plans.has(key)) plans.set(key, { column, type: TEXT_CELL, nulls: column < 0 ? [] : nulls });
    plans.get(key)![as] = i;
  }
  return [...plans.values()];
}

function linePlan(request: Extract<Request, { paths: unknown }>): ScanPlan {
  return {
    request,
    delimiter: ('separator' in request ? request.separator : undefined) ?? LF,
    quote: -1,
    csv: undefined,
    words: jsonTree(request.paths),
    columns: withRequested(new Map(), request.columns, Number, []),
  };
}

function csvPlan(request: Extract<Request, { format: 'csv' }>, csv: CsvLayout): ScanPlan | undefined {
  const hasNames = request.names === undefined || JSON.stringify(request.names) === JSON.stringify(csv.names);
  if (!hasNames || request.required.some((field) => csv.columnOf(field) === undefined)) return undefined;
  // No cell that is scanned has a lone surrogate, which UTF-8 cannot spell.
  const markers = csv.nullValues
    .filter((text) => Buffer.from(text).toString() === text)
    .map((text) => Buffer.from(text));
  let address = REQUEST + (csv.header?.length ?? 0);
  const nulls = markers.map(({ length }): Text => [(address += length) - length, length]);
  const orEmpty: Text[] = [...nulls, [REQUEST, 0]];
  const typed = new Map<number, ColumnPlan>();
  for (const [column, type] of csv.types) {
    const cellType = CELL_TYPES[type.replace('?', '')] ?? TEXT_CELL;
    typed.set(column, { column, type: cellType, nulls: type.endsWith('?') ? orEmpty : nulls });
  }
  const columns = withRequested(typed, request.columns, (field) => csv.columnOf(field) ?? ABSENT, nulls);
  return {
    request,
    delimiter: csv.delimiter,
    quote: csv.quote ?? -1,
    csv,
    words: Buffer.concat([...(csv.header ? [csv.header] : []), ...markers]),
    columns: columns.filter(({ type, text, number }) => type !== TEXT_CELL || (text ?? number) !== undefined),
  };
}

const NODE_WORDS = 5;

/** The tree that the kernels' json.ts describes. */
function jsonTree(paths: readonly (readonly string[])[]): Uint8Array {
  const nodes = new Int32Array(NODE_WORDS * paths.length);
  const numbers = new Map(paths.map((path, i) => [JSON.stringify(path), i]));
  const names = paths.map((path) => Buffer.from(path.at(-1) ?? ''));
  let nameAt = REQUEST + nodes.byteLength;
  for (const [i, path] of paths.entries()) {
    const firstSibling = NODE_WORDS * numbers.get(JSON.stringify(path.slice(0, -1)))! + 2;
    nodes.set([nameAt, names[i].length, 0, nodes[firstSibling], 4 * JSON_SLOT_WORDS * i], NODE_WORDS * i);
    if (i > 0) nodes[firstSibling] = REQUEST + 4 * NODE_WORDS * i;
    nameAt += names[i].length;
  }
  return Buffer.concat([new Uint8Array(nodes.buffer), ...names]);
}
