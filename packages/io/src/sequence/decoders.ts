import type { SequenceSource, WritableName } from '@tsrdd/api/internal';
import { isUtf8 } from 'node:buffer';
import { ByteReader, Damage } from '../bytes/byte-reader.js';
import { readLength, readVLong } from '../bytes/vint.js';
import { live, userError } from '../live.js';
import type { InputFile } from '../read/input-file.js';
import { WRITABLE_PACKAGE } from './format.js';

/** Takes one key or value, of a known length, from the input. */
export type Decode = (input: ByteReader, length: number) => unknown;

function readers(file: InputFile, bigints: boolean): Record<WritableName, (input: ByteReader) => unknown> {
  const long = (value: number | bigint): number | bigint => {
    if (bigints) return BigInt(value);
    if (Number.isSafeInteger(Number(value))) return Number(value);
    throw file.malformed(
      `has the long ${value}, which a number cannot hold. { bigints: true } reads longs as bigints.`,
    );
  };
  return {
    Text(input) {
      const start = input.skip(readLength(input));
      const text = input.bytes.toString('utf8', start, input.at);
      if (!text.includes('\ufffd') || isUtf8(input.bytes.subarray(start, input.at))) return text;
      throw file.malformed(
        `has a Text that is not UTF-8. The decoders option can read ${WRITABLE_PACKAGE}Text otherwise.`,
      );
    },
    BytesWritable: (input) => Buffer.from(input.take(input.int32())),
    BooleanWritable: (input) => input.byte() !== 0,
    ByteWritable: (input) => input.bytes.readInt8(input.skip(1)),
    ShortWritable: (input) => input.bytes.readInt16BE(input.skip(2)),
    IntWritable: (input) => input.int32(),
    LongWritable: (input) => long(input.bytes.readBigInt64BE(input.skip(8))),
    VIntWritable: (input) => Number(readVLong(input)),
    VLongWritable: (input) => long(readVLong(input)),
    FloatWritable: (input) => input.bytes.readFloatBE(input.skip(4)),
    DoubleWritable: (input) => input.bytes.readDoubleBE(input.skip(8)),
    NullWritable: () => null,
  };
}

export function decoderFor(className: string, file: InputFile, source: SequenceSource): Decode {
  const custom = live<Record<string, (bytes: Buffer) => unknown>>(source.decoders) ?? {};
  if (Object.hasOwn(custom, className)) {
    return (input, length) => {
      const bytes = Buffer.from(input.take(length));
      try {
        return custom[className](bytes);
      } catch (error) {
        throw userError(`The decoder of ${className}, reading ${file.path},`, error);
      }
    };
  }
  const known = Object.entries(readers(file, source.bigints === true));
  const read = known.find(([name]) => WRITABLE_PACKAGE + name === className)?.[1];
  if (read === undefined) {
    const name = JSON.stringify(className.slice(0, 200));
    throw file.malformed(
      `holds the unknown Writable ${name}. Supply { decoders: { ${name}: (bytes) => ... } }.`,
    );
  }
  return (input, length) => {
    const end = input.at + length;
    const value = read(input);
    if (input.at !== end) throw new Damage(`a ${className} does not fill its ${length} bytes`);
    return value;
  };
}

export function decodeAll(decode: Decode, bytes: Buffer): unknown {
  return decode(new ByteReader(bytes), bytes.length);
}
