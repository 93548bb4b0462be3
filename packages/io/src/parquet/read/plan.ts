import type { ParquetSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../../concurrently.js';
import type { InputFile } from '../../read/input-file.js';
import type { Cut } from '../../read/reader.js';
import { FooterReader, type Footer, type RowGroupSummary } from './footer.js';
import type { SplitLayout } from './row-groups.js';
import type { Group } from './schema.js';
import { tableOf } from './table.js';

interface Run {
  readonly start: number;
  end: number;
  readonly firstRow: number;
  readonly first: RowGroupSummary;
  last: RowGroupSummary;
}

/** Runs of row groups. Each group goes to the split in which its middle lies, as in Hadoop. */
function cutsOf({ groups, bytes, index }: Footer, schema: Group, splitSize: number): Cut[] {
  const runs = new Map<number, Run>();
  let [at, firstRow] = [0, 0];
  for (const group of groups) {
    const split = Math.floor((at + group.size / 2) / splitSize);
    const run = runs.get(split) ?? { start: at, end: at, firstRow, first: group, last: group };
    runs.set(split, run);
    run.last = group;
    run.end = at += group.size;
    firstRow += group.rows;
  }
  return Array.from(runs.values(), (run) => {
    const [start, end] = [run.first.start, run.last.end];
    const layout: SplitLayout = {
      schema,
      start,
      end,
      // A view would take all of its buffer along to the task.
      bytes: bytes?.slice(start - groups[0].start, end - groups[0].start),
      firstRow: run.firstRow,
      index,
    };
    return { start: run.start, end: run.end, layout };
  });
}

/** The splits of each file, each with a `SplitLayout`. */
export async function planFiles(
  files: readonly InputFile[],
  splitSize: number,
  source: ParquetSource,
): Promise<Cut[][]> {
  const reader = new FooterReader();
  const footers = await mapConcurrently(files, (file) => reader.read(file));
  const { schemas, columns } = tableOf(files, footers, source);
  return footers.map((footer, i) =>
    cutsOf(footer, schemas[i], splitSize).map((cut) => ({ ...cut, columns })),
  );
}
