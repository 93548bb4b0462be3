// The table that a save writes.
import type { PostgresSink } from '@tsrdd/api/internal';
import { causeOf, invalid, STATE } from '../server/faults.js';
import { quoted, type Session } from '../server/session.js';
import { columnNamed, findTable, type DatabaseTable } from '../server/tables.js';
import { wireTypesOf, type WireType } from '../server/types.js';

export interface TargetColumn {
  readonly name: string;
  readonly type: WireType;
  /** Its type as its definition spells it. */
  readonly declared: string;
  /** As SQL. */
  readonly default: string | null;
  readonly isKey: boolean;
}

export interface Target {
  /** Its schema and name, as SQL. */
  readonly sql: string;
  readonly columns: readonly TargetColumn[];
  /** The names of the columns that the server computes, which are not among the others. */
  readonly generated: readonly string[];
  /** A trigger, a rule or a foreign key to itself could tell several insertions from one. */
  readonly seesStatements: boolean;
}

interface CatalogColumn extends Pick<TargetColumn, 'name' | 'declared' | 'default'> {
  readonly oid: number;
  readonly modifier: number;
  readonly isGenerated: boolean;
}

const COLUMNS = `
  SELECT attname AS name, atttypid::int8 AS oid, atttypmod AS modifier, format_type(atttypid, atttypmod) AS declared,
    attgenerated <> '' AS "isGenerated",
    CASE WHEN attidentity = '' THEN coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(typdefaultbin, 0))
      ELSE format('nextval(%L)', pg_get_serial_sequence(attrelid::regclass::text, attname)) END AS default
  FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
  WHERE attrelid = $1 AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

/** The other tables whose rows change when those of this one, or of its partitions, are deleted. */
const DEPENDENTS = `
  SELECT DISTINCT conrelid::regclass::text FROM pg_constraint
  WHERE contype = 'f' AND confdeltype IN ('c', 'n', 'd') AND conrelid <> confrelid AND conparentid = 0
    AND (confrelid = $1 OR confrelid IN (SELECT relid FROM pg_partition_tree($1::oid)))`;

const SEES_STATEMENTS = `
  WITH tree (relid) AS (SELECT $1::oid UNION SELECT relid FROM pg_partition_tree($1::oid))
  SELECT FROM pg_trigger WHERE tgrelid IN (TABLE tree) AND (NOT tgisinternal OR tgconstrrelid IN (TABLE tree))
  UNION SELECT FROM pg_rewrite WHERE ev_class = $1`;

/** Refuses now what the commit would, as far as that can be known. */
export async function targetOf(session: Session, sink: PostgresSink): Promise<Target> {
  const { key = [], overwrite } = sink;
  const table = await findTable(session, sink.table);
  if (table.kind !== 'r' && table.kind !== 'p')
    throw invalid(`${table.sql} is a view or a foreign table. Save to an ordinary table.`);
  const all = await session.objects<CatalogColumn>(COLUMNS, [table.oid]);
  const stored = all.filter(({ isGenerated }) => !isGenerated);
  for (const name of key) columnNamed(stored, name, 'key');
  if (overwrite) await checkOverwrite(session, table);
  else if (key.length > 0) await checkUpsert(session, table, key);
  const types = await wireTypesOf(session, stored);
  return {
    sql: table.sql,
    columns: stored.map(({ name, declared, default: fallback }, i) => ({
      name,
      type: types[i],
      declared,
      default: fallback,
      isKey: key.includes(name),
    })),
    seesStatements: (await session.run(SEES_STATEMENTS, [table.oid])).rowCount !== 0,
    generated: all.filter(({ isGenerated }) => isGenerated).map(({ name }) => name),
  };
}

async function checkOverwrite(session: Session, { oid, sql }: DatabaseTable): Promise<void> {
  const { rows } = await session.run(DEPENDENTS, [oid]);
  if (rows.length > 0) {
    throw invalid(
      `overwrite would delete or change rows of ${rows.join(' and ')} too, by a foreign key to ${sql}. Upsert with key instead.`,
    );
  }
  await session.run(`EXPLAIN DELETE FROM ${sql}`);
}

async function checkUpsert(session: Session, { sql }: DatabaseTable, key: readonly string[]): Promise<void> {
  const names = key.map(quoted).join(', ');
  try {
    await session.run(`EXPLAIN INSERT INTO ${sql} DEFAULT VALUES ON CONFLICT (${names}) DO NOTHING`);
  } catch (error) {
    if (causeOf(error).code !== STATE.noUniqueIndex) throw error;
    throw invalid(`key needs a primary key or a unique index on just (${names}), and ${sql} has none.`);
  }
}
