import type { FileSink, ObjectSink } from '@tsrdd/api/internal';
import { crc32 } from 'node:zlib';
import { BlockWriter, ByteWriter, BlockLayout, limited } from '@tsrdd/records';
import { asBuffer, writeInt } from '../bytes/byte-writer.js';
import { writeText, writeVLong } from '../bytes/vint.js';
import { compressAll } from '../codecs/codec.js';
import type { Attempt } from '../write/attempt.js';
import type { RecordWriter, StoredClass, WriteContext } from '../write/record-writer.js';
import { classesForWriting } from './file-classes.js';
import { BLOCK_SIZE, CODEC_IDS, MAGIC, VERSION } from './format.js';

export function createWriter(
  attempt: Attempt,
  sink: FileSink<ObjectSink>,
  { classes, limits }: WriteContext,
): RecordWriter {
  const file = attempt.open(attempt.partName);
  const header = Buffer.concat([MAGIC, Buffer.of(VERSION, CODEC_IDS.indexOf(sink.codec))]);
  file.write(header);
  const listed: StoredClass[] = [];
  const entries = new ByteWriter();
  let indexed = 0;

  function emit(raw: Uint8Array): void {
    const stored = attempt.codec === undefined ? asBuffer(raw) : compressAll(attempt.codec, asBuffer(raw));
    for (const figure of [stored.length, raw.length, writer.written - indexed]) writeVLong(entries, figure);
    writeInt(entries, crc32(stored) | 0);
    file.write(stored);
    indexed = writer.written;
  }

  const codec = limited(classesForWriting(listed, classes), limits);
  const writer = new BlockWriter(codec, { layout: BlockLayout.plain, emit, blockSize: BLOCK_SIZE });

  return {
    add: (record) => writer.add(record),
    finish() {
      writer.flush();
      const out = new ByteWriter();
      writeVLong(out, listed.length);
      for (const { name } of listed) writeText(out, name);
      out.append(entries.drain());
      const checksum = crc32(out.bytes.subarray(0, out.position), crc32(header));
      writeInt(out, out.position);
      writeInt(out, checksum | 0);
      out.append(MAGIC);
      file.write(out.drain());
    },
    classes: listed,
  };
}
