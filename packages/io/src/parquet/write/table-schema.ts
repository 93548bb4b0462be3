// The schema with which to write more of a table, from the footer of one of its files.
import { TsrddError } from '@tsrdd/api';
import type { ParquetColumn, ParquetFields, ParquetScalar } from '@tsrdd/api/internal';
import { Damage } from '../../bytes/byte-reader.js';
import type { InputFile } from '../../read/input-file.js';
import { readStruct } from '../format/compact.js';
import { FILE_META_DATA, type FileMetaData, type SchemaElement } from '../format/thrift.js';
import { explain } from '../read/faults.js';
import { fetchFooter } from '../read/footer.js';
import { schemaOf, type Group, type Leaf, type SchemaNode } from '../read/schema.js';
import type { Declared } from './declared.js';

export interface TableSchema {
  readonly schema: ParquetFields;
  readonly declared: Declared;
}

const PLAIN = {
  BOOLEAN: 'boolean',
  INT32: 'int32',
  INT64: 'int64',
  INT96: 'timestamp(ns)',
  FLOAT: 'float',
  DOUBLE: 'double',
  BYTE_ARRAY: 'binary',
  FIXED_LEN_BYTE_ARRAY: 'binary',
} as const;
/** In bytes. */
const WIDEST_DECIMAL = 32;
const TIMESTAMPS = {
  milliseconds: 'timestamp',
  microseconds: 'timestamp(us)',
  nanoseconds: 'timestamp(ns)',
} as const;

/** The type of the schema that holds the same values. Undefined if none does. */
function scalarFor(
  { annotation, physical, width }: Leaf,
  { logicalType, precision }: SchemaElement,
): ParquetScalar | undefined {
  const on = (type: string, scalar: ParquetScalar): ParquetScalar | undefined =>
    physical === type ? scalar : undefined;
  switch (annotation.name) {
    case 'none':
      return logicalType?.GEOMETRY || logicalType?.GEOGRAPHY ? undefined : PLAIN[physical];
    case 'null':
      return on('INT32', 'null');
    case 'string':
      return on('BYTE_ARRAY', 'string');
    case 'uuid':
      return width === 16 ? 'uuid' : undefined;
    case 'date':
      return on('INT32', 'date');
    case 'unsigned':
      return on('INT32', 'int32') ?? on('INT64', 'uint64');
    case 'time':
      return on('INT32', 'int32') ?? on('INT64', 'int64');
    case 'timestamp':
      return on('INT64', TIMESTAMPS[annotation.unit as keyof typeof TIMESTAMPS]);
    case 'decimal': {
      const digits = logicalType?.DECIMAL?.precision ?? precision ?? 0;
      const isStorable = ['INT32', 'INT64', 'FIXED_LEN_BYTE_ARRAY'].includes(physical);
      const fits =
        annotation.scale >= 0 &&
        annotation.scale <= digits &&
        digits > 0 &&
        digits <= Math.log10(2) * (8 * width - 1);
      return isStorable && fits && width <= WIDEST_DECIMAL
        ? `decimal(${digits},${annotation.scale})`
        : undefined;
    }
    default:
      return undefined;
  }
}

function schemaIn(file: InputFile, { schema: elements, keyValueMetadata }: FileMetaData): TableSchema {
  const primitives = elements.slice(1).filter(({ type, numChildren }) => type && !numChildren);
  const leaves: [string, SchemaElement][] = [];
  const required: string[] = [];
  const unwritable = (name: string): TsrddError =>
    new TsrddError(
      'UNSUPPORTED_VALUE',
      `The column ${name} of ${file.path} has a type that tsrdd cannot write.`,
    );
  const fieldsOf = ({ fields, definition }: Group, path: readonly string[]): ParquetFields =>
    fields.map(([name, node]) => [name, columnOf(node, [...path, name], definition)]);
  /** `outer` is the definition level of what holds it. */
  const columnOf = (node: SchemaNode, path: readonly string[], outer: number): ParquetColumn => {
    if (node.kind === 'missing') throw unwritable(path.join('.'));
    if (node.definition === outer) required.push(JSON.stringify(path));
    if (node.kind === 'group') return { fields: fieldsOf(node, path) };
    if (node.kind !== 'leaf') {
      const names =
        node.kind === 'list'
          ? [['list', 'element']]
          : [
              ['key_value', 'key'],
              ['key_value', 'value'],
            ];
      const [first, second] = node.items.map((item, i) =>
        columnOf(item, [...path, ...names[i]], node.definition + 1),
      );
      if (node.kind === 'list') return { item: first };
      // A key is required anyway, and the kernels take no maps.
      const key = required.indexOf(JSON.stringify([...path, ...names[0]]));
      if (key !== -1) required.splice(key, 1);
      return { key: first, item: second };
    }
    const scalar = scalarFor(node, primitives[node.column]);
    if (scalar === undefined) throw unwritable(node.path);
    leaves.push([JSON.stringify(path), primitives[node.column]]);
    return scalar;
  };
  const variant = elements.find(({ logicalType }) => logicalType?.VARIANT);
  if (variant !== undefined) throw unwritable(variant.name);
  const schema = fieldsOf(schemaOf(elements, []), []);
  const metadata = keyValueMetadata?.filter(({ key }) => key === 'ARROW:schema');
  return { schema, declared: { leaves, required, metadata: metadata?.length ? metadata : undefined } };
}

export async function tableSchemaOf(file: InputFile): Promise<TableSchema> {
  try {
    const { struct } = readStruct(FILE_META_DATA, (await fetchFooter(file)).bytes);
    if (struct.schema === undefined) throw new Damage('it lacks the schema');
    return schemaIn(file, struct);
  } catch (error) {
    throw explain(error, file, 'its footer');
  }
}
