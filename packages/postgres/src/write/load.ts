// The driver's side of a save.
import { setTimeout as sleep } from 'node:timers/promises';
import { TsrddError } from '@tsrdd/api';
import type { PostgresSink } from '@tsrdd/api/internal';
import type { Server } from '../server/client.js';
import { asSessionLost, causeOf, isPassing, STATE } from '../server/faults.js';
import { Session } from '../server/session.js';
import { Appender } from './appender.js';
import { insertion, type StagedPart, type Staging } from './staging.js';
import { createStaging, dropStaging } from './staging-tables.js';
import { targetOf } from './target.js';

/** Milliseconds for which to ask what became of a commit, and between the questions. */
const [PATIENCE, POLL_INTERVAL] = [60_000, 100];

/** A process's number may be used again, but not with the same start. */
const END_SESSION = `
  SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = $1 AND backend_start = $2`;

/** One save: the staging tables that tasks fill, and the transaction that moves their rows. */
export class Load {
  readonly staging: Staging;
  readonly #server: Server;
  readonly #sink: PostgresSink;
  readonly #session: Session;
  /** The number and the start of the session's process. */
  readonly #process: readonly string[];
  /** By partition: the part that it has staged, if it has any rows. */
  readonly #parts: (readonly StagedPart[])[] = [];
  readonly #appender: Appender | undefined;
  #isCommitting = false;

  private constructor(
    server: Server,
    sink: PostgresSink,
    session: Session,
    staging: Staging,
    process: string[],
  ) {
    this.staging = staging;
    this.#server = server;
    this.#sink = sink;
    this.#session = session;
    this.#process = process;
    const isPlainAppend = sink.key === undefined && !sink.overwrite && !staging.target.seesStatements;
    this.#appender = isPlainAppend ? new Appender(session, staging.target, this.#parts) : undefined;
  }

  static async begin(server: Server, sink: PostgresSink): Promise<Load> {
    const session = await Session.open(server);
    try {
      const target = await targetOf(session, sink);
      const place = await createStaging(session, target);
      const { rows } = await session.run(
        'SELECT pid, backend_start FROM pg_stat_get_activity(pg_backend_pid())',
      );
      await session.run('BEGIN ISOLATION LEVEL READ COMMITTED');
      return new Load(server, sink, session, { ...place, target, round: sink.round === true }, rows[0]);
    } catch (error) {
      session.close();
      throw asSessionLost(error);
    }
  }

  /** Call it once for each partition, with what its accepted attempt has staged. */
  add(partition: number, parts: readonly StagedPart[]): void {
    this.#parts[partition] = parts;
    try {
      this.#appender?.resume();
    } catch (error) {
      throw asSessionLost(error);
    }
  }

  /** `SESSION_LOST` means that it has changed nothing. `onReady` hears the transaction's number just before it commits. */
  async commit(onReady?: (transaction: string) => Promise<void>): Promise<void> {
    const session = this.#session;
    let transaction: string;
    try {
      await (this.#appender?.finish() ?? this.#moveAll());
      transaction = await session.value('SELECT txid_current()');
      // A later transaction reaches the disk, so that after a crash the server gives this number to no other.
      await Session.during(this.#server, (other) => other.run('CREATE TEMP TABLE flush () ON COMMIT DROP'));
    } catch (error) {
      throw asSessionLost(error);
    }
    await onReady?.(transaction);
    this.#isCommitting = true;
    try {
      await session.run('COMMIT');
    } catch (error) {
      // Any other error is the server's refusal, as by a deferred constraint.
      if (!isPassing(error) || !(await this.#wasCommitted(transaction, error))) throw asSessionLost(error);
    }
  }

  /** What has become of the rows that an earlier save's `transaction` was about to commit to this table. */
  fateOf(transaction: string): Promise<'aborted' | 'present' | 'gone'> {
    return Session.during(this.#server, async (session) => {
      const statusNow = (): Promise<string | null> =>
        session.value('SELECT txid_status($1)', [transaction]).catch((error: unknown) => {
          if (causeOf(error).code === STATE.invalidParameter) return 'aborted';
          throw error;
        });
      let status = await statusNow();
      for (
        const end = performance.now() + PATIENCE;
        status === 'in progress' && performance.now() < end;
        status = await statusNow()
      )
        await sleep(POLL_INTERVAL);
      if (status === 'aborted') return status;
      const { sql } = this.staging.target;
      if (status === 'in progress')
        throw new TsrddError(
          'DATABASE_ERROR',
          `An earlier run's save to ${sql} is still committing, as transaction ${transaction}.`,
        );
      // A view's rows do not say which transaction made them.
      if (
        (await session.value("SELECT relkind IN ('r', 'p') FROM pg_class WHERE oid = $1::regclass", [
          sql,
        ])) !== 't'
      )
        return 'present';
      const { rows } = await session.run(
        `SELECT 1 FROM ${sql} WHERE xmin::text = ($1::bigint % 4294967296)::text LIMIT 1`,
        [transaction],
      );
      return rows.length > 0 ? 'present' : 'gone';
    }).catch((error: unknown) => {
      throw asSessionLost(error);
    });
  }

  async #moveAll(): Promise<void> {
    const session = this.#session;
    const { target } = this.staging;
    const { key, overwrite } = this.#sink;
    if (overwrite) {
      // Other writers wait, and readers see the old rows. TRUNCATE would show an older snapshot an empty table.
      await session.run(`LOCK TABLE ${target.sql} IN SHARE ROW EXCLUSIVE MODE`);
      await session.run(`DELETE FROM ${target.sql}`);
    }
    const parts = this.#parts.flat();
    if (parts.length > 0) await session.run(insertion(target, parts, key !== undefined && !overwrite));
  }

  /** Has `commit` fail, unless it is too late for that. */
  cancel(): void {
    if (!this.#isCommitting) this.#session.close();
  }

  /** Drops the staging tables. It never fails, since the server drops them when it finds the session gone. */
  async close(): Promise<void> {
    const { schema, name } = this.staging;
    const drop = (session: Session): Promise<void> => dropStaging(session, `${schema}.${name}`);
    // After a failure the session may be busy or broken, and the server may not know that yet, or may have crashed.
    const dropAfresh = (): Promise<void> => {
      this.#session.close();
      return Session.during(this.#server, async (session) => {
        await session.run(END_SESSION, this.#process);
        await drop(session);
      });
    };
    await (this.#isCommitting ? drop(this.#session).catch(dropAfresh) : dropAfresh()).catch(() => {});
    this.#session.close();
  }

  /** The answer to COMMIT was lost, so it asks the server. */
  async #wasCommitted(transaction: string, lost: TsrddError): Promise<boolean> {
    for (const end = performance.now() + PATIENCE; performance.now() < end; await sleep(POLL_INTERVAL)) {
      const status = await Session.during(this.#server, async (session) => {
        await session.run(END_SESSION, this.#process);
        return session.value('SELECT txid_status($1)', [transaction]);
      }).catch((error: unknown) => (causeOf(error).code === STATE.invalidParameter ? 'aborted' : undefined));
      if (status === 'committed' || status === 'aborted') return status === 'committed';
    }
    throw new TsrddError(
      'DATABASE_ERROR',
      `${lost.message} That was during the commit, so ${this.staging.target.sql} has all of the rows or none. ` +
        `To see which, run SELECT txid_status(${transaction}).`,
      { cause: lost.cause },
    );
  }
}
