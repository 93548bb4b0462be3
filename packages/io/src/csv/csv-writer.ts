import { TsrddError } from '@tsrdd/api';
import { describe, describeRecord, type CsvSink, type FileSink } from '@tsrdd/api/internal';
import { AS_CSV, LONGER_THAN, type DialectBytes } from '@tsrdd/kernels/writing';
import { toText } from '../text/to-text.js';
import type { Attempt } from '../write/attempt.js';
import { isLeaf, type FormCells } from '../write/form-cells.js';
import { line, literal, rowsTo } from '../write/line-programs.js';
import type { RecordWriter, WriteContext } from '../write/record-writer.js';
import { cellQuoter, dialectOf, type Dialect } from './dialect.js';
import { guard } from './formula-guard.js';

const GUARDED =
  "has a ' before each cell that a spreadsheet would run as a formula, and a single file reads back with it. " +
  'Pass { guardFormulas: false } to write the cells as they are.';

/** Whether a record's own fields are its cells. Arrays have cells by position, and other values are one cell. */
export function hasFields(record: unknown): record is Record<string, unknown> {
  return Object.prototype.toString.call(record) === '[object Object]';
}

function refuse(record: unknown, problem: string): never {
  throw new TsrddError('UNSUPPORTED_VALUE', `The record ${describeRecord(record)} ${problem}`);
}

/** Undefined if a number, a date or a boolean might need quotes, which the kernels never give those. */
function dialectBytes(
  { delimiter, quote = '\n', escape = quote }: Dialect,
  guardsFormulas: boolean,
): DialectBytes | undefined {
  if (/[\w.:+-]/.test(delimiter + quote)) return undefined;
  return {
    delimiter: delimiter.charCodeAt(0),
    quote: quote.charCodeAt(0),
    escape: escape.charCodeAt(0),
    guardsFormulas,
  };
}

export function createWriter(
  attempt: Attempt,
  sink: FileSink<CsvSink>,
  { limits, warn }: WriteContext,
): RecordWriter {
  const { delimiter, columns, guardFormulas, table } = sink;
  const dialect = dialectOf(delimiter, sink);
  const quoted = cellQuoter(dialect);
  const file = attempt.openCompressed(attempt.partName);
  const known = sink.columnsAreInferred ? new Set(columns) : undefined;
  const isInherited = columns?.map((name) => name in Object.prototype) ?? [];
  const fields: string[] = [];
  let width = columns?.length ?? table?.width;

  const cellOf = (value: unknown, i: number): string => {
    const field = (fields[i] ??= columns ? `record.${columns[i]}` : `record[${i}]`);
    const text = value === null || value === undefined ? '' : toText(value, limits.maxDepth, field);
    const cell = guardFormulas && typeof value !== 'number' ? guard(text) : text;
    if (sink.single && cell.length !== text.length) warn?.(`${sink.path} ${GUARDED}`);
    return quoted(cell);
  };
  const writeRow = (values: readonly unknown[]): void => {
    let row = cellOf(values[0], 0);
    for (let i = 1; i < values.length; i++) row += delimiter + cellOf(values[i], i);
    if (row === '' && dialect.quote === undefined)
      refuse(values, 'would be a blank line, since quote is false.');
    // A row of empty cells would read as a blank line.
    file.write(row.length < values.length ? `${dialect.quote?.repeat(2) ?? ''}${row}\n` : `${row}\n`);
  };
  const valuesOf = (record: unknown): readonly unknown[] => {
    if (!hasFields(record)) {
      if (table?.needsFields) refuse(record, `has no names for its cells, and ${table.needsFields}`);
      return Array.isArray(record) ? record : [record];
    }
    if (columns === undefined)
      refuse(
        record,
        `is an object, but ${table ? 'the table has no header' : 'the first record is not'}. Name its fields with the columns option.`,
      );
    const extra = known && Object.keys(record).find((name) => !known.has(name));
    if (extra !== undefined)
      refuse(
        record,
        `has the field ${describe(extra)}, which the ${table ? 'table has no column for.' : 'first record lacks. Name the fields with the columns option.'}`,
      );
    return columns.map((name, i) =>
      isInherited[i] && !Object.hasOwn(record, name) ? undefined : record[name],
    );
  };

  const programOf = (record: FormCells): number[] | undefined => {
    if (record instanceof Map && known && [...record.keys()].some((name) => !known.has(name)))
      return undefined;
    if (!(record instanceof Map) && table?.needsFields) return undefined;
    const cells = record instanceof Map ? columns?.map((name) => record.get(name)) : [record].flat();
    if (
      cells?.length !== width ||
      !cells?.length ||
      !cells.every((cell) => cell === undefined || isLeaf(cell))
    )
      return undefined;
    const row = cells.flatMap((cell, i) => [
      ...literal(i > 0 ? delimiter : ''),
      ...(cell ? [AS_CSV, cell.operand] : []),
    ]);
    return line([...row, LONGER_THAN, cells.length - 1]);
  };
  const bytes = dialectBytes(dialect, guardFormulas);
  const addRows = bytes && rowsTo(file, programOf, bytes);

  if (sink.header && columns?.length) writeRow(columns);
  return {
    addRows: addRows && ((batch, from, to) => (width === undefined ? from : addRows(batch, from, to))),
    add(record) {
      const values = valuesOf(record);
      if (values.length === 0) refuse(record, 'has no cells.');
      if (values.length !== (width ??= values.length))
        refuse(record, `has ${values.length} cells, but the file has ${width} columns.`);
      writeRow(values);
    },
  };
}
