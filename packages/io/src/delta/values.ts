// The log has partition values and bounds as text. They are turned into the bytes that a Parquet file would hold, so
// that one set of rules makes JavaScript's values of both.
import { dateParser } from '../csv/dates.js';
import { DAY } from '../parquet/read/timestamps.js';
import type { Storage } from './columns.js';

const parseDate = dateParser(undefined);

/** With no zone, it is taken for UTC. */
export function microsecondsOf(text: string): bigint | undefined {
  const time = parseDate(text)?.getTime();
  const finer = /\.\d{3}(\d{1,3})/.exec(text)?.[1] ?? '';
  return time === undefined ? undefined : 1000n * BigInt(time) + BigInt(finer.padEnd(3, '0'));
}

/** Little-endian. Undefined if it does not fit. */
export function integerBytes(value: bigint | undefined, width: number): Buffer | undefined {
  if (value === undefined || BigInt.asIntN(8 * width, value) !== value) return undefined;
  return Buffer.from(
    BigInt.asUintN(8 * width, value)
      .toString(16)
      .padStart(2 * width, '0'),
    'hex',
  ).reverse();
}

export function floatBytes(value: number, width: number): Buffer {
  return Buffer.from((width === 4 ? Float32Array : Float64Array).of(value).buffer);
}

/** The digits of a decimal that has `scale` places. Java writes small ones as `1E-8`. */
function unscaled(text: string, scale: number): bigint | undefined {
  const [, whole, fraction = '', exponent = '0'] =
    /^([+-]?\d+)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const [digits, shift] = [BigInt(whole + fraction), scale + Number(exponent) - fraction.length];
  const factor = 10n ** BigInt(Math.abs(shift));
  return shift >= 0 ? digits * factor : digits % factor === 0n ? digits / factor : undefined;
}

function floatOf(text: string): number | undefined {
  if (/^nan$/i.test(text)) return NaN;
  const spelt = text.replace(/inf$/i, 'Infinity');
  return /^[+-]?(?:[\d.]+(?:e[+-]?\d+)?|Infinity)$/i.test(spelt) && !Number.isNaN(Number(spelt))
    ? Number(spelt)
    : undefined;
}

/** delta-rs spells out an escape for each byte, and Spark writes the bytes as if they were UTF-8. */
function binaryOf(text: string): Buffer {
  return /^(?:\\u00[\da-f]{2})+$/i.test(text)
    ? Buffer.from(text.replace(/\\u00/gi, ''), 'hex')
    : Buffer.from(text);
}

/** Undefined if `text` is no value of the type. */
export function storedBytes(text: string, { physical, width, annotation }: Storage): Buffer | undefined {
  if (annotation.name === 'string') return Buffer.from(text);
  if (annotation.name === 'timestamp') return integerBytes(microsecondsOf(text), width);
  if (annotation.name === 'decimal') return integerBytes(unscaled(text, annotation.scale), width)?.reverse();
  if (annotation.name === 'date') {
    const days = (parseDate(text)?.getTime() ?? NaN) / DAY;
    return Number.isInteger(days) ? integerBytes(BigInt(days), width) : undefined;
  }
  if (physical === 'BYTE_ARRAY') return binaryOf(text);
  if (physical === 'BOOLEAN')
    return /^(?:true|false)$/i.test(text) ? Buffer.of(Number(text.toLowerCase() === 'true')) : undefined;
  if (physical.startsWith('INT')) return integerBytes(unscaled(text, 0), width);
  const number = floatOf(text);
  return number === undefined ? undefined : floatBytes(number, width);
}
