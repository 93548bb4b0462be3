import type { CodecName } from '@tsrdd/api/internal';
import { Damage, StreamReader } from '../bytes/byte-reader.js';
import { explainLoading, isOutOfMemory, outOfMemory } from './wasm-memory.js';

/** Makes one compressed stream. The same pieces give the same bytes. */
export interface Compressor {
  /** `piece` is not empty, and has at most `PIECE_SIZE` bytes. `isLast` promises that only `end` follows. */
  write(piece: Buffer, isLast?: boolean): Buffer;
  end(): Buffer;
}

/** A compression format, framed as Hadoop frames it. */
export interface Codec {
  compressor(): Compressor;
  /** Reads streams, one after another, to the end of `input`. Throws `Damage` if one is cut short or wrong. */
  decompress(input: StreamReader): AsyncIterable<Buffer>;
  /** A quicker way through one small stream. It may give up. */
  decompressAtOnce?(bytes: Buffer): Buffer | undefined;
}

/** Just under bzip2's largest block. */
export const PIECE_SIZE = 896_000;

const LOADERS: Readonly<Record<CodecName, () => Promise<Codec>>> = {
  deflate: async () => (await import('./zlib.js')).deflate,
  gzip: async () => (await import('./zlib.js')).gzip,
  bzip2: async () => (await import('./bzip2.js')).loadBzip2(),
  snappy: async () => (await import('./block-codecs.js')).loadSnappy(),
  lz4: async () => (await import('./block-codecs.js')).loadLz4(),
  zstd: async () => (await import('./zstd.js')).loadZstd(),
};

const loaded: Partial<Record<CodecName, Promise<Codec>>> = {};

export function loadCodec(name: CodecName): Promise<Codec> {
  return (loaded[name] ??= LOADERS[name]().catch(explainLoading));
}

/** For a format whose streams may simply follow one another. */
export function streamPerPiece(compress: (piece: Buffer) => Buffer): Compressor {
  let isEmpty = true;
  return {
    write(piece) {
      isEmpty = false;
      return compress(piece);
    },
    end: () => (isEmpty ? compress(Buffer.alloc(0)) : Buffer.alloc(0)),
  };
}

export function compressAll(codec: Codec, bytes: Buffer): Buffer {
  const compressor = codec.compressor();
  const parts: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE_SIZE)
    parts.push(compressor.write(bytes.subarray(at, at + PIECE_SIZE), at + PIECE_SIZE >= bytes.length));
  return Buffer.concat([...parts, compressor.end()]);
}

/** Undefined, as soon as that is known, if the result would be longer than `limit`. */
export async function decompressAll(codec: Codec, bytes: Buffer, limit: number): Promise<Buffer | undefined> {
  const quick = codec.decompressAtOnce?.(bytes);
  if (quick !== undefined) return quick.length > limit ? undefined : quick;
  const parts: Buffer[] = [];
  let total = 0;
  for await (const part of codec.decompress(new StreamReader([bytes]))) {
    if ((total += part.length) > limit) return undefined;
    parts.push(part);
  }
  return Buffer.concat(parts, total);
}

/** What to throw for a decoder's error: `Damage`, unless it had no memory. */
export function damageOf(error: unknown): Error {
  if (isOutOfMemory(error)) return outOfMemory(error);
  return new Damage(error instanceof Error ? error.message : String(error), { cause: error });
}
