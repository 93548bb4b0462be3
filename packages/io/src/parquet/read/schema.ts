// A file's schema as a tree of what it means: Parquet has several spellings of lists, maps and most types.
import type { ParquetType } from 'hyparquet';
import { Damage } from '../../bytes/byte-reader.js';
import type { SchemaElement, TimeType, TimeUnit } from '../format/thrift.js';
import { UnreadableColumn } from './faults.js';

export type DurationUnit = 'seconds' | TimeUnit;

/**
 * `padding` is the number of zeros that bring a value to the scale or the unit that its column has in the whole table.
 * A `vacant` column has another type than the table's, but by its statistics no values.
 */
export type Annotation =
  | {
      readonly name: 'none' | 'null' | 'vacant' | 'string' | 'uuid' | 'float16' | 'unsigned' | 'date';
    }
  | { readonly name: 'decimal'; readonly scale: number; readonly padding?: number }
  | { readonly name: 'duration'; readonly unit: DurationUnit; readonly padding?: number }
  | { readonly name: 'time' | 'timestamp'; readonly unit: DurationUnit }
  | { readonly name: 'unknown'; readonly what?: string };

/** What the rest of the footer says of a column. */
export interface ColumnNotes {
  readonly duration: DurationUnit | undefined;
  /** Its bounds are in its type's own order, or in the signed order of old writers, or may simply be wrong. */
  readonly statistics: 'ordered' | 'signed' | 'doubtful';
}

interface Levels {
  /** The writer's own number for the field, if it gave one. */
  readonly id?: number;
  /** The definition level from which it is not null. A list or map has an item from the next one. */
  readonly definition: number;
  /** The repetition level of a further item: of its own for a list or map, else of the nearest one around it. */
  readonly repetition: number;
}

export interface Leaf extends Levels {
  readonly kind: 'leaf';
  /** As users name it: the fields that lead to it, joined by dots. */
  readonly path: string;
  /** Its place among a row group's chunks. */
  readonly column: number;
  readonly physical: ParquetType;
  /** The bytes of a value, or 0 if that varies. */
  readonly width: number;
  readonly annotation: Annotation;
  readonly statistics: ColumnNotes['statistics'];
  /** It is the file's `RangeIndex`, which has no chunks. */
  readonly isIndex?: true;
  /** It has no chunks, and this value in every row, stored as a bound would be. */
  readonly constant?: Buffer;
  /** What the table's own schema says that it holds, where that decides what `bigints` or `timestamps` gives. */
  readonly widened?: 'long' | 'double' | 'microseconds';
}

export type Field = readonly [name: string, node: SchemaNode];

export interface Group extends Levels {
  readonly kind: 'group';
  readonly fields: readonly Field[];
  /** If all of those are missing: a column of another field, which is read only to tell where the group is null. */
  readonly guide?: Leaf;
}

/** A map's `items` are its keys and its values. A list has one. */
export interface Collection extends Levels {
  readonly kind: 'list' | 'map';
  readonly items: readonly SchemaNode[];
}

/** `missing` is a field that this file lacks. */
export type SchemaNode = Leaf | Group | Collection | { readonly kind: 'missing' };

export const MISSING: SchemaNode = { kind: 'missing' };

/** Keeps every level within a byte. */
const MAX_DEPTH = 200;

const WIDTHS = { BOOLEAN: 1, INT32: 4, INT64: 8, INT96: 12, FLOAT: 4, DOUBLE: 8, BYTE_ARRAY: 0 };

const BY_NAME: Readonly<Partial<Record<string, Annotation>>> = {
  STRING: { name: 'string' },
  UTF8: { name: 'string' },
  ENUM: { name: 'string' },
  JSON: { name: 'string' },
  UUID: { name: 'uuid' },
  FLOAT16: { name: 'float16' },
  DATE: { name: 'date' },
  NULL: { name: 'null' },
  TIME_MILLIS: { name: 'time', unit: 'milliseconds' },
  TIME_MICROS: { name: 'time', unit: 'microseconds' },
  TIMESTAMP_MILLIS: { name: 'timestamp', unit: 'milliseconds' },
  TIMESTAMP_MICROS: { name: 'timestamp', unit: 'microseconds' },
};

