import type { ColumnType, CsvOptions } from '@tsrdd/api';
import { BoundedMemo, describe } from '@tsrdd/api/internal';
import { dateParser } from './dates.js';

/** Gives undefined for a cell that is not of its type. */
type Convert = (cell: string) => unknown;

type Marks = Pick<CsvOptions, 'decimal' | 'thousands'>;

export interface CellType {
  readonly convert: Convert;
  problemWith(cell: string): string;
}

/** Makes a function that rewrites a number as JavaScript spells it, or gives undefined if it is not one. */
function numberSpelling(
  { decimal = '.', thousands }: Marks,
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

/** Undefined for an integer that would come back as another, as a long id would, but not 602000000000000000000000. */
function unroundedNumber(text: string): number | undefined {
  const value = Number(text);
  if (!(Math.abs(value) > Number.MAX_SAFE_INTEGER) || !/^[+-]?\d+$/.test(text)) return value;
  if (!Number.isFinite(value)) return undefined;
  const shortest = value.toExponential().replace(/e.*|\D/g, '');
  return BigInt(value) === BigInt(text) || shortest === text.replace(/^[+-]?0*|0+$/g, '') ? value : undefined;
}

function converterOf(type: ColumnType, source: Marks): [Convert, expected: string] {
  if (typeof type !== 'string') return [dateParser(type.date, type.firstYear), `a date as ${type.date}`];
  const base = type.replace('?', '');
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
      return [numeric(unroundedNumber), `a number (${marks})`];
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
      return [dateParser(undefined), 'an ISO date ({ date: format } reads others)'];
  }
}

/** A wide table has thousands of columns of one type, and a converter takes long to make. */
const converters = new BoundedMemo<ReturnType<typeof converterOf>>(100);

export function cellType(name: string, type: ColumnType, marks: Marks): CellType {
  const isOptional = typeof type === 'string' ? type.endsWith('?') : type.optional === true;
  if (type === 'string' || type === 'string?')
    return { convert: (cell) => (isOptional && cell === '' ? null : cell), problemWith: String };
  const [convert, expected] = converters.get(JSON.stringify([type, marks.decimal, marks.thousands]), () =>
    converterOf(type, marks),
  );
  const optional = typeof type === 'string' ? `the type '${type}?'` : '{ optional: true }';
  const isNumber = typeof type === 'string' && /^(number|integer)/.test(type);
  return {
    convert(cell) {
      const trimmed = cell.trim();
      return trimmed === '' && isOptional ? null : convert(trimmed);
    },
    problemWith(cell) {
      const trimmed = cell.trim();
      if (trimmed === '') return `column ${describe(name)} is empty. With ${optional} it would be null.`;
      const problem = `${describe(cell)} in column ${describe(name)}`;
      if (isNumber && numberSpelling(marks, true)(trimmed) !== undefined)
        return `${problem} is past 2^53, where a number rounds. The type 'bigint' or 'string' keeps it.`;
      const isLikeMarker = !/\d/.test(trimmed) || /^[-0:/ ]+$/.test(trimmed);
      const marker = isLikeMarker ? ' If it stands for a missing value, list it in nullValues.' : '';
      return `${problem} is not ${expected}.${marker}`;
    },
  };
}
