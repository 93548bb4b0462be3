import type { FileSystem } from '@tsrdd/api';
import type { FileSource, SourceFormat } from '@tsrdd/api/internal';
import type { InputFile, ReadContext } from './input-file.js';
import type { FindFileSystem } from './listing.js';
import type { Chunk } from './request.js';
import type { FileRange } from './splits.js';

export type Chunks = Iterable<Chunk> | AsyncIterable<Chunk>;

/** Records in one chunk, where a format has no natural unit. */
export const CHUNK_RECORDS = 2048;

/** One of the files of a read, as the driver sees it. */
export interface Sibling {
  readonly file: InputFile;
  readonly layout: unknown;
  /** Its directory, or the table whose `key=value` folders it is in. */
  readonly folder: string;
  /** Its directory was listed, and has `_SUCCESS`. */
  readonly isMarkedDone: boolean;
}

/** Part of a file, as a format plans it. */
export type Cut = Pick<FileRange, 'start' | 'end' | 'layout' | 'columns'>;

/** What a format needs to find its own files. */
export interface TableContext {
  readonly find: FindFileSystem;
  readonly reading: ReadContext;
  /** `total` is the size of all the files. */
  splitSizeFor(total: number): number;
}

/** How one format reads a file. Finding files, grouping them and adding their paths to records is done around it. */
export interface Reader<F extends SourceFormat = SourceFormat> {
  /** On the driver, once for each input directory: a source of `FileRange.layout` for the files in it. */
  layouts?(fs: FileSystem, directory: string): Promise<(file: InputFile) => unknown>;
  /** On the driver, if there are several files: a source of `FileRange.common`. It may refuse them. */
  compare?(files: readonly Sibling[], source: FileSource<F>): Promise<(file: Sibling) => unknown>;
  /**
   * On the driver: where a file may really be cut, given the offsets that its size suggests. With neither this nor
   * `plan`, each file is one record; several such files share a split.
   */
  cut?(file: InputFile, cuts: number[], source: FileSource<F>, layout: unknown): number[] | Promise<number[]>;
  /** In place of the three above, for a format that must see all files at once: the parts of each, empty ones too. */
  plan?(
    files: readonly InputFile[],
    splitSize: number,
    source: FileSource<F>,
  ): Promise<readonly (readonly Cut[])[]>;
  /** In place of listing and of all the above, for a table whose log names its files. */
  planTable?(source: FileSource<F>, context: TableContext): Promise<FileRange[]>;
  /** On the driver: the names of a file's columns, in its own order, which its records cannot always keep. */
  header?(file: InputFile, range: FileRange, source: FileSource<F>): Promise<readonly string[] | undefined>;
  /** The result holds nothing open until it is iterated. `find` is for what belongs to the file, but lies elsewhere. */
  read(
    file: InputFile,
    range: FileRange,
    source: FileSource<F>,
    find: FindFileSystem,
  ): Chunks | Promise<Chunks>;
}
