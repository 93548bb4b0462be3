import type { FileSource, SourceFormat } from '@tsrdd/api/internal';
import type { Reader } from '../read/reader.js';

const MODULES: Readonly<Record<SourceFormat['format'], () => Promise<{ reader: Reader }>>> = {
  text: () => import('../text/text-reader.js'),
  textPairs: () => import('../text/pair-reader.js'),
  wholeText: async () => ({ reader: (await import('../binary/whole-file-reader.js')).textReader }),
  binary: () => import('../binary/whole-file-reader.js'),
  fixedLength: () => import('../binary/fixed-length-reader.js'),
  custom: () => import('../binary/custom-reader.js'),
  csv: () => import('../csv/csv-reader.js'),
  json: () => import('../json/json-reader.js'),
  parquet: () => import('../parquet/read/parquet-reader.js'),
  sequence: () => import('../sequence/sequence-reader.js'),
  object: () => import('../object/object-reader.js'),
  checkpoint: () => import('../object/object-reader.js'),
};

/** Loads a format on first use, so that a worker pays only for those it reads. */
export async function readerFor(source: FileSource): Promise<Reader> {
  return (await MODULES[source.format]()).reader;
}

export async function storesColumns(source: FileSource): Promise<boolean> {
  return (await readerFor(source)).storesColumns === true;
}
