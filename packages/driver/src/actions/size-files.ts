// `fileSize`: measures a save's records, and shuffles them so that each partition is what one task writes.
import { TsrddError } from '@tsrdd/api';
import type { FileSink } from '@tsrdd/api/internal';
import { planFiles, type Measurements } from '@tsrdd/io/writing';
import { stepOver, summaryOf } from '../plan/common-vertices.js';
import { shuffle } from '../plan/lower-shuffles.js';
import type { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import type { ActionRun } from './action-run.js';
import { lookFirst } from './survey-records.js';

/** A shuffle keeps the order of the records that meet in a partition. `stores` is as for `lookFirst`. */
export async function inFilesOf(
  fileSize: number,
  sink: FileSink,
  records: Vertex,
  stores: Dataset[],
  run: ActionRun,
): Promise<Vertex> {
  const onNotStored = (reason: string): never => {
    throw new TsrddError(
      'UNSUPPORTED_VALUE',
      `fileSize must store the records, to bring those of each file together, but cannot. ${reason}`,
    );
  };
  const pass = { needs: 'all', summary: { kind: 'measure', sink }, onNotStored } as const;
  const { findings, vertex } = await lookFirst(pass, records, stores, run);
  const { tasks, assignments } = planFiles(findings as Measurements[], fileSize);
  const site = run.site();
  const assigned = summaryOf(vertex, { kind: 'assign', sink }, site, (partition) => assignments[partition]);
  // The hash of a small whole number is that number.
  const shuffled = shuffle(run.engine, assigned, tasks, () => ({ kind: 'hash' }), site, {});
  const gathered = stepOver(shuffled, { kind: 'values' }, site);
  await run.provideFor(gathered);
  stores.push(shuffled.source!.dataset);
  return gathered;
}
