// From the server's binary forms to the values that Parquet's reader gives for the same types.
import { TsrddError } from '@tsrdd/api';
import { compile } from '@tsrdd/records';
import {
  DAY,
  ENDLESS_DAYS,
  ENDLESS_MICROSECONDS,
  EPOCH_DAYS,
  EPOCH_MICROSECONDS,
  EPOCH_MILLISECONDS,
  NEGATIVE,
  SPECIAL_SIGNS,
  type WireType,
} from '../server/types.js';
import type { MessageBytes } from './message-bytes.js';

export interface ReadColumn {
  readonly name: string;
  readonly type: WireType;
  /** Of an integer, a date or a time. */
  readonly asBigint: boolean;
  /** Of a numeric. */
  readonly asNumber: boolean;
}

type Decoder = (input: MessageBytes, at: number, length: number) => unknown;
/** `at` is where the row's first length lies. */
export type RowDecoder = (input: MessageBytes, at: number) => object;

/** The greatest time of a `Date`. */
const LATEST = 1e8 * DAY;
/** While the upper half of a timestamp is below this, a number divides it exactly enough: from 1929 to 2071. */
const NEAR_EPOCH = 2 ** 19;
const DIGITS = Array.from({ length: 10_000 }, (_, i) => String(i));
const FOUR_DIGITS = DIGITS.map((digits) => digits.padStart(4, '0'));
const CENTS = FOUR_DIGITS.slice(0, 100).map((digits) => `.${digits.slice(2)}`);

function refuse({ name }: ReadColumn, problem: string): never {
  throw new TsrddError('UNSUPPORTED_VALUE', `The column ${name} has ${problem}.`);
}

function int64(column: ReadColumn): Decoder {
  if (column.asBigint) return ({ view }, at) => view.getBigInt64(at);
  return ({ view }, at) => {
    const value = view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4);
    if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
    const advice = `Pass bigints: true, or bigints: ['${column.name}']`;
    return refuse(column, `${view.getBigInt64(at)}, which a number may not hold exactly. ${advice}`);
  };
}

/** Groups of four digits, of which the first is worth 10000 to the power of `weight`. */
function numeric({ view }: MessageBytes, at: number): string {
  const groups = view.getUint16(at);
  const weight = view.getInt16(at + 2);
  const sign = view.getUint16(at + 4);
  const scale = view.getUint16(at + 6);
  if (sign > NEGATIVE) return [...SPECIAL_SIGNS].find(([, special]) => special === sign)![0];
  const first = at + 8;
  let text = weight < 0 ? '0' : DIGITS[groupAt(view, first, groups, 0)];
  for (let i = 1; i <= weight; i++) text += FOUR_DIGITS[groupAt(view, first, groups, i)];
  if (scale === 2) text += CENTS[(groupAt(view, first, groups, weight + 1) / 100) | 0];
  else if (scale > 0) text += fractionOf(view, first, groups, weight, scale);
  return sign === NEGATIVE ? `-${text}` : text;
}

function fractionOf(view: DataView, first: number, groups: number, weight: number, scale: number): string {
  let text = '.';
  for (let i = weight + 1, left = scale; left > 0; i++, left -= 4)
    text += FOUR_DIGITS[groupAt(view, first, groups, i)].slice(0, left);
  return text;
}

/** Zeros at either end are not sent. */
function groupAt(view: DataView, first: number, groups: number, i: number): number {
  return i >= 0 && i < groups ? view.getUint16(first + 2 * i) : 0;
}

function dateOf(time: number, column: ReadColumn): Date {
  if (Math.abs(time) <= LATEST) return new Date(time);
  return refuse(column, "infinity, or another time that is beyond a Date's range. Pass timestamps: 'bigint'");
}

function date(column: ReadColumn): Decoder {
  if (!column.asBigint) return ({ view }, at) => dateOf((view.getInt32(at) + EPOCH_DAYS) * DAY, column);
  return ({ view }, at) => {
    const days = BigInt(view.getInt32(at));
    return ENDLESS_DAYS.includes(days) ? days : days + BigInt(EPOCH_DAYS);
  };
}

