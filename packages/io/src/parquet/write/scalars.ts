// How each type of a schema is declared, checked and stored.
import type { ParquetScalar } from '@tsrdd/api/internal';
import * as stored from '@tsrdd/kernels/writing';
import type { ByteWriter } from '@tsrdd/records';
import type { ConvertedType, ParquetType } from 'hyparquet';
import { isWellFormed } from '../../bytes/byte-writer.js';
import type { LogicalType, TimeUnit } from '../format/thrift.js';

/** A value as it is stored. */
export type StoredScalar = number | bigint | string | Uint8Array;

export interface Scalar {
  readonly physical: ParquetType;
  readonly width?: number;
  readonly logical?: LogicalType;
  /** For readers that know no logical types. */
  readonly converted?: ConvertedType;
  /** How the kernels compare its values, if not as its physical type suggests. */
  readonly order?: number;
  /** False if the kernels do not know the order of its values. */
  readonly hasBounds?: boolean;
  /** How the kernels store a cell: what as, and the numbers that scale and bound it. Without it they take only nulls. */
  readonly conversion?: readonly [to: number, scale?: number, bound?: number];
  /** Completes "which is not": what the column holds. */
  readonly holds: string;
  /** Undefined unless the column holds `value` exactly. */
  cellOf(value: unknown): StoredScalar | undefined;
  /** Appends a cell in the PLAIN encoding, though a boolean takes a byte. */
  put(out: ByteWriter, cell: never): void;
}

const DAY = 86_400_000;
/** The greatest time of a `Date`. */
const LATEST = 1e8 * DAY;
/** A loop copies a shorter string faster than a call into the runtime does. A longer one is measured first. */
const [SHORT_STRING, LONG_STRING] = [24, 1 << 16];
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;

export function putInt32(out: ByteWriter, cell: number): void {
  const at = out.skip(4);
  out.view.setInt32(at, cell, true);
}

export function putInt64(out: ByteWriter, cell: number | bigint): void {
  const at = out.skip(8);
  if (typeof cell === 'bigint') return out.view.setBigInt64(at, cell, true);
  out.view.setInt32(at, cell | 0, true);
  out.view.setInt32(at + 4, Math.floor(cell / 2 ** 32), true);
}

function putInt128(out: ByteWriter, cell: number | bigint): void {
  const at = out.skip(16);
  out.view.setBigInt64(at, BigInt(cell) >> 64n);
  out.view.setBigInt64(at + 8, BigInt(cell));
}

function putFloat(out: ByteWriter, cell: number): void {
  const at = out.skip(4);
  out.view.setFloat32(at, Number.isNaN(cell) ? NaN : cell, true);
}

function putDouble(out: ByteWriter, cell: number): void {
  const at = out.skip(8);
  // A NaN's bits depend on how it was computed, and a file's must not.
  out.view.setFloat64(at, Number.isNaN(cell) ? NaN : cell, true);
}

/** False unless `text` is ASCII. */
function putAscii(out: ByteWriter, text: string): boolean {
  const { bytes, position } = out;
  let seen = 0;
  for (let i = 0; i < text.length; i++) seen |= bytes[position + i] = text.charCodeAt(i);
  if (seen >= 0x80) return false;
  out.position += text.length;
  return true;
}

export function putUtf8(out: ByteWriter, text: string): void {
  out.reserve(text.length > LONG_STRING ? Buffer.byteLength(text) : 3 * text.length);
  if (text.length >= SHORT_STRING || !putAscii(out, text))
    out.position += out.bytes.write(text, out.position);
}

function putString(out: ByteWriter, cell: string): void {
  const at = out.skip(4);
  putUtf8(out, cell);
  out.view.setInt32(at, out.position - at - 4, true);
}

function putBytes(out: ByteWriter, cell: Uint8Array): void {
  putInt32(out, cell.length);
  out.append(cell);
}

