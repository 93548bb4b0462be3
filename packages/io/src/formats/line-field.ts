import { TsrddError } from '@tsrdd/api';
import { describe, type FileSource } from '@tsrdd/api/internal';
import type { InputFile } from '../read/input-file.js';
import { placeIn, type Place } from '../read/places.js';
import type { Chunks } from '../read/reader.js';
import type { Chunk } from '../read/request.js';
import { setField } from './path-fields.js';
import { readFormatOf } from './registry.js';

/** Gives each record the line on which it begins, as its `lineField` or, in a row of cells, as one more. */
export async function* withLineField(
  chunks: Chunks,
  file: InputFile,
  source: FileSource,
): AsyncGenerator<Chunk> {
  const field = source.lineField!;
  const { hasCells } = readFormatOf(source);
  let known: Place | undefined;
  let firstLine = 0;
  try {
    for await (const records of chunks as AsyncIterable<unknown[]>) {
      for (const [i, record] of records.entries()) {
        const place = placeIn(records, i)!;
        if (place.offset !== known?.offset)
          firstLine = (await (known = place).file.sourceAt(place.offset, 0)).line!;
        const line = firstLine + place.after;
        if (hasCells && Array.isArray(record)) record.push(line);
        else if (typeof record !== 'object' || record === null || Array.isArray(record))
          throw file.malformed(
            `has a record on line ${line} that is not an object, so it cannot take the field ${describe(field)}.`,
          );
        else if (Object.hasOwn(record, field))
          throw new TsrddError(
            'INVALID_ARGUMENT',
            `${file.path} has a field ${describe(field)} of its own. Choose another lineField.`,
          );
        else setField(record, field, line);
      }
      yield records;
    }
  } finally {
    await known?.file.close();
  }
}
