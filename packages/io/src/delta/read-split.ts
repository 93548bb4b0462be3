import { TsrddError } from '@tsrdd/api';
import { describe, type DeltaSource, type ParquetSource } from '@tsrdd/api/internal';
import { isNotFound } from '../fs/failures.js';
import { columnTypeOf } from '../parquet/read/column-types.js';
import { FooterReader, type Footer } from '../parquet/read/footer.js';
import { readSplit as readParquet } from '../parquet/read/read-split.js';
import { testsOf } from '../parquet/read/row-filter.js';
import type { SplitLayout } from '../parquet/read/row-groups.js';
import { leavesOf, MISSING, type Field, type Leaf, type SchemaNode } from '../parquet/read/schema.js';
import { mayHold } from '../parquet/read/statistics.js';
import { Stored } from '../parquet/read/stored.js';
import { clausesOf, passes } from '../read/conditions.js';
import type { InputFile } from '../read/input-file.js';
import type { FindFileSystem } from '../read/listing.js';
import type { Chunks } from '../read/reader.js';
import type { FileRange } from '../read/splits.js';
import { schemaFor, type Column } from './columns.js';
import { deletedRowsOf } from './deletion-vectors.js';
import { damagedTable } from './faults.js';
import { finderIn } from './file-schema.js';
import type { FileLayout } from './layout.js';
import { groupsIn } from './row-groups.js';
import { asChunk } from './statistics.js';
import { storedBytes } from './values.js';

function leafFor(column: Column): Leaf {
  return schemaFor([column]).fields[0][1] as Leaf;
}

/** For each partition column, what stands for it in the file's schema. */
function partitionNodesOf({ table, partitionValues }: FileLayout): (SchemaNode | undefined)[] {
  return partitionValues.map((text, i) => {
    if (text === undefined || text === null) return text === null ? MISSING : undefined;
    const column = table.columns[i];
    const leaf = leafFor(column);
    const constant = storedBytes(text, leaf);
    if (constant !== undefined) return { ...leaf, definition: 0, constant };
    const problem = `its log has ${describe(text)} in the partition column ${column.name}, whose type is ${column.type as string}`;
    throw damagedTable(table.root, problem);
  });
}

/** False if the file's partition values or statistics show that none of its rows is wanted. */
function mayBeWanted(
  file: InputFile,
  { table, statistics }: FileLayout,
  partitions: readonly (SchemaNode | undefined)[],
  source: ParquetSource,
): boolean {
  const { wanted = { conditions: [] } } = file;
  const tested = new Set(clausesOf(wanted).map(([{ field }]) => field));
  return table.columns.every((column, i) => {
    if (!tested.has(column.name) || typeof column.type !== 'string') return true;
    const field: Field = [column.name, partitions[i] ?? leafFor(column)];
    const known = statistics[i];
    return testsOf(wanted, [field], (leaf) => columnTypeOf(leaf, source, file))?.every(
      ({ leaf, type, clauses }) => {
        if (leaf.constant === undefined) {
          const chunk = known && asChunk(known, leaf);
          return (
            !chunk ||
            clauses.every((clause) => clause.some((condition) => mayHold(chunk, leaf, type, condition)))
          );
        }
        try {
          return passes(
            type.at(new Stored(leaf.constant, leaf.width, Int32Array.of(0, leaf.constant.length)), 0),
            clauses,
          );
        } catch {
          // The first row will fail, and name the column.
          return true;
        }
      },
    );
  });
}

/** The footer, and the rows that its deletion vector names. */
async function open(
  file: InputFile,
  { table, deletionVector }: FileLayout,
  find: FindFileSystem,
): Promise<{ footer: Footer; deleted: Uint8Array | undefined }> {
  try {
    const footer = await new FooterReader().read(file);
    const rows = footer.groups.reduce((sum, group) => sum + group.rows, 0);
    return { footer, deleted: deletionVector && (await deletedRowsOf(file, rows, deletionVector, find)) };
  } catch (error) {
    if (!isNotFound(error)) throw error;
    // The usual words are for a file that was listed.
    const missing = (error as Error).message.replace(
      / has changed since it was listed.*/s,
      ' does not exist.',
    );
    const message = `Version ${table.version} of the Delta table ${table.root} needs a file that VACUUM may have removed. ${missing}`;
    throw new TsrddError('FILE_NOT_FOUND', message, { cause: error });
  }
}

export async function readSplit(
  file: InputFile,
  range: FileRange,
  given: DeltaSource,
  find: FindFileSystem,
): Promise<Chunks> {
  const layout = range.layout as FileLayout;
  const source: ParquetSource = { ...given, format: 'parquet' };
  const partitions = partitionNodesOf(layout);
  if (!mayBeWanted(file, layout, partitions, source)) return [];
  const { footer, deleted } = await open(file, layout, find);
  const groups = groupsIn(footer, range);
  if (groups === undefined) return [];
  const findColumn = finderIn(footer.schema, '', file);
  const stored = leavesOf(footer.schema).length;
  const fields = layout.table.columns.map((column, i): Field => {
    const node = partitions[i];
    return [
      column.name,
      node?.kind === 'leaf' ? { ...node, column: stored + i } : (node ?? findColumn(column)),
    ];
  });
  const split: SplitLayout = { ...groups, schema: { ...footer.schema, fields }, deleted };
  return readParquet(file, { ...range, layout: split }, source);
}
