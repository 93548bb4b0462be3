import { checkOptions, invalidArgument } from '../checks.js';
import type { Origin } from '../events.js';
import { checkCodec, codecOfPath } from '../files/codecs.js';
import { checkNames } from '../files/option-checks.js';
import type { SaveOptions, TableSaveOptions } from '../files/write-options.js';
import { act, planOf } from '../plan/plumbing.js';
import type { FileSink, SinkFormat } from '../plan/sinks.js';
import { parseSize } from '../units.js';
import { checkChoice, checkFlags, checkPath, fileSystemsFor } from './checks.js';

/** A format, and whatever it decides of the settings that all formats share. */
export type Saving = SinkFormat & Partial<Pick<FileSink, 'prefix' | 'codec'>>;

type Arrangement = Omit<TableSaveOptions, 'codec'>;

/** A reader goes by a file's extension, so that of a single text file and its codec must agree. */
function asSingle(origin: Origin, sink: FileSink): FileSink {
  if (!['text', 'csv', 'json'].includes(sink.format)) return { ...sink, single: true };
  const named = codecOfPath(sink.path);
  if (/\.(zip|xz)$/i.test(sink.path))
    throw invalidArgument(
      origin,
      'a path',
      'a name with the extension of a codec that can be written, or of none',
      sink.path,
    );
  if (named !== undefined && (sink.codec ?? named) !== named)
    throw invalidArgument(origin, 'codec', `'${named}', as the path's extension says`, sink.codec);
  return { ...sink, single: true, codec: sink.codec ?? named };
}

function inFolders(origin: Origin, sink: FileSink, given: readonly string[]): FileSink {
  const partitionBy = checkNames(origin, 'partitionBy', given);
  if (partitionBy.includes(''))
    throw invalidArgument(origin, 'partitionBy', 'names that are not empty', given);
  if (sink.format !== 'csv' || sink.columns === undefined) return { ...sink, partitionBy };
  const columns = sink.columns.filter((name) => !partitionBy.includes(name));
  if (columns.length > 0) return { ...sink, partitionBy, columns };
  throw invalidArgument(origin, 'columns', 'more than the fields of partitionBy', sink.columns);
}

function checkMode(
  origin: Origin,
  { format }: FileSink,
  { mode, overwrite, single, partitionBy }: Arrangement,
): void {
  checkChoice(origin, 'mode', mode, format === 'text' ? ['append'] : ['append', 'replacePartitions']);
  if (mode !== undefined && (overwrite || single))
    throw invalidArgument(origin, 'mode', `left out when ${single ? 'single' : 'overwrite'} is set`, mode);
  if (mode === 'replacePartitions' && partitionBy === undefined)
    throw invalidArgument(
      origin,
      'partitionBy',
      "the fields that name the folders, with mode 'replacePartitions'",
      partitionBy,
    );
}

function checkFileSize(origin: Origin, { fileSize, single }: Arrangement): number | undefined {
  if (fileSize === undefined) return undefined;
  if (single) throw invalidArgument(origin, 'fileSize', 'left out when single is set', fileSize);
  const bytes = typeof fileSize === 'string' ? parseSize(fileSize) : fileSize;
  if (Number.isSafeInteger(bytes) && bytes > 0) return bytes;
  throw invalidArgument(origin, 'fileSize', "a whole number of bytes, or a size such as '128MB'", fileSize);
}

/** `sink`, as one file or in `key=value` folders if the options say so. */
function arranged(origin: Origin, plain: FileSink, options: Arrangement): FileSink {
  checkFlags(origin, options, ['single']);
  checkMode(origin, plain, options);
  const { single, partitionBy, mode } = options;
  const sink = { ...plain, mode, fileSize: checkFileSize(origin, options) };
  if (single && partitionBy !== undefined)
    throw invalidArgument(origin, 'partitionBy', 'left out when single is set', partitionBy);
  if (single) return asSingle(origin, sink);
  return partitionBy === undefined ? sink : inFolders(origin, sink, partitionBy);
}

/** Checks the arguments that every saver has, and runs the job. */
export function save<O extends Omit<SaveOptions, 'codec'> & { readonly codec?: string }, R = void>(
  rdd: object,
  origin: Origin,
  path: string,
  given: O | undefined,
  known: readonly (keyof O & string)[],
  formatOf: (options: Partial<O>) => Saving,
): Promise<R> {
  const options = checkOptions(origin, given, ['codec', 'overwrite', 'signal', ...known]);
  checkFlags(origin, options, ['overwrite']);
  const format = formatOf(options);
  const sink: FileSink = {
    path: checkPath(origin, path),
    prefix: 'part-',
    codec: 'codec' in format ? undefined : checkCodec(origin, options.codec),
    overwrite: options.overwrite ?? false,
    fileSystems: fileSystemsFor(planOf(rdd, origin).driver, [path]),
    ...format,
  };
  return act(
    rdd,
    origin,
    { kind: 'save', sink: arranged(origin, sink, options) },
    { signal: options.signal },
  );
}
