import { TsrddError, type FileWriter } from '@tsrdd/api';
import { describeRecord } from '@tsrdd/api/internal';
import { copyOf } from '@tsrdd/records';
import { asBuffer, isWellFormed } from '../bytes/byte-writer.js';
import { PIECE_SIZE, type Compressor } from '../codecs/codec.js';

/** Strings are encoded in runs of about this length. */
const TEXT_RUN = 16 * 1024;
/** Joining chunks of this size on average costs more than sending them one by one. */
const LARGE_CHUNK = 128 * 1024;

export type Destination = FileWriter & { readonly receipt?: unknown };

/**
 * One file, written through memory. It is created only when there is something to send, and is compressed in
 * pieces of a fixed size, so that its bytes do not depend on how the records arrived.
 */
export class OutputStream {
  /** Bytes sent to the file. */
  size = 0;
  readonly #create: () => Promise<Destination>;
  readonly #compressor: Compressor | undefined;
  readonly #onWrite: (length: number) => void;
  #destination: Destination | undefined;
  #isClosed = false;
  readonly #chunks: Buffer[] = [];
  #chunksSize = 0;
  #text = '';

  constructor(
    create: () => Promise<Destination>,
    compressor: Compressor | undefined,
    onWrite: (length: number) => void,
  ) {
    this.#create = create;
    this.#compressor = compressor;
    this.#onWrite = onWrite;
  }

  get held(): number {
    return this.#chunksSize + this.#text.length;
  }

  get isSending(): boolean {
    return this.#destination !== undefined;
  }

  /** Copies `data`. */
  write(data: string | Uint8Array): void {
    if (typeof data !== 'string') return this.adopt(copyOf(data));
    if (!isWellFormed(data))
      throw new TsrddError(
        'UNSUPPORTED_VALUE',
        `${describeRecord(data)} has a lone surrogate, which UTF-8 cannot hold.`,
      );
    if ((this.#text += data).length >= TEXT_RUN) this.#encodeText();
    this.#onWrite(data.length);
  }

  /** Takes `bytes`, which must not change afterwards. */
  adopt(bytes: Uint8Array): void {
    this.#encodeText();
    this.#hold(asBuffer(bytes));
    this.#onWrite(bytes.length);
  }

  /** Sends the whole pieces that it holds, or with `all` the remainder too. */
  async flush(all: boolean, isClosing = false): Promise<void> {
    if (this.held < (all ? 1 : PIECE_SIZE)) return;
    this.#encodeText();
    if (this.#compressor === undefined && this.#chunksSize >= LARGE_CHUNK * this.#chunks.length)
      return this.#sendEach();
    const bytes = Buffer.concat(this.#chunks.splice(0));
    const end = all ? bytes.length : bytes.length - (bytes.length % PIECE_SIZE);
    this.#chunksSize = 0;
    if (end < bytes.length) this.#hold(Buffer.from(bytes.subarray(end)));
    for (let at = 0; at < end; at += PIECE_SIZE) {
      const piece = bytes.subarray(at, Math.min(end, at + PIECE_SIZE));
      await this.#send(this.#compressor?.write(piece, isClosing && piece.length < PIECE_SIZE) ?? piece);
    }
  }

  /** Resolves to the store's receipt, if it gives one. */
  async close(): Promise<unknown> {
    await this.flush(true, true);
    const destination = await this.#send(this.#compressor?.end() ?? Buffer.alloc(0));
    await destination.close();
    this.#isClosed = true;
    return destination.receipt;
  }

  async abort(): Promise<void> {
    if (!this.#isClosed) await this.#destination?.abort?.();
  }

  async #sendEach(): Promise<void> {
    this.#chunksSize = 0;
    for (const chunk of this.#chunks.splice(0))
      for (let at = 0; at < chunk.length; at += PIECE_SIZE)
        await this.#send(chunk.subarray(at, at + PIECE_SIZE));
  }

  #hold(bytes: Buffer): void {
    this.#chunks.push(bytes);
    this.#chunksSize += bytes.length;
  }

  #encodeText(): void {
    if (this.#text !== '') this.#hold(Buffer.from(this.#text));
    this.#text = '';
  }

  async #send(bytes: Buffer): Promise<Destination> {
    this.#destination ??= await this.#create();
    this.size += bytes.length;
    if (bytes.length > 0) await this.#destination.write(bytes);
    return this.#destination;
  }
}
