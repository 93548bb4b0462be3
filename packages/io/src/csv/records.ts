import type { ColumnType } from '@tsrdd/api';
import { describe, type CsvSource } from '@tsrdd/api/internal';
import { Flaw } from '../text/flaw.js';
import { dateParser } from './dates.js';
import type { Dialect } from './dialect.js';

/** Gives undefined for a cell that is not of its type. */
type Convert = (cell: string) => unknown;

export interface TypedColumn {
  readonly index: number;
  readonly convert: Convert;
  problemWith(cell: string): string;
}

/** Makes a function that rewrites a number as JavaScript spells it, or gives undefined if it is not one. */
function numberSpelling(
  { decimal = '.', thousands }: CsvSource,
  isWhole: boolean,
): (cell: string) => string | undefined {
  const mark = thousands === ' ' ? '[ \u00a0\u202f]' : thousands === "'" ? "['’]" : `[${thousands}]`;
  const digits = thousands === undefined ? '\\d+' : `(?:\\d+|[1-9]\\d{0,2}(?:${mark}\\d{3})+)`;
  const real = `(?:(?:${digits}(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][+-]?\\d+)?|Infinity)|NaN`;
  const pattern = new RegExp(`^(?:[+-]?${isWhole ? digits : real})$`);
  const marks = thousands === undefined ? undefined : new RegExp(mark, 'g');
  return (cell) => {
    if (!pattern.test(cell)) return undefined;
    const plain = marks === undefined ? cell : cell.replace(marks, '');
    return decimal === '.' ? plain : plain.replace(',', '.');
  };
}

function converterOf(
  base: string,
  format: string | undefined,
  source: CsvSource,
): [Convert, expected: string] {
  const spell = numberSpelling(source, base !== 'number');
  const marks = 'the decimal and thousands options say how numbers are written';
  const numeric = (convert: (text: string) => unknown): Convert => {
    return (cell) => {
      const text = spell(cell);
      return text === undefined ? undefined : convert(text);
    };
  };
  switch (base) {
    case 'number':
      return [numeric(Number), `a number (${marks})`];
    case 'integer':
      return [
        numeric((text) => (Number.isSafeInteger(Number(text)) ? Number(text) : undefined)),
        `an integer below 2^53 (${marks})`,
      ];
    case 'bigint':
      return [numeric(BigInt), `an integer (${marks})`];
    case 'boolean':
      return [
        (cell) => (/^(true|1)$/i.test(cell) ? true : /^(false|0)$/i.test(cell) ? false : undefined),
        'true or false',
      ];
    default:
      return [
        dateParser(format),
        format === undefined ? 'an ISO date ({ date: format } reads others)' : `a date as ${format}`,
      ];
  }
}

function typedColumn(name: string, index: number, type: ColumnType, source: CsvSource): TypedColumn {
  const isOptional = typeof type === 'string' ? type.endsWith('?') : type.optional === true;
  const base = typeof type === 'string' ? type.replace('?', '') : 'date';
  if (base === 'string')
    return { index, convert: (cell) => (isOptional && cell === '' ? null : cell), problemWith: String };
  const [convert, expected] = converterOf(base, typeof type === 'string' ? undefined : type.date, source);
  const optional = typeof type === 'string' ? `the type '${type}?'` : '{ optional: true }';
  return {
    index,
    convert(cell) {
      const trimmed = cell.trim();
      return trimmed === '' && isOptional ? null : convert(trimmed);
    },
    problemWith: (cell) =>
      cell.trim() === ''
        ? `column ${describe(name)} is empty. With ${optional} it would be null.`
        : `${describe(cell)} in column ${describe(name)} is not ${expected}.`,
  };
}

export function typedColumns({ names, width, preamble }: Dialect, source: CsvSource): TypedColumn[] {
  const isPositional = names === undefined || source.arrays === true;
  return Object.entries(source.types ?? {}).map(([name, type]) => {
    const named = names?.indexOf(name) ?? -1;
    const index = named === -1 && isPositional && /^\d+$/.test(name) ? Number(name) : named;
    if (index !== -1 && index < width) return typedColumn(name, index, type, source);
    const columns = names?.map((each) => describe(each)).join(', ') ?? `0 to ${width - 1}`;
    const problem = `types names the column ${describe(name)}, but the columns are ${columns}.`;
    throw new Flaw(problem, 0, (source.header ?? true) === true ? preamble - 1 : preamble);
  });
}

const builders = new Map<string, (cells: unknown[]) => object>();
const MAX_BUILDERS = 100;

/** An object literal gives every row one shape at once, which is several times faster than adding fields. */
export function objectBuilder(names: readonly string[]): (cells: unknown[]) => object {
  // Names enter the code only as JSON strings. A computed key keeps __proto__ an ordinary field.
  const keys = names.map((name) => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)));
  const body = `return {${keys.map((key, i) => `${key}: cells[${i}]`).join()}};`;
  if (builders.size >= MAX_BUILDERS) builders.clear();
  // oxlint-disable-next-line typescript/no-implied-eval -- see above
  const builder = builders.get(body) ?? (new Function('cells', body) as (cells: unknown[]) => object);
  builders.set(body, builder);
  return builder;
}
