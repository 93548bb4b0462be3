// From values to the server's binary forms. As for Parquet, a column takes only what it holds exactly.
import { toJson } from '@tsrdd/io/writing';
import type { ByteWriter } from '@tsrdd/records';
import type { WireType } from '../server/types.js';
import { numericEncoder } from './numerics.js';
import { dateEncoder, timeEncoder, timestampEncoder } from './times.js';
import { putInt32, putInt64, putLength, ROUNDING_ADVICE, type Encoder } from './cells.js';

interface Options {
  /** Of the column. */
  readonly name: string;
  readonly round: boolean;
  readonly maxDepth: number;
}

/** A loop copies a shorter string faster than a call into the runtime does. */
const SHORT_STRING = 32;
const MOST_DIMENSIONS = 6;
const INTEGER = /^[+-]?\d{1,19}$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const LONE_SURROGATE = /\p{Cs}/u;

function putBoolean(out: ByteWriter, value: unknown): boolean {
  if (typeof value !== 'boolean') return false;
  putLength(out, 1);
  out.byte(Number(value));
  return true;
}

/** Its digits will do too, which is how `pg` gives a bigint. */
function integerOf(value: unknown, bound: number): number | bigint | undefined {
  if (typeof value === 'number')
    return Number.isSafeInteger(value) && value >= -bound && value < bound ? value : undefined;
  const integer = typeof value === 'string' && INTEGER.test(value) ? BigInt(value) : value;
  return typeof integer === 'bigint' && integer >= -bound && integer < bound ? integer : undefined;
}

function putSmallint(out: ByteWriter, value: unknown): boolean {
  const integer = integerOf(value, 2 ** 15);
  if (integer === undefined) return false;
  putLength(out, 2);
  const at = out.skip(2);
  out.view.setInt16(at, Number(integer));
  return true;
}

function putInteger(out: ByteWriter, value: unknown): boolean {
  const integer = integerOf(value, 2 ** 31);
  return integer !== undefined && putInt32(out, Number(integer));
}

function putBigint(out: ByteWriter, value: unknown): boolean {
  const integer = integerOf(value, 2 ** 63);
  return integer !== undefined && putInt64(out, integer);
}

function realEncoder(round: boolean): Encoder {
  return {
    holds: round
      ? 'a number within its range'
      : `a number that Math.fround leaves as it is${ROUNDING_ADVICE}`,
    put(out, value) {
      if (typeof value !== 'number') return false;
      const nearest = Math.fround(value);
      if (round ? Number.isFinite(nearest) !== Number.isFinite(value) : !Object.is(nearest, value))
        return false;
      putLength(out, 4);
      const at = out.skip(4);
      out.view.setFloat32(at, value);
      return true;
    },
  };
}

function putDouble(out: ByteWriter, value: unknown): boolean {
  if (typeof value !== 'number') return false;
  putLength(out, 8);
  const at = out.skip(8);
  out.view.setFloat64(at, value);
  return true;
}

/** False unless `text` is ASCII. */
function putAscii(out: ByteWriter, text: string): boolean {
  out.reserve(4 + text.length);
  const { bytes, position } = out;
  let seen = 0;
  for (let i = 0; i < text.length; i++) seen |= bytes[position + 4 + i] = text.charCodeAt(i);
  if (seen >= 0x80) return false;
  out.view.setInt32(position, text.length);
  out.position += 4 + text.length;
  return true;
}

function putText(out: ByteWriter, value: unknown): boolean {
  if (typeof value !== 'string') return false;
  if (value.length < SHORT_STRING && putAscii(out, value)) return true;
  const length = Buffer.byteLength(value);
  if (length !== value.length && LONE_SURROGATE.test(value)) return false;
  putLength(out, length);
  const at = out.skip(length);
  out.bytes.write(value, at);
  return true;
}

function putBytes(out: ByteWriter, value: unknown): boolean {
  if (!(value instanceof Uint8Array)) return false;
  putLength(out, value.length);
  out.append(value);
  return true;
}

function putUuid(out: ByteWriter, value: unknown): boolean {
  return (
    typeof value === 'string' &&
    UUID.test(value) &&
    putBytes(out, Buffer.from(value.replaceAll('-', ''), 'hex'))
  );
}

/** A string is JSON already, as the reader gives it. `version` comes before the text. */
function jsonEncoder(version: string, { name, maxDepth }: Options): Encoder {
  return {
    holds: 'JSON text, or any other value that JSON can hold',
    put: (out, value) =>
      putText(out, version + (typeof value === 'string' ? value : toJson(value, maxDepth, 'JSON', name))),
  };
}

function scalarEncoder({ scalar, modifier }: WireType, options: Options): Encoder {
  const { round } = options;
  switch (scalar) {
    case 'boolean':
      return { holds: 'a boolean', put: putBoolean };
    case 'int2':
      return { holds: 'a 16-bit integer', put: putSmallint };
    case 'int4':
      return { holds: 'a 32-bit integer', put: putInteger };
    case 'int8':
      return { holds: 'a safe integer or a signed 64-bit bigint', put: putBigint };
    case 'float4':
      return realEncoder(round);
    case 'float8':
      return { holds: 'a number', put: putDouble };
    case 'numeric':
      return numericEncoder(modifier, round);
    case 'date':
      return dateEncoder;
    case 'time':
      return timeEncoder(modifier, round);
    case 'timestamp':
      return timestampEncoder(modifier, round);
    case 'uuid':
      return { holds: 'a UUID', put: putUuid };
    case 'bytea':
      return { holds: 'bytes', put: putBytes };
    case 'json':
      return jsonEncoder('', options);
    case 'jsonb':
      return jsonEncoder('\x01', options);
    case 'text':
      return { holds: 'a string without lone surrogates', put: putText };
  }
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return (
    Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value && !(value instanceof Uint8Array))
  );
}

function arrayEncoder({ oid, scalar }: WireType, element: Encoder): Encoder {
  // An array within an array of JSON is an element.
  const mostDimensions = scalar === 'json' || scalar === 'jsonb' ? 1 : MOST_DIMENSIONS;
  const putItems = (out: ByteWriter, item: unknown, lengths: readonly number[], depth: number): boolean => {
    if (depth === lengths.length) {
      if (item !== undefined && item !== null) return element.put(out, item);
      putLength(out, -1);
      return true;
    }
    if (!isList(item) || item.length !== lengths[depth]) return false;
    for (let i = 0; i < item.length; i++) if (!putItems(out, item[i], lengths, depth + 1)) return false;
    return true;
  };
  return {
    holds: `an array, or arrays in an array that have one length and are not empty, with each element ${element.holds}`,
    put(out, value) {
      const lengths: number[] = [];
      for (let item = value; isList(item) && lengths.length < mostDimensions; item = item[0])
        lengths.push(item.length);
      // The server would make [] of [[]].
      if (lengths.length === 0 || lengths.includes(0, 1)) return false;
      const start = out.skip(4);
      // The server finds the nulls itself, and each dimension counts from 1.
      for (const word of [lengths.length, 0, oid, ...lengths.flatMap((length) => [length, 1])])
        putLength(out, word);
      if (!putItems(out, value, lengths, 0)) return false;
      out.view.setInt32(start, out.position - start - 4);
      return true;
    },
  };
}

export function encoderOf(type: WireType, options: Options): Encoder {
  const encoder = scalarEncoder(type, options);
  return type.isArray ? arrayEncoder(type, encoder) : encoder;
}
