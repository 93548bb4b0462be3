// Looks tables up by name. Only names that the server has quoted become SQL.
import { invalid } from './faults.js';
import type { Session } from './session.js';

export interface DatabaseTable {
  readonly oid: string;
  /** Its schema and name, as SQL. */
  readonly sql: string;
  /** As in `pg_class.relkind`. */
  readonly kind: string;
  /** In the order of its index. Empty if it has none. */
  readonly primaryKey: readonly string[];
  /** Reading it reads tables that inherit from it, and which its primary key does not cover. */
  readonly hasHeirs: boolean;
}

const TABLES = `
  SELECT c.oid::text, format('%I.%I', nspname, relname) AS sql, relkind AS kind,
    relkind = 'r' AND relhassubclass AS "hasHeirs",
    ARRAY(
      SELECT attname FROM pg_constraint, unnest(conkey) WITH ORDINALITY AS key (number, place), pg_attribute
      WHERE conrelid = c.oid AND contype = 'p' AND attrelid = c.oid AND attnum = number ORDER BY place
    ) AS "primaryKey"
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f')
    AND (relname::text = $1 AND pg_table_is_visible(c.oid) OR nspname || '.' || relname = $1)`;

/** `name` is a table or view on the search path, or a schema, a dot and one of its tables. */
export async function findTable(session: Session, name: string): Promise<DatabaseTable> {
  const tables = await session.objects<DatabaseTable>(TABLES, [name]);
  if (tables.length === 1) return tables[0];
  const shown = JSON.stringify(name);
  throw invalid(
    tables.length === 0
      ? `${session.place} has no table ${shown}. It must exist already. Give its name, or schema.name, in the case that it is stored in, with no quotes.`
      : `${session.place} has several tables that ${shown} may mean: ${tables.map(({ sql }) => sql).join(' and ')}.`,
  );
}

/** The one of `columns` that `option` names. */
export function columnNamed<C extends { readonly name: string }>(
  columns: readonly C[],
  name: string,
  option: string,
): C {
  const column = columns.find((each) => each.name === name);
  if (column !== undefined) return column;
  throw invalid(`${option} names ${JSON.stringify(name)}, but the columns are ${listOf(columns)}.`);
}

export function listOf(columns: readonly { readonly name: string }[]): string {
  return columns.map(({ name }) => JSON.stringify(name)).join(', ');
}
