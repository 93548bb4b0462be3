import type { FileSource } from '@tsrdd/api/internal';
import { localFileSystem } from '../fs/local.js';
import { schemeOf } from '../fs/paths.js';
import { fileSystemFor } from '../fs/storage.js';
import { InputFile, type ReadContext } from '../read/input-file.js';
import type { FindFileSystem } from '../read/listing.js';
import { joinChunks, placesOf, withPlaces } from '../read/places.js';
import { CHUNK_RECORDS, type Chunks } from '../read/reader.js';
import type { Chunk } from '../read/request.js';
import type { FileRange, Split } from '../read/splits.js';
import type { PathColumns } from './path-columns.js';
import { foldersMeet, hasPathFields, mapChunks, pathFieldsOf } from './path-fields.js';
import { readFormatOf } from './registry.js';

/** The records of one split, to be iterated once. Closing the iterator early frees the file. */
export type OpenSplit = { readonly bytesRead: number } & (
  | { readonly sync: true; batches(): Iterable<Chunk> }
  | { readonly sync: false; batches(): AsyncIterable<Chunk> }
);

/** Remote files that are opened before their turn, so that many small ones do not cost a round trip each. */
const OPENED_AHEAD = 8;

/** Among many text files, those below this are not worth a scanner, and their records share batches. */
const POOLED_SIZE = 8 * 1024;

function isLocal({ path }: FileRange): boolean {
  return path.startsWith('/') || schemeOf(path) === undefined;
}

/** A reader also looks at the header, and past its range's end. Those bytes are another split's to count. */
function bytesReadOf({ start, end }: FileRange, file: InputFile): number {
  return Math.min(file.bytesRead, end - start);
}

export async function openSplit(source: FileSource, split: Split, context: ReadContext): Promise<OpenSplit> {
  const format = readFormatOf(source);
  const reader = await format.reader();
  const { ranges } = split;
  const scanning =
    context.request && format.isText ? (await import('../scan/scanner.js')).withScanner(context) : context;
  const isPooled = ({ start, end }: FileRange): boolean =>
    format.isText === true && source.combineFiles === true && ranges.length > 1 && end - start < POOLED_SIZE;
  const files = new Map<FileRange, InputFile>();
  let earlierBytes = 0;
  const find: FindFileSystem = (path) => fileSystemFor(path, split.services, source.fileSystems, context);
  const open = async (range: FileRange): Promise<Chunks> => {
    const hasFields = hasPathFields(range, source);
    let columns: PathColumns | undefined;
    // Path fields are added to rows that are objects, unless the file stores columns.
    const request = range.columns && context.request && (() => columns!.requestFor(context.request!()));
    const own =
      hasFields || source.lineField !== undefined || isPooled(range) ? { ...context, request } : scanning;
    const stored = new InputFile(isLocal(range) ? localFileSystem : await find(range.path), range, own);
    files.set(range, stored);
    const file = range.entry ? (await import('../read/zip.js')).openEntry(stored, range.entry, own) : stored;
    if (context.wanted && !(await foldersMeet(context.wanted, file, range, source))) return [];
    let batches = await reader.read(file, range, source, find);
    if (source.lineField !== undefined)
      batches = (await import('./line-field.js')).withLineField(batches, file, source);
    if (!hasFields) return batches;
    const fields = await pathFieldsOf(file, range, source);
    if (request) columns = new (await import('./path-columns.js')).PathColumns(fields, range, source);
    return mapChunks(batches, (chunk) =>
      withPlaces(Array.isArray(chunk) ? chunk.map(fields.add) : columns!.complete(chunk), placesOf(chunk)),
    );
  };
  const first = await open(ranges[0]);
  async function* all(): AsyncGenerator<Chunk> {
    const ahead: Promise<Chunks>[] = [];
    const pool: unknown[][] = [];
    let pooled = 0;
    const drain = (): unknown[] => ((pooled = 0), joinChunks(pool.splice(0)));
    for (const [i, range] of ranges.entries()) {
      const opening = i === 0 ? first : (ahead.shift() ?? open(range));
      for (
        let next = i + 1 + ahead.length;
        !isLocal(range) && next < ranges.length && ahead.length < OPENED_AHEAD;
        next++
      ) {
        ahead.push(open(ranges[next]));
        // A failure is reported when its turn comes.
        ahead[ahead.length - 1].catch(() => {});
      }
      try {
        const batches = await opening;
        if (isPooled(range) && Symbol.iterator in batches) {
          for (const batch of batches as Iterable<unknown[]>) {
            pool.push(batch);
            pooled += batch.length;
          }
        } else {
          if (pooled > 0) yield drain();
          yield* batches;
        }
      } catch (error) {
        // The records of earlier files come before the error, as they would if each file were read alone.
        if (pooled > 0) yield drain();
        throw error;
      }
      if (pooled >= CHUNK_RECORDS || (pooled > 0 && i === ranges.length - 1)) yield drain();
      earlierBytes += bytesReadOf(range, files.get(range)!);
      files.delete(range);
    }
  }
  return {
    get bytesRead() {
      return [...files].reduce((sum, [range, file]) => sum + bytesReadOf(range, file), earlierBytes);
    },
    ...(ranges.length === 1 && Symbol.iterator in first
      ? { sync: true, batches: () => first }
      : { sync: false, batches: all }),
  };
}
