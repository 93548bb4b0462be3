import type * as Pg from 'pg';
import type { Session } from '../server/session.js';

/** The methods of `pg`'s connection that its types leave out. */
interface CopyConnection extends Pg.Connection {
  sendCopyFromChunk(bytes: Buffer): void;
  endCopyFrom(): void;
}

/** The signature of COPY's binary format, no flags and no extension; and the -1 that ends it. */
const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const TRAILER = Buffer.of(0xff, 0xff);

/** One `COPY … FROM STDIN`, in binary. */
export class CopyStream implements Pg.Submittable {
  readonly #session: Session;
  readonly #statement: string;
  #state: 'starting' | 'copying' | 'done' | { readonly error: unknown } = 'starting';
  #wake = (): void => {};

  constructor(session: Session, statement: string) {
    this.#session = session;
    this.#statement = statement;
    session.socket.on('drain', () => this.#wake());
    session.client.query(this);
  }

  /** Waits until the earlier rows are on their way, and then copies these. */
  async write(rows: Buffer): Promise<void> {
    await this.#until(() => this.#state === 'copying' && !this.#session.socket.writableNeedDrain);
    this.#connection.sendCopyFromChunk(rows);
  }

  async end(): Promise<void> {
    await this.write(TRAILER);
    this.#connection.endCopyFrom();
    await this.#until(() => this.#state === 'done');
  }

  /** `pg` calls this, and the handlers below. */
  submit(connection: Pg.Connection): void {
    connection.query(this.#statement);
  }

  handleCopyInResponse(): void {
    this.#connection.sendCopyFromChunk(HEADER);
    this.#become('copying');
  }

  handleCommandComplete(): void {}

  handleReadyForQuery(): void {
    this.#become('done');
  }

  handleError(error: unknown): void {
    this.#become({ error });
  }

  get #connection(): CopyConnection {
    return this.#session.client.connection as CopyConnection;
  }

  #become(state: 'copying' | 'done' | { readonly error: unknown }): void {
    if (typeof this.#state === 'string') this.#state = state;
    this.#wake();
  }

  async #until(isReady: () => boolean): Promise<void> {
    for (;;) {
      if (typeof this.#state === 'object') throw this.#session.fault(this.#state.error);
      if (isReady()) return;
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
