// The driver's side of a read: it holds the snapshot, and words each partition's query.
import type { PostgresSource } from '@tsrdd/api/internal';
import type * as Pg from 'pg';
import type { Server } from '../server/client.js';
import { asSessionLost, invalid } from '../server/faults.js';
import { quoted, Session, type Statement } from '../server/session.js';
import { columnNamed, type DatabaseTable } from '../server/tables.js';
import { wireTypesOf } from '../server/types.js';
import type { ReadColumn } from './decoders.js';
import type { Ranges } from './ranges.js';
import { fieldsOf, relationOf } from './relation.js';
import { checkStructure, enterSnapshot } from './structure.js';

/** What one task reads, as plain data. */
export interface Scan {
  readonly snapshot: string;
  readonly from: Statement;
  /** As `checkStructure` gave it. */
  readonly structure: string;
  readonly columns: readonly ReadColumn[];
  /** Absent for a range that is sure to be empty. */
  readonly select: Statement | undefined;
}

/** One state of a database, which other connections can read for as long as it is open. It holds no lock. */
export class Snapshot {
  readonly #server: Server;
  readonly #session: Session;
  readonly #id: string;
  readonly #scans = new Map<Ranges, Promise<(partition: number) => Scan>>();

  private constructor(server: Server, session: Session, id: string) {
    this.#server = server;
    this.#session = session;
    this.#id = id;
  }

  static async take(server: Server): Promise<Snapshot> {
    const session = await Session.open(server);
    try {
      await session.run('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
      const id = await session.value('SELECT pg_export_snapshot()');
      // A program may leave an iterator unfinished, and must still exit.
      session.socket.unref();
      return new Snapshot(server, session, id);
    } catch (error) {
      session.close();
      throw asSessionLost(error);
    }
  }

  /** `ranges` are those of `source`. */
  scansOf(source: PostgresSource, ranges: Ranges): Promise<(partition: number) => Scan> {
    let scans = this.#scans.get(ranges);
    if (scans === undefined) {
      scans = Session.during(this.#server, (session) => planScans(session, this.#id, source, ranges));
      this.#scans.set(ranges, scans);
    }
    return scans.catch((error: unknown) => {
      throw asSessionLost(error);
    });
  }

  close(): void {
    this.#session.close();
  }
}

async function planScans(
  session: Session,
  snapshot: string,
  source: PostgresSource,
  { column, type, bounds }: Ranges,
): Promise<(partition: number) => Scan> {
  await enterSnapshot(session, snapshot);
  const { from, table } = await relationOf(session, source);
  const fields = await fieldsOf(session, from);
  const structure = await checkStructure(session, fields);
  const columns = await columnsOf(session, source, fields);
  const select = `SELECT ${columns.map(expressionOf).join(', ')} FROM ${from.text}`;
  const scan = { snapshot, from, structure, columns };
  if (column === undefined) return () => ({ ...scan, select: { text: select, values: from.values } });

  if (bounds.length > 0 && columnNamed(fields, column, 'partitionBy').dataTypeID !== type)
    throw invalid(`The type of ${column} has changed since its ranges were cut. Call sc.postgres again.`);
  const key = `t.${quoted(column)}`;
  const order = orderOf(column, table);
  const mayBeNull = table === undefined || !(await isRequired(session, table, column));
  return (partition) => {
    if (partition > bounds.length) return { ...scan, select: undefined };
    const values = [...from.values];
    const tests: string[] = [];
    if (partition > 0) tests.push(`${key} >= $${values.push(bounds[partition - 1])}`);
    if (partition < bounds.length) tests.push(`${key} < $${values.push(bounds[partition])}`);
    // Nulls sort last. The test for them keeps the server from reading an index in order, so it is not always there.
    const orNull = partition === bounds.length && mayBeNull ? ` OR ${key} IS NULL` : '';
    const where = tests.length === 0 ? '' : ` WHERE ${tests.join(' AND ')}${orNull}`;
    return { ...scan, select: { text: `${select}${where} ORDER BY ${order}`, values } };
  };
}

async function columnsOf(
  session: Session,
  { columns, bigints = false, decimals, timestamps }: PostgresSource,
  fields: readonly Pg.FieldDef[],
): Promise<ReadColumn[]> {
  const chosen = columns?.map((name) => columnNamed(fields, name, 'columns')) ?? fields;
  if (typeof bigints === 'object') for (const name of bigints) columnNamed(fields, name, 'bigints');
  const types = await wireTypesOf(
    session,
    chosen.map(({ dataTypeID }) => ({ oid: dataTypeID, modifier: -1 })),
  );
  return chosen.map(({ name }, i) => {
    const type = types[i];
    const isWide = type.scalar === 'int8' || type.scalar === 'time';
    const asBigint =
      type.scalar === 'date' || type.scalar === 'timestamp'
        ? timestamps === 'bigint'
        : typeof bigints === 'object'
          ? bigints.includes(name)
          : bigints && isWide;
    return { name, type, asBigint, asNumber: decimals === 'number' };
  });
}

function expressionOf({ name, type }: ReadColumn): string {
  const column = `t.${quoted(name)}`;
  if (!type.isConverted) return column;
  // A cast would spell some types otherwise than psql does, and IS NULL also holds for a row of nulls.
  return type.isArray
    ? `${column}::text[]`
    : `CASE WHEN num_nulls(${column}) = 0 THEN format('%s', ${column}) END`;
}

/** Ties go by the primary key. Without one they go by the whole row's text, which every type has. */
function orderOf(column: string, table: DatabaseTable | undefined): string {
  const primaryKey = table?.primaryKey ?? [];
  const keys = [...new Set([column, ...primaryKey])].map((name) => `t.${quoted(name)}`);
  const isUnique = primaryKey.length > 0 && !table!.hasHeirs;
  return (isUnique ? keys : [...keys, 'ROW(t.*)::text COLLATE "C"']).join(', ');
}

async function isRequired(
  session: Session,
  { oid, kind, hasHeirs }: DatabaseTable,
  column: string,
): Promise<boolean> {
  // An heir may drop the constraint, nothing enforces that of a foreign table, and one that is NOT VALID spares old rows.
  if (hasHeirs || kind === 'f') return false;
  const query = `
    SELECT FROM pg_attribute WHERE attrelid = $1 AND attname::text = $2 AND attnotnull
      AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = $1 AND contype = 'n' AND NOT convalidated)`;
  return (await session.run(query, [oid, column])).rowCount === 1;
}
