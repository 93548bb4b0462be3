// The files of a memo folder. docs/services.md describes them.
import { crc32 } from 'node:zlib';

export const EXTENSION = '.memo';
export const VERSION = 1;
export const KEY_SIZE = 16;
const MAGIC = Buffer.from('tsrddmem');
const CODE_SIZE = 16;
export const HEADER_SIZE = MAGIC.length + 1 + CODE_SIZE;
/** The length of its entries, that length inverted, and their checksum. */
export const FRAME_HEADER_SIZE = 12;
/** The key, and the length of the value. */
export const ENTRY_HEADER_SIZE = KEY_SIZE + 4;

/** `code` is the digest of the function that gave the file's results, in hexadecimal. */
export function headerOf(code: string): Buffer {
  return Buffer.concat([MAGIC, Buffer.of(VERSION), Buffer.from(code, 'hex')]);
}

export function readHeader(header: Buffer): { version: number; code: string } | undefined {
  if (!header.subarray(0, MAGIC.length).equals(MAGIC)) return undefined;
  return { version: header[MAGIC.length], code: header.toString('hex', MAGIC.length + 1, HEADER_SIZE) };
}

/** The results of one call. `keys` lie end to end. */
export function frameOf(keys: Uint8Array, values: readonly Uint8Array[]): Buffer {
  const length = values.reduce((sum, value) => sum + ENTRY_HEADER_SIZE + value.length, 0);
  const frame = Buffer.allocUnsafe(FRAME_HEADER_SIZE + length);
  let at = FRAME_HEADER_SIZE;
  for (const [i, value] of values.entries()) {
    frame.set(keys.subarray(i * KEY_SIZE, (i + 1) * KEY_SIZE), at);
    at = frame.writeUInt32LE(value.length, at + KEY_SIZE);
    frame.set(value, at);
    at += value.length;
  }
  frame.writeUInt32LE(length, 0);
  frame.writeUInt32LE(~length >>> 0, 4);
  frame.writeUInt32LE(crc32(frame.subarray(FRAME_HEADER_SIZE)), 8);
  return frame;
}

/** The size of the frame that starts at `at`, or undefined if its header is damaged. */
export function frameSizeAt(bytes: Buffer, at: number): number | undefined {
  const length = bytes.readUInt32LE(at);
  return ~length >>> 0 === bytes.readUInt32LE(at + 4) ? FRAME_HEADER_SIZE + length : undefined;
}

export function isIntact(frame: Buffer): boolean {
  return crc32(frame.subarray(FRAME_HEADER_SIZE)) === frame.readUInt32LE(8);
}

export function forEachEntry(frame: Buffer, visit: (at: number) => void): void {
  for (
    let at = FRAME_HEADER_SIZE;
    at < frame.length;
    at += ENTRY_HEADER_SIZE + frame.readUInt32LE(at + KEY_SIZE)
  )
    visit(at);
}
