// The driver's side of saving and checkpointing. Loaded when a job first needs it.
import type { FileSink, Operation, Shipped } from '@tsrdd/api/internal';
import {
  OutputJob,
  surveyOf,
  TableChanged,
  writesRows,
  type OutputPlace,
  type WrittenPart,
} from '@tsrdd/io/writing';
import { runsOf } from '../plan/common-vertices.js';
import { partitionerOf } from '../plan/placement.js';
import { planStage } from '../plan/stages.js';
import type { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import { allPartitions } from '../scheduler/scheduler.js';
import { StageEnd } from '../scheduler/stage-end.js';
import type { ActionRun } from './action-run.js';
import { inFilesOf } from './size-files.js';
import { surveyRecords } from './survey-records.js';

/** A table changes its columns when it gets its first, and hardly ever again. */
const MOST_ATTEMPTS = 3;

/** What a save has made of its records so far. If it must write them again, it starts from there. */
interface Records {
  vertex: Vertex;
  readonly stores: Dataset[];
}

/** Writes the RDD to a directory or a file. For a checkpoint, resolves to the operation that reads it back. */
export async function save(request: FileSink, run: ActionRun): Promise<Operation | undefined> {
  const records: Records = { vertex: run.vertex, stores: [] };
  try {
    for (let attempt = 1; ; attempt++) {
      try {
        return await saveOnce(request, records, run);
      } catch (error) {
        if (!(error instanceof TableChanged) || attempt === MOST_ATTEMPTS) throw error;
      }
    }
  } finally {
    for (const dataset of records.stores) dataset.discard();
  }
}

async function saveOnce(request: FileSink, records: Records, run: ActionRun): Promise<Operation | undefined> {
  const { engine, job } = run;
  const output = await OutputJob.begin(engine.captures.withOriginals(request), engine.settings, {
    checkCancelled: () => job.throwIfAborted(),
    warn: (message) => engine.monitor.warnOnce(message),
  });
  try {
    let sink = await output.conform(request);
    const survey = await surveyOf(sink);
    if (survey !== undefined)
      ({ sink, vertex: records.vertex } = await surveyRecords(
        survey,
        sink,
        records.vertex,
        records.stores,
        run,
      ));
    if (sink.fileSize !== undefined)
      records.vertex = await inFilesOf(sink.fileSize, sink, records.vertex, records.stores, run);
    const parts = await writeParts(sink, records.vertex, output.place, run);
    const partitioner = sink.format === 'checkpoint' ? await shipPartitioner(run) : undefined;
    job.throwIfAborted();
    await output.commit(sink, parts);
    if (sink.format !== 'checkpoint') return undefined;
    return { kind: 'files', source: output.sourceOf(sink, parts), partitioner };
  } catch (error) {
    throw await output.abort(error);
  }
}

async function writeParts(
  sink: FileSink,
  records: Vertex,
  place: OutputPlace,
  run: ActionRun,
): Promise<WrittenPart[]> {
  const { engine, job } = run;
  const vertex = sink.single ? runsOf(records, 1, (i) => i * records.partitions, run.site()) : records;
  const takesRows = engine.settings.optimize !== false && writesRows(sink);
  await run.provideFor(vertex);
  const plan = await planStage(engine, job, vertex, {
    kind: 'files',
    sink,
    takesRows,
    place,
    site: run.site(),
  });
  const end = new StageEnd();
  const parts: WrittenPart[] = [];
  try {
    await engine.scheduler.run(job, end.watch(plan), allPartitions(vertex), (partition, [block]) => {
      parts[partition] = engine.decode(block);
    });
    return parts;
  } finally {
    await end.wait(engine.scheduler.clock);
  }
}

/** A sort's bounds are copied out, so that the checkpoint holds on to none of the lineage. */
async function shipPartitioner({ engine, job, vertex, origin }: ActionRun): Promise<Shipped | undefined> {
  const { placement } = vertex;
  if (placement?.kind === 'custom') return placement.ticket;
  return placement && engine.captures.add(await partitionerOf(placement, job), origin);
}
