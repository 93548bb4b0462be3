// A snapshot does not hide TRUNCATE, a table's rewriting, a dropped partition or a swap of names: whoever reads
// afterwards finds other rows, or none. So each reader checks that it has the tables which the snapshot had.
import { createHash } from 'node:crypto';
import type * as Pg from 'pg';
import { causeOf, sessionLost, STATE } from '../server/faults.js';
import type { Session } from '../server/session.js';

const FIRST_USER_OID = 16_384;
/** `pg_class` is read as of the snapshot, and the functions tell how things are now. */
const LOCKED_TABLES = `
  SELECT relation, pg_relation_filenode(relation),
    c.oid IS NULL OR relfilenode <> coalesce(pg_relation_filenode(relation), relfilenode)
  FROM pg_locks LEFT JOIN pg_class c ON c.oid = relation
  WHERE pid = pg_backend_pid() AND relation >= ${FIRST_USER_OID} AND pg_index_has_property(relation, 'index_scan') IS NULL
  ORDER BY relation`;
const SNAPSHOT_ID = /^[\dA-F-]+$/;

/** Starts a transaction that sees what the snapshot does. */
export async function enterSnapshot(session: Session, id: string): Promise<void> {
  if (!SNAPSHOT_ID.test(id)) throw new Error(`${id} is not the id of a snapshot.`);
  await session.run('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
  try {
    await session.run(`SET TRANSACTION SNAPSHOT '${id}'`);
  } catch (error) {
    const { code } = causeOf(error);
    // Which of these it is depends on the server's version, and on how far the exporter has got with ending.
    if (code !== STATE.invalidParameter && code !== STATE.undefinedObject && code !== STATE.notInState)
      throw error;
    throw sessionLost(
      `${session.place} no longer has the snapshot that the action was reading.`,
      causeOf(error),
    );
  }
}

/** A digest of a relation's `fields`, and of the tables that finding those has locked. It must be `expected`, if that is given. */
export async function checkStructure(
  session: Session,
  fields: readonly Pg.FieldDef[],
  expected?: string,
): Promise<string> {
  const { rows } = await session.run(LOCKED_TABLES);
  const columns = fields.map(({ name, dataTypeID }) => [name, dataTypeID]);
  const digest = createHash('sha256')
    .update(JSON.stringify([rows, columns]))
    .digest('base64');
  if (digest === (expected ?? digest) && !rows.some(([, , isNewer]) => isNewer === 't')) return digest;
  throw sessionLost(
    `${session.place}: a table was truncated, altered or replaced while the action was reading it.`,
  );
}
