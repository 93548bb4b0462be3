import { TsrddError } from '@tsrdd/api';
import { describe, describeRecord, type FileSink } from '@tsrdd/api/internal';
import { hasFields } from '../csv/csv-writer.js';
import { folderFor, type KeyType } from '../fs/hive.js';
import { canBeName } from '../fs/paths.js';
import { userError } from '../live.js';
import { toText } from '../text/to-text.js';
import type { Sorter } from '../write/folders.js';
import type { WriteContext } from '../write/record-writer.js';
import { writeFormatOf } from './registry.js';

const MOST_REMEMBERED = 10_000;
const DAY = 86_400_000;

type Fields = Record<string, unknown>;

function fieldsOf(record: unknown, sink: FileSink): Fields {
  const { toJSON } = Object(record) as { toJSON?: unknown };
  const fields: unknown =
    typeof toJSON === 'function' && writeFormatOf(sink).callsToJson ? toJSON.call(record) : record;
  if (hasFields(fields)) return fields;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `partitionBy needs records that are objects, but one is ${describeRecord(record)}.`,
  );
}

function without(fields: Fields, sink: FileSink): Fields {
  if (writeFormatOf(sink).picksColumns?.(sink)) return fields;
  const rest: Fields = {};
  for (const name of Object.keys(fields)) {
    if (sink.partitionBy?.includes(name) && !sink.storedKeys?.includes(name)) continue;
    if (name === '__proto__') Object.defineProperty(rest, name, { value: fields[name], enumerable: true });
    else rest[name] = fields[name];
  }
  return rest;
}

/** What a file holds of a record: all but the fields that its folders name. */
export function storedPartOf(record: unknown, sink: FileSink): unknown {
  const rest = without(fieldsOf(record, sink), sink);
  if (Object.keys(rest).length > 0) return rest;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `partitionBy leaves no field of ${describeRecord(record)} for the files to hold.`,
  );
}

function keyTypeOf(value: unknown, isDay: boolean): KeyType {
  if (value instanceof Date || (isDay && typeof value === 'bigint')) return 'date';
  const type = typeof value;
  return type === 'number' || type === 'bigint' || type === 'boolean' ? type : 'string';
}

/** For a key whose schema says `'date'`: a Date, or a bigint of days, as `2024-01-31`. */
function dayOf(key: string, value: Date | bigint): string {
  const date = value instanceof Date ? value : new Date(Number(value) * DAY);
  if (date.getTime() % DAY === 0) return date.toISOString().split('T')[0];
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `record.${key} is ${describeRecord(value)}, but its schema says 'date', which holds a Date at midnight UTC, or a bigint of days.`,
  );
}

/** Adds the type of each value to `types`. */
function namerFor(
  key: string,
  sink: FileSink,
  types: Set<KeyType>,
  { limits, warn }: WriteContext,
): (fields: Fields) => string {
  const isDay = 'dateKeys' in sink && sink.dateKeys?.includes(key) === true;
  let lastType: KeyType | undefined;
  const textOf = (value: unknown): string => {
    const type = keyTypeOf(value, isDay);
    if (type !== lastType) types.add((lastType = type));
    return isDay && type === 'date' ? dayOf(key, value as Date | bigint) : toText(value, limits.maxDepth);
  };
  const names = new Map<string | null, string>();
  const isInherited = key in Object.prototype;
  return (fields) => {
    const isAbsent = isInherited ? !Object.hasOwn(fields, key) : !(key in fields);
    if (isAbsent)
      warn?.(`partitionBy: some records have no field ${describe(key)}, and are saved as if it were null.`);
    const value = isAbsent ? null : (fields[key] ?? null);
    const text = value === null ? null : textOf(value);
    let name = names.get(text);
    if (name !== undefined) return name;
    if (text === '')
      warn?.(
        `partitionBy: the field ${describe(key)} is empty in some records. Folders cannot tell that from null, as which it reads back.`,
      );
    name = folderFor(key, text);
    if (!canBeName(name))
      throw new TsrddError(
        'UNSUPPORTED_VALUE',
        `The ${key} ${describeRecord(text)} is too long for a directory's name, or is not valid text.`,
      );
    if (names.size >= MOST_REMEMBERED) names.clear();
    names.set(text, name);
    return name;
  };
}

export function sorterFor(sink: FileSink, keys: readonly string[], context: WriteContext): Sorter {
  const types = keys.map(() => new Set<KeyType>());
  const [first, ...others] = keys.map((key, i) => namerFor(key, sink, types[i], context));
  return {
    sort(record) {
      try {
        const fields = fieldsOf(record, sink);
        let folder = first(fields);
        for (const name of others) folder += `/${name(fields)}`;
        return [folder, without(fields, sink)];
      } catch (error) {
        throw userError("A record's getter, toString or toJSON", error);
      }
    },
    keyTypes: () => keys.flatMap((key, i) => [...types[i]].map((type) => [key, type] as const)),
  };
}
