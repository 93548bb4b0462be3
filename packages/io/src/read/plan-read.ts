import type { FileSystem, Settings } from '@tsrdd/api';
import type { FileSource } from '@tsrdd/api/internal';
import { fileSystemFor } from '../fs/storage.js';
import { InputFile } from './input-file.js';
import { listInputs } from './listing.js';
import { readerFor } from './reader.js';
import { cutsOf, splitSizeFor, type Split } from './splits.js';

/** Lists a source's files and cuts them into splits, one for each partition. */
export async function planRead(source: FileSource, { settings }: { settings: Settings }): Promise<Split[]> {
  const services = { s3: settings.s3, hdfs: settings.hdfs };
  const find = (path: string): Promise<FileSystem> => fileSystemFor(path, services, source.fileSystems);
  const files = (await listInputs(source.paths, find)).filter((file) => file.size > 0);
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const splitSize = splitSizeFor(total, settings.parallelism, source.minPartitions);
  const reader = await readerFor(source);
  const splits: Split[] = [];
  for (const { path, size } of files) {
    const file = new InputFile(await find(path), { path, size }, { limits: settings });
    const wanted = cutsOf(size, splitSize);
    const edges = [0, ...(wanted.length > 0 ? await reader.cut(file, wanted, source, undefined) : []), size];
    for (let i = 1; i < edges.length; i++)
      splits.push({ ranges: [{ path, size, start: edges[i - 1], end: edges[i] }], services });
  }
  return splits;
}
