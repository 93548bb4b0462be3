import { TsrddError, type FileSystem, type FileWriter, type Settings } from '@tsrdd/api';
import type { FileSystems } from '@tsrdd/api/internal';
import { localFileSystem } from './local.js';
import { schemeOf } from './paths.js';

/** The settings that a worker needs to reach remote files. */
export type Services = Pick<Settings, 's3' | 'hdfs'>;

/** Files that are written in their final place, but stay invisible until they are completed. */
export interface Uploads {
  /** Once closed, the writer has a `receipt` of plain data. */
  start(path: string): Promise<FileWriter & { readonly receipt?: unknown }>;
  complete(path: string, receipt: unknown): Promise<void>;
  /** Discards every upload under a directory that was not completed. */
  abortAll(directory: string): Promise<void>;
}

/** A store with `uploads` is never asked to rename. */
export interface Store extends FileSystem {
  readonly uploads?: Uploads;
}

export function servicesOf({ s3, hdfs }: Services): Services {
  return { s3, hdfs };
}

export async function fileSystemFor(
  path: string,
  services: Services,
  custom: FileSystems = {},
): Promise<Store> {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localFileSystem;
  if (Object.hasOwn(custom, scheme)) return (await import('./custom.js')).customFileSystem(custom[scheme]);
  if (['s3', 's3a'].includes(scheme)) return (await import('./s3.js')).s3FileSystem(services.s3 ?? {});
  if (['hdfs', 'webhdfs', 'swebhdfs'].includes(scheme))
    return (await import('./webhdfs.js')).webHdfsFileSystem(services.hdfs ?? {});
  throw new TsrddError(
    'INVALID_ARGUMENT',
    `No file system handles ${scheme}:// (in ${path}). Built in are local paths, s3, s3a, hdfs, webhdfs and ` +
      'swebhdfs; registerFileSystem adds others.',
  );
}
