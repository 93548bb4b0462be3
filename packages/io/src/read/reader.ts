import type { FileSystem } from '@tsrdd/api';
import type { FileSource, SourceFormat } from '@tsrdd/api/internal';
import type { InputFile } from './input-file.js';
import type { FileRange } from './splits.js';

export type Batches = Iterable<unknown[]> | AsyncIterable<unknown[]>;

/** Records in one batch, where a format has no natural unit. */
export const BATCH_SIZE = 2048;

/** How one format reads. */
export interface Reader<F extends SourceFormat = SourceFormat> {
  /** On the driver, once for each input directory: a source of `FileRange.layout` for the files in it. */
  layouts?(fs: FileSystem, directory: string): Promise<(file: InputFile) => unknown>;
  /**
   * On the driver: where a file may really be cut, given the offsets that its size suggests. Absent if each
   * file is one record; several such files share a split.
   */
  cut?(file: InputFile, cuts: number[], source: FileSource<F>, layout: unknown): number[] | Promise<number[]>;
  /** The result holds nothing open until it is iterated. */
  read(file: InputFile, range: FileRange, source: FileSource<F>): Batches | Promise<Batches>;
}

const MODULES: Readonly<Record<SourceFormat['format'], () => Promise<{ reader: Reader }>>> = {
  text: () => import('../text/text-reader.js'),
  textPairs: () => import('../text/pair-reader.js'),
  wholeText: () => import('../binary/whole-file-reader.js'),
  binary: () => import('../binary/whole-file-reader.js'),
  fixedLength: () => import('../binary/fixed-length-reader.js'),
  custom: () => import('../binary/custom-reader.js'),
  csv: () => import('../csv/csv-reader.js'),
  json: () => import('../json/json-reader.js'),
  sequence: () => import('../sequence/sequence-reader.js'),
  object: () => import('../object/object-reader.js'),
  checkpoint: () => import('../object/object-reader.js'),
};

/** Loads a format on first use, so that a worker pays only for those it reads. */
export async function readerFor(source: FileSource): Promise<Reader> {
  return (await MODULES[source.format]()).reader;
}
