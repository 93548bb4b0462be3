import { checkInteger, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { checkRecord } from '../files/option-checks.js';
import {
  PARQUET_CODECS,
  PARQUET_SCALARS,
  type ParquetSaveOptions,
  type ParquetScalar,
} from '../files/parquet-options.js';
import type { ParquetColumn, ParquetFields, Typing } from '../plan/sinks.js';
import { checkChoice, checkFlags } from './checks.js';
import type { Saving } from './save.js';

const MAX_PRECISION = 38;
const MAX_DEPTH = 48;

function isScalar(type: string): type is ParquetScalar {
  const [precision, scale] = /^decimal\((\d+), ?(\d+)\)$/.exec(type)?.slice(1).map(Number) ?? [0, 0];
  const isDecimal = precision > 0 && precision <= MAX_PRECISION && scale <= precision;
  return isDecimal || (PARQUET_SCALARS as readonly string[]).includes(type);
}

function columnOf(origin: Origin, name: string, type: unknown, depth: number): ParquetColumn {
  if (depth > MAX_DEPTH) throw invalidArgument(origin, 'schema', `nested at most ${MAX_DEPTH} deep`, type);
  if (typeof type === 'string' && isScalar(type)) return type;
  if (Array.isArray(type) && type.length === 1)
    return { item: columnOf(origin, `${name}[0]`, type[0], depth + 1) };
  if (type instanceof Map && type.size === 1) {
    const [key, item] = [...type][0].map((each) => columnOf(origin, `an entry of ${name}`, each, depth + 1));
    return { key, item };
  }
  if (typeof type === 'object' && type !== null && !(Symbol.iterator in type))
    return { fields: fieldsOf(origin, name, type, depth + 1) };
  const scalars = [...PARQUET_SCALARS, `decimal(precision up to ${MAX_PRECISION},scale)`].join(', ');
  const wanted = `one of ${scalars}; or an array of one type, a Map of one entry, or an object of types`;
  throw invalidArgument(origin, name, wanted, type);
}

function fieldsOf(origin: Origin, name: string, schema: object, depth: number): ParquetFields {
  const entries = Object.entries(checkRecord(origin, name, schema));
  if (entries.length === 0) throw invalidArgument(origin, name, 'an object with at least one field', schema);
  return entries.map(([field, type]) => [field, columnOf(origin, `${name}.${field}`, type, depth)]);
}

/** The types of the columns that the files hold. */
export function typingOf(origin: Origin, options: Omit<ParquetSaveOptions, 'codec'>): Typing {
  const { schema, round, partitionBy } = options;
  checkFlags(origin, options, ['round']);
  const fields = schema === undefined ? undefined : fieldsOf(origin, 'schema', schema, 0);
  const stored = fields?.filter(([name]) => !(Array.isArray(partitionBy) && partitionBy.includes(name)));
  if (stored?.length === 0)
    throw invalidArgument(origin, 'schema', 'more than the fields of partitionBy', schema);
  const dateKeys = fields
    ?.filter((field) => field[1] === 'date' && !stored!.includes(field))
    .map(([name]) => name);
  return { schema: stored, round, dateKeys };
}

export function parquetSink(origin: Origin, options: ParquetSaveOptions): Saving {
  const { codec = 'snappy', rowGroupSize } = options;
  checkChoice(origin, 'codec', codec, PARQUET_CODECS);
  return {
    format: 'parquet',
    ...typingOf(origin, options),
    codec: undefined,
    compression: codec,
    rowGroupSize:
      rowGroupSize === undefined ? undefined : checkInteger(origin, 'rowGroupSize', rowGroupSize, 1),
  };
}
