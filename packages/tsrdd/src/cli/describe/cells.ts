// What the text of a cell may stand for. Each spelling here is one that the readers take, and that loses nothing.

const INTEGER = /^(?:0|-?[1-9]\d*)$/;
const DECIMAL = /^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const NOT_FINITE = /^(?:(-?)inf(?:inity)?|nan)$/i;
const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,3}0{0,6})?)?)(Z|[+-]\d\d:\d\d)?)?$/;
/** Any decimal of this many digits comes back from a number as it was. */
const EXACT_DIGITS = 15;

/** The value of `cell`: null if it is blank, and the text itself if no other type holds it, as for `01234`. */
export function valueOfCell(cell: string): unknown {
  const text = cell.trim();
  if (text === '') return null;
  if (INTEGER.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  if (DECIMAL.test(text)) return isExact(text) ? Number(text) : cell;
  if (/^(?:true|false)$/i.test(text)) return text.length === 4;
  const word = NOT_FINITE.exec(text);
  return word === null ? (dateOf(text) ?? cell) : Number(`${word[1]}Infinity`);
}

/** Whether a cell whose value is a whole number is also written as one, unlike `2.0` and `1e3`. */
export function isWrittenWhole(cell: string): boolean {
  return INTEGER.test(cell.trim());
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
