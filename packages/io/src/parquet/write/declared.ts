// The columns of a table that a save joins. Other programs have types that no schema names, such as INT96, a small
// integer or a timestamp with no zone. Each is a type of the schema's that is declared, and perhaps stored, otherwise.
import type { ParquetScalar } from '@tsrdd/api/internal';
import { SIGNED_BYTE_ORDER } from '@tsrdd/kernels/writing';
import type { ByteWriter } from '@tsrdd/records';
import type { ConvertedType, ParquetType } from 'hyparquet';
import type { FileMetaData, SchemaElement } from '../format/thrift.js';
import { putInt32, putInt64, scalarOf, type StoredScalar, type Scalar } from './scalars.js';

/** Plain data. A path is the JSON of the names that lead to a field, as tsrdd lays out lists and maps. */
export interface Declared {
  readonly leaves: readonly (readonly [path: string, element: SchemaElement])[];
  /** The paths of the fields that cannot be null. */
  readonly required: readonly string[];
  /** What Arrow's readers, polars among them, take the columns' types from. */
  readonly metadata: FileMetaData['keyValueMetadata'];
}

const NANOSECONDS_PER_DAY = 86_400_000_000_000n;
/** The Julian day of 1 January 1970. */
const EPOCH_DAY = 2_440_588;

function putInt96(out: ByteWriter, nanoseconds: bigint): void {
  const ofDay = ((nanoseconds % NANOSECONDS_PER_DAY) + NANOSECONDS_PER_DAY) % NANOSECONDS_PER_DAY;
  putInt64(out, ofDay);
  putInt32(out, EPOCH_DAY + Number((nanoseconds - ofDay) / NANOSECONDS_PER_DAY));
}

function bigEndian(width: number): Scalar['put'] {
  return (out, cell: number | bigint) =>
    out.append(
      Buffer.from(
        BigInt.asUintN(8 * width, BigInt(cell))
          .toString(16)
          .padStart(2 * width, '0'),
        'hex',
      ),
    );
}

/** How an integer of fewer bits than its type of the schema, or an unsigned one, differs from that. */
function narrowed({ logicalType, convertedType }: SchemaElement): Partial<Scalar> {
  const [, sign, digits] = /^(U?)INT_(\d+)$/.exec(convertedType ?? '') ?? [];
  const { bitWidth, isSigned } = logicalType?.INTEGER ?? { bitWidth: Number(digits), isSigned: sign === '' };
  if (!(bitWidth < 32 || (bitWidth === 32 && !isSigned))) return {};
  const [least, bound] = isSigned ? [-(2 ** (bitWidth - 1)), 2 ** (bitWidth - 1)] : [0, 2 ** bitWidth];
  return {
    holds: `an integer from ${least} to ${bound - 1}`,
    conversion: undefined,
    hasBounds: bitWidth < 32,
    put: putInt32,
    cellOf(value) {
      const cell = scalarOf('int64').cellOf(value);
      return typeof cell === 'number' && cell >= least && cell < bound ? cell : undefined;
    },
  };
}

function storageOf(scalar: Scalar, element: SchemaElement): Partial<Scalar> {
  const { type, typeLength = 0 } = element;
  const isSame = type === scalar.physical && (type !== 'FIXED_LEN_BYTE_ARRAY' || typeLength === scalar.width);
  if (isSame) return narrowed(element);
  if (type === 'INT96') {
    const cellOf = (value: unknown): StoredScalar | undefined => {
      if (typeof value === 'bigint') return scalar.cellOf(value) === undefined ? undefined : value;
      return value instanceof Date && !Number.isNaN(value.getTime())
        ? BigInt(value.getTime()) * 1_000_000n
        : undefined;
    };
    return { width: 12, conversion: undefined, hasBounds: false, put: putInt96, cellOf };
  }
  if (type !== 'FIXED_LEN_BYTE_ARRAY')
    return {
      width: undefined,
      order: undefined,
      conversion: undefined,
      put: type === 'INT32' ? putInt32 : putInt64,
    };
  const fixed = { width: typeLength, conversion: undefined };
  if (scalar.converted === 'DECIMAL')
    return { ...fixed, order: SIGNED_BYTE_ORDER, put: bigEndian(typeLength) };
  return {
    ...fixed,
    holds: `exactly ${typeLength} bytes`,
    hasBounds: false,
    put: (out, cell: Uint8Array) => out.append(cell),
    cellOf: (value) => (value instanceof Uint8Array && value.length === typeLength ? value : undefined),
  };
}

/** The type `name`, as `element` declares and stores it. */
export function declaredScalar(name: ParquetScalar, rounds: boolean, element: SchemaElement): Scalar {
  const scalar = scalarOf(name, rounds);
  const { type, logicalType, convertedType } = element;
  return {
    ...scalar,
    ...storageOf(scalar, element),
    physical: type as ParquetType,
    logical: scalar.logical?.DECIMAL ? scalar.logical : logicalType,
    converted: convertedType as ConvertedType | undefined,
  };
}
