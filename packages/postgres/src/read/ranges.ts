// Cuts a relation into ranges of one column. The cuts depend only on its rows, so every backend gets the same.
import type { PostgresSource } from '@tsrdd/api/internal';
import type { Server } from '../server/client.js';
import { invalid, isPassing } from '../server/faults.js';
import { quoted, Session, type Statement } from '../server/session.js';
import { columnNamed } from '../server/tables.js';
import { fieldsOf, relationOf } from './relation.js';

const INTEGER_OIDS = [20, 21, 23];
/** Ranges of equal width will do if each has this many rows. */
const FEWEST_ROWS = 10_000;

/** The first and the last range are open, so together they cover whatever rows come later. */
export interface Ranges {
  readonly partitions: number;
  /** Without it there is one partition. */
  readonly column?: string;
  /** The OID of that column's type, in whose order the bounds are. */
  readonly type?: number;
  /** As text: the least value of each range but the first. With none, the first range has every row. */
  readonly bounds: readonly string[];
}

export async function planRanges(
  server: Server,
  source: PostgresSource,
  { parallelism, maxTaskAttempts }: { readonly parallelism: number; readonly maxTaskAttempts: number },
): Promise<Ranges> {
  for (let attempts = 1; ; attempts++) {
    const session = await Session.open(server);
    try {
      return await rangesOf(session, source, parallelism);
    } catch (error) {
      if (!isPassing(error) || attempts >= maxTaskAttempts) throw error;
    } finally {
      session.close();
    }
  }
}

async function rangesOf(session: Session, source: PostgresSource, parallelism: number): Promise<Ranges> {
  await session.run('BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY');
  const { from, table } = await relationOf(session, source);
  const fields = await fieldsOf(session, from);
  const column = source.partitionBy ?? table?.primaryKey.at(0);
  if (column === undefined) {
    if ((source.numPartitions ?? 1) === 1) return { partitions: 1, bounds: [] };
    const what = table === undefined ? 'a query' : table.sql;
    throw invalid(`numPartitions needs partitionBy, since ${what} has no primary key.`);
  }
  const { dataTypeID } = columnNamed(fields, column, 'partitionBy');
  const partitions = source.numPartitions ?? parallelism;
  if (partitions === 1) return { partitions, column, bounds: [] };
  const key = `t.${quoted(column)}`;
  const isIndexedInteger = column === table?.primaryKey.at(0) && INTEGER_OIDS.includes(dataTypeID);
  const even = isIndexedInteger ? await evenBounds(session, from.text, key, partitions) : undefined;
  const bounds = even ?? (await quantiles(session, from, key, partitions));
  return { partitions, column, type: dataTypeID, bounds };
}

/** These cost a few look-ups in the index. Undefined if a range would be nearly empty, as when one key is far out. */
async function evenBounds(
  session: Session,
  from: string,
  key: string,
  partitions: number,
): Promise<string[] | undefined> {
  const { rows } = await session.run(
    `SELECT coalesce(min(${key}), 0), coalesce(max(${key}), 0) FROM ${from}`,
  );
  const [least, greatest] = rows[0].map(BigInt);
  const edge = (i: number): string => String(least + ((greatest - least) * BigInt(i)) / BigInt(partitions));
  const probe = `SELECT FROM ${from} WHERE ${key} >= $1 AND ${key} < $2 ORDER BY ${key} OFFSET ${FEWEST_ROWS} LIMIT 1`;
  for (let i = 0; i < partitions; i++)
    if ((await session.run(probe, [edge(i), edge(i + 1)])).rowCount === 0) return undefined;
  return Array.from({ length: partitions - 1 }, (_, i) => edge(i + 1));
}

/** These cost a sort of the column. Values that are equal stay in one range. */
async function quantiles(
  session: Session,
  from: Statement,
  key: string,
  partitions: number,
): Promise<string[]> {
  const fractions = `ARRAY(SELECT i::float8 / ${partitions} FROM generate_series(1, ${partitions - 1}) AS i)`;
  const { rows } = await session.run(
    `SELECT unnest(percentile_disc(${fractions}) WITHIN GROUP (ORDER BY ${key})) FROM ${from.text}`,
    from.values,
  );
  return rows.map(([bound]) => bound);
}
