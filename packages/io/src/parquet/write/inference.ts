// Finds the one schema that holds every record. Each partition reports a `Sample`, and the driver merges them.
import { TsrddError } from '@tsrdd/api';
import {
  describe,
  describeRecord,
  type ParquetColumn,
  type ParquetFields,
  type ParquetScalar,
} from '@tsrdd/api/internal';
import { FieldPath } from '../../write/field-path.js';
import { isTypedList } from '../../write/typed-list.js';
import { isGroup, rowOf } from './records.js';

/** The sorts of value, each with the types that hold it exactly, narrowest first. */
const SORTS = {
  'a boolean': ['boolean'],
  'a string': ['string'],
  'a 32-bit integer': ['int32', 'int64', 'double'],
  'a larger integer': ['int64', 'double'],
  'a floating-point number': ['double'],
  'a 32-bit float': ['float', 'double'],
  'a 64-bit float': ['double'],
  'a bigint': ['int64'],
  'an unsigned 64-bit integer': ['uint64'],
  'a date': ['timestamp'],
  bytes: ['binary'],
  'an array': ['list'],
  'a Map': ['map'],
  'an object': ['group'],
} as const satisfies Record<string, readonly (ParquetScalar | 'list' | 'map' | 'group')[]>;

type Sort = keyof typeof SORTS;

/** What a typed array holds, by its name. Any other holds 32-bit integers. */
const ITEM_SORTS: Readonly<Record<string, Sort | undefined>> = {
  Uint32Array: 'a larger integer',
  Float16Array: 'a 32-bit float',
  Float32Array: 'a 32-bit float',
  Float64Array: 'a 64-bit float',
  BigInt64Array: 'a bigint',
  BigUint64Array: 'an unsigned 64-bit integer',
};

/** What was seen in one place of the records. `members` are an object's fields, or else by the names below. */
export interface Sample {
  readonly sorts: Sort[];
  readonly members: Map<string, Sample>;
}

const [ITEM, KEY] = ['item', 'key'];
/** An object whose names are data would give a column for each. */
const MAX_FIELDS = 10_000;
/** Each level of lists takes two of the schema, and readers limit those. */
const MAX_DEPTH = 48;

export const newSample = (): Sample => ({ sorts: [], members: new Map() });

function memberOf({ members }: Sample, name: string): Sample {
  let member = members.get(name);
  if (member !== undefined) return member;
  if (members.size >= MAX_FIELDS)
    throw new TsrddError(
      'LIMIT_EXCEEDED',
      `The records have more than ${MAX_FIELDS} fields in one place, such as ${describe(name)}. Where names are data, use a Map.`,
    );
  members.set(name, (member = newSample()));
  return member;
}

function sortOf(value: unknown): Sort | undefined {
  if (typeof value === 'string') return 'a string';
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return 'a floating-point number';
    return (value | 0) === value ? 'a 32-bit integer' : 'a larger integer';
  }
  if (typeof value === 'boolean') return 'a boolean';
  if (typeof value === 'bigint') return 'a bigint';
  if (Array.isArray(value)) return 'an array';
  if (value instanceof Date) return 'a date';
  if (value instanceof Uint8Array) return 'bytes';
  if (isTypedList(value)) return 'an array';
  if (value instanceof Map) return 'a Map';
  return isGroup(value) ? 'an object' : undefined;
}

function note({ sorts }: Sample, sort: Sort): void {
  if (!sorts.includes(sort)) sorts.push(sort);
}

/** The types that hold all of `sorts`, narrowest first. If there is none, it throws. */
function typesFor(sorts: readonly Sort[], path: string, format: string): string[] {
  const choices: (readonly string[])[] = sorts.map((sort) => SORTS[sort]);
  const fitting = choices[0].filter((each) => choices.every((other) => other.includes(each)));
  if (fitting.length > 0) return fitting;
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `A column of ${format} has one type, but ${path} includes ${sorts.join(', and ')}.`,
  );
}

function observe(sample: Sample, value: unknown, trail: FieldPath): void {
  if (value === null || value === undefined) return;
  const sort = sortOf(value);
  if (sort === undefined) throw trail.refuse(describeRecord(value));
  if (!sample.sorts.includes(sort)) {
    sample.sorts.push(sort);
    // The driver would find a clash too, but could not name the record.
    typesFor(sample.sorts, trail.path(), trail.target);
  }
  if (sort !== 'an object' && sort !== 'an array' && sort !== 'a Map') return;
  if (isTypedList(value))
    return note(memberOf(sample, ITEM), ITEM_SORTS[value[Symbol.toStringTag]] ?? 'a 32-bit integer');
  trail.enter(value);
  if (sort === 'an object') {
    for (const name of Object.keys(value)) {
      trail.at(name);
      observe(memberOf(sample, name), (value as Record<string, unknown>)[name], trail);
    }
  } else {
    const items = memberOf(sample, ITEM);
    let place = 0;
    for (const item of value as Iterable<unknown>) {
      trail.at(place++);
      if (sort === 'a Map') observe(memberOf(sample, KEY), (item as unknown[])[0], trail);
      observe(items, sort === 'a Map' ? (item as unknown[])[1] : item, trail);
    }
  }
  trail.leave();
}

/** Adds records to `sample`. It has never seen enough. */
export function sampler(sample: Sample, format: string): (record: unknown) => false {
  const trail = new FieldPath(MAX_DEPTH, format);
  return (record) => {
    observe(sample, rowOf(record, format), trail);
    return false;
  };
}

function merge(into: Sample, { sorts, members }: Sample): Sample {
  for (const sort of sorts) note(into, sort);
  for (const [name, member] of members) merge(memberOf(into, name), member);
  return into;
}

/** What a schema is found for. A table that `grows` must hold later records too, of which these say little. */
interface Purpose {
  readonly format: string;
  readonly grows: boolean;
}

function fieldsOf({ members }: Sample, path: string, purpose: Purpose): ParquetFields {
  if (members.size === 0)
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `${path} is always an object with no fields, so ${purpose.format} has no column for it.`,
    );
  return [...members].map(([name, member]) => [name, columnOf(member, `${path}.${name}`, purpose)]);
}

function columnOf(sample: Sample | undefined, path: string, purpose: Purpose): ParquetColumn {
  const { format, grows } = purpose;
  if (sample === undefined || sample.sorts.length === 0) {
    if (!grows) return 'null';
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `${path} is always null or missing, so the new table would have no type for its later values. Give the save a schema.`,
    );
  }
  const fitting = typesFor(sample.sorts, path, format);
  const type = grows && fitting[0].startsWith('int') ? fitting.at(-1) : fitting[0];
  if (type === 'group') return { fields: fieldsOf(sample, path, purpose) };
  if (type !== 'list' && type !== 'map') return type as ParquetScalar;
  const item = columnOf(sample.members.get(ITEM), `${path}[]`, purpose);
  if (type === 'list') return { item };
  // A key cannot be null, so maps that are all empty still need a type for it.
  const key = columnOf(sample.members.get(KEY), `a key of ${path}`, purpose);
  return { key: key === 'null' ? 'string' : key, item };
}

/** Fields come in order of first appearance. With no records there are none. */
export function schemaFor(samples: readonly Sample[], format: string, grows: boolean): ParquetFields {
  const all = samples.reduce(merge, newSample());
  return all.sorts.length === 0 ? [] : fieldsOf(all, 'record', { format, grows });
}
