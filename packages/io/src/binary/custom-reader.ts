import type { InputFormat, InputSplit } from '@tsrdd/api';
import type { CustomSource } from '@tsrdd/api/internal';
import { live, userError } from '../live.js';
import { CHUNK_RECORDS, type Reader } from '../read/reader.js';

/** A user's `InputFormat`. */
export const reader: Reader<CustomSource> = {
  cut: (_file, cuts, { splittable }) => (splittable ? cuts : []),
  async *read(file, { path, size, start, end }, { inputFormat, conf }) {
    const split: InputSplit = {
      path,
      size,
      start,
      end,
      conf,
      bytes: (from = start, to = end) => file.chunks(from, to),
    };
    let batch: unknown[] = [];
    try {
      for await (const record of live<InputFormat<unknown>>(inputFormat).read(split)) {
        if (batch.push(record) < CHUNK_RECORDS) continue;
        yield batch;
        batch = [];
      }
    } catch (error) {
      throw userError(`The input format, reading ${path},`, error);
    }
    yield batch;
  },
};
