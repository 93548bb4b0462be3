// The driver's side of `saveToPostgres`. Loaded when a job first needs it.
import type { PostgresSink } from '@tsrdd/api/internal';
import { Load, serverAt, type StagedPart } from '@tsrdd/postgres';
import { runsOf } from '../plan/common-vertices.js';
import { planStage } from '../plan/stages.js';
import { allPartitions } from '../scheduler/scheduler.js';
import type { ActionRun } from './action-run.js';
import type { Receipted, ResumedSave } from './resumed-save.js';

/** Each task makes a table, and the server has room to lock only a few thousand objects at once. */
const MOST_TASKS = 256;

export async function saveToPostgres(sink: PostgresSink, run: ActionRun): Promise<void> {
  const { engine, job, vertex } = run;
  const { partitions } = vertex;
  const records =
    partitions > MOST_TASKS
      ? runsOf(vertex, MOST_TASKS, (i) => Math.floor((i * partitions) / MOST_TASKS), run.site())
      : vertex;
  const server = serverAt(sink.url);
  const beginning = Load.begin(server, sink);
  const load = await job.unlessAborted(beginning).catch((error: unknown) => {
    // It may be waiting for a lock.
    beginning.then(
      (late) => late.close(),
      () => {},
    );
    throw error;
  });
  const stopListening = job.onAbort(() => load.cancel());
  try {
    // An upsert or an overwrite can safely be done again.
    const isNoted = engine.settings.resume !== undefined && sink.key === undefined && !sink.overwrite;
    const resumed = isNoted
      ? await (
          await import('./resumed-save.js')
        ).ResumedSave.of<Receipted>(run, `${sink.url} ${sink.table}`, sink, true)
      : undefined;
    if (resumed && (await isAppended(resumed, load))) return await resumed.skip(records);
    await run.provideFor(records);
    const plan = await planStage(engine, job, records, {
      kind: 'postgres',
      server,
      staging: load.staging,
      site: run.site(),
    });
    await engine.scheduler.run(job, plan, allPartitions(records), (partition, blocks) => {
      load.add(
        partition,
        blocks.map((block) => engine.decode<StagedPart>(block)),
      );
    });
    job.throwIfAborted();
    await load.commit(resumed && ((receipt) => resumed.note({ receipt })));
  } catch (error) {
    job.throwIfAborted();
    throw error;
  } finally {
    stopListening();
    await load.close();
  }
}

async function isAppended(resumed: ResumedSave<Receipted>, load: Load): Promise<boolean> {
  const receipt = resumed.earlier?.receipt ?? (await resumed.strangeReceipt());
  const fate = receipt === undefined ? undefined : await load.fateOf(receipt);
  if (resumed.earlier === undefined) {
    if (fate === 'present') resumed.warnOfStrangeAppend();
    return false;
  }
  if (fate === 'gone')
    resumed.warn(
      'appends again: a run that did not finish has added these rows, but none of them is still there unchanged.',
    );
  return fate === 'present';
}
