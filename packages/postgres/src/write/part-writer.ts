import { randomBytes } from 'node:crypto';
import { TsrddError } from '@tsrdd/api';
import type { Server } from '../server/client.js';
import { causeOf, sessionLost, STATE } from '../server/faults.js';
import { Session } from '../server/session.js';
import { CopyStream } from './copy-stream.js';
import { RowEncoder, type EncodingContext } from './row-encoder.js';
import { columnIn, type StagedPart, type Staging } from './staging.js';

const CHUNK_SIZE = 128 * 1024;

/** Writes one attempt's staging table. Nothing reads that unless the driver accepts the attempt. */
export class PartWriter {
  bytesWritten = 0;
  readonly #server: Server;
  readonly #staging: Staging;
  readonly #table: string;
  readonly #encoder: RowEncoder;
  #session: Promise<Session> | undefined;
  #copy: CopyStream | undefined;

  constructor(server: Server, staging: Staging, context: EncodingContext) {
    this.#server = server;
    this.#staging = staging;
    this.#table = `${staging.schema}.${staging.name}_${randomBytes(8).toString('hex')}`;
    this.#encoder = new RowEncoder(staging, context);
  }

  add(record: unknown): void {
    this.#encoder.add(record);
  }

  /** It is time to `flush`. */
  get isFull(): boolean {
    return this.#encoder.out.position >= CHUNK_SIZE;
  }

  async flush(): Promise<void> {
    const rows = this.#encoder.out.drain();
    this.bytesWritten += rows.length;
    this.#copy ??= await this.#start();
    await this.#copy.write(rows).catch((error: unknown) => this.#fail(error));
  }

  /** Undefined for a partition with no records, which needs no connection. */
  async finish(): Promise<StagedPart | undefined> {
    const { rows, absences } = this.#encoder;
    if (rows === 0) return undefined;
    await this.flush();
    await this.#copy!.end().catch((error: unknown) => this.#fail(error));
    await (await this.#session!).run('COMMIT');
    return { table: this.#table, rows, absences: [...absences] };
  }

  /** It may be called at any time. */
  close(): void {
    this.#session?.then(
      (session) => session.close(),
      () => {},
    );
  }

  async #start(): Promise<CopyStream> {
    const { schema, name } = this.#staging;
    const session = await (this.#session = Session.open(this.#server));
    try {
      // A crash empties the table anyway, so nothing need wait for the disk.
      await session.run('SET synchronous_commit = off');
      // This commits by itself, since it locks the parent against the other tasks.
      await session.run(
        `CREATE UNLOGGED TABLE ${this.#table} () INHERITS (${schema}.${name}) WITH (autovacuum_enabled = off)`,
      );
      // Frozen rows need no second writing when they are first read. Only a transaction that emptied the table may make them.
      await session.run('BEGIN');
      await session.run(`TRUNCATE ${this.#table}`);
    } catch (error) {
      if (causeOf(error).code !== STATE.undefinedTable) throw error;
      throw sessionLost(
        `${session.place} has dropped the staging tables, since it lost the driver's connection.`,
      );
    }
    return new CopyStream(session, `COPY ${this.#table} FROM STDIN (FORMAT binary, FREEZE)`);
  }

  /** The server names the staged column of a value that it refuses. */
  #fail(error: unknown): never {
    const cause = causeOf(error);
    const column = cause.code?.startsWith('22') ? columnIn(cause.where, this.#staging.target) : undefined;
    if (column === undefined) throw error;
    const message = `The column ${column.name}, of type ${column.declared}, cannot hold a record's value: ${cause.message}.`;
    throw new TsrddError('UNSUPPORTED_VALUE', message, { cause });
  }
}
