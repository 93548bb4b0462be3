// The rows of a save while they wait for its commit, and the statement that moves them.
import { quoted, type Session } from '../server/session.js';
import type { Target, TargetColumn } from './target.js';

/** What the tasks of a save share, as plain data. */
export interface Staging {
  readonly target: Target;
  /** As SQL. */
  readonly schema: string;
  /** Of the parent of the tasks' tables. It needs no quotes. */
  readonly name: string;
  readonly round: boolean;
}

/** What one attempt has written. */
export interface StagedPart {
  /** As SQL. */
  readonly table: string;
  readonly rows: number;
  /** For each column of the target, how many records lacked its field. */
  readonly absences: readonly number[];
}

/**
 * A staged row has the cell `cN` for the target's column N. If that has a default, `absentN` follows, and is true for
 * a record without the field. With a key, `place` comes last, and numbers the records of the partition.
 */
export async function stagedColumns(session: Session, { columns }: Target): Promise<string[]> {
  const { rows: types } = await session.run(
    'SELECT format_type(oid, modifier) FROM unnest($1::oid[], $2::int[]) AS type (oid, modifier)',
    (['oid', 'modifier'] as const).map((field) => `{${columns.map(({ type }) => type[field]).join()}}`),
  );
  const cells = columns.flatMap((column, i) => [
    `c${i} ${types[i][0]}${column.type.isArray ? '[]' : ''}`,
    ...(column.default === null ? [] : [`absent${i} boolean`]),
  ]);
  return columns.some(({ isKey }) => isKey) ? [...cells, 'place float8'] : cells;
}

/** The target's column that the context of a COPY's error names. */
export function columnIn(context: string | undefined, { columns }: Target): TargetColumn | undefined {
  const number = /\bc(\d+)\b/.exec(context?.split('\n').at(-1) ?? '')?.[1];
  return number === undefined ? undefined : columns[Number(number)];
}

/** Moves the rows of `parts`, which are in partition order, to the target. It names the columns that any record has. */
export function insertion({ sql, columns }: Target, parts: readonly StagedPart[], upserts: boolean): string {
  const written = [...columns.keys()].filter((i) => parts.some(({ rows, absences }) => absences[i] < rows));
  const cellOf = (i: number): string =>
    columns[i].type.isConverted ? `c${i}::${columns[i].type.base}` : `c${i}`;
  const valueOf = (i: number): string =>
    columns[i].default !== null && parts.some(({ absences }) => absences[i] > 0)
      ? `CASE WHEN absent${i} THEN (${columns[i].default})::${columns[i].type.base} ELSE ${cellOf(i)} END`
      : cellOf(i);
  const namesOf = (numbers: readonly number[]): string[] => numbers.map((i) => quoted(columns[i].name));

  const keys = written.filter((i) => columns[i].isKey);
  const key = keys.map(cellOf).join(', ');
  let rows = parts.map(({ table }, i) => `SELECT *, ${i} AS part FROM ${table}`).join(' UNION ALL ');
  if (keys.length > 0)
    rows = `SELECT DISTINCT ON (${key}) * FROM (${rows}) AS every ORDER BY ${key}, part DESC, place DESC`;
  // Identity columns take the records' values, as they do from COPY.
  const into = written.length === 0 ? sql : `${sql} (${namesOf(written).join(', ')}) OVERRIDING SYSTEM VALUE`;
  const insert = `INSERT INTO ${into} SELECT ${written.map(valueOf).join(', ')} FROM (${rows}) AS staged`;
  if (!upserts) return insert;

  const updates = namesOf(written.filter((i) => !columns[i].isKey)).map(
    (name) => `${name} = EXCLUDED.${name}`,
  );
  const action = updates.length === 0 ? 'NOTHING' : `UPDATE SET ${updates.join(', ')}`;
  return `${insert} ON CONFLICT (${namesOf(keys).join(', ')}) DO ${action}`;
}
