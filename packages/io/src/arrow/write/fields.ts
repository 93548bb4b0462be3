// The Arrow type in which each type of a schema is written.
import type { ParquetColumn, ParquetFields, ParquetScalar } from '@tsrdd/api/internal';
import type { DataType, Field } from '@uwdata/flechette';
import { TimeUnit } from '@uwdata/flechette/src/constants.js';
import * as types from '@uwdata/flechette/src/data-types.js';
import { checkName } from '../../parquet/write/schema-check.js';
import { scalarOf } from '../../parquet/write/scalars.js';

const SCALARS: Readonly<Record<Exclude<ParquetScalar, `decimal${string}`>, DataType>> = {
  null: types.nullType(),
  boolean: types.bool(),
  int32: types.int32(),
  int64: types.int64(),
  uint64: types.uint64(),
  float: types.float32(),
  double: types.float64(),
  string: types.utf8(),
  binary: types.binary(),
  uuid: types.fixedSizeBinary(16),
  date: types.dateDay(),
  timestamp: types.timestamp(TimeUnit.MILLISECOND, 'UTC'),
  'timestamp(us)': types.timestamp(TimeUnit.MICROSECOND, 'UTC'),
  'timestamp(ns)': types.timestamp(TimeUnit.NANOSECOND, 'UTC'),
};

const UUID = new Map([
  ['ARROW:extension:name', 'arrow.uuid'],
  ['ARROW:extension:metadata', ''],
]);

function typeOf(column: ParquetColumn): DataType {
  if (typeof column === 'string') {
    const decimal = scalarOf(column).logical?.DECIMAL;
    return decimal
      ? types.decimal128(decimal.precision, decimal.scale)
      : SCALARS[column as keyof typeof SCALARS];
  }
  if ('fields' in column) return types.struct(arrowFields(column.fields));
  if (column.key === undefined) return types.list(fieldOf('item', column.item));
  return types.map({ ...fieldOf('key', column.key), nullable: false }, fieldOf('value', column.item));
}

function fieldOf(name: string, column: ParquetColumn): Field {
  return types.field(checkName(name), typeOf(column), true, column === 'uuid' ? UUID : undefined);
}

export function arrowFields(fields: ParquetFields): Field[] {
  return fields.map(([name, column]) => fieldOf(name, column));
}