/** An element, with those below it. */
interface Branch {
  readonly element: SchemaElement;
  readonly name: string;
  /** Its logical type's name, or else its converted type's. */
  readonly type: string | undefined;
  readonly repetition: string;
  readonly children: readonly Branch[];
  /** For a primitive. */
  readonly column: number | undefined;
  readonly notes: ColumnNotes | undefined;
}

function typeNameOf({ logicalType, convertedType }: SchemaElement): string | undefined {
  const name = Object.keys(logicalType ?? {}).at(0) ?? convertedType;
  return name?.startsWith('number') ? 'UNKNOWN' : (name ?? (logicalType && 'UNKNOWN'));
}

function timeAnnotation(name: 'time' | 'timestamp', type: TimeType): Annotation {
  const unit = Object.keys(type.unit).at(0) as TimeUnit | undefined;
  return unit === undefined ? { name: 'unknown' } : { name, unit };
}

function annotationOf({ element, notes, type = '' }: Branch): Annotation {
  const logical = element.logicalType;
  if (logical?.TIME) return timeAnnotation('time', logical.TIME);
  if (logical?.TIMESTAMP) return timeAnnotation('timestamp', logical.TIMESTAMP);
  if (logical?.INTEGER?.isSigned === false || type.startsWith('UINT_')) return { name: 'unsigned' };
  if (type === 'DECIMAL') return { name: 'decimal', scale: logical?.DECIMAL?.scale ?? element.scale ?? 0 };
  if (notes?.duration && element.type === 'INT64' && /^(?:|INTEGER|INT_64)$/.test(type))
    return { name: 'duration', unit: notes.duration };
  return BY_NAME[type] ?? { name: type === 'UNKNOWN' ? 'unknown' : 'none' };
}

function treeOf(elements: readonly SchemaElement[], notes: readonly ColumnNotes[]): Branch {
  let [next, columns] = [0, 0];
  const take = (depth: number): Branch => {
    if (depth > MAX_DEPTH)
      throw new UnreadableColumn(`is nested more than ${MAX_DEPTH} deep`, 'LIMIT_EXCEEDED');
    const element = elements.at(next++);
    if (element === undefined) throw new Damage('the schema ends too early');
    if (element.name === undefined) throw new Damage('a column has no name');
    const children: Branch[] = [];
    while (children.length < (element.numChildren ?? 0)) children.push(take(depth + 1));
    const isPrimitive = depth > 0 && children.length === 0 && element.type !== undefined;
    return {
      element,
      name: element.name,
      type: typeNameOf(element),
      repetition: element.repetitionType ?? 'REQUIRED',
      children,
      notes: isPrimitive ? notes[columns] : undefined,
      column: isPrimitive ? columns++ : undefined,
    };
  };
  const root = take(0);
  if (next < elements.length) throw new Damage('the schema has elements that belong to no group');
  return root;
}

function leafOf(branch: Branch, column: number, path: string, levels: Levels): Leaf {
  const physical = branch.element.type as ParquetType;
  if (physical.startsWith('number')) throw new Damage(`the column ${path} has no known type`);
  const width = physical === 'FIXED_LEN_BYTE_ARRAY' ? (branch.element.typeLength ?? 0) : WIDTHS[physical];
  if (physical !== 'BYTE_ARRAY' && !(width > 0)) throw new Damage(`the column ${path} has no length`);
  const statistics = branch.notes?.statistics ?? 'doubtful';
  return {
    kind: 'leaf',
    path,
    column,
    physical,
    width,
    annotation: annotationOf(branch),
    statistics,
    ...levels,
  };
}

function groupOf(children: readonly Branch[], path: string, levels: Levels): Group {
  const names = new Set<string>();
  const fields = children.map((child): Field => {
    const childPath = path === '' ? child.name : `${path}.${child.name}`;
    if (names.has(child.name)) throw new UnreadableColumn(`has two columns named ${childPath}`);
    names.add(child.name);
    return [child.name, nodeOf(child, childPath, levels)];
  });
  return { kind: 'group', fields, ...levels };
}

