import type { ColumnType, CsvOptions } from '@tsrdd/api';
import { BoundedMemo, describe, describeRecord } from '@tsrdd/api/internal';
import { dateParser } from './dates.js';

type Convert = (cell: string, onRounded: () => void) => unknown;

type Marks = Pick<CsvOptions, 'decimal' | 'thousands'>;

export interface CellType {
  /** Gives undefined for a cell that is not of its type. */
  readonly convert: (cell: string) => unknown;
  problemWith(cell: string): string;
}

/** What a column is read with. Only the cells of a CSV file have a `format`, and options for how they are written. */
type Options = Marks & { readonly format?: 'csv' };

/** As JavaScript, Python, R and C write them. */
const NOT_FINITE = /^(?:([+-]?)inf(?:inity)?|[+-]?nan)$/i;
const LIKE_MISSING =
  /^(?:#?n[./]?a\.?|nan|nat|null|none|nil|missing|unknown|undefined|<na>|\(null\)|\\N|[-–—0:/ ?.*]+)$/i;

/** Makes a function that rewrites a number as JavaScript spells it, or gives undefined if it is not one. */
function numberSpelling(
  { decimal: given, thousands }: Marks,
  isWhole: boolean,
): (cell: string) => string | undefined {
  const decimal = given ?? '.';
  const mark = thousands === ' ' ? '[ \u00a0\u202f]' : thousands === "'" ? "['’]" : `[${thousands}]`;
  const digits = thousands === undefined ? '\\d+' : `(?:\\d+|[1-9]\\d{0,2}(?:${mark}\\d{3})+)`;
  const real = `(?:${digits}(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][+-]?\\d+)?`;
  // pandas writes 3.0 in a column that has a null. But 1.000 may be a thousand, unless an option says which mark is which.
  const zeros = `(?:[${decimal}]${(given ?? thousands) === undefined ? '(?!000$)' : ''}0+)?`;
  const pattern = new RegExp(isWhole ? `^[+-]?${digits}${zeros}$` : `^[+-]?${real}$`);
  const marks = thousands === undefined ? undefined : new RegExp(mark, 'g');
  return (cell) => {
    if (!pattern.test(cell)) {
      const word = isWhole ? null : NOT_FINITE.exec(cell);
      return word === null ? undefined : word[1] === undefined ? 'NaN' : `${word[1]}Infinity`;
    }
    const plain = marks === undefined ? cell : cell.replace(marks, '');
    const point = plain.indexOf(decimal);
    if (point === -1) return plain;
    return isWhole ? plain.slice(0, point) : decimal === '.' ? plain : plain.replace(',', '.');
  };
}

/** Undefined for an integer that would print as another, as a long id would, but not 602000000000000000000000. */
function numberOf(text: string, onRounded: () => void): number | undefined {
  const value = Number(text);
  if (!(Math.abs(value) > Number.MAX_SAFE_INTEGER) || !/^[+-]?\d+$/.test(text)) return value;
  if (!Number.isFinite(value)) return undefined;
  if (BigInt(value) === BigInt(text)) return value;
  if (value.toExponential().replace(/e.*|\D/g, '') !== text.replace(/^[+-]?0*|0+$/g, '')) return undefined;
  onRounded();
  return value;
}

function converterOf(type: ColumnType, source: Marks): [Convert, expected: string] {
  if (typeof type !== 'string') return [dateParser(type.date, type.firstYear), `a date as ${type.date}`];
  const base = type.replace('?', '');
  const spell = numberSpelling(source, base !== 'number');
  const numeric = (convert: Convert): Convert => {
    return (cell, onRounded) => {
      const text = spell(cell);
      return text === undefined ? undefined : convert(text, onRounded);
    };
  };
  switch (base) {
    case 'number':
      return [numeric(numberOf), 'a number'];
    case 'integer':
      return [
        numeric((text) => (Number.isSafeInteger(Number(text)) ? Number(text) : undefined)),
        'an integer',
      ];
    case 'bigint':
      return [numeric((text) => BigInt(text)), 'an integer'];
    case 'boolean':
      return [
        (cell) => (/^(true|1)$/i.test(cell) ? true : /^(false|0)$/i.test(cell) ? false : undefined),
        'true or false',
      ];
    default:
      return [dateParser(undefined), 'an ISO date ({ date: format } reads others)'];
  }
}

/** A wide table has thousands of columns of one type, and a converter takes long to make. */
const converters = new BoundedMemo<ReturnType<typeof converterOf>>(100);

/** How to read a cell that is not of the type `base`, without losing what it says. */
function adviceOn(cell: string, base: string, options: Options): string {
  const isCsv = options.format === 'csv';
  if (isCsv && LIKE_MISSING.test(cell)) return 'If it stands for a missing value, list it in nullValues.';
  const isNumeric = ['number', 'integer', 'bigint'].includes(base);
  const isNumber = isNumeric && numberSpelling(options, false)(cell) !== undefined;
  const advice = `The type '${isNumber ? 'number' : 'string'}' reads it.`;
  // 2.5 has no group of three digits, so `thousands` would not help.
  const hasMarks = isNumber ? /\d[.,]\d{3}$/.test(cell) : /^[+-]?\d[\d.,'’\s]*$/.test(cell);
  return isCsv && isNumeric && hasMarks
    ? `The decimal and thousands options say how numbers are written. ${advice}`
    : advice;
}

/** `warn` is told of an integer that is rounded to a number which prints the same. */
export function cellType(
  name: string,
  type: ColumnType,
  options: Options,
  warn?: (doubt: string) => void,
): CellType {
  const isOptional = typeof type === 'string' ? type.endsWith('?') : type.optional === true;
  if (type === 'string' || type === 'string?')
    return { convert: (cell) => (isOptional && cell === '' ? null : cell), problemWith: String };
  const [convert, expected] = converters.get(JSON.stringify([type, options.decimal, options.thousands]), () =>
    converterOf(type, options),
  );
  const base = typeof type === 'string' ? type.replace('?', '') : 'date';
  const optional = typeof type === 'string' ? `the type '${type}?'` : '{ optional: true }';
  const onRounded = (): void =>
    warn?.(
      `an integer beyond 2^53 in column ${describe(name)} was rounded to a number that prints the same. ` +
        "If it is an id, the type 'bigint' or 'string' keeps it exact.",
    );
  return {
    convert(cell) {
      const trimmed = cell.trim();
      return trimmed === '' && isOptional ? null : convert(trimmed, onRounded);
    },
    problemWith(cell) {
      const trimmed = cell.trim();
      if (trimmed === '') return `column ${describe(name)} is empty. With ${optional} it would be null.`;
      const problem = `${describeRecord(cell)} in column ${describe(name)}`;
      if ((base === 'number' || base === 'integer') && numberSpelling(options, true)(trimmed) !== undefined)
        return `${problem} is past 2^53, where a number rounds. The type 'bigint' or 'string' keeps it.`;
      return `${problem} is not ${expected}. ${adviceOn(trimmed, base, options)}`;
    },
  };
}
