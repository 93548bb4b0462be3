// The buffers of a message's body. A plain one is read in pieces, and a compressed one is held whole.
import type { BodyCompression } from '@uwdata/flechette';
import { BodyCompressionMethod, CompressionType } from '@uwdata/flechette/src/constants.js';
import { Damage } from '../../bytes/byte-reader.js';
import { decodeLz4Frame } from '../../codecs/lz4-frame.js';
import { decodeZstd } from '../../parquet/format/decompression.js';
import { UnreadableColumn, unknownFeature } from '../../parquet/read/faults.js';
import type { ArrowBuffer } from './arrays.js';
import type { Message } from './messages.js';
import { Window } from './window.js';

/** A larger body is fetched buffer by buffer, so that columns which are not wanted cost nothing. */
export const SMALL_BODY = 1024 * 1024;
const BUFFER_AHEAD = 1024 * 1024;
/** Bounds what a small file can make a worker hold. */
const MAX_DECOMPRESSED = 1024 ** 3;
/** In place of a length: the buffer is stored as it is, though its batch is compressed. */
const STORED = -1n;

function checkRange(start: number, end: number, length: number): void {
  if (!(start >= 0 && start <= end && end <= length)) throw new RangeError();
}

async function decompress(stored: Buffer, { codec, method }: BodyCompression): Promise<Buffer> {
  if (stored.length === 0) return stored;
  const length = stored.readBigInt64LE();
  const bytes = stored.subarray(8);
  if (length === STORED) return bytes;
  if (length === 0n) return bytes.subarray(0, 0);
  if (length < 0) throw new Damage(`a buffer claims a size of ${length}`);
  if (length > MAX_DECOMPRESSED)
    throw new UnreadableColumn(
      `has a compressed buffer of ${length} bytes, and the most is ${MAX_DECOMPRESSED}`,
      'LIMIT_EXCEEDED',
    );
  if (method !== BodyCompressionMethod.BUFFER) throw unknownFeature('a newer kind of compression');
  if (codec === CompressionType.LZ4_FRAME) return decodeLz4Frame(bytes, Number(length));
  if (codec !== CompressionType.ZSTD) throw unknownFeature('a newer codec');
  return decodeZstd(bytes, Number(length));
}

/** Makes the buffers of `message`. `shared` is the window for small bodies, and `part` the fraction of its rows that are wanted. */
export function buffersOf(
  { body, end: bodyEnd }: Message,
  compression: BodyCompression | null | undefined,
  shared: Window,
  part = 1,
): (offset: number, length: number) => ArrowBuffer {
  const { file } = shared;
  const isShared = bodyEnd - body <= SMALL_BODY || file.stamp?.stream !== undefined;
  return (offset, length) => {
    checkRange(offset, offset + length, bodyEnd - body);
    const first = body + offset;
    // Some more, for an offset or a byte of bits that the last row shares with the next.
    const ahead = Math.min(BUFFER_AHEAD, Math.ceil(part * length) + 16);
    const window = isShared ? shared : new Window(file, ahead, first + length);
    let whole: Promise<Buffer> | undefined;
    return {
      async slice(start, end) {
        if (!compression) {
          checkRange(start, end, length);
          return window.slice(first + start, first + end);
        }
        whole ??= window.slice(first, first + length).then((stored) => decompress(stored, compression));
        const bytes = await whole;
        checkRange(start, end, bytes.length);
        return bytes.subarray(start, end);
      },
    };
  };
}
