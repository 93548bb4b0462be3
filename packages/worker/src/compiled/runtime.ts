// What generated code may call, and the count of the pairs that it has put into the thread's columns.
import { BoundedMemo } from '@tsrdd/api/internal';
import type { CompiledCode } from '@tsrdd/compiler';
import { findCaptures } from '@tsrdd/compiler/runtime';
import { byteColumn, numberColumn, positionColumn, valueColumn } from '@tsrdd/kernels';
import { WRITTEN_VALUES } from '@tsrdd/kernels/constants';
import * as input from '@tsrdd/kernels/text';
import { compile, Encoder, isShortPrimitive, LONGEST_SHORT_STRING, unlimited } from '@tsrdd/records';
import type { Instantiate } from '../task/task-context.js';

/** `textSize` is that of the input's text which they take. */
export const pairs = { count: 0, textSize: 0 };

/** The bytes of their parts that only JavaScript has. It writes only primitives, and so needs no classes. */
export const written = new Encoder(unlimited(undefined as never));
written.useBuffer(input.bytes);

export function clearPairs(): void {
  pairs.count = pairs.textSize = 0;
  written.position = WRITTEN_VALUES;
}

// Each of these writes a part of the next pair, and where its bytes are. False if it is not fit for that.

function writePrimitive(value: unknown, starts: Int32Array, ends: Int32Array): boolean {
  if (!isShortPrimitive(value)) return false;
  starts[pairs.count] = written.position;
  written.value(value, 0);
  ends[pairs.count] = written.position;
  return true;
}

function writeKeyPart(key: unknown, starts: Int32Array, ends: Int32Array): boolean {
  return !Object.is(key, -0) && writePrimitive(key, starts, ends);
}

/** A piece of a string. */
function writeAscii(piece: string, starts: Int32Array, ends: Int32Array): boolean {
  const { bytes } = input;
  const { position } = written;
  const { length } = piece;
  if (length > LONGEST_SHORT_STRING) return false;
  let seen = 0;
  for (let i = 0; i < length; i++) seen |= bytes[position + i] = piece.charCodeAt(i);
  starts[pairs.count] = position;
  ends[pairs.count] = written.position = position + length;
  return seen < 0x80;
}

/** Whether nothing that JavaScript does with a decoded key runs the user's code. */
function isInertKey(key: unknown): boolean {
  if (typeof key !== 'object' || key === null) return true;
  return Array.isArray(key) ? key.constructor === Array && key.every(isInertKey) : key.constructor === Date;
}

const RUNTIME = {
  ...input.kernels,
  ...input,
  byteColumn,
  numberColumn,
  positionColumn,
  valueColumn,
  pairs,
  written,
  writePrimitive,
  writeKeyPart,
  writeAscii,
  isInertKey,
  isShortPrimitive,
};

const functions = new BoundedMemo<unknown>(256);

export const instantiate: Instantiate = <Run>(
  { code, captures: routes }: CompiledCode,
  roots: readonly object[],
  purpose: string,
) => {
  const captures = findCaptures(routes, roots);
  const make = (): unknown => compile<(runtime: object) => unknown>(code)(RUNTIME);
  return captures && { run: functions.get(`${purpose}\0${code}`, make) as Run, captures };
};