function timestamp(column: ReadColumn, warn: (message: string) => void): Decoder {
  if (column.asBigint) {
    return ({ view }, at) => {
      const count = view.getBigInt64(at);
      return ENDLESS_MICROSECONDS.includes(count) ? count : count + EPOCH_MICROSECONDS;
    };
  }
  let hasWarned = false;
  const noteDropped = (): void => {
    if (hasWarned) return;
    hasWarned = true;
    warn(
      `The column ${column.name} has digits below a millisecond, which a Date drops. Pass timestamps: 'bigint' to keep them.`,
    );
  };
  return ({ view }, at) => {
    const high = view.getInt32(at);
    if (Math.abs(high) < NEAR_EPOCH) {
      const count = high * 2 ** 32 + view.getUint32(at + 4);
      const time = Math.floor(count / 1000);
      if (time * 1000 !== count) noteDropped();
      return new Date(time + EPOCH_MILLISECONDS);
    }
    const count = view.getBigInt64(at);
    const rest = count % 1000n;
    const value = dateOf(Number(count / 1000n) - Number(rest < 0n) + EPOCH_MILLISECONDS, column);
    if (rest !== 0n) noteDropped();
    return value;
  };
}

function uuid({ bytes }: MessageBytes, at: number): string {
  const hex = bytes.toString('hex', at, at + 16);
  return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-${hex.slice(12, 16)}-${hex.slice(16, 20)}-${hex.slice(20)}`;
}

function scalarDecoder(column: ReadColumn, warn: (message: string) => void): Decoder {
  const { type, asBigint, asNumber } = column;
  switch (type.scalar) {
    case 'boolean':
      return ({ bytes }, at) => bytes[at] !== 0;
    case 'int2':
      return asBigint ? ({ view }, at) => BigInt(view.getInt16(at)) : ({ view }, at) => view.getInt16(at);
    case 'int4':
      return asBigint ? ({ view }, at) => BigInt(view.getInt32(at)) : ({ view }, at) => view.getInt32(at);
    case 'int8':
    case 'time':
      return int64(column);
    case 'float4':
      return ({ view }, at) => view.getFloat32(at);
    case 'float8':
      return ({ view }, at) => view.getFloat64(at);
    case 'numeric':
      return asNumber ? (input, at) => Number(numeric(input, at)) : numeric;
    case 'date':
      return date(column);
    case 'timestamp':
      return timestamp(column, warn);
    case 'uuid':
      return uuid;
    case 'bytea':
      return ({ bytes }, at, length) => Buffer.from(bytes.subarray(at, at + length));
    case 'jsonb':
      // Its text follows a version.
      return (input, at, length) => input.text(at + 1, at + length);
    case 'json':
    case 'text':
      return (input, at, length) => input.text(at, at + length);
  }
}

/** The number of dimensions and two more words, each dimension's length and first index, then the elements. */
function arrayDecoder(element: Decoder): Decoder {
  return (input, start) => {
    const { view } = input;
    const dimensions = view.getInt32(start);
    let at = start + 12 + 8 * dimensions;
    const itemAt = (depth: number): unknown => {
      if (depth < dimensions)
        return Array.from({ length: view.getInt32(start + 12 + 8 * depth) }, () => itemAt(depth + 1));
      const length = view.getInt32(at);
      at += 4 + Math.max(0, length);
      return length < 0 ? null : element(input, at - length, length);
    };
    return dimensions === 0 ? [] : itemAt(0);
  };
}

/** The code is generated, so that V8 inlines each column's decoder and makes each row at once. */
export function rowDecoder(columns: readonly ReadColumn[], warn: (message: string) => void): RowDecoder {
  const decoders = columns.map((column) => {
    const decoder = scalarDecoder(column, warn);
    return column.type.isArray ? arrayDecoder(decoder) : decoder;
  });
  const cells = columns.map(
    (_, i) => `
      let cell${i} = null;
      length = input.view.getInt32(at);
      at += 4;
      if (length >= 0) { cell${i} = decode${i}(input, at, length); at += length; }`,
  );
  // In a literal, only a computed `__proto__` is a field.
  const fields = columns.map(
    ({ name }, i) => `${name === '__proto__' ? '["__proto__"]' : JSON.stringify(name)}: cell${i}`,
  );
  return compile<(...decoders: Decoder[]) => RowDecoder>(
    `(${columns.map((_, i) => `decode${i}`).join()}) => (input, at) => {
      let length; ${cells.join('')}
      return { ${fields.join()} };
    }`,
  )(...decoders);
}
