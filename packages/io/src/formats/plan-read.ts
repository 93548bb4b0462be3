import { TsrddError, type Settings } from '@tsrdd/api';
import type { CheckpointSource, FileSource } from '@tsrdd/api/internal';
import { mapConcurrently } from '../concurrently.js';
import type { ReadFormat } from '../format.js';
import { schemeOf } from '../fs/paths.js';
import { fileSystemFor, servicesOf, type Store } from '../fs/storage.js';
import type { ListedFile } from '../read/directories.js';
import { InputFile, type ReadContext } from '../read/input-file.js';
import { listInputs, type FindFileSystem } from '../read/listing.js';
import type { Cut, Reader, Sibling } from '../read/reader.js';
import { listPinned } from '../read/stable-listing.js';
import { cutsOf, pack, splitSizeFor, type FileRange, type Split } from '../read/splits.js';
import { checkFolderTypes, chosenFolders, hasPathFields, withoutPathFields } from './path-fields.js';
import { readFormatOf } from './registry.js';

/** A file, or an entry of a zip. */
interface Member {
  readonly file: InputFile;
  readonly input: ListedFile;
  /** As the range of a split. */
  readonly whole: FileRange;
}

function directoryOf(path: string): string {
  return path.slice(0, Math.max(1, path.lastIndexOf('/')));
}

async function membersOf(
  inputs: readonly ListedFile[],
  format: ReadFormat,
  find: FindFileSystem,
  context: ReadContext,
): Promise<Member[]> {
  // There may be very many files, so an ordinary one costs no promise.
  const stores = new Map<string | undefined, Store>();
  const members: Member[] = [];
  for (const input of inputs) {
    const { path, size, stamp, folders } = input;
    const scheme = schemeOf(path);
    if (!stores.has(scheme)) stores.set(scheme, await find(path));
    const file = new InputFile(stores.get(scheme)!, input, context);
    members.push({ file, input, whole: { path, size, stamp, start: 0, end: size, folders } });
  }
  const zips = format.isText ? members.filter(({ file }) => file.size > 0 && /\.zip$/i.test(file.path)) : [];
  if (zips.length === 0) return members;
  const { entriesOfZip, openEntry } = await import('../read/zip.js');
  const listed = await mapConcurrently(zips, ({ file, input }) => entriesOfZip(file, input.within));
  const entriesOf = new Map(zips.map((zip, i) => [zip, listed[i]]));
  return members.flatMap(
    (member) =>
      entriesOf.get(member)?.map((entry) => ({
        file: openEntry(member.file, entry, context),
        input: member.input,
        whole: { ...member.whole, end: entry.size, entry },
      })) ?? member,
  );
}

async function siblingsOf(
  members: readonly Member[],
  reader: Reader,
  find: FindFileSystem,
): Promise<Sibling[]> {
  const directoryOfEach = members.map(({ input }) => directoryOf(input.path));
  const directories = [...new Set(directoryOfEach)];
  const found = await mapConcurrently(directories, async (path) => reader.layouts?.(await find(path), path));
  const layouts = new Map(directories.map((path, i) => [path, found[i]]));
  return members.map(({ file, input, whole }, i) => {
    const directory = whole.entry ? directoryOf(file.path) : directoryOfEach[i];
    return {
      file,
      layout: layouts.get(directory)?.(file),
      folder: input.folders === undefined ? directory : directory.replace(/(\/[^/]+=[^/]*)+$/, ''),
      isMarkedDone: input.isMarkedDone === true,
    };
  });
}

/** The ranges of every file that has any, cut where its format allows. */
async function cutRanges(
  all: readonly Member[],
  reader: Reader,
  source: FileSource,
  splitSize: number,
  find: FindFileSystem,
): Promise<FileRange[]> {
  const { needsHeader } = readFormatOf(source);
  const members = all.filter(({ file }) => file.size > 0 || needsHeader);
  const siblings = await siblingsOf(members, reader, find);
  const commonOf = siblings.length > 1 ? await reader.compare?.(siblings, source) : undefined;
  const large = [...members.keys()].filter((i) => {
    const { entry, stamp, size } = members[i].whole;
    return entry === undefined && stamp?.stream === undefined && size > splitSize;
  });
  const found = await mapConcurrently(large, async (i) => {
    const { file, layout } = siblings[i];
    const wanted = cutsOf(file.size, splitSize);
    return wanted.length === 0 ? undefined : reader.cut?.(file, wanted, source, layout);
  });
  const cutsOfEach = new Map(large.map((i, k) => [i, found[k]]));
  const ranges: FileRange[] = [];
  for (const [i, { whole }] of members.entries()) {
    const { layout } = siblings[i];
    const common = commonOf?.(siblings[i]);
    const known = layout === undefined && common === undefined ? whole : { ...whole, layout, common };
    const cuts = cutsOfEach.get(i);
    if (cuts === undefined) ranges.push(known);
    else
      for (const [k, start] of [0, ...cuts].entries())
        ranges.push({ ...known, start, end: cuts[k] ?? whole.end });
  }
  return ranges;
}

