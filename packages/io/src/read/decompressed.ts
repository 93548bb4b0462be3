import { Damage, StreamReader } from '../bytes/byte-reader.js';
import { loadCodec } from '../codecs/codec.js';
import { inChunks } from '../fs/local.js';
import type { Compression } from './compression.js';
import type { InputFile } from './input-file.js';

/** The contents of a compressed file, in chunks of the usual size. */
export async function* decompressed(file: InputFile, name: Compression): AsyncGenerator<Buffer> {
  if (file.size === 0) return;
  const input = new StreamReader(file.chunks());
  try {
    const codec = name === 'xz' ? (await import('../codecs/xz.js')).xz : await loadCodec(name);
    for await (const part of codec.decompress(input)) yield* inChunks(part);
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    throw file.malformed(`is truncated or damaged, or is not ${name}: ${error.message}.`, error.cause);
  } finally {
    await input.close();
  }
}
