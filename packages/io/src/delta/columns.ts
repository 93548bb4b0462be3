// A table's columns, as its log has them and as Parquet's rules for types see them.
import { describe } from '@tsrdd/api/internal';
import type { Field, Group, Leaf, SchemaNode } from '../parquet/read/schema.js';
import { damagedTable } from './faults.js';
import type { Mapping } from './protocol.js';

/** A primitive is its name, such as `long` or `decimal(9,2)`. A map's `items` are its keys and its values. */
export type Type =
  | string
  | { readonly kind: 'group'; readonly columns: readonly Column[] }
  | { readonly kind: 'list' | 'map'; readonly items: readonly Type[] };

export interface Column {
  readonly name: string;
  /** Its name in the log's partition values and statistics and, unless it has an `id`, in data files. */
  readonly physicalName: string;
  readonly id?: number;
  readonly type: Type;
}

export type Storage = Pick<Leaf, 'physical' | 'width' | 'annotation'>;

const plain = (physical: Leaf['physical'], width: number): Storage => ({
  physical,
  width,
  annotation: { name: 'none' },
});
const TIMESTAMP: Storage = {
  physical: 'INT64',
  width: 8,
  annotation: { name: 'timestamp', unit: 'microseconds' },
};

const PRIMITIVES = new Map<string, Storage>([
  ['boolean', plain('BOOLEAN', 1)],
  ['byte', plain('INT32', 4)],
  ['short', plain('INT32', 4)],
  ['integer', plain('INT32', 4)],
  ['long', plain('INT64', 8)],
  ['float', plain('FLOAT', 4)],
  ['double', plain('DOUBLE', 8)],
  ['binary', plain('BYTE_ARRAY', 0)],
  ['string', { physical: 'BYTE_ARRAY', width: 0, annotation: { name: 'string' } }],
  ['date', { physical: 'INT32', width: 4, annotation: { name: 'date' } }],
  ['timestamp', TIMESTAMP],
  ['timestamp_ntz', TIMESTAMP],
  ['void', { physical: 'INT32', width: 4, annotation: { name: 'null' } }],
]);

/** One way in which a file may store a primitive type. */
export function storageOf(type: string): Storage {
  const scale = /^decimal\(\d+, ?(\d+)\)$/.exec(type)?.[1];
  if (scale !== undefined)
    return {
      physical: 'FIXED_LEN_BYTE_ARRAY',
      width: 16,
      annotation: { name: 'decimal', scale: Number(scale) },
    };
  return PRIMITIVES.get(type) ?? { physical: 'INT32', width: 4, annotation: { name: 'unknown', what: type } };
}

export function pathTo(outer: string, name: string): string {
  return outer === '' ? name : `${outer}.${name}`;
}

/** The schema of a file that has exactly these columns, all of them optional. */
export function schemaFor(columns: readonly Column[]): Group {
  let leaves = 0;
  const nodeOf = (type: Type, path: string, definition: number, repetition: number): SchemaNode => {
    if (typeof type === 'string')
      return {
        kind: 'leaf',
        path,
        column: leaves++,
        ...storageOf(type),
        statistics: 'ordered',
        definition,
        repetition,
      };
    if (type.kind === 'group') {
      const fieldOf = ({ name, type: own }: Column): Field => [
        name,
        nodeOf(own, pathTo(path, name), definition + 1, repetition),
      ];
      return { kind: 'group', fields: type.columns.map(fieldOf), definition, repetition };
    }
    const items = type.items.map((item) => nodeOf(item, path, definition + 2, repetition + 1));
    return { kind: type.kind, items, definition, repetition: repetition + 1 };
  };
  return nodeOf({ kind: 'group', columns }, '', 0, 0) as Group;
}

/** Spark's JSON for a type. */
type Spelt =
  | string
  | { readonly type: 'struct'; readonly fields: readonly SpeltField[] }
  | { readonly type: 'array'; readonly elementType: Spelt }
  | { readonly type: 'map'; readonly keyType: Spelt; readonly valueType: Spelt }
  | { readonly type: 'udt'; readonly sqlType: Spelt };

interface SpeltField {
  readonly name: string;
  readonly type: Spelt;
  readonly metadata?: Readonly<Record<string, unknown>>;
}

function columnOf({ name, type, metadata }: SpeltField, mapping: Mapping): Column {
  if (typeof name !== 'string') throw new Error('a column has no name');
  if (mapping === 'none') return { name, physicalName: name, type: typeOf(type, mapping) };
  const physicalName = metadata?.['delta.columnMapping.physicalName'];
  const id = mapping === 'id' ? metadata?.['delta.columnMapping.id'] : undefined;
  if (typeof physicalName !== 'string' || (mapping === 'id' && typeof id !== 'number'))
    throw new Error(`the column ${describe(name)} lacks its mapping`);
  return { name, physicalName, id: id as number | undefined, type: typeOf(type, mapping) };
}

function typeOf(type: Spelt, mapping: Mapping): Type {
  if (typeof type === 'string') return type;
  switch (type.type) {
    case 'struct':
      return { kind: 'group', columns: type.fields.map((field) => columnOf(field, mapping)) };
    case 'array':
      return { kind: 'list', items: [typeOf(type.elementType, mapping)] };
    case 'map':
      return { kind: 'map', items: [typeOf(type.keyType, mapping), typeOf(type.valueType, mapping)] };
    case 'udt':
      return typeOf(type.sqlType, 'none');
    default:
      return String((type as { type: unknown }).type);
  }
}

export function parseColumns(root: string, schemaString: string, mapping: Mapping): readonly Column[] {
  try {
    return (JSON.parse(schemaString) as { fields: SpeltField[] }).fields.map((field) =>
      columnOf(field, mapping),
    );
  } catch (error) {
    throw damagedTable(root, `its schema cannot be read (${(error as Error).message})`);
  }
}

/** Names are unique whatever their case, and Spark does not keep to one spelling. */
export function named<V>(entries: ReadonlyMap<string, V>, name: string): V | undefined {
  if (entries.has(name)) return entries.get(name);
  const lower = name.toLowerCase();
  for (const [key, value] of entries) if (key.toLowerCase() === lower) return value;
  return undefined;
}
