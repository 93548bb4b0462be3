// What the text of a cell may stand for. Each spelling here is one that the readers take, and that loses nothing.
import type { CsvOptions } from '@tsrdd/api';

export type Marks = Pick<CsvOptions, 'decimal' | 'thousands'>;

const INTEGER = /^(?:0|-?[1-9]\d*)$/;
/** An exponent needs a sign, or a point before it, since `12E3` is more often a code. */
const DECIMAL = /^-?(?:(?:0|[1-9]\d*)(?:e[+-]\d+)?|(?:0|[1-9]\d*)?\.\d+(?:e[+-]?\d+)?)$/i;
const GROUPED = /^-?[1-9]\d{0,2}(?:_\d{3})+(?![\d_])[^_]*$/;
const NOT_FINITE = /^(?:(-?)inf(?:inity)?|nan)$/i;
const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,3}0{0,6})?)?)(Z|[+-]\d\d:\d\d)?)?$/;
/** Any decimal of this many digits comes back from a number as it was. */
const EXACT_DIGITS = 15;

/** `cell` with a point as its decimal mark, and no marks between thousands. Empty if its marks are not those of a number. */
export function numeralOf(cell: string, { decimal, thousands }: Marks): string {
  let text = cell.trim();
  if (thousands !== undefined && !text.includes('_')) {
    const mark = thousands === ' ' ? /[ \u00a0\u202f]/g : thousands === "'" ? /['’]/g : thousands;
    const grouped = text.replaceAll(mark, '_');
    if (GROUPED.test(grouped)) text = grouped.replaceAll('_', '');
  }
  return decimal !== ',' ? text : text.includes('.') ? '' : text.replace(',', '.');
}

/** The value of `cell`: null if it is blank, and the text itself if no other type holds it, as for `01234`. */
export function valueOfCell(cell: string, numeral: string): unknown {
  const text = cell.trim();
  if (text === '') return null;
  if (INTEGER.test(numeral)) return Number.isSafeInteger(Number(numeral)) ? Number(numeral) : BigInt(numeral);
  if (DECIMAL.test(numeral)) return isExact(numeral) ? Number(numeral) : cell;
  if (/^(?:true|false)$/i.test(text)) return text.length === 4;
  const word = NOT_FINITE.exec(text);
  return word === null ? (dateOf(text) ?? cell) : Number(`${word[1]}Infinity`);
}

/** Whether a numeral whose value is a whole number is also written as one, unlike `2.0` and `1e3`. */
export function isWrittenWhole(numeral: string): boolean {
  return INTEGER.test(numeral);
}

/** Such as `1.1` and `1.10`. There are few enough of them for a tally to keep each. */
export function mayBeVersion(cell: string): boolean {
  return /^\d{1,4}\.[1-9]0{0,2}$/.test(cell);
}

/** Whether two of `versions` would be the same number. */
export function wouldMerge(versions: ReadonlySet<string>): boolean {
  return new Set(Array.from(versions, Number)).size < versions.size;
}

function isExact(decimal: string): boolean {
  if (decimal.length <= EXACT_DIGITS && !/e/i.test(decimal)) return true;
  const digitsOf = (text: string): string => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '');
  const digits = digitsOf(decimal);
  if (digits === '') return true;
  return digits.length <= 100 && digitsOf(Number(decimal).toExponential(digits.length - 1)) === digits;
}

function dateOf(text: string): Date | undefined {
  const [, day, time = '00:00', zone = 'Z'] = ISO_DATE.exec(text) ?? [];
  if (day === undefined) return undefined;
  const date = new Date(`${day}T${time}${zone}`);
  // JavaScript takes 30 February for a day in March.
  return !Number.isNaN(date.getTime()) && new Date(day).toISOString().startsWith(day) ? date : undefined;
}
