// A saver gets its records as columns, or from where they were stored for a survey, and so cannot say where one was
// read. If it refuses one, the steps before it run once more, as far as that record.
import { TsrddError, type RecordSource } from '@tsrdd/api';
import { runsOf, summaryOf } from '../plan/common-vertices.js';
import { countStateless } from '../plan/piece-rules.js';
import { probe } from '../plan/probe.js';
import { stageOf, type Vertex } from '../plan/vertex.js';
import { failedRecordOf, withSource } from '../scheduler/failed-records.js';
import type { ActionRun } from './action-run.js';

/** Throws `error`, with its source if that can be found unseen. With `isSingle`, the partitions were written as one. */
export async function throwLocated(error: unknown, run: ActionRun, isSingle: boolean): Promise<never> {
  const failed = error instanceof TsrddError && !error.source ? failedRecordOf(error) : undefined;
  const { position, isBeforeWriting } = failed ?? {};
  if (position === undefined || !(await isTraceable(run))) throw error;
  const { engine, job, vertex, origin } = run;
  const records =
    isSingle && !isBeforeWriting ? runsOf(vertex, 1, (i) => i * vertex.partitions, { origin }) : vertex;
  const locating = summaryOf(records, { kind: 'locate' }, { origin }, () => position);
  const found = await probe<RecordSource>(engine, job, locating, [(error as TsrddError).partition!]).catch(
    () => [],
  );
  throw withSource(error as TsrddError, found.at(0)?.at(0));
}

/** Whether its records come straight from files, through steps that do nothing but compute. */
async function isTraceable({ engine, vertex }: ActionRun): Promise<boolean> {
  const stage = stageOf(vertex);
  const isSource = ({ operator }: Vertex): boolean => operator.kind === 'files' || operator.kind === 'concat';
  const steps = stage.filter((each) => !isSource(each)).reverse();
  return (
    !stage.some(({ cache }) => cache) && (await countStateless(engine.captures, steps, true)) === steps.length
  );
}
