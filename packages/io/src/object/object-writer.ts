import { TsrddError } from '@tsrdd/api';
import type { FileSink, ObjectSink } from '@tsrdd/api/internal';
import { crc32 } from 'node:zlib';
import { ByteWriter } from '../bytes/byte-writer.js';
import { writeText, writeVLong } from '../bytes/vint.js';
import { compressAll } from '../codecs/codec.js';
import type { Attempt } from '../write/attempt.js';
import type { RecordWriter, WriteContext } from '../write/record-writer.js';
import { ObjectEncoder } from './encoder.js';
import { BLOCK_SIZE, CODEC_IDS, MAGIC, VERSION } from './format.js';

export function createWriter(
  attempt: Attempt,
  sink: FileSink<ObjectSink>,
  { classes, limits }: WriteContext,
): RecordWriter {
  const file = attempt.open(attempt.partName);
  const header = Buffer.concat([MAGIC, Buffer.of(VERSION, CODEC_IDS.indexOf(sink.codec))]);
  file.write(header);
  const encoder = new ObjectEncoder(classes, limits.maxDepth);
  const entries = new ByteWriter();
  let count = 0;

  function endBlock(): void {
    const raw = encoder.endBlock();
    const stored = attempt.codec === undefined ? raw : compressAll(attempt.codec, raw);
    for (const figure of [stored.length, raw.length, count]) writeVLong(entries, figure);
    entries.int(crc32(stored) | 0);
    file.write(stored);
    count = 0;
  }

  return {
    add(record) {
      const start = encoder.out.length;
      encoder.value(record);
      if (encoder.out.length - start > limits.maxRecordSize)
        throw new TsrddError(
          'LIMIT_EXCEEDED',
          `A record is larger than maxRecordSize (${limits.maxRecordSize} bytes).`,
        );
      count++;
      if (encoder.out.length >= BLOCK_SIZE) endBlock();
    },
    finish() {
      if (count > 0) endBlock();
      const out = new ByteWriter();
      writeVLong(out, encoder.classes.length);
      for (const { name } of encoder.classes) writeText(out, name);
      out.append(entries.drain());
      const checksum = crc32(out.bytes.subarray(0, out.length), crc32(header));
      out.int(out.length);
      out.int(checksum | 0);
      out.append(MAGIC);
      file.write(out.drain());
    },
    classes: encoder.classes,
  };
}
