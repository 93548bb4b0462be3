// Where records were read. A place costs nothing to know, and becomes a line only if its record fails.
import type { RecordSource } from '@tsrdd/api';
import { concatenate } from '@tsrdd/records';
import type { Chunk } from './request.js';

export interface PlacedFile {
  readonly path: string;
  /** One call at a time. It is quickest in ascending order. */
  sourceAt(offset: number, after: number): Promise<RecordSource>;
  /** Frees what `sourceAt` has opened. It may be called again afterwards. */
  close(): Promise<void>;
}

/** So many lines `after` the byte at `offset`. In a file of columns, `offset` is the row, however it was batched. */
export interface Place {
  readonly file: PlacedFile;
  readonly offset: number;
  readonly after: number;
}

export type PlaceOf = (index: number) => Place | undefined;

const PLACE_OF = Symbol('placeOf');

/** `placeOf` takes the index of a record, or of a batch's row. */
export function withPlaces<C extends Chunk>(chunk: C, placeOf: PlaceOf | undefined): C {
  return Object.defineProperty(chunk, PLACE_OF, { value: placeOf, configurable: true });
}

export function placesOf(chunk: Chunk): PlaceOf | undefined {
  return (chunk as { [PLACE_OF]?: PlaceOf })[PLACE_OF];
}

export function placeIn(chunk: Chunk, index: number): Place | undefined {
  return placesOf(chunk)?.(index);
}

/** One chunk with the records of several, and their places. */
export function joinChunks(chunks: readonly unknown[][]): unknown[] {
  const starts = [0];
  for (const { length } of chunks) starts.push(starts.at(-1)! + length);
  return withPlaces(concatenate([...chunks, []]), (index) => {
    const i = starts.findLastIndex((start) => start <= index);
    return placeIn(chunks[i], index - starts[i]);
  });
}

/** In a file of columns, the places of the rows from `first` on, or of those among them that are `picked`. */
export function rowPlaces(path: string, first: number, picked?: Int32Array): PlaceOf {
  const file: PlacedFile = {
    path,
    sourceAt: async (offset) => ({ file: path, row: offset + 1 }),
    close: async () => {},
  };
  return (index) => ({ file, offset: first + (picked?.[index] ?? index), after: 0 });
}
