import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { TsrddError } from '@tsrdd/api';
import type * as Pg from 'pg';
import { loadClient, type Server } from './client.js';
import { causeOf, faultOf, invalid, isPassing, STATE } from './faults.js';

/** Milliseconds for one attempt to connect, and for all of them. A full server is waited for longer. */
const [CONNECT_TIMEOUT, PATIENCE, PATIENCE_WHEN_FULL] = [30_000, 3000, 30_000];
const [FIRST_DELAY, LONGEST_DELAY] = [50, 1000];
const KEEP_ALIVE_DELAY = 60_000;

/** Those that the server lacks, or that the URL sets, are left alone. */
const SETTINGS = {
  // A statement lasts as long as its task, and the driver's session idles for as long as its action.
  statement_timeout: '0',
  transaction_timeout: '0',
  idle_in_transaction_session_timeout: '0',
  idle_session_timeout: '0',
  // The server notices a client that has gone, also in the middle of a statement.
  tcp_keepalives_idle: '60',
  client_connection_check_interval: '1s',
  // Values that travel as text are exact, and a scan starts at the first page.
  DateStyle: 'ISO',
  extra_float_digits: '3',
  synchronize_seqscans: 'off',
};
const CONFIGURE = `
  SELECT set_config(name, value, false) FROM json_each_text($1) AS wanted (name, value) JOIN pg_settings USING (name)
  WHERE source <> 'client' AND (name <> 'client_connection_check_interval' OR version() LIKE '%linux%')`;

/** The program may have changed `pg`'s own parsers. */
const AS_TEXT = { getTypeParser: () => (text: string) => text } as unknown as Pg.CustomTypesConfig;

export type Parameter = string | null;

export interface Statement {
  readonly text: string;
  readonly values: readonly Parameter[];
}

/** A name as SQL. */
export function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** One connection. Its errors are `TsrddError`s, which name the database and never the password. */
export class Session {
  readonly client: Pg.Client;
  /** Names the database in messages. */
  readonly place: string;

  private constructor(server: Server) {
    const { Client } = loadClient(server);
    try {
      this.client = new Client({
        connectionString: server.url,
        connectionTimeoutMillis: CONNECT_TIMEOUT,
        fallback_application_name: 'tsrdd',
        keepAlive: true,
        keepAliveInitialDelayMillis: KEEP_ALIVE_DELAY,
        types: AS_TEXT,
      });
    } catch (error) {
      // The error itself may hold the URL.
      throw invalid(`url cannot be used: ${(error as Error).message}.`);
    }
    const { host, port, database } = this.client;
    this.place = `Postgres at ${host}:${port}/${database}`;
    // The statement under way fails, or else the next one.
    this.client.on('error', () => {});
  }

  /** Tries for a few seconds, in which a server can restart. */
  static async open(server: Server): Promise<Session> {
    const start = performance.now();
    for (let delay = FIRST_DELAY; ; delay = Math.min(2 * delay, LONGEST_DELAY)) {
      const session = new Session(server);
      try {
        await session.#connect();
        return session;
      } catch (error) {
        session.close();
        const patience = causeOf(error).code === STATE.tooManyConnections ? PATIENCE_WHEN_FULL : PATIENCE;
        if (!isPassing(error) || performance.now() - start > patience) throw error;
        await sleep(delay);
      }
    }
  }

  /** Does `work` on a connection of its own. */
  static async during<T>(server: Server, work: (session: Session) => Promise<T>): Promise<T> {
    const session = await Session.open(server);
    try {
      return await work(session);
    } finally {
      session.close();
    }
  }

  async #connect(): Promise<void> {
    await this.client.connect().catch((error: unknown) => {
      throw this.fault(error);
    });
    await this.run(CONFIGURE, [JSON.stringify(SETTINGS)]);
  }

  get socket(): Socket {
    return this.client.connection.stream as Socket;
  }

  fault(thrown: unknown): TsrddError {
    return thrown instanceof TsrddError ? thrown : faultOf(thrown, this.place);
  }

  /** Runs one statement: the server refuses a text that holds several. Each cell of the result is text, or null. */
  async run<Row extends Parameter[] = string[]>(
    text: string,
    values: readonly Parameter[] = [],
  ): Promise<Pg.QueryArrayResult<Row>> {
    const query = { text, values: [...values], rowMode: 'array' as const, queryMode: 'extended' };
    try {
      return await this.client.query<Row>(query);
    } catch (error) {
      throw this.fault(error);
    }
  }

  /** The first cell of a query's result. */
  async value(text: string, values?: readonly Parameter[]): Promise<string> {
    return (await this.run(text, values)).rows[0][0];
  }

  /** The rows of a query, as objects. */
  async objects<T>(text: string, values?: readonly Parameter[]): Promise<T[]> {
    const { rows } = await this.run(`SELECT to_json(found) FROM (${text}) AS found`, values);
    return rows.map(([json]) => JSON.parse(json) as T);
  }

  /** Ends it at once. The server rolls back whatever is under way. */
  close(): void {
    // `end` says goodbye if the connection is idle, and then waits for the server.
    void this.client.end().catch(() => {});
    this.socket.destroy();
  }
}
