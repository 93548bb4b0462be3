// What needs no server. The interop tests run the rest on every backend, against a real one.
import { check, type Case } from '../case.js';
import { rejects } from '../expect.js';

const URL = 'postgres://127.0.0.1:1/none';

export const postgresCases: Case[] = [
  check('postgres', 'a table and a query together are refused', async ({ sc }) => {
    await rejects(
      (async () => sc.postgres(URL, { table: 'a', query: 'SELECT 1' } as never).count())(),
      'INVALID_ARGUMENT',
      'query',
    );
  }),
  check('saveToPostgres', 'a save with no table is refused', async ({ sc }) => {
    await rejects(
      (async () => sc.parallelize([{ id: 1 }]).saveToPostgres(URL, {} as never))(),
      'INVALID_ARGUMENT',
      'table',
    );
  }),
];
