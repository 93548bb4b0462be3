import { TsrddError } from '@tsrdd/api';
import { describe, type WritableName } from '@tsrdd/api/internal';
import { isWellFormed, type ByteWriter } from '../bytes/byte-writer.js';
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

const isNumber = (value: unknown): boolean => typeof value === 'number';

const ENCODINGS: Readonly<Record<WritableName, Encoding>> = {
  Text: [(value) => typeof value === 'string' && isWellFormed(value), writeText],
  BytesWritable: [
    (value) => value instanceof Uint8Array,
    (out, value: Uint8Array) => {
      out.int(value.length);
      out.append(value);
    },
  ],
  BooleanWritable: [(value) => typeof value === 'boolean', (out, value) => out.byte(Number(value))],
  ByteWritable: integer(8, (out, value) => out.int(Number(value), 1)),
  ShortWritable: integer(16, (out, value) => out.int(Number(value), 2)),
  IntWritable: integer(32, (out, value) => out.int(Number(value))),
  LongWritable: integer(64, (out, value) => out.int64(BigInt(value))),
  VIntWritable: integer(32, writeVLong),
  VLongWritable: integer(64, writeVLong),
  FloatWritable: [isNumber, (out, value) => out.float(value)],
  DoubleWritable: [isNumber, (out, value) => out.double(value)],
  NullWritable: [(value) => value === null || value === undefined, () => {}],
};

export function encoderFor(name: WritableName, role: 'key' | 'value'): Encode {
  const [accepts, write] = ENCODINGS[name];
  return (out, value) => {
    if (!accepts(value))
      throw new TsrddError('UNSUPPORTED_VALUE', `${name} cannot hold the ${role} ${describe(value)}.`);
    write(out, value as never);
  };
}
