// An Arrow schema as the Parquet schema that holds the same values, so that one set of rules types both.
import type { DataType, Field as ArrowField } from '@uwdata/flechette';
import { DateUnit, Precision, Type } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import { UnreadableColumn } from '../../parquet/read/faults.js';
import type { Annotation, Field, Group, Leaf, SchemaNode } from '../../parquet/read/schema.js';

type Storage = Pick<Leaf, 'physical' | 'width' | 'annotation'>;

const MAX_DEPTH = 100;
const UNITS = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'] as const;
const PLAIN: Annotation = { name: 'none' };
/** Arrow has no levels. */
const LEVELS = { definition: 1, repetition: 0 };

/** Narrower ones are widened as they are read. */
function integers(bits: number, annotation: Annotation): Storage {
  return bits === 64
    ? { physical: 'INT64', width: 8, annotation }
    : { physical: 'INT32', width: 4, annotation };
}

function fixed(width: number, annotation: Annotation): Storage {
  return { physical: 'FIXED_LEN_BYTE_ARRAY', width, annotation };
}

function storageOf(type: DataType, extension: string | undefined): Storage {
  switch (type.typeId) {
    case Type.Null:
      return integers(32, { name: 'null' });
    case Type.Bool:
      return { physical: 'BOOLEAN', width: 1, annotation: PLAIN };
    case Type.Int:
      return integers(type.bitWidth, type.signed ? PLAIN : { name: 'unsigned' });
    case Type.Float:
      if (type.precision === Precision.HALF) return fixed(2, { name: 'float16' });
      return type.precision === Precision.SINGLE
        ? { physical: 'FLOAT', width: 4, annotation: PLAIN }
        : { physical: 'DOUBLE', width: 8, annotation: PLAIN };
    case Type.Decimal: {
      const annotation = { name: 'decimal', scale: type.scale } as const;
      return type.bitWidth > 64 ? fixed(type.bitWidth / 8, annotation) : integers(type.bitWidth, annotation);
    }
    case Type.Date:
      return type.unit === DateUnit.DAY
        ? integers(32, { name: 'date' })
        : integers(64, { name: 'timestamp', unit: 'milliseconds' });
    case Type.Time:
      return integers(type.bitWidth, { name: 'time', unit: UNITS[type.unit] });
    case Type.Timestamp:
      return integers(64, { name: 'timestamp', unit: UNITS[type.unit] });
    case Type.Duration:
      return integers(64, { name: 'duration', unit: UNITS[type.unit] });
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { physical: 'BYTE_ARRAY', width: 0, annotation: { name: 'string' } };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
      return { physical: 'BYTE_ARRAY', width: 0, annotation: PLAIN };
    case Type.FixedSizeBinary:
      if (type.stride < 0) throw new Damage('a column has a negative width');
      return fixed(type.stride, extension === 'arrow.uuid' && type.stride === 16 ? { name: 'uuid' } : PLAIN);
    default:
      return integers(32, { name: 'unknown', what: type.typeId === Type.Union ? 'unions' : 'intervals' });
  }
}

/** The fields of a list's items, or of a map's keys and values. Undefined for any other type. */
function itemsOf(type: DataType): readonly ArrowField[] | undefined {
  switch (type.typeId) {
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList:
      return type.children;
    case Type.Map: {
      const entry = type.children[0]?.type;
      if (entry?.typeId === Type.Struct && entry.children.length === 2) return entry.children;
      throw new Damage('a map has no keys and values');
    }
    default:
      return undefined;
  }
}

export function schemaOf(fields: readonly ArrowField[]): Group {
  let columns = 0;
  const groupOf = (members: readonly ArrowField[], path: string, depth: number): Group => {
    const names = new Set<string>();
    const named = members.map((field): Field => {
      const name = field.name ?? '';
      const inner = depth === 0 ? name : `${path}.${name}`;
      if (names.has(name)) throw new UnreadableColumn(`has two columns named ${inner}`);
      names.add(name);
      return [name, nodeOf(field, inner, depth + 1)];
    });
    return { kind: 'group', fields: named, ...LEVELS };
  };
  const nodeOf = (field: ArrowField, path: string, depth: number): SchemaNode => {
    const { type, metadata } = field;
    if (depth > MAX_DEPTH)
      throw new UnreadableColumn(`is nested more than ${MAX_DEPTH} deep`, 'LIMIT_EXCEEDED');
    if (type.typeId === Type.NONE) throw new Damage(`the column ${path} has no type`);
    if (type.typeId === Type.Dictionary) return nodeOf({ ...field, type: type.dictionary }, path, depth);
    if (type.typeId === Type.RunEndEncoded) return nodeOf(type.children[1], path, depth + 1);
    if (type.typeId === Type.Struct) return groupOf(type.children, path, depth);
    const items = itemsOf(type)?.map((item) => nodeOf(item, path, depth + 1));
    if (items) return { kind: type.typeId === Type.Map ? 'map' : 'list', items, ...LEVELS };
    const storage = storageOf(type, metadata?.get('ARROW:extension:name'));
    return { kind: 'leaf', path, column: columns++, statistics: 'doubtful', ...storage, ...LEVELS };
  };
  return groupOf(fields, '', 0);
}
