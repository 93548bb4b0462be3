import type * as Pg from 'pg';
import type { Session, Statement } from '../server/session.js';
import type { RowDecoder } from './decoders.js';
import { MessageBytes } from './message-bytes.js';

const DATA_ROW = 'D'.charCodeAt(0);
/** A message starts with its kind and its length, and a row goes on with its number of cells. */
const [HEADER, ROW_HEADER] = [5, 7];
/** The server waits while this many chunks of rows do. */
const MOST_WAITING = 2;

/**
 * The rows of one statement, in binary. `pg` would turn each cell into a string, so the rows are taken from the socket
 * before it sees them, and it gets every other message. The session can be used for nothing else afterwards.
 */
export class RowStream implements Pg.Submittable {
  bytesRead = 0;
  readonly #session: Session;
  readonly #statement: Statement;
  readonly #decode: RowDecoder;
  readonly #waiting: object[][] = [];
  /** The start of a message, and how many more bytes it needs at least. */
  #partial: Buffer[] = [];
  #missing = 0;
  #end: { readonly error?: unknown } | undefined;
  #wake = (): void => {};

  constructor(session: Session, statement: Statement, decode: RowDecoder) {
    this.#session = session;
    this.#statement = statement;
    this.#decode = decode;
    session.client.query(this);
  }

  /** Undefined after the last. The rows before a fault come first. */
  async next(): Promise<object[] | undefined> {
    while (this.#waiting.length === 0 && this.#end === undefined) {
      this.#session.socket.resume();
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    if (this.#waiting.length === 0 && 'error' in this.#end!) throw this.#session.fault(this.#end.error);
    return this.#waiting.shift();
  }

  /** `pg` calls this, and the handlers below. */
  submit(connection: Pg.Connection): void {
    const { socket } = this.#session;
    const [passOn] = socket.listeners('data') as ((bytes: Buffer) => void)[];
    socket.off('data', passOn).on('data', (bytes: Buffer) => this.#receive(bytes, passOn));
    const { text, values } = this.#statement;
    connection.parse({ name: '', text, types: [] }, true);
    connection.bind({ values: [...values], binary: 'binary' }, true);
    connection.execute({}, true);
    connection.sync();
  }

  handleCommandComplete(): void {}

  handleReadyForQuery(): void {
    this.#end ??= {};
    this.#wake();
  }

  handleError(error: unknown): void {
    this.#end ??= { error };
    this.#wake();
  }

  #receive(chunk: Buffer, passOn: (message: Buffer) => void): void {
    this.bytesRead += chunk.length;
    this.#partial.push(chunk);
    if ((this.#missing -= chunk.length) > 0 || this.#end !== undefined) return;
    const bytes = this.#partial.length === 1 ? chunk : Buffer.concat(this.#partial);
    const rows: object[] = [];
    try {
      const end = this.#takeMessages(bytes, rows, passOn);
      this.#partial = end < bytes.length ? [bytes.subarray(end)] : [];
    } catch (error) {
      this.handleError(error);
    }
    if (rows.length > 0) this.#waiting.push(rows);
    if (this.#waiting.length >= MOST_WAITING || this.#end !== undefined) this.#session.socket.pause();
    this.#wake();
  }

  /** Returns where the whole messages end. */
  #takeMessages(bytes: Buffer, rows: object[], passOn: (message: Buffer) => void): number {
    const input = new MessageBytes(bytes);
    const { view } = input;
    const decode = this.#decode;
    for (let at = 0; ;) {
      const end = at + (at + HEADER <= bytes.length ? 1 + view.getUint32(at + 1) : HEADER);
      if (end > bytes.length) {
        this.#missing = end - bytes.length;
        return at;
      }
      if (bytes[at] === DATA_ROW) rows.push(decode(input, at + ROW_HEADER));
      else passOn(bytes.subarray(at, end));
      at = end;
    }
  }
}
