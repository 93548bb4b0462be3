// What each of Parquet's types becomes in JavaScript.
import type { ParquetSource } from '@tsrdd/api/internal';
import * as KERNELS from '@tsrdd/kernels/constants';
import { isUtf8 } from 'node:buffer';
import { Damage } from '../../bytes/byte-reader.js';
import type { ColumnInfo } from '../../read/request.js';
import type { InputFile } from '../../read/input-file.js';
import { decimalNumberAt, decimalTextAt, EXACT_SCALE, int64At } from './decimals.js';
import { UnreadableColumn, unknownFeature } from './faults.js';
import type { Leaf } from './schema.js';
import type { Stored } from './stored.js';
import {
  dateAt,
  DAY,
  LAST_DATE,
  int96At,
  int96NanosecondsAt,
  secondsAt,
  timestampAt,
  wideCountAt,
  wideTimestampAt,
} from './timestamps.js';

/** The arguments of the kernel `readStored`. */
interface NumberReading {
  readonly kind: number;
  readonly multiplier?: number;
  readonly divisor?: number;
  /** By default, the greatest safe integer. */
  readonly limit?: number;
  readonly onDropped?: () => void;
}

/** How the kernels read a type's usual values. A `decimal` is a string, whose digits they read as an integer. */
type KernelReading =
  | ({ readonly form: 'number' } & NumberReading)
  | ({ readonly form: 'decimal'; readonly scale: number; readonly padding: number } & NumberReading)
  | { readonly form: 'text'; readonly longest: number };

export interface ColumnType {
  /** What users get. Files agree on a column when this does. */
  readonly name: string;
  readonly holds: ColumnInfo['holds'];
  readonly vector: 'int32' | 'float64' | 'any';
  /** A value as vectors hold it. Rows may share it, so each gets its own date or buffer later. */
  readonly at: (stored: Stored, index: number) => unknown;
  readonly reading?: KernelReading;
  /** How the order of a chunk's bounds relates to `<`, if it does. Floats leave NaN out of them. */
  readonly order?: 'same' | 'floats' | 'utf8';
}

/** Bounds the digits that one small value can ask for. */
const MAX_SCALE = 1000;

const TIME_KINDS = {
  milliseconds: KERNELS.STORED_INT64,
  microseconds: KERNELS.STORED_MICROSECONDS,
  nanoseconds: KERNELS.STORED_NANOSECONDS,
};
const NANOSECONDS = {
  days: 86_400_000_000_000n,
  seconds: 1_000_000_000n,
  milliseconds: 1_000_000n,
  microseconds: 1000n,
  nanoseconds: 1n,
};
const DECIMAL_KINDS: Partial<Record<Leaf['physical'], number>> = {
  INT32: KERNELS.STORED_INT32,
  INT64: KERNELS.STORED_INT64,
  FIXED_LEN_BYTE_ARRAY: KERNELS.STORED_BIG_ENDIAN,
};

/** The name of the type of exact decimals. */
export const DECIMALS = 'decimals';

type At = ColumnType['at'];

const boxed = (name: string, holds: ColumnType['holds'], at: At): ColumnType => ({
  name,
  holds,
  vector: 'any',
  at,
});
const integers = (at: At, vector: ColumnType['vector'] = 'float64'): ColumnType => ({
  name: 'numbers',
  holds: 'number',
  vector,
  at,
  order: 'same',
});
const floats = (at: At): ColumnType => ({ ...integers(at), order: 'floats' });
const dates = (at: At): ColumnType => ({ ...integers(at), name: 'dates', holds: 'date' });
const bigints = (at: At): ColumnType => ({ ...boxed('bigints', 'primitive', at), order: 'same' });

const byKernels = (type: ColumnType, reading: NumberReading): ColumnType => ({
  ...type,
  reading: { form: 'number', ...reading },
});

/** A column of only nulls agrees with any other. */
export const NULLS = boxed('nulls', 'primitive', () => null);

const VACANT = boxed(NULLS.name, NULLS.holds, () => {
  throw new Damage('it has a value, though its statistics count only nulls');
});

function halfAt({ view }: Stored, index: number): number {
  const bits = view.getUint16(2 * index, true);
  const [exponent, fraction] = [(bits >>> 10) & 31, bits & 1023];
  const sign = bits >>> 15 === 0 ? 1 : -1;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction : (1024 + fraction) * 2 ** (exponent - 1)) * 2 ** -24;
}

