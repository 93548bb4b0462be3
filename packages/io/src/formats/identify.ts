import type { Settings } from '@tsrdd/api';
import { join, normalize } from '../fs/paths.js';
import { fileSystemFor, servicesOf } from '../fs/storage.js';
import { compressionOf } from '../read/compression.js';
import { hasGlob } from '../read/globs.js';
import { InputFile } from '../read/input-file.js';
import { listInputs, type FindFileSystem } from '../read/listing.js';

export interface TableIdentity {
  readonly format: 'csv' | 'json' | 'parquet' | 'arrow' | 'delta';
  /** The keys of its `key=value` folders, which are strings unless `types` says otherwise. */
  readonly folderKeys: readonly string[];
}

/** What kind of table `path` names: by its log, or else by the first bytes and the name of its first file. */
export async function identifyTable(path: string, settings: Settings): Promise<TableIdentity> {
  const find: FindFileSystem = (within) => fileSystemFor(within, servicesOf(settings), undefined);
  if (!hasGlob(path) && (await hasDeltaLog(normalize(path), find)))
    return { format: 'delta', folderKeys: [] };
  const inputs = await listInputs([path], find, { recursive: false, tabular: true, opensZips: true });
  const folderKeys = [...new Set(inputs.flatMap(({ folders = [] }) => folders.map(([key]) => key)))];
  const first = inputs.find(({ size }) => size > 0);
  if (first === undefined) return { format: 'csv', folderKeys };
  const context = { limits: settings };
  const file = new InputFile(await find(first.path), first, context);
  const { entriesOfZip, openEntry } = await import('../read/zip.js');
  const [entry] = /\.zip$/i.test(file.path) ? await entriesOfZip(file, first.within) : [];
  return { format: await formatOf(entry ? openEntry(file, entry, context) : file), folderKeys };
}

async function hasDeltaLog(path: string, find: FindFileSystem): Promise<boolean> {
  const fs = await find(path);
  return (
    (await fs.stat(path))?.isDirectory === true && (await fs.stat(join(path, '_delta_log'))) !== undefined
  );
}

async function formatOf(file: InputFile): Promise<TableIdentity['format']> {
  // The name comes first, so that a damaged file gets the error of its own reader.
  const extension = /\.(csv|tsv|json|jsonl|ndjson|parquet|arrow)(?:\.\w+)?$/i
    .exec(file.path)?.[1]
    .toLowerCase();
  if (extension === 'parquet' || extension === 'arrow') return extension;
  if (extension !== undefined) return extension.includes('json') ? 'json' : 'csv';
  const start = (await headOf(file)).toString('latin1', 0, 1024);
  if (start.startsWith('PAR1')) return 'parquet';
  if (start.startsWith('ARROW1\0') || start.startsWith('\xff\xff\xff\xff')) return 'arrow';
  // A byte-order mark, and the zeros of UTF-16, may come before the first character.
  return /^[\s\xef\xbb\xbf\xfe\xff]*[[{]/.test(start.replaceAll('\0', '')) ? 'json' : 'csv';
}

async function headOf(file: InputFile): Promise<Buffer> {
  const compression = compressionOf(file.path);
  if (compression === undefined) return file.head();
  const { decompressed } = await import('../read/decompressed.js');
  for await (const chunk of decompressed(file, compression)) return chunk;
  return Buffer.alloc(0);
}
