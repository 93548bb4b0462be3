// Writes the messages of Arrow IPC.
import { TsrddError } from '@tsrdd/api';
import type { ArrowSink } from '@tsrdd/api/internal';
import type { Block, BodyCompression, Schema } from '@uwdata/flechette';
import {
  BodyCompressionMethod,
  CompressionType,
  EOS,
  MAGIC,
  MessageHeader,
} from '@uwdata/flechette/src/constants.js';
import { Builder } from '@uwdata/flechette/src/encode/builder.js';
import { writeFooter } from '@uwdata/flechette/src/encode/footer.js';
import { writeMessage } from '@uwdata/flechette/src/encode/message.js';
import { encodeRecordBatch } from '@uwdata/flechette/src/encode/record-batch.js';
import { encodeSchema } from '@uwdata/flechette/src/encode/schema.js';
import { Sink } from '@uwdata/flechette/src/encode/sink.js';
import { encodeLz4Frame } from '../../codecs/lz4-frame.js';
import { loadPageCodec } from '../../parquet/format/compression.js';
import { SchemaCheck } from '../../parquet/write/schema-check.js';
import { rowOf } from '../../parquet/write/records.js';
import { BuilderMaker, type ArrayBuilder } from './builders.js';
import { arrowFields } from './fields.js';

// These are fixed, and not the memory budget's, so that a job writes the same bytes on any machine.
const BATCH_ROWS = 64 * 1024;
const BATCH_BYTES = 16 * 1024 * 1024;
/** Offsets have 32 bits. */
const MAX_BATCH_BYTES = 2 ** 31 - 1;
const ALIGNMENT = 8;
/** In place of a length: the buffer is stored as it is, though its batch is compressed. */
const STORED = -1n;

/** Takes bytes that are valid only during the call. */
export type Output = (bytes: Uint8Array) => void;

export interface Compressor {
  readonly declared: BodyCompression;
  readonly compress: (bytes: Uint8Array) => Uint8Array;
}

export async function loadCompressor(name: ArrowSink['compression']): Promise<Compressor | undefined> {
  if (name === 'none') return undefined;
  const { compress } = await loadPageCodec(name);
  const method = BodyCompressionMethod.BUFFER;
  return name === 'zstd'
    ? { declared: { codec: CompressionType.ZSTD, method }, compress }
    : {
        declared: { codec: CompressionType.LZ4_FRAME, method },
        compress: (bytes) => encodeLz4Frame(bytes, compress),
      };
}

function compressed(bytes: Uint8Array, { compress }: Compressor): Uint8Array {
  if (bytes.length === 0) return bytes;
  const smaller = compress(bytes);
  const gains = smaller.length < bytes.length;
  const length = Buffer.alloc(8);
  length.writeBigInt64LE(gains ? BigInt(bytes.length) : STORED);
  return Buffer.concat([length, gains ? smaller : bytes]);
}

/** A stream is `writeSchema`, the records and `writeEnd`. A file has `writeMagic` before those, and `writeFooter` after. */
export class Encoder {
  /** About the bytes of the records that wait for their batch to fill. */
  held = 0;
  readonly #builder: Builder;
  readonly #schema: Schema;
  readonly #rows: ArrayBuilder;
  readonly #compressor: Compressor | undefined;
  readonly #blocks: Block[] = [];

  constructor(
    { schema = [], round = false }: ArrowSink,
    maxValueSize: number,
    output: Output,
    compressor?: Compressor,
  ) {
    this.#builder = new Builder(Object.assign(new Sink(), { write: output }));
    this.#schema = { fields: arrowFields(schema) };
    this.#rows = new BuilderMaker(new SchemaCheck('Arrow', maxValueSize), round).struct(schema, 'record');
    this.#compressor = compressor;
  }

  writeMagic(): void {
    this.#builder.addBuffer(MAGIC);
  }

  writeSchema(): void {
    writeMessage(this.#builder, MessageHeader.Schema, encodeSchema(this.#builder, this.#schema), 0);
  }

  add(record: unknown): void {
    this.held += this.#rows.add(rowOf(record, 'Arrow'));
    if (this.#rows.length === BATCH_ROWS || this.held >= BATCH_BYTES) this.endBatch();
  }

  endBatch(): void {
    if (this.#rows.length === 0) return;
    if (this.held > MAX_BATCH_BYTES)
      throw new TsrddError('LIMIT_EXCEEDED', 'A record takes more than 2 GB as Arrow.');
    const [builder, compressor] = [this.#builder, this.#compressor];
    // The rows are built as a struct, whose own array a batch does not list.
    const nodes = this.#rows.drain().slice(1);
    const buffers = nodes
      .flatMap((node) => node.buffers)
      .map((bytes) => (compressor ? compressed(bytes, compressor) : bytes));
    let size = 0;
    const regions = buffers.map(({ length }) => {
      const offset = size;
      size += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
      return { offset, length };
    });
    const header = encodeRecordBatch(builder, { nodes, regions, variadic: [] }, compressor?.declared);
    writeMessage(builder, MessageHeader.RecordBatch, header, size, this.#blocks);
    for (const bytes of buffers) builder.addBuffer(bytes);
    this.held = 0;
  }

  writeEnd(): void {
    this.endBatch();
    this.#builder.addBuffer(EOS);
  }

  writeFooter(): void {
    writeFooter(this.#builder, this.#schema, [], this.#blocks, null);
  }
}
