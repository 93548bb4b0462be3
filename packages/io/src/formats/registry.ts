import type { SinkFormat, SourceFormat } from '@tsrdd/api/internal';
import * as arrow from '../arrow/index.js';
import * as binary from '../binary/index.js';
import * as csv from '../csv/index.js';
import * as delta from '../delta/index.js';
import type { InMemoryWriter, ReadFormat, WriteFormat } from '../format.js';
import * as json from '../json/index.js';
import * as object from '../object/index.js';
import * as parquet from '../parquet/index.js';
import * as sequence from '../sequence/index.js';
import * as text from '../text/index.js';

const READ: Readonly<Record<SourceFormat['format'], ReadFormat>> = {
  text: text.reading,
  textPairs: text.readingPairs,
  wholeText: binary.readingText,
  binary: binary.reading,
  fixedLength: binary.readingFixedLength,
  custom: binary.readingCustom,
  csv: csv.reading,
  json: json.reading,
  parquet: parquet.reading,
  arrow: arrow.reading,
  delta: delta.reading,
  sequence: sequence.reading,
  object: object.reading,
  checkpoint: object.readingCheckpoint,
};

const WRITE: Readonly<Record<SinkFormat['format'], WriteFormat>> = {
  text: text.writing,
  textPairs: text.writing,
  textByKey: text.writing,
  custom: binary.writingCustom,
  csv: csv.writing,
  json: json.writing,
  parquet: parquet.writing,
  arrow: arrow.writing,
  sequence: sequence.writing,
  object: object.writing,
  checkpoint: object.writingCheckpoint,
};

export function readFormatOf({ format }: SourceFormat): ReadFormat {
  return READ[format];
}

export function writeFormatOf({ format }: SinkFormat): WriteFormat {
  return WRITE[format];
}

/** Only for a format that has one. */
export function inMemoryWriterOf(sink: SinkFormat): Promise<InMemoryWriter> {
  return writeFormatOf(sink).inMemory!();
}