async function checkpointRanges(
  { paths, sizes, classIds }: FileSource<CheckpointSource>,
  find: FindFileSystem,
): Promise<FileRange[][]> {
  const { files } = await listPinned(find, undefined, (view) =>
    mapConcurrently([...paths.entries()], async ([i, path]) => {
      const found = await (await view(path)).stat(path);
      if (found === undefined)
        throw new TsrddError('FILE_NOT_FOUND', `${path}, a part of a checkpoint, no longer exists.`);
      if (found.size !== sizes[i])
        throw new TsrddError(
          'IO_ERROR',
          `${path}, a part of a checkpoint, has changed: it no longer has its ${sizes[i]} bytes.`,
        );
      return found;
    }),
  );
  return files.map(({ path, size, stamp }, i) => [
    { path, size, stamp, start: 0, end: size, layout: classIds[i] },
  ]);
}

/** The same ranges, with what their paths add to their columns. */
async function withPathColumns(ranges: FileRange[], source: FileSource): Promise<FileRange[]> {
  const stored = ranges.at(0)?.columns;
  if (stored === undefined || !ranges.some((range) => hasPathFields(range, source))) return ranges;
  const columns = (await import('./path-columns.js')).withPathColumns(stored, ranges, source);
  return ranges.map((range) => ({ ...range, columns }));
}

/** The ranges of the files' cuts. */
function placed(
  planned: readonly (readonly Cut[])[],
  members: readonly Member[],
  source: FileSource,
): Promise<FileRange[]> {
  const ranges = planned.flatMap((cuts, i) => {
    const { whole } = members[i];
    return cuts.map((cut): FileRange => ({ ...whole, ...cut, folders: chosenFolders(whole, source) }));
  });
  return withPathColumns(ranges, source);
}

function grouped(
  ranges: readonly FileRange[],
  splitSize: number,
  { combineFiles }: FileSource,
): FileRange[][] {
  return combineFiles ? pack(ranges, splitSize) : ranges.map((range) => [range]);
}

async function rangesOf(
  source: FileSource,
  settings: Settings,
  find: FindFileSystem,
  context: ReadContext,
): Promise<FileRange[][]> {
  if (source.format === 'checkpoint') return checkpointRanges(source, find);
  const format = readFormatOf(source);
  const reader = await format.reader();
  const sizeFor = (total: number): number => splitSizeFor(total, settings.parallelism, source.minPartitions);
  if (reader.planTable !== undefined) {
    const table = await reader.planTable(withoutPathFields(source, []), {
      find,
      reading: context,
      splitSizeFor: sizeFor,
    });
    const total = table.reduce((sum, { start, end }) => sum + end - start, 0);
    return grouped(await withPathColumns(table, source), sizeFor(total), source);
  }
  const { files: inputs, viewOf } = await listPinned(find, context.warn, (view) =>
    listInputs(source.paths, view, {
      recursive: source.recursive,
      tabular: format.tabular,
      opensZips: format.isText,
    }),
  );
  checkFolderTypes(source, inputs);
  const members = await membersOf(inputs, format, find, context);
  const total = members.reduce((sum, { file }) => sum + file.size, 0);
  const splitSize = sizeFor(total);
  if (reader.cut === undefined && reader.plan === undefined)
    return pack(
      members.map(({ whole }) => whole),
      splitSize,
    );

  const planned = await reader.plan?.(
    members.map(({ file }) => file),
    splitSize,
    withoutPathFields(source, inputs),
  );
  const ranges = await (planned
    ? placed(planned, members, source)
    : cutRanges(members, reader, source, splitSize, viewOf));
  if (ranges.some(({ folders }) => folders?.length))
    for (const warning of await (await import('./key-types.js')).warningsOfKeys(ranges, source, viewOf))
      context.warn?.(warning);
  return grouped(ranges, splitSize, source);
}

export interface PlanContext {
  readonly settings: Settings;
  readonly warn?: (message: string) => void;
  readonly checkCancelled?: () => void;
}

/** Lists a source's files and cuts them into splits, one for each partition. Its file systems must be live. */
export async function planRead(
  source: FileSource,
  { settings, warn, checkCancelled }: PlanContext,
): Promise<Split[]> {
  const services = servicesOf(settings);
  const find: FindFileSystem = (path) =>
    fileSystemFor(path, services, source.fileSystems, { checkCancelled });
  const all = await rangesOf(source, settings, find, { limits: settings, warn });
  return all.map((ranges) => ({ ranges, services }));
}
