// Files that join a Parquet table get its schema.
import { TsrddError } from '@tsrdd/api';
import type { ParquetColumn, ParquetSink } from '@tsrdd/api/internal';
import type { TableFiles, TableRules } from '../../format.js';
import { FileSchema } from './file-schema.js';
import { tableSchemaOf, type TableSchema } from './table-schema.js';

/** As a user would write it, with the fields of a group in the order of their names. */
function textOf(column: ParquetColumn): string {
  if (typeof column === 'string') return `'${column.replace(' ', '')}'`;
  if ('fields' in column)
    return `{ ${column.fields
      .map(([name, field]) => `${name}: ${textOf(field)}`)
      .sort()
      .join(', ')} }`;
  return column.key === undefined
    ? `[${textOf(column.item)}]`
    : `new Map([[${textOf(column.key)}, ${textOf(column.item)}]])`;
}

async function schemaAt(end: 'first' | 'last', files: TableFiles): Promise<TableSchema | undefined> {
  for await (const { file } of files(end)) {
    const found = await tableSchemaOf(file);
    if (found.schema.length > 0) return found;
  }
  return undefined;
}

const WIDER: Readonly<Partial<Record<string, readonly ParquetColumn[]>>> = {
  int32: ['int64', 'double'],
  int64: ['double'],
};

/** Files that were saved one by one may differ. The last one counts, but for the columns that the first has more of. */
async function schemaOfTable(files: TableFiles): Promise<TableSchema | undefined> {
  const [last, first] = [await schemaAt('last', files), await schemaAt('first', files)];
  if (last === undefined || first === undefined) return undefined;
  const own = new Map(last.schema);
  const taken = new Map(
    first.schema.filter(([name, column]) => {
      const known = own.get(name);
      if (typeof known !== 'string') return known === undefined;
      return known === 'null' ? column !== 'null' : WIDER[known]?.includes(column);
    }),
  );
  if (taken.size === 0) return last;
  const isTaken = (path: string): boolean => taken.has((JSON.parse(path) as string[])[0]);
  const leaves = [
    ...last.declared.leaves.filter(([path]) => !isTaken(path)),
    ...first.declared.leaves.filter(([path]) => isTaken(path)),
  ];
  const required = last.declared.required.filter((path) => !isTaken(path));
  return { schema: [...new Map([...own, ...taken])], declared: { leaves, required, metadata: undefined } };
}

/** Names the first column of `sink` that the table has with another type. */
function differenceOf({ schema = [] }: ParquetSink, table: TableSchema, mayAdd: boolean): string | undefined {
  const columns = new Map(table.schema);
  for (const [name, column] of schema) {
    const known = columns.get(name);
    if (known === undefined && !mayAdd) return `the table has no column ${name}`;
    if (known !== undefined && textOf(known) !== textOf(column))
      return `the column ${name} is ${textOf(column)} here, but ${textOf(known)} in the table`;
  }
  return undefined;
}

export const rules: TableRules<ParquetSink> = {
  async conform(sink, files) {
    const table = await schemaOfTable(files);
    if (table === undefined) return undefined;
    const difference = differenceOf(sink, table, false);
    if (difference !== undefined)
      throw new TsrddError(
        'INVALID_ARGUMENT',
        `schema does not fit ${sink.path}: ${difference}. Leave schema out to write the table's own.`,
      );
    return {
      ...sink,
      ...table,
      storedKeys: sink.partitionBy?.filter((key) => table.schema.some(([name]) => name === key)),
    };
  },
  agree(written, conformed) {
    const [a, b] = [written, conformed].map((sink) => JSON.stringify(new FileSchema(sink).elements));
    return a === b;
  },
  async clash(written, files) {
    const table = await schemaAt('first', files);
    return table && differenceOf(written, table, true);
  },
};
