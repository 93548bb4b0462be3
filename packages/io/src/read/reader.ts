import type { FileSource, SourceFormat } from '@tsrdd/api/internal';
import type { InputFile } from './input-file.js';
import type { FileRange } from './splits.js';

export type Batches = Iterable<unknown[]> | AsyncIterable<unknown[]>;

/** How one format reads. On a worker, the source holds live objects in place of tickets. */
export interface Reader<F extends SourceFormat = SourceFormat> {
  /** On the driver: where a file may really be cut, given the offsets that its size suggests. */
  cut(file: InputFile, cuts: number[], source: FileSource<F>, layout: unknown): number[] | Promise<number[]>;
  /** The result holds nothing open until it is iterated. */
  read(file: InputFile, range: FileRange, source: FileSource<F>): Batches | Promise<Batches>;
}

/** Loads a format on first use, so that a worker pays only for those it reads. */
export async function readerFor(_source: FileSource): Promise<Reader> {
  return (await import('../text/text-reader.js')).textReader;
}
