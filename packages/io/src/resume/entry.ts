// One entry of a resume folder: its pieces end to end, its index, the SHA-256 of that, and the index's length.
import { hash } from 'node:crypto';
import type { FileWriter } from '@tsrdd/api';
import { NO_CLASSES } from '@tsrdd/api/internal';
import { decodeValue, encodeValue, unlimited } from '@tsrdd/records';
import type { Blobs } from './blobs.js';

const DIGEST_SIZE = 32;
const FOOTER_SIZE = DIGEST_SIZE + 4;
/** Most indexes take one read of this size. */
const FIRST_READ = 16 * 1024;

export interface Piece {
  readonly start: number;
  readonly end: number;
  readonly digest: string;
}

export interface Entry<Facts> {
  readonly name: string;
  readonly pieces: readonly Piece[];
  /** Plain data. */
  readonly facts: Facts;
}

export async function readEntry<Facts>(blobs: Blobs, name: string, size: number): Promise<Entry<Facts>> {
  const tail = await blobs.read(name, Math.max(0, size - FIRST_READ), size);
  const length = tail.length >= FOOTER_SIZE ? tail.readUInt32LE(tail.length - 4) + FOOTER_SIZE : Infinity;
  if (length > size) throw new Error('it is cut short');
  const end = length <= tail.length ? tail.subarray(-length) : await blobs.read(name, size - length, size);
  const index = end.subarray(0, -FOOTER_SIZE);
  if (!hash('sha256', index, 'buffer').equals(end.subarray(-FOOTER_SIZE, -4)))
    throw new Error('it fails its checksum');
  const entry = decodeValue<Entry<Facts>>(index, NO_CLASSES);
  if (entry.name !== name) throw new Error('it was written under another name');
  return entry;
}

export async function readPiece(blobs: Blobs, name: string, { start, end, digest }: Piece): Promise<Buffer> {
  const bytes = await blobs.read(name, start, end);
  if (hash('sha256', bytes) !== digest) throw new Error('it fails its checksum');
  return bytes;
}

/** Await each call before the next. */
export class EntryWriter {
  readonly name: string;
  readonly pieces: Piece[] = [];
  size = 0;
  readonly #file: FileWriter;

  constructor(name: string, file: FileWriter) {
    this.name = name;
    this.#file = file;
  }

  async add(bytes: Uint8Array): Promise<void> {
    const writing = this.#file.write(bytes);
    this.pieces.push({ start: this.size, end: (this.size += bytes.length), digest: hash('sha256', bytes) });
    await writing;
  }

  async close<Facts>(facts: Facts): Promise<Entry<Facts>> {
    const entry = { name: this.name, pieces: this.pieces, facts };
    const index = encodeValue(entry, unlimited(NO_CLASSES));
    const end = Buffer.concat([index, hash('sha256', index, 'buffer'), Buffer.alloc(4)]);
    end.writeUInt32LE(index.length, end.length - 4);
    this.size += end.length;
    await this.#file.write(end);
    await this.#file.close();
    return entry;
  }

  async abort(): Promise<void> {
    await this.#file.abort?.();
  }
}
