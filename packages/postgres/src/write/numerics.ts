// A numeric is groups of four digits, of which the first is worth 10000 to the power of its weight.
import type { ByteWriter } from '@tsrdd/records';
import { NEGATIVE, SPECIAL_SIGNS } from '../server/types.js';
import { ROUNDING_ADVICE, type Encoder } from './cells.js';

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,6}))?$/i;
const [MOST_WHOLE_DIGITS, MOST_FRACTION_DIGITS] = [131_072, 16_383];
/** A number tells all decimals of 15 digits apart. */
const AMOUNT = /^-?\d{1,11}(?:\.\d{1,4})?$/;

/** Returns where its groups go. */
function putHeader(out: ByteWriter, groups: number, weight: number, sign: number, scale: number): number {
  const at = out.skip(12 + 2 * groups);
  const { view } = out;
  view.setInt32(at, 8 + 2 * groups);
  view.setUint16(at + 4, groups);
  view.setInt16(at + 6, weight);
  view.setUint16(at + 8, sign);
  view.setUint16(at + 10, scale);
  return at + 12;
}

/** A short cut, for a number below 10^11 and a scale of up to 4. `unit` is 10 to the power of that scale. */
function putAmount(out: ByteWriter, amount: number, scale: number, unit: number): boolean {
  const size = Math.abs(amount);
  const units = Math.round(size * unit);
  if (!(size < 1e11) || units / unit !== size) return false;
  const whole = Math.floor(size);
  const thousands = Math.floor(whole / 1e4);
  const top = Math.floor(thousands / 1e4);
  const at = putHeader(out, 4, 2, amount < 0 ? NEGATIVE : 0, scale);
  const { view } = out;
  view.setUint16(at, top);
  view.setUint16(at + 2, thousands - top * 1e4);
  view.setUint16(at + 4, whole - thousands * 1e4);
  view.setUint16(at + 6, (units - whole * unit) * (1e4 / unit));
  return true;
}

/** False if `text` is no decimal, or has a digit other than zero beyond `scale`. */
function putDecimal(out: ByteWriter, text: string, scale: number): boolean {
  const special = SPECIAL_SIGNS.get(text);
  if (special !== undefined) return putHeader(out, 0, 0, special, 0) > 0;
  const parts = DECIMAL.exec(text);
  if (parts === null) return false;
  const [, sign, whole, fraction, exponent = '0'] = parts;
  const point = whole.length + Number(exponent);
  const shown = Math.max(0, fraction.length - Number(exponent));
  if (point > MOST_WHOLE_DIGITS || shown > MOST_FRACTION_DIGITS) return false;
  if (/[1-9]/.test((whole + fraction).slice(Math.max(0, point + scale)))) return false;
  // Zeros in front put the point between two groups.
  const padding = -point & 3;
  const digits = '0'.repeat(padding) + whole + fraction;
  const groups = Math.ceil(digits.length / 4);
  const at = putHeader(out, groups, (point + padding) / 4 - 1, sign === '-' ? NEGATIVE : 0, shown);
  for (let i = 0; i < groups; i++)
    out.view.setUint16(at + 2 * i, Number(digits.slice(4 * i, 4 * i + 4).padEnd(4, '0')));
  return true;
}

/** A number counts as its shortest text. The server does the rounding, half away from zero, and checks the precision. */
export function numericEncoder(modifier: number, round: boolean): Encoder {
  // The scale is the modifier's last 11 bits, with a sign, once 4 is taken off.
  const scale = modifier < 0 ? Infinity : ((modifier - 4) << 21) >> 21;
  const unit = scale >= 0 && scale <= 4 ? 10 ** scale : undefined;
  const limit = scale === Infinity || round ? '' : ` with no digits beyond its scale${ROUNDING_ADVICE}`;
  return {
    holds: `a number, a bigint or a decimal string${limit}`,
    put(out, value) {
      if (typeof value !== 'number' && typeof value !== 'string' && typeof value !== 'bigint') return false;
      const isAmount = unit !== undefined && (typeof value === 'number' || AMOUNT.test(String(value)));
      if (isAmount && putAmount(out, Number(value), scale, unit)) return true;
      return putDecimal(out, String(value), round ? Infinity : scale);
    },
  };
}
