import * as zlib from 'node:zlib';
import type { StreamReader } from '../bytes/byte-reader.js';
import { damageOf, type Codec, type Compressor } from './codec.js';

const CHUNK_SIZE = 64 * 1024;
const LAST_BLOCK = Buffer.of(0x03, 0x00);

/** Pieces are deflated apart and end on a byte, so together they are one stream and no zlib state stays open. */
function compressor(header: Buffer, track: (piece: Buffer) => void, trailer: () => Buffer): Compressor {
  const lead = [header];
  return {
    write(piece) {
      track(piece);
      return Buffer.concat([
        ...lead.splice(0),
        zlib.deflateRawSync(piece, { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
      ]);
    },
    end: () => Buffer.concat([...lead, LAST_BLOCK, trailer()]),
  };
}

/** Writes `input` to `stream` until either ends, and leaves the bytes that follow the stream unread. */
async function feed(input: StreamReader, stream: zlib.Gunzip): Promise<void> {
  while (await input.fill(1)) {
    const chunk = input.bytes.subarray(input.at);
    const before = stream.bytesWritten;
    await new Promise((resolve) => stream.write(chunk, resolve));
    input.skip(stream.bytesWritten - before);
    if (input.available > 0 || stream.destroyed) return;
  }
  stream.end();
}

async function* inflate(
  input: StreamReader,
  create: (options: zlib.ZlibOptions) => zlib.Gunzip,
): AsyncGenerator<Buffer> {
  do {
    const stream = create({ chunkSize: CHUNK_SIZE });
    const feeding = feed(input, stream).catch((error: unknown) => void stream.destroy(error as Error));
    try {
      yield* stream as AsyncIterable<Buffer>;
    } catch (error) {
      throw (error as NodeJS.ErrnoException).code?.startsWith('Z_') ? damageOf(error) : error;
    }
    await feeding;
    // Tapes and some tools pad a file with zeros.
    while ((await input.fill(1)) && input.bytes[input.at] === 0) input.at++;
  } while (input.available > 0);
}

function atOnce(run: typeof zlib.inflateSync): Codec['decompressAtOnce'] {
  return (bytes) => {
    try {
      const result: unknown = run(bytes, { info: true, maxOutputLength: 4 * 1024 * 1024 });
      const { buffer, engine } = result as { buffer: Buffer; engine: zlib.Zlib };
      return engine.bytesWritten === bytes.length ? buffer : undefined;
    } catch {
      return undefined;
    }
  };
}

export const gzip: Codec = {
  compressor() {
    let crc = 0;
    let size = 0;
    return compressor(
      // No time and no operating system, so that every machine writes the same header.
      Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff),
      (piece) => {
        crc = zlib.crc32(piece, crc);
        size = (size + piece.length) >>> 0;
      },
      () => {
        const trailer = Buffer.alloc(8);
        trailer.writeUInt32LE(crc, 0);
        trailer.writeUInt32LE(size, 4);
        return trailer;
      },
    );
  },
  decompress: (input) => inflate(input, zlib.createGunzip),
  decompressAtOnce: atOnce(zlib.gunzipSync),
};

const ADLER_MODULUS = 65_521;
/** The longest run whose sums stay within 31 bits. */
const ADLER_RUN = 3800;

export const deflate: Codec = {
  compressor() {
    let low = 1;
    let high = 0;
    return compressor(
      Buffer.of(0x78, 0x9c),
      (piece) => {
        for (let i = 0; i < piece.length;) {
          for (const stop = Math.min(piece.length, i + ADLER_RUN); i < stop; i++) high += low += piece[i];
          low %= ADLER_MODULUS;
          high %= ADLER_MODULUS;
        }
      },
      () => Buffer.of(high >> 8, high, low >> 8, low),
    );
  },
  decompress: (input) => inflate(input, zlib.createInflate),
  decompressAtOnce: atOnce(zlib.inflateSync),
};
