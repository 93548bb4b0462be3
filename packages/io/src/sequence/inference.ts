import { TsrddError } from '@tsrdd/api';
import { describeRecord, type WritableName } from '@tsrdd/api/internal';

const FRACTION = 'a number that is not a safe integer';

/** The sorts of value that a SequenceFile can hold, each with the classes that hold it exactly, narrowest first. */
const SORTS = {
  'null or undefined': ['NullWritable'],
  'a boolean': ['BooleanWritable'],
  'a string': ['Text'],
  bytes: ['BytesWritable'],
  'a 32-bit integer': ['IntWritable', 'LongWritable', 'DoubleWritable'],
  'a larger integer': ['LongWritable', 'DoubleWritable'],
  'a bigint': ['LongWritable'],
  [FRACTION]: ['DoubleWritable'],
} as const satisfies Record<string, readonly WritableName[]>;

export type Sort = keyof typeof SORTS;

export function sortOf(value: unknown, role: 'key' | 'value'): Sort {
  if (typeof value === 'string') return 'a string';
  if (typeof value === 'number') {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) return FRACTION;
    return (value | 0) === value ? 'a 32-bit integer' : 'a larger integer';
  }
  if (typeof value === 'bigint') return 'a bigint';
  if (typeof value === 'boolean') return 'a boolean';
  if (value === null || value === undefined) return 'null or undefined';
  if (value instanceof Uint8Array) return 'bytes';
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `No Writable holds the ${role} ${describeRecord(value)}. Map it to a string, number, bigint, boolean or bytes, or use saveAsObjectFile.`,
  );
}

/** The narrowest class that holds all of `sorts`. */
export function writableFor(sorts: readonly Sort[], role: 'key' | 'value'): WritableName {
  const choices: (readonly WritableName[])[] = sorts.map((sort) => SORTS[sort]);
  const name =
    choices.length === 0
      ? 'NullWritable'
      : choices[0].find((each) => choices.every((other) => other.includes(each)));
  if (name !== undefined) return name;
  const mixed = [...new Set(sorts)].join(', and ');
  throw new TsrddError(
    'UNSUPPORTED_VALUE',
    `A SequenceFile has one class of ${role}, but these include ${mixed}.`,
  );
}
