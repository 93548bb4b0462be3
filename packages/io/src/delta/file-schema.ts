// A data file's schema as the table's columns. The file may be older than a rename, a new column or a wider type.
import {
  leavesOf,
  MISSING,
  type Field,
  type Group,
  type Leaf,
  type SchemaNode,
} from '../parquet/read/schema.js';
import type { InputFile } from '../read/input-file.js';
import { named, pathTo, storageOf, type Column, type Type } from './columns.js';

/** `leaf` as a value of `type`. Undefined unless it has that type, or one that the protocol lets be widened to it. */
function leafAs(leaf: Leaf, type: string): Leaf | undefined {
  const { physical, annotation: own } = leaf;
  const { physical: usual, annotation } = storageOf(type);
  const isPlain = own.name === 'none' || own.name === 'unsigned';
  if (own.name === 'null') return leaf;
  switch (annotation.name) {
    case 'null':
      return { ...leaf, annotation };
    case 'string':
      return physical === usual && (isPlain || own.name === 'string') ? { ...leaf, annotation } : undefined;
    case 'date':
      return own.name === 'date' ? leaf : undefined;
    case 'timestamp': {
      const isTime =
        physical === 'INT96' || own.name === 'timestamp' || (own.name === 'date' && type === 'timestamp_ntz');
      return isTime ? { ...leaf, widened: 'microseconds' } : undefined;
    }
    case 'decimal': {
      const scale =
        own.name === 'decimal'
          ? own.scale
          : own.name === 'none' && /^INT(32|64)$/.test(physical)
            ? 0
            : Infinity;
      const padding = annotation.scale - scale;
      return padding >= 0 ? { ...leaf, annotation: { name: 'decimal', scale, padding } } : undefined;
    }
    default:
      if (type === 'binary') return physical.endsWith('BYTE_ARRAY') ? { ...leaf, annotation } : undefined;
      if (!isPlain) return undefined;
      if (physical === usual || (physical === 'FLOAT' && type === 'double')) return leaf;
      return physical === 'INT32' && (type === 'long' || type === 'double')
        ? { ...leaf, widened: type }
        : undefined;
  }
}

function nameOf(node: SchemaNode): string {
  if (node.kind !== 'leaf') return `a ${node.kind}`;
  return node.annotation.name === 'none' ? node.physical : `${node.physical} (${node.annotation.name})`;
}

function nodeAs(node: SchemaNode, type: Type, path: string, file: InputFile): SchemaNode {
  if (node.kind === 'missing') return node;
  if (typeof type === 'string') {
    const leaf = node.kind === 'leaf' ? leafAs({ ...node, path }, type) : undefined;
    if (leaf !== undefined) return leaf;
  } else if (type.kind === 'group') {
    if (node.kind === 'group') return groupAs(node, type.columns, path, file);
  } else if (node.kind === type.kind) {
    return { ...node, items: node.items.map((item, i) => nodeAs(item, type.items[i], path, file)) };
  }
  const expected = typeof type === 'string' ? type : `a ${type.kind}`;
  throw file.malformed(
    `has ${nameOf(node)} in the column ${path}, which its Delta table has as ${expected}.`,
  );
}

/** Makes a function that gives one of the table's columns, as `group` has it. */
export function finderIn(group: Group, path: string, file: InputFile): (column: Column) => SchemaNode {
  const byName = new Map(group.fields);
  const stored = group.fields.flatMap(([, node]) => (node.kind === 'missing' ? [] : node));
  const byId = new Map(stored.map((node) => [node.id, node]));
  return ({ name, physicalName, id, type }) => {
    if (id !== undefined && byId.size === 1 && byId.has(undefined))
      throw file.malformed('has no field ids, by which its Delta table maps its columns.');
    const node = id === undefined ? named(byName, physicalName) : byId.get(id);
    return nodeAs(node ?? MISSING, type, pathTo(path, name), file);
  };
}

function groupAs(group: Group, columns: readonly Column[], path: string, file: InputFile): Group {
  const find = finderIn(group, path, file);
  const fields = columns.map((column): Field => [column.name, find(column)]);
  if (fields.some(([, node]) => node.kind !== 'missing')) return { ...group, fields };
  return { ...group, fields, guide: { ...leavesOf(group)[0], annotation: { name: 'null' } } };
}
