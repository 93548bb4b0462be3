import type { ParquetSource } from '@tsrdd/api/internal';
import type { DataType, Field } from '@uwdata/flechette';
import { Type } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import type { ColumnBatch } from '../../parquet/read/column-batch.js';
import { columnTypeOf } from '../../parquet/read/column-types.js';
import { explain } from '../../parquet/read/faults.js';
import { fieldsOf, namesFromPath } from '../../parquet/read/wanted-fields.js';
import type { InputFile } from '../../read/input-file.js';
import { rowPlaces, withPlaces } from '../../read/places.js';
import type { Chunk } from '../../read/request.js';
import type { FileRange } from '../../read/splits.js';
import { arraysOf, type ArrowArray } from './arrays.js';
import { buffersOf } from './buffers.js';
import { HEADER_SIZE, messageAt, schemaIn, type Message } from './messages.js';
import type { SplitLayout } from './plan.js';
import { SliceReader } from './slice-reader.js';
import { ValueReader } from './values.js';
import { Window } from './window.js';

/** A batch of the file is read in slices of at most about so many bytes. */
const SLICE_BYTES = 1024 * 1024;
/** Small batches of a remote file share requests. */
const SMALL_BATCHES_AHEAD = 4 * 1024 * 1024;

/** The type of each dictionary's entries, by its id. */
function dictionaryTypes(
  fields: readonly Pick<Field, 'type'>[],
  found = new Map<number, DataType>(),
): Map<number, DataType> {
  for (const { type } of fields) {
    if (type.typeId === Type.Dictionary)
      dictionaryTypes([{ type: type.dictionary }], found.set(type.id, type.dictionary));
    else if ('children' in type) dictionaryTypes(type.children, found);
  }
  return found;
}

export async function* readSplit(
  file: InputFile,
  range: FileRange,
  source: ParquetSource,
): AsyncGenerator<Chunk> {
  const { schema, encoded, steps, firstRow, smallUntil } = range.layout as SplitLayout;
  const stored = schemaIn(encoded).fields;
  const places = new Map(stored.map(({ name }, i) => [name ?? '', i]));
  const types = dictionaryTypes(stored);
  const fields = fieldsOf(schema, file.wanted ?? { conditions: [] }, namesFromPath(range, source));
  const values = new ValueReader((leaf) => columnTypeOf(leaf, source, file));
  const window = new Window(file, smallUntil === undefined ? HEADER_SIZE : SMALL_BATCHES_AHEAD, smallUntil);

  /** The arrays of a batch, of whose rows so many are `wanted`. A dictionary is noted, and has none. */
  const open = (message: Message | undefined, wanted: number): ArrowArray[] => {
    if (message?.kind === 'records')
      return arraysOf(
        stored,
        message.batch,
        message.version,
        buffersOf(message, message.batch.compression, window, wanted / message.batch.length!),
      );
    if (message?.kind !== 'dictionary') throw new Damage('a batch is missing');
    const { id, data, isDelta } = message.dictionary;
    if (!types.has(id) || !data) throw new Damage('a dictionary belongs to no column');
    const [entries] = arraysOf(
      [{ type: types.get(id)! }],
      data,
      message.version,
      buffersOf(message, data.compression, window),
    );
    if (!isDelta) values.dictionaries.set(id, [entries]);
    else if (values.dictionaries.get(id)?.push(entries) === undefined)
      throw new Damage('it adds to a dictionary that it lacks');
    return [];
  };

  const batches = file.request && (await import('../../parquet/read/column-batch.js'));
  const rows = new SliceReader(fields, values, file);
  let batch: ColumnBatch | undefined;
  let row = firstRow;
  try {
    for (const [start, first = 0, last = 0] of steps) {
      let message: Message | undefined;
      let arrays: ArrowArray[];
      try {
        arrays = open((message = await messageAt(window, start)), last - first);
      } catch (error) {
        throw explain(error, file, `the batch at byte ${start}`);
      }
      const own = fields.map(([name]) => arrays.at(places.get(name) ?? arrays.length));
      const rowSize = (message!.end - message!.body) / (arrays.at(0)?.length || 1);
      let size = Math.max(1, Math.min(rows.capacity, Math.floor(SLICE_BYTES / rowSize)));
      for (let from = first; from < last;) {
        await rows.read(own, from, Math.min(last, from + size));
        const request = file.request?.();
        if (request !== batch?.request) batch = request && new batches!.ColumnBatch(rows, request);
        if (rows.hasColumns && batch?.fits === false && rows.length > 1) {
          size = rows.length >>> 1;
          continue;
        }
        from += rows.length;
        const chunk = (rows.hasColumns ? batch?.load() : undefined) ?? rows.records(0, rows.length);
        const placeOf = rowPlaces(file.path, row);
        row += rows.length;
        yield withPlaces(chunk, placeOf);
      }
    }
  } finally {
    rows.regions.freeAll();
  }
}
