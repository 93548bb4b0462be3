import type { FileStatus, FileSystem, FileWriter, Settings } from '@tsrdd/api';

/** The settings that a worker needs to reach remote files. */
export type Services = Pick<Settings, 's3' | 'hdfs' | 'retryTimeout' | 'stallTimeout'>;

/** On whose behalf a store is called. */
export interface Caller {
  /** Asked now and then during requests, and the waits between them. What it throws ends them. */
  readonly checkCancelled?: () => void;
  /** True while a failing request is worth only a moment's retries. */
  isHasty?(): boolean;
  /** Throws if a request that failed must no longer be repeated. */
  beforeRetry?(): Promise<void>;
}

/** What tells one state of a file from another, as plain data. A store gives as much of it as it knows. */
export interface Stamp {
  /** Stays the same until the file is replaced: an inode, or HDFS's file id. */
  readonly identity?: string;
  /** Changes with the contents: an ETag, or the time of the last write. */
  readonly version?: string;
  readonly modified?: number;
  /** Where the bytes are, if not at the file's path. */
  readonly location?: string;
  /** A checksum of the first and last bytes, which an append leaves as they were. */
  readonly ends?: string;
  /** The machine on which `identity` was seen, for a local file. */
  readonly machine?: string;
  /** Set if the file can only be read from its start, and so is not worth splitting. */
  readonly stream?: StreamStamp;
}

export interface StreamStamp {
  /** The whole of a small file, in base64. */
  readonly contents?: string;
  /** A checksum of each block of a larger one. */
  readonly blocks?: readonly string[];
}

export interface FileState {
  readonly size: number;
  readonly stamp?: Stamp;
}

export interface Status extends FileStatus, FileState {}

/** The state in which a reader must find a file. */
export interface Expectation extends FileState {
  /** Throws unless a file in the state `now` still has the expected bytes. */
  check(now: FileState | undefined): Promise<void>;
}

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Whether the writer made the file, or found one there. */
export type Creation = 'created' | 'exists';

/** What a store of objects has in place of renaming. Its paths name one object each, and never a directory. */
export interface Objects {
  /** Writes a file in its final place, where it stays invisible until it is completed with the writer's `receipt`. */
  upload(path: string): Promise<FileWriter & { readonly receipt?: unknown }>;
  complete(path: string, receipt: unknown, options: { readonly overwrite: boolean }): Promise<Creation>;
  discard(path: string, receipt: unknown): Promise<void>;
  /** Discards every upload under a directory that was not completed. */
  discardAll(directory: string): Promise<void>;
  /** Every object under a directory, at any depth, markers of directories included. */
  under(directory: string): Promise<Status[]>;
  copy(from: Status, to: string): Promise<void>;
  /** Spares an object that no longer has the given version, where the store can tell. */
  remove(objects: readonly { readonly path: string; readonly version?: string }[]): Promise<void>;
}

/** A file system, with what the built-in ones can do beyond the seven methods. */
export interface Store extends FileSystem {
  stat(path: string): Promise<Status | undefined>;
  list(path: string): Promise<readonly Status[]>;
  read(path: string, start: number, end: number, expected?: Expectation): Bytes;
  /** Makes a small file, whole and at once, unless the path is taken. `scratch` is a free path that it may use. */
  createExclusive?(path: string, bytes: Uint8Array, scratch: string): Promise<Creation>;
  /** Moves a file in one step. With `overwrite`, it takes the place of one that is there. */
  place?(from: string, to: string, options: { readonly overwrite: boolean }): Promise<Creation>;
  /** Removes a directory, unless something is in it at that instant. */
  deleteIfEmpty?(path: string): Promise<void>;
  /** Makes files' bytes, and directories' entries, outlast a power cut. Without it, every change is taken to. */
  flush?(paths: readonly string[]): Promise<void>;
  /** A directory of any size moves in one step. */
  readonly renamesAtOnce?: boolean;
  /** While a file keeps its identity, it changes only by growing. */
  readonly isAppendOnly?: boolean;
  /** Its paths are addresses of single files, to be taken as they are written. It cannot list or write. */
  readonly isWeb?: boolean;
  /** A store that has these is never asked to rename. */
  readonly objects?: Objects;
}

export async function bytesOf(chunks: Bytes): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}
