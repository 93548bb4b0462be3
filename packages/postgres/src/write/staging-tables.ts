// Each attempt of a task fills a table of its own. Those inherit from one empty parent, whose type is a temporary one
// of the driver's session. However that session ends, the server drops the type, and all that depends on it.
// Only a crash of the server skips that, so the session also holds an advisory lock that marks its tables as in use.
import { randomBytes } from 'node:crypto';
import { TsrddError } from '@tsrdd/api';
import type { Session } from '../server/session.js';
import { stagedColumns, type Staging } from './staging.js';
import type { Target } from './target.js';

const PREFIX = 'tsrdd_staging_';
/** The lock of a parent is the number that its name ends in. */
const lockOf = (name: string): string => `('x' || right(${name}, 16))::bit(64)::int8`;

/** The target's own schema if it may, then one of the search path, then any. */
const SCHEMA = `
  SELECT quote_ident(nspname) FROM pg_namespace WHERE has_schema_privilege(oid, 'CREATE') AND nspname !~ '^pg_'
  ORDER BY oid = (SELECT relnamespace FROM pg_class WHERE oid = $1::regclass) DESC,
    nspname = ANY (current_schemas(false)) DESC, nspname LIMIT 1`;

const ABANDONED = `
  WITH parents AS MATERIALIZED (
    SELECT oid, relname FROM pg_class
    WHERE relname ~ '^${PREFIX}[0-9a-f]{16}$' AND relpersistence = 'u' AND reloftype <> 0 AND pg_has_role(relowner, 'USAGE')
  )
  SELECT oid::regclass FROM parents WHERE pg_try_advisory_xact_lock(${lockOf('relname')})`;

/** Ends the attempts that are still writing, whose locks would hold up the drop. */
const END_WRITERS = `
  SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_stat_activity USING (pid) JOIN pg_inherits ON inhrelid = relation
  WHERE inhparent = to_regclass($1) AND mode = 'AccessExclusiveLock' AND pid <> pg_backend_pid()
    AND datname = current_database() AND usename = session_user`;

/** Makes the parent, which lasts as long as `session`. */
export async function createStaging(
  session: Session,
  target: Target,
): Promise<Pick<Staging, 'schema' | 'name'>> {
  const schema = (await session.run(SCHEMA, [target.sql])).rows.at(0)?.[0];
  if (schema === undefined) {
    throw new TsrddError(
      'DATABASE_ERROR',
      `${session.place}: the rows wait in tables of their own until the commit, but this user may create none. Grant it CREATE on any schema.`,
    );
  }
  // Somebody else may be dropping them too.
  for (const [parent] of (await session.run(ABANDONED)).rows)
    await dropStaging(session, parent).catch(() => {});
  const name = PREFIX + randomBytes(8).toString('hex');
  await session.run(`SELECT pg_advisory_lock(${lockOf('$1')})`, [name]);
  await session.run(
    `CREATE TYPE pg_temp.${name}_row AS (${(await stagedColumns(session, target)).join(', ')})`,
  );
  await session.run(`CREATE UNLOGGED TABLE ${schema}.${name} OF pg_temp.${name}_row`);
  return { schema, name };
}

/** `parent` is SQL. */
export async function dropStaging(session: Session, parent: string): Promise<void> {
  await session.run(END_WRITERS, [parent]);
  await session.run("SET lock_timeout = '5s'");
  await session
    .run(`DROP TABLE IF EXISTS ${parent} CASCADE`)
    .finally(() => session.run('RESET lock_timeout'));
}