/** A list or map that is not null from `outer.definition`. */
function collectionOf(
  kind: Collection['kind'],
  outer: Levels,
  itemsOf: (inner: Levels) => SchemaNode[],
): SchemaNode {
  const repetition = outer.repetition + 1;
  const items = itemsOf({ definition: outer.definition + 1, repetition });
  return { kind, items, definition: outer.definition, repetition };
}

/** Older writers have no group between a list and its element, and mark that in these ways. */
function isElement(repeated: Branch, list: Branch): boolean {
  const { children, name } = repeated;
  if (children.length !== 1 || children[0].repetition === 'REPEATED') return true;
  return name === 'array' || name === `${list.name}_tuple`;
}

/** `branch`, apart from whether it is optional or repeated. */
function valueOf(branch: Branch, path: string, levels: Levels): SchemaNode {
  const { children, column, type } = branch;
  if (column !== undefined) return leafOf(branch, column, path, levels);
  const repeated = children.length === 1 && children[0].repetition === 'REPEATED' ? children[0] : undefined;
  const isMap = type === 'MAP' || type === 'MAP_KEY_VALUE';
  if (type !== 'LIST' && !isMap) return groupOf(children, path, levels);
  if (repeated === undefined || (isMap && ![1, 2].includes(repeated.children.length)))
    throw new Damage(`the ${type} ${path} does not have the shape of one`);
  const itemsOf = (inner: Levels): SchemaNode[] =>
    !isMap && isElement(repeated, branch)
      ? [valueOf(repeated, path, inner)]
      : repeated.children.map((child) => nodeOf(child, path, inner));
  // A map with no values is a list of its keys, as in Arrow.
  return collectionOf(isMap && repeated.children.length === 2 ? 'map' : 'list', levels, itemsOf);
}

function nodeOf(branch: Branch, path: string, outer: Levels): SchemaNode {
  if (branch.repetition.startsWith('number')) throw new Damage(`the column ${path} has no known repetition`);
  const definition = outer.definition + Number(branch.repetition === 'OPTIONAL');
  const node =
    branch.repetition === 'REPEATED'
      ? collectionOf('list', outer, (inner) => [valueOf(branch, path, inner)])
      : valueOf(branch, path, { definition, repetition: outer.repetition });
  if (leavesOf(node).length === 0) return MISSING;
  const id = branch.element.fieldId;
  return id === undefined ? node : ({ ...node, id } as SchemaNode);
}

export function schemaOf(elements: readonly SchemaElement[], notes: readonly ColumnNotes[]): Group {
  return groupOf(treeOf(elements, notes).children, '', { definition: 0, repetition: 0 });
}

/** `schema`, with a last column for an index that is only in the footer. */
export function withIndex(schema: Group, name: string): Group {
  const leaf: Leaf = {
    kind: 'leaf',
    path: name,
    column: leavesOf(schema).length,
    physical: 'INT64',
    width: WIDTHS.INT64,
    annotation: { name: 'none' },
    statistics: 'doubtful',
    isIndex: true,
    definition: 0,
    repetition: 0,
  };
  return { ...schema, fields: [...schema.fields, [name, leaf]] };
}

/** `node` with only the fields that `paths` lead to. A group keeps at least one column, to tell where it is null. */
export function narrowed(node: SchemaNode, paths: readonly (readonly string[])[]): SchemaNode {
  if (node.kind !== 'group' || paths.some(({ length }) => length === 0)) return node;
  const fields = node.fields.flatMap(([name, child]): Field[] => {
    const below = paths.filter(([first]) => first === name).map((path) => path.slice(1));
    return below.length === 0 ? [] : [[name, narrowed(child, below)]];
  });
  if (node.guide || fields.some(([, child]) => child.kind !== 'missing')) return { ...node, fields };
  const stored = node.fields.filter(([, child]) => child.kind !== 'missing');
  return { ...node, fields: [...fields, stored.find(([, child]) => child.kind === 'leaf') ?? stored[0]] };
}

export function leavesOf(node: SchemaNode): Leaf[] {
  if (node.kind === 'leaf') return [node];
  if (node.kind === 'missing') return [];
  if (node.kind === 'group' && node.guide) return [node.guide];
  return node.kind === 'group'
    ? node.fields.flatMap(([, child]) => leavesOf(child))
    : node.items.flatMap(leavesOf);
}
