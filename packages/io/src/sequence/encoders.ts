import { TsrddError } from '@tsrdd/api';
import { describeRecord, type WritableName } from '@tsrdd/api/internal';
import type { ByteWriter } from '@tsrdd/records';
import { isWellFormed, writeInt } from '../bytes/byte-writer.js';
import { writeText, writeVLong } from '../bytes/vint.js';

export type Encode = (out: ByteWriter, value: unknown) => void;

type Encoding = readonly [
  accepts: (value: unknown) => boolean,
  write: (out: ByteWriter, value: never) => void,
];

function integer(bits: number, write: (out: ByteWriter, value: number | bigint) => void): Encoding {
  const limit = 2 ** (bits - 1);
  const accepts = (value: unknown): boolean =>
    (typeof value === 'bigint' || Number.isSafeInteger(value)) &&
    (value as number) >= -limit &&
    (value as number) < limit;
  return [accepts, write];
}

function fixed(size: number, put: (bytes: Buffer, value: number | bigint, at: number) => void) {
  return (out: ByteWriter, value: number | bigint): void => {
    const at = out.skip(size);
    put(out.bytes, value, at);
  };
}

const isNumber = (value: unknown): boolean => typeof value === 'number';

const ENCODINGS: Readonly<Record<WritableName, Encoding>> = {
  Text: [(value) => typeof value === 'string' && isWellFormed(value), writeText],
  BytesWritable: [
    (value) => value instanceof Uint8Array,
    (out, value: Uint8Array) => {
      writeInt(out, value.length);
      out.append(value);
    },
  ],
  BooleanWritable: [(value) => typeof value === 'boolean', (out, value) => out.byte(Number(value))],
  ByteWritable: integer(8, (out, value) => writeInt(out, Number(value), 1)),
  ShortWritable: integer(16, (out, value) => writeInt(out, Number(value), 2)),
  IntWritable: integer(32, (out, value) => writeInt(out, Number(value))),
  LongWritable: integer(
    64,
    fixed(8, (bytes, value, at) => bytes.writeBigInt64BE(BigInt(value), at)),
  ),
  VIntWritable: integer(32, writeVLong),
  VLongWritable: integer(64, writeVLong),
  FloatWritable: [isNumber, fixed(4, (bytes, value, at) => bytes.writeFloatBE(Number(value), at))],
  DoubleWritable: [isNumber, fixed(8, (bytes, value, at) => bytes.writeDoubleBE(Number(value), at))],
  NullWritable: [(value) => value === null || value === undefined, () => {}],
};

export function encoderFor(name: WritableName, role: 'key' | 'value'): Encode {
  const [accepts, write] = ENCODINGS[name];
  return (out, value) => {
    if (!accepts(value))
      throw new TsrddError('UNSUPPORTED_VALUE', `${name} cannot hold the ${role} ${describeRecord(value)}.`);
    write(out, value as never);
  };
}
