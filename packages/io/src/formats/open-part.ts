import { TsrddError } from '@tsrdd/api';
import type { FileSink } from '@tsrdd/api/internal';
import { loadCodec } from '../codecs/codec.js';
import { fileSystemFor, type Store } from '../fs/storage.js';
import { Attempt, type OutputPlace, type FolderFile } from '../write/attempt.js';
import { FolderWriter, type FilePartWriter } from '../write/folders.js';
import { FormatWriter } from '../write/format-writer.js';
import type { PartWriter, WriteContext } from '../write/record-writer.js';
import { sorterFor } from './partition-by.js';
import { writeFormatOf } from './registry.js';

/** Whether the writer of a part takes rows as columns. Records are sorted into folders one by one. */
export function writesRows(sink: FileSink): boolean {
  return sink.partitionBy === undefined && writeFormatOf(sink).takesRows?.(sink) === true;
}

/** Makes a function that starts one of a partition's files. */
export async function fileOpener(
  store: Store,
  sink: FileSink,
  place: OutputPlace,
  partition: number,
  context: WriteContext,
): Promise<(slot?: FolderFile) => Promise<FilePartWriter>> {
  const codec = sink.codec && (await loadCodec(sink.codec));
  const format = await writeFormatOf(sink).writer();
  return async (slot) => {
    const attempt = new Attempt(store, place, sink, partition, codec, slot);
    return new FormatWriter(attempt, await format.createWriter(attempt, sink, context));
  };
}

/** Starts an attempt at one partition of a job that `OutputJob` began. */
export async function openPart(
  sink: FileSink,
  place: OutputPlace,
  partition: number,
  context: WriteContext,
): Promise<PartWriter> {
  const store = await fileSystemFor(place.directory, place.services, sink.fileSystems, context);
  if ((await store.stat(place.staging)) === undefined) {
    throw new TsrddError(
      'FILE_NOT_FOUND',
      `${context.remoteName ?? 'The task'} cannot see ${place.staging}, which the driver made. Either it was deleted, ` +
        'or this machine does not share that disk: every worker needs a shared disk, S3 or HDFS.',
    );
  }
  const openFile = await fileOpener(store, sink, place, partition, context);
  if (sink.partitionBy === undefined) return openFile();
  return new FolderWriter(sorterFor(sink, sink.partitionBy, context), (folder, index) =>
    openFile({ folder, index }),
  );
}
