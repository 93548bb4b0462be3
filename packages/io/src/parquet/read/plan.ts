import type { ParquetSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../../concurrently.js';
import type { ColumnInfo } from '../../read/request.js';
import type { InputFile } from '../../read/input-file.js';
import type { Cut } from '../../read/reader.js';
import { columnTypeOf, NULLS } from './column-types.js';
import { readFooter, type Footer, type RowGroupLayout } from './footer.js';
import { tableSchemas } from './table.js';

/** Runs of row groups. Each group goes to the split in which its middle lies, as in Hadoop. */
function cutsOf({ schema, groups }: Footer, splitSize: number): Cut[] {
  const runs = new Map<number, { start: number; end: number; groups: RowGroupLayout[] }>();
  let at = 0;
  for (const group of groups) {
    const length = group.chunks.reduce((sum, { start, end }) => sum + end - start, 0);
    const split = Math.floor((at + length / 2) / splitSize);
    const run = runs.get(split) ?? { start: at, end: at, groups: [] };
    runs.set(split, run);
    run.groups.push(group);
    run.end = at += length;
  }
  return [...runs.values()].map(({ start, end, groups: own }) => {
    const layout: Footer = { schema, groups: own };
    return { start, end, layout };
  });
}

/** The table's field at `index`, over all of its files. */
function columnAt(
  index: number,
  files: readonly InputFile[],
  footers: readonly Footer[],
  source: ParquetSource,
): ColumnInfo {
  let holds: ColumnInfo['holds'] | undefined;
  let hasNulls = false;
  for (const [i, { schema, groups }] of footers.entries()) {
    const [, node] = schema.fields[index];
    if (node.kind === 'leaf') {
      const type = columnTypeOf(node, source, files[i]);
      if (type !== NULLS) holds ??= type.holds;
      hasNulls ||= node.definition > 0 && groups.some(({ chunks }) => chunks[node.column].nulls !== 0);
    } else {
      if (node.kind !== 'missing') holds = 'object';
      hasNulls = true;
    }
  }
  return { name: footers[0].schema.fields[index][0], holds: holds ?? 'primitive', hasNulls };
}

/** The splits of each file. Each has its part of the footer as its `layout`, so that no task reads that again. */
export async function planFiles(
  files: readonly InputFile[],
  splitSize: number,
  source: ParquetSource,
): Promise<Cut[][]> {
  const footers = await mapConcurrently(files, readFooter);
  const schemas = tableSchemas(
    files,
    footers.map(({ schema }) => schema),
    source,
  );
  const conformed = footers.map(({ groups }, i) => ({ schema: schemas[i], groups }));
  const columns = schemas.at(0)?.fields.map((_, index) => columnAt(index, files, conformed, source));
  return conformed.map((footer) => cutsOf(footer, splitSize).map((cut) => ({ ...cut, columns })));
}
