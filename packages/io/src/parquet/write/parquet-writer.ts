import type { FileSink, ParquetSink } from '@tsrdd/api/internal';
import { rowsAsEntries, sortEntries, type ProgramOf } from '@tsrdd/kernels/writing';
import { ByteWriter, type AddRows } from '@tsrdd/records';
import type { Attempt } from '../../write/attempt.js';
import type { OutputStream } from '../../write/output-stream.js';
import type { RecordWriter, WriteContext } from '../../write/record-writer.js';
import { encodeStruct } from '../format/compact.js';
import { loadPageCodec, type PageCodec } from '../format/compression.js';
import { FILE_META_DATA, MAGIC, type RowGroup } from '../format/thrift.js';
import { ChunkWriter } from './chunk-writer.js';
import { entryProgram } from './entry-program.js';
import { FileSchema } from './file-schema.js';
import { Shredder } from './shredder.js';

// These are fixed, and not the memory budget's, so that a job writes the same bytes on any machine.
const GROUP_ROWS = 128 * 1024;
const GROUP_BYTES = 32 * 1024 * 1024;
/** Rows wait until they are so many, or their entries take so much. Then each column gets a page. */
const PAGE_ROWS = 16 * 1024;
const WAITING_BYTES = 4_000_000;
/** About what the footer's entry for a chunk takes on the heap. */
const CHUNK_COST = 768;

/** Readers distrust the statistics of a writer whose name they cannot parse in this form. */
const CREATED_BY = 'tsrdd version 1 (build 1)';

/** What all the files of a task share. */
interface Shared {
  readonly codec: PageCodec;
  readonly schema: FileSchema;
  readonly shredder: Shredder;
  readonly programOf: ProgramOf;
}

const sharedByTask = new WeakMap<WriteContext, Shared>();

export async function createWriter(
  attempt: Attempt,
  sink: FileSink<ParquetSink>,
  context: WriteContext,
): Promise<RecordWriter> {
  let shared = sharedByTask.get(context);
  if (shared === undefined) {
    const schema = new FileSchema(sink);
    const shredder = new Shredder(schema, context.limits.maxRecordSize);
    const programOf: ProgramOf = (form) => entryProgram(schema, form, context.limits.maxRecordSize);
    shared = { codec: await loadPageCodec(sink.compression), schema, shredder, programOf };
    sharedByTask.set(context, shared);
  }
  // With no records there are no columns, and one such file would stop DuckDB from reading those beside it.
  if (shared.schema.columns.length === 0) {
    const none = new ByteWriter();
    if (!sink.single) return { add: (record) => shared.shredder.add(none, record) };
    context.warn?.(
      `${sink.path} has no rows, and so no columns, which DuckDB cannot read. Give the save a schema.`,
    );
  }
  return new ParquetWriter(
    attempt.open(`${attempt.partName}${shared.codec.extension}.parquet`),
    shared,
    sink.rowGroupSize,
  );
}

/** Until it has a page's worth of rows it holds only their entries, so that thousands may be open at once. */
class ParquetWriter implements RecordWriter {
  readonly #file: OutputStream;
  readonly #shared: Shared;
  readonly #rowGroupSize: number | undefined;
  readonly #groups: RowGroup[] = [];
  #offset = 0;
  #entries = new ByteWriter();
  #waitingRows = 0;
  // The row group that is being filled.
  #chunks: ChunkWriter[] = [];
  #chunksHeld = 0;
  #rows = 0;

  constructor(file: OutputStream, shared: Shared, rowGroupSize: number | undefined) {
    this.#file = file;
    this.#shared = shared;
    this.#rowGroupSize = rowGroupSize;
    this.#write(Buffer.from(MAGIC));
  }

  get held(): number {
    const footer = CHUNK_COST * this.#groups.length * this.#shared.schema.columns.length;
    return this.#entries.bytes.length + this.#chunksHeld + footer;
  }

  /** How many more rows may wait. */
  get #room(): number {
    return Math.min(PAGE_ROWS, (this.#rowGroupSize ?? GROUP_ROWS) - this.#rows) - this.#waitingRows;
  }

  get addRows(): AddRows {
    const addRows = rowsAsEntries(
      this.#shared.programOf,
      () => WAITING_BYTES - this.#entries.position,
      (entries, rows) => {
        this.#entries.append(entries);
        this.#noteRows(rows);
      },
    );
    return (batch, from, to) => addRows(batch, from, Math.min(to, from + this.#room));
  }

  add(record: unknown): void {
    this.#shared.shredder.add(this.#entries, record);
    this.#noteRows(1);
  }

  finish(): void {
    const { schema } = this.#shared;
    if (this.#waitingRows > 0) this.#addPages(true);
    if (this.#rows > 0) this.#endGroup();
    const footer = encodeStruct(FILE_META_DATA, {
      version: 1,
      schema: schema.elements,
      numRows: this.#groups.reduce((sum, group) => sum + group.numRows, 0),
      rowGroups: this.#groups.splice(0),
      keyValueMetadata: schema.metadata,
      createdBy: CREATED_BY,
      columnOrders: schema.columns.map(() => ({ typeOrder: {} })),
    });
    const trailer = Buffer.from(`....${MAGIC}`);
    trailer.writeUInt32LE(footer.length);
    this.#write(footer);
    this.#write(trailer);
  }

  abort(): void {
    for (const chunk of this.#chunks) chunk.free();
  }

  #noteRows(count: number): void {
    this.#waitingRows += count;
    if (this.#room > 0 && this.#entries.position < WAITING_BYTES) return;
    const isFull = this.#rows + this.#waitingRows === (this.#rowGroupSize ?? GROUP_ROWS);
    this.#addPages(isFull);
    if (isFull || (this.#rowGroupSize === undefined && this.#chunksHeld >= GROUP_BYTES)) this.#endGroup();
  }

  #addPages(areLast: boolean): void {
    const { schema, codec } = this.#shared;
    if (this.#rows === 0) this.#chunks = schema.columns.map((plan) => new ChunkWriter(plan, codec));
    let column = 0;
    for (const entries of sortEntries(this.#entries.drain(), schema.columns))
      this.#chunks[column++].addPage(entries, areLast);
    if (this.#entries.bytes.length > 2 * WAITING_BYTES) this.#entries = new ByteWriter();
    this.#chunksHeld = this.#chunks.reduce((sum, { held }) => sum + held, 0);
    this.#rows += this.#waitingRows;
    this.#waitingRows = 0;
  }

  #endGroup(): void {
    const columns = this.#chunks.map((writer) => {
      const { parts, chunk } = writer.finish(this.#offset);
      for (const part of parts) this.#write(part);
      return chunk;
    });
    const totalByteSize = columns.reduce((sum, { metaData }) => sum + metaData.totalUncompressedSize, 0);
    this.#groups.push({ columns, totalByteSize, numRows: this.#rows });
    this.#chunks = [];
    this.#rows = this.#chunksHeld = 0;
  }

  #write(bytes: Uint8Array): void {
    this.#file.adopt(bytes);
    this.#offset += bytes.length;
  }
}