function uuidAt({ bytes }: Stored, index: number): string {
  return bytes
    .toString('hex', 16 * index, 16 * index + 16)
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

function bytesType(isText: boolean, { width }: Leaf, { limits: { maxRecordSize } }: InputFile): ColumnType {
  const tooLarge = (): UnreadableColumn =>
    new UnreadableColumn(`has a value larger than maxRecordSize (${maxRecordSize} bytes)`, 'LIMIT_EXCEEDED');
  const textAt = (stored: Stored, index: number): string => {
    const start = stored.startOf(index);
    const end = stored.endOf(index);
    if (end - start > maxRecordSize) throw tooLarge();
    const text = stored.bytes.toString(undefined, start, end);
    if (!text.includes('\ufffd') || isUtf8(stored.bytes.subarray(start, end))) return text;
    throw new Damage('a string is not UTF-8');
  };
  const bytesAt = (stored: Stored, index: number): Buffer => {
    const bytes = stored.bytes.subarray(stored.startOf(index), stored.endOf(index));
    if (bytes.length > maxRecordSize) throw tooLarge();
    return Buffer.from(bytes);
  };
  const reading =
    width === 0 ? ({ form: 'text', longest: Math.min(2 ** 31, maxRecordSize) } as const) : undefined;
  return isText
    ? { ...boxed('strings', 'string', textAt), order: 'utf8', reading }
    : boxed('bytes', 'object', bytesAt);
}

function integerType({ physical, annotation, path }: Leaf, asBigints: boolean): ColumnType {
  const isUnsigned = annotation.name === 'unsigned';
  if (physical === 'INT32') {
    const type = isUnsigned
      ? integers(({ view }, i) => view.getUint32(4 * i, true))
      : integers(({ view }, i) => view.getInt32(4 * i, true), 'int32');
    if (asBigints) return bigints((stored, i) => BigInt(type.at(stored, i) as number));
    return byKernels(type, { kind: isUnsigned ? KERNELS.STORED_UINT32 : KERNELS.STORED_INT32 });
  }
  const factor = annotation.name === 'duration' ? 10 ** (annotation.padding ?? 0) : 1;
  const exact = ({ view }: Stored, i: number): bigint =>
    isUnsigned ? view.getBigUint64(8 * i, true) : view.getBigInt64(8 * i, true) * BigInt(factor);
  if (asBigints) return bigints(exact);
  const least = isUnsigned ? 0 : Number.MIN_SAFE_INTEGER;
  const type = integers((stored, i) => {
    const value = int64At(stored.view, 8 * i) * factor;
    if (value >= least && value <= Number.MAX_SAFE_INTEGER) return value;
    throw new UnreadableColumn(
      `has ${exact(stored, i)}, which a number may not hold exactly. Pass bigints: true, or bigints: ['${path}']`,
    );
  });
  return byKernels(type, {
    kind: isUnsigned ? KERNELS.STORED_UINT64 : KERNELS.STORED_INT64,
    multiplier: factor,
  });
}

/** `counts` is named for its unit. */
function inMicroseconds(counts: ColumnType): ColumnType {
  const factor = NANOSECONDS[counts.name as keyof typeof NANOSECONDS];
  const at: At = (stored, index) => {
    const time = (counts.at(stored, index) as bigint) * factor;
    if (time % 1000n === 0n) return time / 1000n;
    throw new UnreadableColumn("has digits below a microsecond, which its table's type lacks");
  };
  return counts.name === 'microseconds' ? counts : { ...counts, name: 'microseconds', at };
}

function timeType(leaf: Leaf, source: ParquetSource, file: InputFile): ColumnType {
  const { annotation, physical, path } = leaf;
  const unit = annotation.name === 'timestamp' ? annotation.unit : undefined;
  const isWide = unit !== undefined && physical !== 'INT64';
  if (source.timestamps === 'bigint') {
    const counts = isWide
      ? boxed(unit, 'primitive', wideCountAt)
      : physical === 'INT96'
        ? boxed('nanoseconds', 'primitive', int96NanosecondsAt)
        : { ...integerType(leaf, true), name: unit ?? 'days' };
    return leaf.widened === 'microseconds' ? inMicroseconds(counts) : counts;
  }
  if (unit === 'seconds') return dates(secondsAt);
  let hasWarned = false;
  const warn = (): void => {
    if (hasWarned) return;
    hasWarned = true;
    file.warn(
      `The column ${path} has digits below a millisecond, which a Date drops. Pass timestamps: 'bigint' to keep them.`,
    );
  };
  const times = (at: At, kind: number, multiplier = 1): ColumnType =>
    byKernels(dates(at), { kind, multiplier, limit: LAST_DATE, onDropped: warn });
  if (physical === 'INT96') return { ...times(int96At(warn), KERNELS.STORED_INT96), order: undefined };
  if (isWide) return { ...dates(wideTimestampAt(unit, warn)), order: undefined };
  return unit === undefined
    ? times(dateAt, KERNELS.STORED_INT32, DAY)
    : times(timestampAt(unit, warn), TIME_KINDS[unit]);
}

function decimalType(leaf: Leaf, scale: number, padding: number, source: ParquetSource): ColumnType {
  const kind = scale <= EXACT_SCALE ? DECIMAL_KINDS[leaf.physical] : undefined;
  if (source.decimals !== 'number') {
    const reading = kind === undefined ? undefined : ({ form: 'decimal', kind, scale, padding } as const);
    return { ...boxed(DECIMALS, 'string', decimalTextAt(leaf, scale, padding)), reading };
  }
  // Some writers have compared the bytes of a decimal as unsigned.
  const order = leaf.physical.startsWith('INT') ? 'same' : undefined;
  const type: ColumnType = { ...integers(decimalNumberAt(leaf, scale)), order };
  return kind === undefined ? type : byKernels(type, { kind, divisor: Number(`1e${scale}`) });
}

/** Undefined if the annotation is not one for the physical type. */
function knownType(leaf: Leaf, source: ParquetSource, file: InputFile): ColumnType | undefined {
  const { annotation, physical, width, path, widened } = leaf;
  const isInteger = physical === 'INT32' || physical === 'INT64';
  const isBytes = physical.endsWith('BYTE_ARRAY');
  const asBigints = Array.isArray(source.bigints)
    ? widened !== 'double' && source.bigints.some((name) => `${path}.`.startsWith(`${name}.`))
    : source.bigints === true && (physical === 'INT64' || widened === 'long');
  switch (annotation.name) {
    case 'null':
      return NULLS;
    case 'vacant':
      return VACANT;
    case 'string':
      return isBytes ? bytesType(true, leaf, file) : undefined;
    case 'uuid':
      return width === 16 ? boxed('strings', 'string', uuidAt) : undefined;
    case 'float16':
      return width === 2 ? floats(halfAt) : undefined;
    case 'unsigned':
      return isInteger ? integerType(leaf, asBigints) : undefined;
    case 'time': {
      const name = `times of day in ${annotation.unit}${asBigints ? ', as bigints' : ''}`;
      return isInteger ? { ...integerType(leaf, asBigints), name } : undefined;
    }
    case 'date':
      return physical === 'INT32' ? timeType(leaf, source, file) : undefined;
    case 'timestamp':
      return physical === 'INT64' || (isBytes && width === 12) ? timeType(leaf, source, file) : undefined;
    case 'decimal': {
      const { scale, padding = 0 } = annotation;
      const fits = (isInteger || isBytes) && scale >= 0 && scale <= MAX_SCALE;
      return fits ? decimalType(leaf, scale, padding, source) : undefined;
    }
    default:
      if (isInteger) return integerType(leaf, asBigints);
      if (isBytes) return bytesType(false, leaf, file);
      if (physical === 'INT96') return timeType(leaf, source, file);
      if (physical === 'FLOAT')
        return byKernels(
          floats(({ view }, i) => view.getFloat32(4 * i, true)),
          { kind: KERNELS.STORED_FLOAT },
        );
      if (physical === 'DOUBLE')
        return byKernels(
          floats(({ view }, i) => view.getFloat64(8 * i, true)),
          { kind: KERNELS.STORED_DOUBLE },
        );
      return {
        ...boxed('booleans', 'boolean', ({ bytes }, i) => bytes[i] !== 0),
        order: 'same',
        reading: { form: 'number', kind: KERNELS.STORED_BYTE },
      };
  }
}

/** The format tells readers to ignore an annotation that its type cannot have, and the bounds with it. */
function storedType(leaf: Leaf, source: ParquetSource, file: InputFile): ColumnType {
  const { path, annotation, physical } = leaf;
  file.warn(
    `The Parquet column ${path} is marked as ${annotation.name}, which its ${physical} values cannot be, so they are read as stored.`,
  );
  return { ...knownType({ ...leaf, annotation: { name: 'none' } }, source, file)!, order: undefined };
}

/** A type that cannot be read fails at its first value, so that the file's other columns can be. */
export function columnTypeOf(leaf: Leaf, source: ParquetSource, file: InputFile): ColumnType {
  const { annotation, physical } = leaf;
  // Bytes are bytes whatever they mean, but a number of an unknown kind would pass for a plain one.
  const isUnknown = annotation.name === 'unknown' && !physical.endsWith('BYTE_ARRAY');
  const known = isUnknown ? undefined : knownType(leaf, source, file);
  if (known !== undefined) return known;
  // So would a decimal without its scale.
  if (!isUnknown && annotation.name !== 'decimal') return storedType(leaf, source, file);
  const name =
    (annotation.name === 'unknown' && annotation.what) ||
    `${isUnknown ? 'a newer logical type' : 'a decimal that is not valid'} on ${physical}`;
  return boxed(name, 'primitive', () => {
    throw unknownFeature(name);
  });
}
