import { crc32 } from 'node:zlib';
import { Packr } from './libraries.js';
import { list, whole } from './shapes.js';

// A message is: the length of its head, the head (MessagePack of its fields and its parts' lengths), its parts.
// It is cut into frames, one to a WebSocket message: a CRC-32, a kind, and the next of the message's bytes.
// Each CRC continues the one before, so a frame that is lost, repeated or moved shows as well.

export const MAX_FRAME_SIZE = 1 << 20;

const CRC_SIZE = 4;
const FRAME_HEADER_SIZE = CRC_SIZE + 1;
const LENGTH_SIZE = 4;
const Kind = { more: 0, last: 1, heartbeat: 2 } as const;

const packr = new Packr({ useRecords: false, mapsAsObjects: true, int64AsType: 'number' });
const isLengths = list(whole);

export class MalformedFrameError extends Error {}

export interface Received {
  readonly message: unknown;
  /** May be views of a larger buffer. */
  readonly parts: readonly Buffer[];
}

/** Frames must be sent in the order in which they are made. */
export class FrameEncoder {
  #crc = 0;

  heartbeat(): Buffer {
    return this.#seal(Buffer.allocUnsafe(FRAME_HEADER_SIZE), Kind.heartbeat);
  }

  /** Copies one frame at a time, so a large message is never held twice. */
  *frames(message: unknown, parts: readonly Uint8Array[]): Generator<Buffer, void> {
    const head = packr.pack([message, parts.map((part) => part.length)]);
    const headLength = Buffer.allocUnsafe(LENGTH_SIZE);
    headLength.writeUInt32LE(head.length);
    const bytes = new ByteQueue([headLength, head, ...parts]);
    while (bytes.length > 0) {
      const frame = Buffer.allocUnsafe(Math.min(FRAME_HEADER_SIZE + bytes.length, MAX_FRAME_SIZE));
      bytes.moveTo(frame, FRAME_HEADER_SIZE);
      yield this.#seal(frame, bytes.length > 0 ? Kind.more : Kind.last);
    }
  }

  #seal(frame: Buffer, kind: number): Buffer {
    frame[CRC_SIZE] = kind;
    this.#crc = crc32(frame.subarray(CRC_SIZE), this.#crc);
    frame.writeUInt32LE(this.#crc);
    return frame;
  }
}

/** Allocates only for bytes that have arrived, never for a length that a frame claims. */
export class FrameDecoder {
  #crc = 0;
  #pieces: Buffer[] = [];

  /** The message that `frame` completes, if any. Throws a `MalformedFrameError`. */
  push(frame: Buffer): Received | undefined {
    if (frame.length < FRAME_HEADER_SIZE) throw new MalformedFrameError('a frame is too short');
    this.#crc = crc32(frame.subarray(CRC_SIZE), this.#crc);
    if (this.#crc !== frame.readUInt32LE()) throw new MalformedFrameError('a frame fails its checksum');
    const kind = frame[CRC_SIZE];
    if (kind > Kind.heartbeat) throw new MalformedFrameError('a frame is of no known kind');
    if (kind === Kind.heartbeat) return undefined;
    this.#pieces.push(frame.subarray(FRAME_HEADER_SIZE));
    if (kind === Kind.more) return undefined;

    const bytes = new ByteQueue(this.#pieces);
    this.#pieces = [];
    const [message, lengths] = decodeHead(bytes.take(bytes.take(LENGTH_SIZE).readUInt32LE()));
    const parts = lengths.map((length) => bytes.take(length));
    if (bytes.length > 0) throw new MalformedFrameError('a message is longer than it says');
    return { message, parts };
  }
}

function decodeHead(bytes: Buffer): [message: unknown, lengths: readonly number[]] {
  let head: unknown;
  try {
    head = packr.unpack(bytes);
  } catch (cause) {
    throw new MalformedFrameError('a message is not MessagePack', { cause });
  }
  if (!Array.isArray(head) || !isLengths(head[1])) throw new MalformedFrameError('a message has no head');
  return [head[0], head[1]];
}

/** Reads a list of byte arrays as one. */
class ByteQueue {
  length: number;
  readonly #pieces: readonly Uint8Array[];
  #index = 0;
  #offset = 0;

  constructor(pieces: readonly Uint8Array[]) {
    this.#pieces = pieces;
    this.length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  }

  /** Copies only when the bytes span pieces. */
  take(length: number): Buffer {
    if (length > this.length) throw new MalformedFrameError('a message is shorter than it says');
    if (length > 0 && this.#offset + length <= this.#pieces[this.#index].length) {
      const view = this.#next(length);
      return Buffer.from(view.buffer, view.byteOffset, length);
    }
    const copy = Buffer.allocUnsafe(length);
    this.moveTo(copy, 0);
    return copy;
  }

  /** Fills `target` from `start` to its end. */
  moveTo(target: Uint8Array, start: number): void {
    for (let filled = start; filled < target.length;) {
      const view = this.#next(target.length - filled);
      target.set(view, filled);
      filled += view.length;
    }
  }

  #next(atMost: number): Uint8Array {
    const piece = this.#pieces[this.#index];
    const view = piece.subarray(this.#offset, this.#offset + atMost);
    this.length -= view.length;
    this.#offset += view.length;
    if (this.#offset === piece.length) {
      this.#index++;
      this.#offset = 0;
    }
    return view;
  }
}