/** An integer from `least`, and below `bound`. It is a number wherever that is exact. */
function integerOf(value: unknown, least: number, bound: number): number | bigint | undefined {
  const isInteger = typeof value === 'bigint' || (Number.isSafeInteger(value) && !Object.is(value, -0));
  const integer = value as number | bigint;
  if (!isInteger || integer < least || integer >= bound) return undefined;
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}

const int32Of = (value: unknown): StoredScalar | undefined => integerOf(value, -(2 ** 31), 2 ** 31);
const int64Of = (value: unknown): StoredScalar | undefined => integerOf(value, -(2 ** 63), 2 ** 63);

function timestamp(unit: TimeUnit, perMillisecond: bigint, converted?: ConvertedType): Scalar {
  return {
    physical: 'INT64',
    logical: { TIMESTAMP: { isAdjustedToUTC: true, unit: { [unit]: {} } } },
    converted,
    conversion: [
      stored.TO_TIMESTAMP,
      Number(perMillisecond),
      Math.min(LATEST, 9e18 / Number(perMillisecond)),
    ],
    holds: "a valid Date or a bigint within its unit's range",
    cellOf(value) {
      if (!(value instanceof Date)) return typeof value === 'bigint' ? int64Of(value) : undefined;
      const time = value.getTime();
      if (Number.isNaN(time)) return undefined;
      return perMillisecond === 1n ? time : int64Of(BigInt(time) * perMillisecond);
    },
    put: putInt64,
  };
}

/**
 * The digits of `value` at `scale`, unless some would be lost. A number counts as its shortest text, and is what
 * `rounds`: half away from zero, so 1.005 becomes 1.01.
 */
function unscaledOf(value: unknown, scale: number, rounds: boolean): bigint | undefined {
  const parts = ['string', 'number', 'bigint'].includes(typeof value) ? DECIMAL.exec(String(value)) : null;
  if (parts === null) return undefined;
  const [, sign, whole, fraction, exponent = '0'] = parts;
  const shift = scale - fraction.length + Number(exponent);
  const [digits, power] = [BigInt(sign + whole + fraction), 10n ** BigInt(Math.abs(shift))];
  if (shift >= 0) return digits * power;
  if (rounds && typeof value === 'number') return (digits + (digits < 0n ? -power : power) / 2n) / power;
  return digits % power === 0n ? digits / power : undefined;
}

function decimal(precision: number, scale: number, rounds: boolean): Scalar {
  const bound = 10n ** BigInt(precision);
  const storage: Pick<Scalar, 'physical' | 'width' | 'order' | 'put'> =
    precision <= 9
      ? { physical: 'INT32', put: putInt32 }
      : precision <= 18
        ? { physical: 'INT64', put: putInt64 }
        : { physical: 'FIXED_LEN_BYTE_ARRAY', width: 16, order: stored.SIGNED_BYTE_ORDER, put: putInt128 };
  return {
    ...storage,
    logical: { DECIMAL: { scale, precision } },
    converted: 'DECIMAL',
    conversion:
      precision > 18
        ? undefined
        : [
            precision > 9 ? stored.TO_DECIMAL64 : stored.TO_DECIMAL32,
            Number(10n ** BigInt(scale)),
            Number(bound),
          ],
    holds: `a decimal with at most ${precision - scale} digits before its point and ${scale} after${rounds ? ' (only numbers are rounded)' : ''}`,
    cellOf(value) {
      const unscaled = unscaledOf(value, scale, rounds);
      if (unscaled === undefined || unscaled <= -bound || unscaled >= bound) return undefined;
      return integerOf(unscaled, -Infinity, Infinity);
    },
  };
}

