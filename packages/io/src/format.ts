// What a format is to the rest of io. Each folder declares its formats in its index.ts, and formats/registry.ts lists
// them. A declaration loads no code until it is asked for a reader, a writer or a survey.
import type { Limits } from '@tsrdd/api';
import type { FileSink, SinkFormat, SourceFormat } from '@tsrdd/api/internal';
import type { InputFile } from './read/input-file.js';
import type { Provenance } from './read/manifest.js';
import type { Reader } from './read/reader.js';
import type { Attempt } from './write/attempt.js';
import type { RecordWriter, WriteContext } from './write/record-writer.js';
import type { Survey } from './write/survey.js';

/** What finding files, planning and compiling need to know of a format that is read. */
export interface ReadCapabilities {
  /** It reads text, so each entry of a zip is a file to it. */
  readonly isText?: boolean;
  /** The path `-` is standard input. */
  readonly readsStandardInput?: boolean;
  /** Its records have fields, so `key=value` folders are read as one table. */
  readonly tabular?: boolean;
  /** It reads only the fields and the rows that are wanted, and gives its columns as batches. */
  readonly storesColumns?: boolean;
  /** Its cells are text that `types` converts, and its rows may be arrays. Elsewhere `types` is only for folders. */
  readonly hasCells?: boolean;
  /** Its records are only plain data, made by no code of the program's. */
  readonly givesPlainData?: boolean;
  /** Even a file with no records has a header, so an empty one is left for the reader to refuse. */
  readonly needsHeader?: boolean;
}

export interface ReadFormat<F extends SourceFormat = SourceFormat> extends ReadCapabilities {
  reader(): Promise<Reader<F>>;
}

export interface Writer<F extends SinkFormat = SinkFormat> {
  createWriter(
    attempt: Attempt,
    sink: FileSink<F>,
    context: WriteContext,
  ): RecordWriter | Promise<RecordWriter>;
}

/** Makes one file in memory, from pieces that the partitions encode apart. */
export interface InMemoryWriter<F extends SinkFormat = SinkFormat> {
  /** The bytes that `output` gets are valid only during the call. */
  createEncoder(sink: F, limits: Limits, output: (bytes: Uint8Array) => void): RecordWriter;
  join(sink: F, pieces: readonly Uint8Array[]): Uint8Array;
}

/** One of the files of a table that a save joins. */
export interface TableFile {
  readonly file: InputFile;
  /** Set if tsrdd wrote it. */
  readonly provenance: Provenance | undefined;
}

/** A table's files that are not empty, from either end. Each folder is listed only when it is reached. */
export type TableFiles = (from: 'first' | 'last') => AsyncIterable<TableFile>;

/** How a format with columns keeps to those of a table. */
export interface TableRules<F extends SinkFormat = SinkFormat> {
  /** `sink`, with the table's columns. Undefined if no file has any. Throws if its options go against them. */
  conform(sink: FileSink<F>, files: TableFiles): Promise<FileSink<F> | undefined>;
  /** Whether the files that `written` gave can stand among those that `conformed` would give. */
  agree(written: FileSink<F>, conformed: FileSink<F>): boolean;
  /** What makes other programs misread the files of `written` beside the table's, if anything. */
  clash?(written: FileSink<F>, files: TableFiles): Promise<string | undefined>;
}

export interface WriteFormat<F extends SinkFormat = SinkFormat> {
  writer(): Promise<Writer<F>>;
  inMemory?(): Promise<InMemoryWriter<F>>;
  /** What must be learnt from the records before `sink` can be written, if anything. */
  survey?(sink: FileSink<F>): Promise<Survey> | undefined;
  tableRules?(): Promise<TableRules<F>>;
  /** What the folder's manifest tells later readers, besides the format's name. */
  provenance?(sink: FileSink<F>): Omit<Provenance, 'format'>;
  /** Whether its writer has `addRows`. */
  takesRows?(sink: FileSink<F>): boolean;
  /** It writes what a record's `toJSON` gives, so `partitionBy` looks there for its fields. */
  readonly callsToJson?: boolean;
  /** Whether it picks named columns from each record, so that `partitionBy` need not remove any. */
  picksColumns?(sink: FileSink<F>): boolean;
  /** Its files know a class by its name, so two classes of one name cannot be saved together. */
  readonly namesClasses?: boolean;
}
