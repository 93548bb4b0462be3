// A response's Content-Encoding. Servers also put labels there that name no compression, such as S3's `aws-chunked`.
import { codecOfPath } from '@tsrdd/api/internal';
import type { IncomingMessage } from 'node:http';
import { pipeline, Readable, type Transform } from 'node:stream';
import * as zlib from 'node:zlib';

/** Node has it from 22.15. */
const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform };

/** The decoder for a body that starts with `first`. Undefined where there is none. */
const COMPRESSIONS = new Map<string, ((first: number) => Transform) | undefined>([
  ['gzip', () => zlib.createGunzip()],
  // Some servers leave out zlib's header, whose low bits are 8.
  ['deflate', (first) => ((first & 15) === 8 ? zlib.createInflate() : zlib.createInflateRaw())],
  ['br', () => zlib.createBrotliDecompress()],
  ['zstd', createZstdDecompress && (() => createZstdDecompress())],
  ...['compress', 'bzip2', 'xz', 'dcb', 'dcz'].map((name) => [name, undefined] as const),
]);

/**
 * What must be undone to get the file at `path`, in order. A server that labels a .gz file as gzip-encoded describes
 * the file, and has not encoded it again.
 */
export function compressionsOf({ headers }: IncomingMessage, path: string): string[] {
  const labels = (headers['content-encoding'] ?? '').toLowerCase().split(',');
  const names = labels
    .map((label) => label.trim().replace(/^x-/, ''))
    .filter((name) => COMPRESSIONS.has(name));
  return names.slice(names[0] === codecOfPath(path) ? 1 : 0).reverse();
}

export async function* decoded(body: AsyncGenerator<Buffer>, compression: string): AsyncGenerator<Buffer> {
  const decoderFor = COMPRESSIONS.get(compression);
  if (decoderFor === undefined)
    throw new Error(`the server sends it in the encoding ${compression}, which cannot be decoded here`);
  const first = await body.next();
  if (first.done) return;
  async function* whole(): AsyncGenerator<Buffer> {
    yield first.value as Buffer;
    yield* body;
  }
  yield* pipeline(Readable.from(whole()), decoderFor(first.value[0]), () => {});
}