const SCALARS: Readonly<Record<Exclude<ParquetScalar, `decimal${string}`>, Scalar>> = {
  null: {
    physical: 'INT32',
    logical: { NULL: {} },
    holds: 'null',
    cellOf: () => undefined,
    put: putInt32,
  },
  boolean: {
    physical: 'BOOLEAN',
    conversion: [stored.TO_BOOLEAN],
    holds: 'a boolean',
    cellOf: (value) => (typeof value === 'boolean' ? Number(value) : undefined),
    put: (out, cell: number) => out.byte(cell),
  },
  int32: {
    physical: 'INT32',
    conversion: [stored.TO_INT32],
    holds: 'a 32-bit integer',
    cellOf: int32Of,
    put: putInt32,
  },
  int64: {
    physical: 'INT64',
    conversion: [stored.TO_INT64],
    holds: 'a safe integer or a signed 64-bit bigint',
    cellOf: int64Of,
    put: putInt64,
  },
  uint64: {
    physical: 'INT64',
    converted: 'UINT_64',
    order: stored.UNSIGNED_ORDER,
    conversion: [stored.TO_UINT64],
    holds: 'an unsigned 64-bit integer',
    cellOf: (value) => integerOf(value, 0, 2 ** 64),
    put: putInt64,
  },
  float: {
    physical: 'FLOAT',
    conversion: [stored.TO_FLOAT],
    holds: 'a number that Math.fround leaves as it is',
    cellOf: (value) =>
      typeof value === 'number' && Object.is(Math.fround(value), value) ? value : undefined,
    put: putFloat,
  },
  double: {
    physical: 'DOUBLE',
    conversion: [stored.TO_DOUBLE],
    holds: 'a number',
    cellOf: (value) => (typeof value === 'number' ? value : undefined),
    put: putDouble,
  },
  string: {
    physical: 'BYTE_ARRAY',
    logical: { STRING: {} },
    converted: 'UTF8',
    conversion: [stored.TO_STRING],
    holds: 'a string without lone surrogates',
    cellOf: (value) => (typeof value === 'string' && isWellFormed(value) ? value : undefined),
    put: putString,
  },
  binary: {
    physical: 'BYTE_ARRAY',
    conversion: [stored.TO_BINARY],
    holds: 'bytes',
    cellOf: (value) => (value instanceof Uint8Array ? value : undefined),
    put: putBytes,
  },
  uuid: {
    physical: 'FIXED_LEN_BYTE_ARRAY',
    width: 16,
    logical: { UUID: {} },
    holds: 'a UUID in lower case',
    cellOf: (value) => (typeof value === 'string' && UUID.test(value) ? value : undefined),
    put: (out, cell: string) => out.append(Buffer.from(cell.replaceAll('-', ''), 'hex')),
  },
  date: {
    physical: 'INT32',
    logical: { DATE: {} },
    converted: 'DATE',
    conversion: [stored.TO_DAYS, 1, LATEST],
    holds: 'a Date at midnight UTC, or a bigint of days',
    cellOf: (value) =>
      value instanceof Date || typeof value === 'bigint'
        ? int32Of(value instanceof Date ? value.getTime() / DAY : value)
        : undefined,
    put: putInt32,
  },
  timestamp: timestamp('milliseconds', 1n, 'TIMESTAMP_MILLIS'),
  'timestamp(us)': timestamp('microseconds', 1000n, 'TIMESTAMP_MICROS'),
  'timestamp(ns)': timestamp('nanoseconds', 1_000_000n),
};

const ROUNDED_FLOAT: Scalar = {
  ...SCALARS.float,
  conversion: [stored.TO_ROUNDED_FLOAT],
  holds: 'a number within the range of a 32-bit float',
  cellOf: (value) =>
    typeof value === 'number' && Number.isFinite(Math.fround(value)) === Number.isFinite(value)
      ? value
      : undefined,
};

/** If it `rounds`, a float or a decimal holds the numbers that lie between its own. */
export function scalarOf(name: ParquetScalar, rounds = false): Scalar {
  if (name === 'float' && rounds) return ROUNDED_FLOAT;
  if (name in SCALARS) return SCALARS[name as keyof typeof SCALARS];
  const [precision, scale] = name.match(/\d+/g)!.map(Number);
  return decimal(precision, scale, rounds);
}
