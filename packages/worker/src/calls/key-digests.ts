import { hash } from 'node:crypto';
import { classesByName, MEMO_KEY_SIZE } from '@tsrdd/io/worker';
import { Encoder, explain, writeKey, type Codec } from '@tsrdd/records';

/** Digests of keys. Equal keys have equal ones, in every run and on every machine. */
export class KeyDigests {
  /** Its classes are known by name, so its bytes outlast the context. */
  readonly codec: Codec;
  #out: Encoder;

  constructor(codec: Codec) {
    this.codec = { ...codec, classes: classesByName(codec.classes) };
    this.#out = new Encoder(this.codec);
  }

  /** In hexadecimal. */
  of(key: unknown): string {
    const out = this.#out;
    out.position = 0;
    try {
      writeKey(out, key, 0);
    } catch (error) {
      throw explain(error, key, 'key', this.codec.maxDepth);
    }
    return hash('sha256', out.bytes.subarray(0, out.position)).slice(0, 2 * MEMO_KEY_SIZE);
  }

  /** Spelt as a UUID of version 4, which is what services ask for. */
  uuidOf(key: unknown): string {
    return this.of(key).replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
  }
}
