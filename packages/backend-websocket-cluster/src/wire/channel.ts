import { CloseCode, closeSocket } from './close-codes.js';
import { FrameDecoder, FrameEncoder, MalformedFrameError, MAX_FRAME_SIZE } from './frames.js';
import type { WebSocket } from './libraries.js';
import type { Shape } from './shapes.js';

export interface Receiver<Incoming> {
  /** Throwing closes the connection. */
  message(message: Incoming, parts: readonly Buffer[]): void;
  /** Called once. Nothing arrives afterwards. */
  closed(reason: string, code: number): void;
}

/** Bytes handed to the socket and not yet written, past which frames wait. */
const WINDOW = 2 * MAX_FRAME_SIZE;
/** How many heartbeats in a row may be missed. */
const BEATS_PER_TIMEOUT = 5;

/** Messages of any size over an authenticated WebSocket, in bounded frames and with back-pressure. */
export class Channel<Incoming, Outgoing> {
  readonly #socket: WebSocket;
  readonly #receiver: Receiver<Incoming>;
  readonly #encoder = new FrameEncoder();
  readonly #queue: Iterator<Buffer, void>[] = [];
  #whenDrained: (() => void)[] = [];
  #unwritten = 0;
  #missedBeats = 0;
  #timer: NodeJS.Timeout | undefined;
  #open = true;

  constructor(socket: WebSocket, shape: Shape<Incoming>, receiver: Receiver<Incoming>) {
    this.#socket = socket;
    this.#receiver = receiver;
    const decoder = new FrameDecoder();
    socket.on('message', (frame: Buffer) => {
      if (!this.#open) return;
      this.#missedBeats = 0;
      try {
        const received = decoder.push(frame);
        if (received === undefined) return;
        if (!shape(received.message)) throw new MalformedFrameError('a message is of no known shape');
        receiver.message(received.message, received.parts);
      } catch (error) {
        this.close(CloseCode.malformed, `protocol error: ${(error as Error).message}`);
      }
    });
    socket.on('error', (error) => this.#end(error.message, CloseCode.broken));
    socket.on('close', (code, reason) => this.#end(reason.toString() || 'the connection closed', code));
  }

  get isOpen(): boolean {
    return this.#open;
  }

  /** `parts` are read as the connection takes them, so they must not change. Does nothing once closed. */
  send(message: Outgoing, parts: readonly Uint8Array[] = []): void {
    if (!this.#open) return;
    this.#queue.push(this.#encoder.frames(message, parts));
    this.#pump();
  }

  /** Resolves when the connection wants more, or has closed. */
  drained(): Promise<void> {
    return new Promise((resolve) => {
      this.#whenDrained.push(resolve);
      this.#pump();
    });
  }

  /** Keeps the other side's `expectHeartbeats(timeout)` content. */
  sendHeartbeats(timeout: number): void {
    this.#everyBeat(timeout, () => {
      if (this.#unwritten === 0) this.#write(this.#encoder.heartbeat());
    });
  }

  /** Counts turns of a timer rather than time, so that a pause of this process is not blamed on the other. */
  expectHeartbeats(timeout: number): void {
    this.#everyBeat(timeout, () => {
      if (++this.#missedBeats > BEATS_PER_TIMEOUT) this.terminate(`it was silent for ${timeout} ms`);
    });
  }

  /** Tells the other side why. Messages that are still queued are dropped. */
  close(code: number, reason: string): void {
    closeSocket(this.#socket, code, reason);
    this.#end(reason, code);
  }

  terminate(reason: string): void {
    this.#socket.terminate();
    this.#end(reason, CloseCode.broken);
  }

  #everyBeat(timeout: number, action: () => void): void {
    clearInterval(this.#timer);
    if (this.#open) this.#timer = setInterval(action, timeout / BEATS_PER_TIMEOUT).unref();
  }

  #pump(): void {
    while (this.#queue.length > 0 && this.#unwritten < WINDOW) {
      const next = this.#queue[0].next();
      if (next.done) this.#queue.shift();
      else this.#write(next.value);
    }
    if (this.#whenDrained.length === 0 || (this.#open && this.#unwritten >= WINDOW)) return;
    const waiting = this.#whenDrained;
    this.#whenDrained = [];
    for (const resolve of waiting) resolve();
  }

  #write(frame: Buffer): void {
    this.#unwritten += frame.length;
    this.#socket.send(frame, () => {
      this.#unwritten -= frame.length;
      this.#pump();
    });
  }

  #end(reason: string, code: number): void {
    if (!this.#open) return;
    this.#open = false;
    clearInterval(this.#timer);
    this.#queue.length = 0;
    this.#pump();
    this.#receiver.closed(reason, code);
  }
}
