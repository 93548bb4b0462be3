// The workers' side of saving. Loaded when a task first needs it.
import type { FileSink } from '@tsrdd/api/internal';
import { inMemoryWriterOf, openPart, surveyOf, type OutputPlace, type WrittenPart } from '@tsrdd/io/writing';
import { anyKernels } from '@tsrdd/kernels';
import type { AddRows } from '@tsrdd/records';
import { resultTooLarge, type Saving } from '@tsrdd/stage';
import { drain } from '../flow/drain.js';
import { wait, type Flow, type Stream, type Work } from '../flow/flow.js';
import type { Scope } from '../task/scope.js';
import { Inspection } from './inspection.js';
import { leftBy } from './row-batches.js';
import { forEach } from './summaries.js';

const LARGEST_PIECE = 1024 * 1024;
/** The kernels write a form of four levels with arrays of eight in its cells, and do not count them. */
const DEEPEST_ROW = 16;

function mayTakeRows(takesRows: boolean, { task }: Scope): boolean {
  return takesRows && task.codec.maxDepth >= DEEPEST_ROW && anyKernels().simd !== undefined;
}

/** What a partition shows of the header or the Writable classes that `sink` lacks. */
export function* survey(stream: Stream, { sink, takesRows }: Saving, scope: Scope): Flow {
  const surveyor = (yield* wait(surveyOf(sink)))!.surveyor();
  const addRows = mayTakeRows(takesRows, scope) ? surveyor.addRows : undefined;
  const inspection = new Inspection(surveyor);
  const addCounted: AddRows = (batch, from, to) => {
    const next = addRows!(batch, from, to);
    inspection.skip(next - from);
    return next;
  };
  yield* drain(addRows ? leftBy(addCounted, stream, scope) : stream, { add: inspection.add }, scope);
  yield surveyor.finish();
}

/** A partition's pieces of a file that the driver puts together in memory. */
export function* encode(stream: Stream, sink: FileSink, scope: Scope): Flow {
  const { settings } = scope.task.program;
  const pieces: Uint8Array[] = [];
  let size = 0;
  const encoder = (yield* wait(inMemoryWriterOf(sink))).createEncoder(sink, settings, (bytes) => {
    if ((size += bytes.length) > settings.maxResultSize) throw resultTooLarge(settings.maxResultSize);
    // Each piece travels as a record.
    const most = Math.max(1, Math.min(LARGEST_PIECE, Math.floor(settings.maxRecordSize / 2)));
    for (let at = 0; at < bytes.length; at += most)
      pieces.push(new Uint8Array(bytes.subarray(at, at + most)));
  });
  yield* drain(stream, { add: (record) => encoder.add(record) }, scope);
  yield* wait(Promise.resolve(encoder.finish?.()));
  yield pieces;
}

/** Writes one attempt's files, which stay invisible until the driver commits them. */
export function* writePart(
  stream: Stream,
  { sink, takesRows }: Saving,
  place: OutputPlace,
  scope: Scope,
): Work<WrittenPart> {
  const { codec, counters, host, program, warn } = scope.task;
  const context = {
    limits: program.settings,
    classes: codec.classes,
    remoteName: host.remoteName,
    warn,
    checkCancelled: () => scope.task.checkCancelled(),
  };
  const writer = yield* wait(openPart(scope.bind(sink), place, scope.partition, context));
  const writtenBefore = counters.recordsWritten;
  let isEnded = false;
  try {
    const addRows = mayTakeRows(takesRows, scope) ? writer.addRows : undefined;
    const afterRows = function* (count: number): Work {
      counters.recordsWritten += count;
      if (writer.isFull) yield* wait(writer.flush());
    };
    yield* forEach(addRows ? leftBy(addRows, stream, scope, afterRows) : stream, (record: unknown) => {
      counters.recordsWritten++;
      return writer.add(record) ? writer.flush() : undefined;
    });
    const part = yield* wait(writer.close());
    isEnded = true;
    for (const { size } of part.files) counters.bytesWritten += size;
    return { ...part, isEmpty: counters.recordsWritten === writtenBefore };
  } catch (error) {
    isEnded = true;
    yield* wait(writer.abort());
    throw error;
  } finally {
    // A cancelled task cannot wait.
    if (!isEnded) void writer.abort();
  }
}
