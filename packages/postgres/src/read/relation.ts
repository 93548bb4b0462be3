// The table or query that a source reads.
import type { PostgresSource } from '@tsrdd/api/internal';
import type * as Pg from 'pg';
import { invalid } from '../server/faults.js';
import type { Session, Statement } from '../server/session.js';
import { findTable, type DatabaseTable } from '../server/tables.js';

export interface Relation {
  /** What follows FROM. It names the relation `t`. */
  readonly from: Statement;
  readonly table: DatabaseTable | undefined;
}

export async function relationOf(session: Session, source: PostgresSource): Promise<Relation> {
  const { query, params = [] } = source;
  if (query === undefined) {
    const table = await findTable(session, source.table!);
    return { from: { text: `${table.sql} AS t`, values: [] }, table };
  }
  // The query may end in a comment, or in a semicolon.
  const text = `(\n${query.trimEnd().replace(/;$/, '')}\n) AS t`;
  return { from: { text, values: params }, table: undefined };
}

/** Its columns. This locks the tables that it reads, against changes of their structure, until the transaction ends. */
export async function fieldsOf(session: Session, from: Statement): Promise<Pg.FieldDef[]> {
  const { fields } = await session.run(`SELECT * FROM ${from.text} LIMIT 0`, from.values);
  const names = new Set<string>();
  for (const { name } of fields) {
    if (names.has(name))
      throw invalid(`query gives two columns named ${JSON.stringify(name)}. Rename one with AS.`);
    names.add(name);
  }
  return fields;
}
