import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import pg from 'pg';
import type { PostgresSaveOptions } from 'tsrdd';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { PASSWORD, startService, waitFor } from '../harness/index.js';
import { errorOf, useContext, useDatabase, warningsOf } from './database.js';

const db = useDatabase();
const context = useContext(() => ({ backend: 'threads' }));
const save = (rows: unknown[], options: Partial<PostgresSaveOptions> = {}, url = db.url) =>
  context()
    .parallelize(rows)
    .saveToPostgres(url, { table: 'items', ...options });
const items = () => db.sql('SELECT id, name, state FROM items ORDER BY id');
const OLD = [1, 'old', 'sold'];
/** Has a commit's INSERT wait, once. A sequence is not rolled back. */
const STALL = `
  CREATE SEQUENCE stalls OWNED BY items.name;
  CREATE OR REPLACE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN IF nextval('stalls') = 1 THEN PERFORM pg_sleep(600); END IF; RETURN NULL; END $$;
  CREATE TRIGGER stall AFTER INSERT ON items EXECUTE FUNCTION stall()`;
const untilStalled = () =>
  waitFor(
    'the commit',
    async () => (await db.sql("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length,
  );

/** Resolves when another process is overwriting the table, and both its tasks have begun. */
async function startDriver(backend: string, rows: number) {
  const env = { TSRDD_BACKEND: backend, DATABASE_URL: db.url, ROWS: String(rows) };
  const driver = startService(process.execPath, [join(import.meta.dirname, 'fixtures/save.mjs')], { env });
  // Their tables, and the parent.
  await waitFor('the staging tables', async () => (await db.stagingTables()).length >= 3);
  return driver;
}

beforeEach(() =>
  db.sql(`
    DROP TABLE IF EXISTS items CASCADE;
    CREATE TABLE items (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text CHECK (name <> ''), state text DEFAULT 'new', size int GENERATED ALWAYS AS (length(name)) STORED);
    INSERT INTO items (name, state) VALUES ('old', 'sold')`),
);
afterEach(async () => expect(await db.stagingTables()).toEqual([]));

test('rows are added in order, and an absent field gets its default', async () => {
  class Item {
    name = 'd';
  }
  await save([
    { name: 'a' },
    { name: 'b', state: null, other: undefined },
    { id: 9, name: 'c', state: 'x' },
    new Item(),
  ]);
  await save([{}]);
  await save([]);
  expect(await items()).toEqual([
    OLD,
    [2, 'a', 'new'],
    [3, 'b', null],
    [4, 'd', 'new'],
    [5, null, 'new'],
    [9, 'c', 'x'],
  ]);
});

test('a thousand partitions keep their order', async () => {
  await context()
    .range(2, 3002, 1, 1000)
    .map((n) => ({ name: String(n) }))
    .saveToPostgres(db.url, { table: 'items' });
  expect(await db.sql('SELECT count(*)::int FROM items WHERE name = id::text')).toEqual([[3000]]);
});

test('a row may refer to one of a later partition', async () => {
  await db.sql('CREATE TABLE chain (id int PRIMARY KEY, next int REFERENCES chain)');
  await save([{ id: 1, next: 2 }, { id: 2, next: 3 }, { id: 3 }], { table: 'chain' });
  expect(await db.sql('SELECT count(*)::int FROM chain')).toEqual([[3]]);
});

test('early rows stay hidden, and make way for a statement that a task waits for', async () => {
  const { url, psql } = db.server;
  const run = (statement: string) =>
    execFileSync(psql, ['-XAtq', url, '-c', statement], { encoding: 'utf8' });
  const inserting = "SELECT 1 FROM pg_locks WHERE relation = 'items'::regclass AND mode = 'RowExclusiveLock'";
  await context()
    .range(2, 4, 1, 2)
    .map((id) => {
      if (id === 2) return { id, name: 'early' };
      while (run(inserting) === '');
      return { id, name: run('SELECT count(*) FROM items').trim() + run('ALTER TABLE items ADD extra int') };
    })
    .saveToPostgres(url, { table: 'items' });
  expect(await items()).toEqual([OLD, [2, 'early', 'new'], [3, '1', 'new']]);
});

test('an upsert leaves the columns that no record has', async () => {
  await save(
    [
      { id: 1, name: 'a' },
      { id: 2, name: 'b' },
    ],
    { key: ['id'] },
  );
  await save([{ id: 1 }, { id: 3 }], { key: ['id'] });
  expect(await items()).toEqual([
    [1, 'a', 'sold'],
    [2, 'b', 'new'],
    [3, null, 'new'],
  ]);
});

test("keys are equal as the table's types say", async () => {
  await db.sql(
    'CREATE TABLE spans (span interval, n numeric, v int, UNIQUE (n, span)) PARTITION BY HASH (n); CREATE TABLE only_part PARTITION OF spans FOR VALUES WITH (MODULUS 1, REMAINDER 0)',
  );
  await save(
    [
      { span: '1 hour', n: '1.0', v: 1 },
      { span: '60 min', n: 1, v: 2 },
    ],
    { table: 'spans', key: ['span', 'n'] },
  );
  expect(await db.sql('SELECT v FROM spans')).toEqual([[2]]);
});

test('overwrite is hidden from an older snapshot, and may leave no rows', async () => {
  const reader = new pg.Client(db.url);
  await reader.connect();
  await reader.query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
  await save(
    [
      { name: 'a', state: 'x' },
      { name: 'a', state: 'y' },
    ],
    { overwrite: true, key: ['name'] },
  );
  expect((await reader.query('SELECT name FROM items')).rows).toEqual([{ name: 'old' }]);
  await reader.end();
  expect(await items()).toEqual([[2, 'a', 'y']]);
  await save([], { overwrite: true });
  expect(await items()).toEqual([]);
});

test('of two overwrites at once, one stands', async () => {
  await Promise.all(['a', 'b'].map((name) => save(Array(5000).fill({ name }), { overwrite: true })));
  expect(await db.sql('SELECT count(*)::int FROM items GROUP BY name')).toEqual([[5000]]);
});

test('a table with a generated column can be saved as it was read', async () => {
  const warnings = warningsOf(context());
  await context()
    .postgres(db.url, { table: 'items' })
    .saveToPostgres(db.url, { table: 'items', overwrite: true });
  expect(await items()).toEqual([OLD]);
  expect(warnings).toEqual([expect.stringContaining('The field size is not saved')]);
});

test.each<[unknown, Partial<PostgresSaveOptions>, string, string]>([
  [{}, { table: 'none' }, 'INVALID_ARGUMENT', 'has no table "none"'],
  [{}, { table: 'pg_roles' }, 'INVALID_ARGUMENT', 'is a view'],
  [{}, { key: ['name'] }, 'INVALID_ARGUMENT', 'unique index on just ("name")'],
  [{}, { key: ['nom'] }, 'INVALID_ARGUMENT', 'key names "nom"'],
  [{ name: 'a' }, { key: ['id'] }, 'UNSUPPORTED_VALUE', "A record's id is undefined"],
  [{ nom: 'a' }, {}, 'UNSUPPORTED_VALUE', 'the field "nom"'],
  [[1, 'a'], {}, 'UNSUPPORTED_VALUE', 'is an object with named fields'],
  [{ id: 1 }, {}, 'DATABASE_ERROR', 'Key (id)=(1) already exists'],
  [{ name: '' }, { overwrite: true }, 'DATABASE_ERROR', 'items_name_check'],
])('%o with %o is refused, and changes nothing', async (record, options, code, message) => {
  expect(await errorOf(() => save([{ id: 7 }, record], options))).toMatchObject({
    code,
    operation: 'saveToPostgres',
    message: expect.stringContaining(message),
  });
  expect(await items()).toEqual([OLD]);
});

test('overwrite does not cascade, and a deferred constraint fails the commit', async () => {
  await db.sql(
    'CREATE TABLE parts (item int REFERENCES items ON DELETE CASCADE DEFERRABLE INITIALLY DEFERRED)',
  );
  expect((await errorOf(() => save([], { overwrite: true }))).message).toContain('rows of parts too');
  expect(await errorOf(() => save([{ item: 5 }], { table: 'parts' }))).toMatchObject({
    code: 'DATABASE_ERROR',
    cause: { code: '23503' },
  });
});

test('a user who may only insert needs a schema for the staging tables', async () => {
  const admin = (text: string) => db.sql(text, db.server.adminUrl);
  await admin(
    `CREATE ROLE loader LOGIN PASSWORD '${PASSWORD}'; GRANT INSERT ON items TO loader; REVOKE CREATE ON SCHEMA public FROM PUBLIC`,
  );
  const url = db.url.replace('app:', 'loader:');
  expect((await errorOf(() => save([{ name: 'a' }], {}, url))).message).toContain(
    'Grant it CREATE on any schema',
  );
  await admin('CREATE SCHEMA "Scratch" AUTHORIZATION loader');
  await save([{ name: 'a' }], {}, url);
  expect(await items()).toEqual([OLD, [2, 'a', 'new']]);
});

test('a save that is cancelled while it commits changes nothing', async () => {
  await db.sql(STALL);
  const controller = new AbortController();
  const error = errorOf(() => save([{ id: 2 }], { signal: controller.signal }));
  await untilStalled();
  controller.abort();
  expect((await error).code).toBe('CANCELLED');
  expect(await items()).toEqual([OLD]);
});

test('a save that waits for a lock can be cancelled', async () => {
  const holder = new pg.Client(db.url);
  await holder.connect();
  await holder.query('BEGIN; LOCK TABLE items');
  const signal = AbortSignal.timeout(500);
  expect((await errorOf(() => save([], { overwrite: true, signal }))).code).toBe('CANCELLED');
  await holder.end();
  await db.untilDisconnected();
  expect(await items()).toEqual([OLD]);
});

test('a save outlives a crash of the server', async () => {
  await db.sql(STALL);
  const saved = save([{ id: 2, name: 'a' }]);
  await untilStalled();
  await db.sql('CHECKPOINT', db.server.adminUrl);
  await db.server.crash();
  await saved;
  expect(await items()).toEqual([OLD, [2, 'a', 'new']]);
});

test('the next save drops what a crash of both the server and the driver has left', async () => {
  const driver = await startDriver('threads', 1e12);
  process.kill(driver.pid, 'SIGSTOP');
  await db.server.crash();
  await driver.stop();
  expect(await db.stagingTables()).not.toEqual([]);
  await save([]);
});

test.each(['before', 'after'])(
  'a connection that breaks just %s the server gets COMMIT doubles and loses nothing',
  async (when) => {
    let cuts = 0;
    const proxy = createServer((client) => {
      const server = connect(db.server.port, '127.0.0.1');
      let isCommitter = false;
      let isCut = false;
      server.on('data', (bytes) => (isCut ? client.destroy() : client.write(bytes))).on('error', () => {});
      server.on('close', () => client.destroy());
      // The server is not told of the cut, as when a network fails.
      client.on('close', () => isCut || server.destroy()).on('error', () => {});
      client.on('data', (bytes) => {
        isCommitter ||= bytes.includes('txid_current');
        isCut ||= isCommitter && bytes.includes('COMMIT\0') && ++cuts === 1;
        if (isCut && when === 'before') client.destroy();
        else server.write(bytes);
      });
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    try {
      await save([{ name: 'a' }], {}, db.url.replace(/:\d+\//, `:${(proxy.address() as AddressInfo).port}/`));
    } finally {
      proxy.close();
    }
    expect(cuts).toBe(when === 'before' ? 2 : 1);
    expect(await db.sql('SELECT name FROM items ORDER BY id')).toEqual([['old'], ['a']]);
  },
);

test.each([
  ['threads', 'copies'],
  ['threads', 'commits'],
  ['websocket-cluster', 'copies'],
])('a driver on %s that is killed while it %s leaves nothing behind', async (backend, when) => {
  await db.sql(STALL);
  const driver = await startDriver(backend, when === 'copies' ? 1e12 : 10);
  if (when === 'commits') await untilStalled();
  process.kill(driver.pid, 'SIGKILL');
  await db.untilDisconnected();
  await driver.stop();
  expect(await items()).toEqual([OLD]);
});
