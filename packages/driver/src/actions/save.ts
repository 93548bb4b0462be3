// The driver's side of saving and checkpointing. Loaded when a job first needs it.
import type { TsrddError } from '@tsrdd/api';
import type { FileSink, FileSource, Operation, Shipped } from '@tsrdd/api/internal';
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
import type { ResumedFiles } from './resumed-files.js';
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
  const resuming = run.engine.settings.resume === undefined ? undefined : await import('./resumed-files.js');
  const resumed = await resuming?.ResumedFiles.of(request, run);
  const skip = async (): Promise<Operation | undefined> => readerOf(await resumed!.skip(), request, run);
  if (await resumed?.isIntact()) return skip();
  try {
    for (let attempt = 1; ; attempt++) {
      try {
        return await saveOnce(request, records, run, resumed);
      } catch (error) {
        if ((error as TsrddError).code === 'OUTPUT_EXISTS' && (await resumed?.isOwn())) return await skip();
        if (!(error instanceof TableChanged) || attempt === MOST_ATTEMPTS) throw error;
      }
    }
  } finally {
    for (const dataset of records.stores) dataset.discard();
  }
}

async function saveOnce(
  request: FileSink,
  records: Records,
  run: ActionRun,
  resumed: ResumedFiles | undefined,
): Promise<Operation | undefined> {
  const { engine, job } = run;
  const output = await OutputJob.begin(engine.captures.withOriginals(request), engine.settings, {
    checkCancelled: () => job.throwIfAborted(),
    warn: (message) => engine.monitor.warnOnce(message),
  });
  try {
    let sink = await output.conform(request);
    if (await resumed?.isAppended(output)) {
      await output.abort();
      await resumed!.skip();
      return undefined;
    }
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
    const source = sink.format === 'checkpoint' ? output.sourceOf(sink, parts) : undefined;
    const reader = await readerOf(source, sink, run);
    job.throwIfAborted();
    await output.commit(sink, parts, resumed?.hooksFor(source));
    return reader;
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

/** The operation that reads a checkpoint back, if there is a `source`. */
async function readerOf(
  source: FileSource | undefined,
  { fileSystems }: FileSink,
  run: ActionRun,
): Promise<Operation | undefined> {
  return (
    source && { kind: 'files', source: { ...source, fileSystems }, partitioner: await shipPartitioner(run) }
  );
}

/** A sort's bounds are copied out, so that the checkpoint holds on to none of the lineage. */
async function shipPartitioner({ engine, job, vertex, origin }: ActionRun): Promise<Shipped | undefined> {
  const { placement } = vertex;
  if (placement?.kind === 'custom') return placement.ticket;
  return placement && engine.captures.add(await partitionerOf(placement, job), origin);
}
