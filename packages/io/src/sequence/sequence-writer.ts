import { CODECS, type FileSink, type SequenceSink } from '@tsrdd/api/internal';
import { randomBytes } from 'node:crypto';
import { ByteWriter } from '@tsrdd/records';
import { writeInt } from '../bytes/byte-writer.js';
import { writeText, writeVLong } from '../bytes/vint.js';
import { compressAll, type Codec } from '../codecs/codec.js';
import type { Attempt } from '../write/attempt.js';
import { pairOf, type RecordWriter } from '../write/record-writer.js';
import { encoderFor, type Encode } from './encoders.js';
import { MAGIC, SYNC_SIZE, syncPointOf, WRITABLE_PACKAGE } from './format.js';

// Hadoop's own figures.
const SYNC_INTERVAL = 102_400;
const BLOCK_SIZE = 1_000_000;

interface SequenceLayout {
  readonly out: ByteWriter;
  /** Passes on what `out` holds. */
  readonly send: () => void;
  readonly syncPoint: Buffer;
  readonly encodeKey: Encode;
  readonly encodeValue: Encode;
}

function recordWriter(
  { out, send, syncPoint, encodeKey, encodeValue }: SequenceLayout,
  codec: Codec | undefined,
): RecordWriter {
  const raw = new ByteWriter();
  return {
    add(record) {
      const [key, value] = pairOf(record);
      if (out.position >= SYNC_INTERVAL) {
        send();
        out.append(syncPoint);
      }
      const start = out.skip(8) + 8;
      encodeKey(out, key);
      const keyLength = out.position - start;
      encodeValue(codec === undefined ? out : raw, value);
      if (codec !== undefined) out.append(compressAll(codec, raw.drain()));
      out.bytes.writeInt32BE(out.position - start, start - 8);
      out.bytes.writeInt32BE(keyLength, start - 4);
    },
    finish: send,
  };
}

function blockWriter(
  { out, send, syncPoint, encodeKey, encodeValue }: SequenceLayout,
  codec: Codec,
): RecordWriter {
  const parts = [new ByteWriter(), new ByteWriter(), new ByteWriter(), new ByteWriter()];
  const [keyLengths, keys, valueLengths, values] = parts;
  let count = 0;
  const put = (encode: Encode, item: unknown, data: ByteWriter, lengths: ByteWriter): void => {
    const start = data.position;
    encode(data, item);
    writeVLong(lengths, data.position - start);
  };
  const endBlock = (): void => {
    if (count > 0) {
      out.append(syncPoint);
      writeVLong(out, count);
      for (const part of parts) {
        const stored = compressAll(codec, part.drain());
        writeVLong(out, stored.length);
        out.append(stored);
      }
    }
    count = 0;
    send();
  };
  return {
    add(record) {
      const [key, value] = pairOf(record);
      put(encodeKey, key, keys, keyLengths);
      put(encodeValue, value, values, valueLengths);
      if (++count >= BLOCK_SIZE || keys.position + values.position >= BLOCK_SIZE) endBlock();
    },
    finish: endBlock,
  };
}

export function createWriter(attempt: Attempt, sink: FileSink<SequenceSink>): RecordWriter {
  const { keyClass = 'NullWritable', valueClass = 'NullWritable' } = sink;
  const { codec } = attempt;
  const hasBlocks = codec !== undefined && sink.blocks;
  // Random, so that a value which is itself a SequenceFile cannot be taken for a sync point.
  const sync = randomBytes(SYNC_SIZE);
  const out = new ByteWriter();
  out.append(MAGIC);
  writeText(out, WRITABLE_PACKAGE + keyClass);
  writeText(out, WRITABLE_PACKAGE + valueClass);
  out.byte(Number(codec !== undefined));
  out.byte(Number(hasBlocks));
  if (sink.codec !== undefined) writeText(out, CODECS[sink.codec].className);
  writeInt(out, 0);
  out.append(sync);
  const file = attempt.open(attempt.partName);
  const layout: SequenceLayout = {
    out,
    send: () => file.write(out.drain()),
    syncPoint: syncPointOf(sync),
    encodeKey: encoderFor(keyClass, 'key'),
    encodeValue: encoderFor(valueClass, 'value'),
  };
  return hasBlocks ? blockWriter(layout, codec) : recordWriter(layout, codec);
}
