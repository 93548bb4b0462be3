import { TsrddError, type FileSystem, type Settings } from '@tsrdd/api';
import type { FileSystems } from '@tsrdd/api/internal';
import { localFileSystem } from './local.js';
import { schemeOf } from './paths.js';

/** The settings that a worker needs to reach remote files. */
export type Services = Pick<Settings, 's3' | 'hdfs'>;

/** Finds the file system of a path. `custom` holds live objects by now, not tickets. */
export async function fileSystemFor(
  path: string,
  _services: Services,
  _custom?: FileSystems,
): Promise<FileSystem> {
  const scheme = schemeOf(path);
  if (scheme === undefined) return localFileSystem;
  throw new TsrddError('INVALID_ARGUMENT', `No file system handles ${path}.`);
}
