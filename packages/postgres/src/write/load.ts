// The driver's side of a save.
import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { TsrddError } from '@tsrdd/api';
import type { PostgresSink } from '@tsrdd/api/internal';
import type { Server } from '../server/client.js';
import { asSessionLost, causeOf, isPassing, STATE } from '../server/faults.js';
import { Session } from '../server/session.js';
import { insertion, stagedColumns, type StagedPart, type Staging } from './staging.js';
import { targetOf } from './target.js';

/** Milliseconds for which to ask what became of a commit, and between the questions. */
const [PATIENCE, POLL_INTERVAL] = [60_000, 100];

/** The target's own schema if it may, then one of the search path, then any. */
const STAGING_SCHEMA = `
  SELECT quote_ident(nspname) FROM pg_namespace WHERE has_schema_privilege(oid, 'CREATE') AND nspname !~ '^pg_'
  ORDER BY oid = (SELECT relnamespace FROM pg_class WHERE oid = $1::regclass) DESC,
    nspname = ANY (current_schemas(false)) DESC, nspname LIMIT 1`;

/** Ends the attempts that are still writing, whose locks would hold up the drop. */
const END_WRITERS = `
  SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid) JOIN pg_inherits ON inhrelid = relation
  WHERE inhparent = to_regclass($1) AND mode = 'AccessExclusiveLock' AND pid <> pg_backend_pid()
    AND datname = current_database() AND usename = session_user`;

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
  }

  static async begin(server: Server, sink: PostgresSink): Promise<Load> {
    const session = await Session.open(server);
    try {
      const target = await targetOf(session, sink);
      const schema = (await session.run(STAGING_SCHEMA, [target.sql])).rows.at(0)?.[0];
      if (schema === undefined) {
        throw new TsrddError(
          'DATABASE_ERROR',
          `${session.place}: the rows wait in tables of their own until the commit, but this user may create none. Grant it CREATE on any schema.`,
        );
      }
      const name = `tsrdd_staging_${randomBytes(8).toString('hex')}`;
      await session.run(
        `CREATE TYPE pg_temp.${name}_row AS (${(await stagedColumns(session, target)).join(', ')})`,
      );
      await session.run(`CREATE UNLOGGED TABLE ${schema}.${name} OF pg_temp.${name}_row`);
      const { rows } = await session.run(
        'SELECT pid, backend_start FROM pg_stat_get_activity(pg_backend_pid())',
      );
      return new Load(server, sink, session, { target, schema, name, round: sink.round === true }, rows[0]);
    } catch (error) {
      session.close();
      throw asSessionLost(error);
    }
  }

  /** Moves the rows of `parts` in one transaction. `SESSION_LOST` means that it has changed nothing. */
  async commit(parts: readonly StagedPart[]): Promise<void> {
    const session = this.#session;
    const { target } = this.staging;
    const { key, overwrite } = this.#sink;
    let transaction: string;
    try {
      await session.run('BEGIN ISOLATION LEVEL READ COMMITTED');
      if (overwrite) {
        // Other writers wait, and readers see the old rows. TRUNCATE would show an older snapshot an empty table.
        await session.run(`LOCK TABLE ${target.sql} IN SHARE ROW EXCLUSIVE MODE`);
        await session.run(`DELETE FROM ${target.sql}`);
      }
      if (parts.length > 0) await session.run(insertion(target, parts, key !== undefined && !overwrite));
      transaction = await session.value('SELECT txid_current()');
      // A later transaction reaches the disk, so that after a crash the server gives this number to no other.
      await Session.during(this.#server, (other) => other.run('CREATE TEMP TABLE flush () ON COMMIT DROP'));
    } catch (error) {
      throw asSessionLost(error);
    }
    this.#isCommitting = true;
    try {
      await session.run('COMMIT');
    } catch (error) {
      // Any other error is the server's refusal, as by a deferred constraint.
      if (!isPassing(error) || !(await this.#wasCommitted(transaction, error))) throw asSessionLost(error);
    }
  }

  /** Has `commit` fail, unless it is too late for that. */
  cancel(): void {
    if (!this.#isCommitting) this.#session.close();
  }

  /** Drops the staging tables. It never fails, since the server drops them when it finds the session gone. */
  async close(): Promise<void> {
    const { schema, name } = this.staging;
    const drop = async (session: Session): Promise<void> => {
      await session.run("SET lock_timeout = '5s'");
      await session.run(END_WRITERS, [`${schema}.${name}`]);
      await session.run(`DROP TABLE IF EXISTS ${schema}.${name} CASCADE`);
    };
    try {
      await this.#session.run('ROLLBACK');
      await drop(this.#session);
    } catch {
      // The server may have crashed, or may not know yet that the connection is lost.
      await Session.during(this.#server, async (session) => {
        await session.run(END_SESSION, this.#process);
        await drop(session);
      }).catch(() => {});
    } finally {
      this.#session.close();
    }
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
