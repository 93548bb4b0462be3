import { isPause, type Chunk, type Flow, type Stream } from '../flow/flow.js';

/** The records of `stream` in arrays of `size`, and then the rest. */
export function* batch(stream: Stream, size: number): Flow {
  let records: unknown[] = [];
  function* filledBy(chunk: Chunk): IterableIterator<unknown> {
    for (const record of chunk) {
      if (records.push(record) < size) continue;
      yield records;
      records = [];
    }
  }
  for (const item of stream.open()) {
    yield isPause(item) ? item : filledBy(item);
    // A consumer pauses after so many records of its own, and each of those may take long to fill.
    yield;
  }
  if (records.length > 0) yield [records];
}
