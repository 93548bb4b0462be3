// What the tests of this folder share: a server for each file, and ways to look into it.
import pg from 'pg';
import { createContext, type Context, type ContextOptions, type TsrddError } from 'tsrdd';
import { afterAll, beforeAll } from 'vitest';
import { startPostgres, waitFor, type Postgres } from '../harness/index.js';

export class Database {
  server!: Postgres;

  get url(): string {
    return this.server.url;
  }

  /** Runs statements on a new connection, and gives the rows of the last as arrays. */
  async sql(text: string, url = this.url): Promise<unknown[][]> {
    const client = new pg.Client(url);
    await client.connect();
    try {
      return [await client.query({ text, rowMode: 'array' })].flat().at(-1)!.rows;
    } finally {
      await client.end();
    }
  }

  async stagingTables(): Promise<unknown[]> {
    return (
      await this.sql("SELECT relname FROM pg_class WHERE relkind = 'r' AND relname LIKE 'tsrdd_staging%'")
    ).flat();
  }

  async untilDisconnected(): Promise<void> {
    const open = "SELECT FROM pg_stat_activity WHERE application_name = 'tsrdd'";
    await waitFor('the connections to end', async () => (await this.sql(open)).length === 0, 30_000);
  }
}

/** Starts a server for the tests of a file. */
export function useDatabase(): Database {
  const database = new Database();
  beforeAll(async () => void (database.server = await startPostgres()));
  afterAll(() => database.server?.stop());
  return database;
}

/** Makes a context for the tests of a file or a group. */
export function useContext(options: () => ContextOptions | Promise<ContextOptions>): () => Context {
  let sc: Context;
  beforeAll(
    async () =>
      void (sc = await createContext({ progress: false, workers: 2, parallelism: 3, ...(await options()) })),
  );
  afterAll(() => sc?.stop());
  return () => sc;
}

export async function errorOf(work: () => unknown): Promise<TsrddError> {
  try {
    await work();
  } catch (error) {
    return error as TsrddError;
  }
  throw new Error('It did not fail.');
}

export function warningsOf(sc: Context): string[] {
  const warnings: string[] = [];
  sc.on('warning', ({ message }) => warnings.push(message));
  return warnings;
}
