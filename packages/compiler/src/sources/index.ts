// Which inputs have a source.
import type { FileSource } from '@tsrdd/api/internal';
import type { ColumnInfo } from '@tsrdd/io/worker';
import type { ValueType } from '@tsrdd/records';
import type { Needs } from '../summary/facts/needs.js';
import { ColumnSource } from './columns.js';
import { CsvSource, type CsvInput } from './csv.js';
import { JsonSource } from './json.js';
import { LineSource } from './lines.js';
import { PairSource } from './pairs.js';
import type { LoopSource } from './source.js';
import { TableSource, type TableInput } from './table.js';

/** What the driver knows of the batches that a loop will read. */
export type BatchInput =
  | { readonly format: 'text' }
  /** With some of its first records, an object that is handed on whole is expected to have their fields. */
  | { readonly format: 'json'; readonly samples?: readonly unknown[] }
  | CsvInput
  | TableInput
  | { readonly format: 'columns'; readonly columns: readonly ColumnInfo[] }
  | { readonly format: 'pairs'; readonly types: readonly ValueType[] };

/** The options that the scanners honour, or that leave usual records as they are. */
const SCANNED_OPTIONS = new Set(
  `format paths minPartitions fileSystems recursive combineFiles encoding invalidBytes skipMalformed layout bigints
   delimiter quote escape comment header arrays skipRows types padRows keepEmptyRows multiLine decimal trim
   nullValues rejects`.split(/\s+/),
);

/** What the scanners make of a text file, or why they cannot read it. */
export function scannedInputOf(source: FileSource): BatchInput | string {
  const refused = Object.entries(source).find(([name, value]: [string, unknown]) => {
    if (value === undefined || value === false) return false;
    if (name === 'bigints') return value !== true;
    if (name === 'decimal') return value !== '.';
    if (name === 'layout') return value !== 'lines';
    if (name === 'encoding') return !/^utf-?8$/i.test(value as string);
    if (name === 'types') return Object.values(value as object).some((type) => typeof type !== 'string');
    return !SCANNED_OPTIONS.has(name);
  });
  if (refused !== undefined) return `the scanners do not know this ${refused[0]} option`;
  if (source.format !== 'csv') return { format: source.format as 'text' | 'json' };
  return {
    format: 'csv',
    types: source.types ?? {},
    hasArrays: source.arrays === true || source.header === false,
    hasNulls: Boolean(source.nullValues?.length),
  };
}

/** `needs` are those of its records. */
export function sourceOf(input: BatchInput, needs: Needs): LoopSource {
  if (input.format === 'table') return new TableSource(input, needs);
  if (input.format === 'csv') return new CsvSource(input);
  if (input.format === 'columns') return new ColumnSource(input.columns);
  if (input.format === 'pairs') return new PairSource(input.types);
  return input.format === 'json' ? new JsonSource(input.samples) : new LineSource();
}
