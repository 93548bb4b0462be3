import { execFileSync } from 'node:child_process';
import { inspect } from 'node:util';
import type { PostgresOptions, RDD } from 'tsrdd';
import { beforeAll, expect, test } from 'vitest';
import { freePort, PASSWORD } from '../harness/index.js';
import { errorOf, useContext, useDatabase } from './database.js';

const db = useDatabase();
const context = useContext(() => ({ backend: 'threads', workers: 1 }));
const from = (options: PostgresOptions) => context().postgres<Record<string, number>>(db.url, options);

beforeAll(() =>
  db.sql(`
    CREATE TABLE ties (id int PRIMARY KEY, rank int, doc json);
    INSERT INTO ties SELECT i, nullif(i % 4, 0), to_json(i) FROM generate_series(9, 1, -1) AS i;
    CREATE VIEW seen AS SELECT doc, rank FROM ties`),
);

test.each([1, 2, 5, 20])(
  'null keys come last and ties have one order, in %i partitions',
  async (numPartitions) => {
    for (const table of ['ties', 'seen']) {
      const rows = from({ table, partitionBy: 'rank', numPartitions });
      expect(await rows.getNumPartitions()).toBe(numPartitions);
      expect((await rows.collect()).map(({ doc }) => doc).join('')).toBe('159263748');
    }
  },
);

test.each([
  ['text COLLATE "C"', "md5(i::text) || '''é'"],
  ['uuid', 'md5(i::text)::uuid'],
  ['timestamptz', 'to_timestamp(i / 1e6)'],
  ['float8', "CASE WHEN i > 80 THEN 'NaN' ELSE 1 + i * 2.3e-16::float8 END"],
  ['bigint', '9223372036854775807 - i'],
  ['varchar(9)', 'i'],
  ['boolean', 'i > 30'],
])('a key of type %s gives each row once, in its order', async (type, value) => {
  await db.sql(
    `DROP TABLE IF EXISTS keyed; CREATE TABLE keyed (i int, k ${type}); INSERT INTO keyed SELECT i, ${value} FROM generate_series(10, 99) AS i`,
  );
  const parts = await from({ table: 'keyed', partitionBy: 'k', columns: ['i'] })
    .map(({ i }) => i)
    .glom()
    .collect();
  expect(parts.flat()).toEqual((await db.sql('SELECT i FROM keyed ORDER BY k, i')).flat());
  expect(parts.filter(({ length }) => length > 0).length).toBeGreaterThan(1);
});

test('ranges are even, also when one key is far out, and take in later rows', async () => {
  await db.sql('CREATE TABLE big (id bigint PRIMARY KEY); INSERT INTO big SELECT generate_series(0, 60000)');
  const sizesOf = (rows = from({ table: 'big' })) =>
    rows
      .glom()
      .map(({ length }) => length)
      .collect();
  const early = from({ table: 'big' });
  expect(await sizesOf(early)).toEqual([20_000, 20_000, 20_001]);
  await db.sql('INSERT INTO big VALUES (-5), (1e15)');
  expect(await sizesOf(early)).toEqual([20_001, 20_000, 20_002]);
  expect(await sizesOf()).toEqual([20_000, 20_001, 20_002]);
  await db.sql('ALTER TABLE big ALTER id TYPE text');
  expect((await errorOf(() => early.count())).message).toContain('The type of id has changed');
});

test('an empty table, and a key that is always null', async () => {
  await db.sql('CREATE TABLE empty (id int PRIMARY KEY, k int)');
  const rows = from({ table: 'empty' });
  expect(await rows.count()).toBe(0);
  await db.sql('INSERT INTO empty VALUES (1), (2)');
  expect(await rows.count()).toBe(2);
  expect(await from({ table: 'empty', partitionBy: 'k' }).count()).toBe(2);
});

test('a query with no partitionBy keeps its own order', async () => {
  expect(await from({ query: 'SELECT id FROM ties ORDER BY id DESC LIMIT 2;\n' }).collect()).toEqual([
    { id: 9 },
    { id: 8 },
  ]);
  expect(await from({ query: 'WITH one AS (SELECT 1 AS n) TABLE one -- done' }).collect()).toEqual([
    { n: 1 },
  ]);
});

test('params are values', async () => {
  const row = {
    a: "'; DROP TABLE ties; --",
    b: ['"', '\\', null, 'NULL'],
    c: new Date('0000-06-01T01:02:03.004Z'),
    d: Buffer.of(0, 39),
    e: null,
    f: [[1], [2]],
  };
  const query = 'SELECT $1::text a, $2::text[] b, $3::timestamp c, $4::bytea d, $5::int e, $6::int[] f';
  expect(await from({ query, params: Object.values(row), partitionBy: 'a' }).collect()).toEqual([row]);
});

test('names are names', async () => {
  await db.sql(`
    CREATE SCHEMA "My Schema";
    CREATE TABLE "My Schema"."a.b""; DROP TABLE ties; --" ("k""; --" int PRIMARY KEY, "__proto__" text, "constructor" text, "$1 \`'\\" text DEFAULT 'x')`);
  const table = 'My Schema.a.b"; DROP TABLE ties; --';
  const row = JSON.parse('{ "k\\"; --": 1, "__proto__": "p" }');
  await context()
    .parallelize([row, row])
    .saveToPostgres(db.url, { table, key: ['k"; --'] });
  expect((await from({ table }).collect()).map(Object.entries)).toEqual([
    [
      ['k"; --', 1],
      ['__proto__', 'p'],
      ['constructor', null],
      ["$1 `'\\", 'x'],
    ],
  ]);
  expect(await from({ table: 'ties' }).count()).toBe(9);
});

test.each<[PostgresOptions, string, string]>([
  [{ table: 'Ties' }, 'INVALID_ARGUMENT', 'has no table "Ties"'],
  [{ table: 'ties', partitionBy: 'id; --' }, 'INVALID_ARGUMENT', 'the columns are "id", "rank", "doc"'],
  [{ table: 'ties', bigints: ['no'] }, 'INVALID_ARGUMENT', 'bigints names "no"'],
  [{ table: 'seen', numPartitions: 2 }, 'INVALID_ARGUMENT', 'numPartitions needs partitionBy'],
  [{ query: 'SELECT 1 a, 2 a' }, 'INVALID_ARGUMENT', 'two columns named "a"'],
  [{ query: 'SELECT 1; DELETE FROM ties' }, 'DATABASE_ERROR', 'syntax error'],
  [{ query: 'SELECT * FROM ties FOR UPDATE' }, 'DATABASE_ERROR', 'read-only'],
  [{ query: 'SELECT 1 / (id - 5) FROM ties' }, 'DATABASE_ERROR', 'division by zero'],
])('%o is refused', async (options, code, message) => {
  expect(await errorOf(() => from(options).count())).toMatchObject({
    code,
    operation: 'postgres',
    message: expect.stringContaining(message),
  });
});

test('no error or plan shows the password', async () => {
  const wrong = [
    db.url.replace('app:', 'nobody:'),
    db.url.replace('/shop', '/none'),
    db.url.replace(/:\d+\//, `:${await freePort()}/`),
    db.url.replace(/:\d+\//, ':x/'),
    `${db.url}?sslrootcert=/none`,
  ];
  const errors = await Promise.all(
    wrong.flatMap((url) => [
      errorOf(() => context().postgres(url, { table: 'ties' }).count()),
      errorOf(() => context().parallelize([{}]).saveToPostgres(url, { table: 'ties' })),
    ]),
  );
  expect(errors.map(({ code }) => code)).toEqual(
    ['DATABASE_ERROR', 'DATABASE_ERROR', 'IO_ERROR', 'INVALID_ARGUMENT', 'INVALID_ARGUMENT'].flatMap(
      (code) => [code, code],
    ),
  );
  expect(errors[0].message).toContain(
    `Postgres at 127.0.0.1:${db.server.port}/shop: password authentication failed`,
  );
  const rows = from({ table: 'ties' });
  expect(
    inspect([errors, rows, await rows.toDebugString()], { depth: null, showHidden: true }),
  ).not.toContain(PASSWORD.slice(0, 8));
});

/** Runs the statements once the first of the three partitions has been read. */
async function during<T>(statements: string, action: (rows: RDD<number>) => Promise<T>): Promise<T> {
  await db.sql(`
    DROP TABLE IF EXISTS moving, spare, old;
    CREATE TABLE moving (id int PRIMARY KEY, v int) PARTITION BY RANGE (id);
    CREATE TABLE low PARTITION OF moving FOR VALUES FROM (1) TO (7);
    CREATE TABLE high PARTITION OF moving DEFAULT;
    INSERT INTO moving SELECT generate_series(1, 9), 1;
    CREATE TABLE spare AS SELECT id, 2 AS v FROM moving`);
  const stop = context().on('taskEnd', () => {
    stop();
    execFileSync(db.server.psql, ['-X', db.url, '-c', statements]);
  });
  return action(from({ table: 'moving' }).map(({ v }) => v));
}

test.each([
  ['TRUNCATE moving; INSERT INTO moving TABLE spare', '222222222'],
  ['ALTER TABLE moving RENAME TO old; ALTER TABLE spare RENAME TO moving', '222222222'],
  ['ALTER TABLE moving ALTER v TYPE text USING 3', '333333333'],
  ['DROP TABLE high; UPDATE moving SET v = 2', '222222'],
  ['CREATE INDEX ON moving (v); UPDATE moving SET v = 2', '111111111'],
])('an action sees one side of %s', async (statements, values) => {
  expect((await during(statements, (rows) => rows.collect())).join('')).toBe(values);
});

test('an action that cannot start again fails', async () => {
  expect((await errorOf(() => during('TRUNCATE moving', (rows) => rows.foreach(() => {})))).code).toBe(
    'SESSION_LOST',
  );
});

test('an iterator, and two tables of one action, have one snapshot', async () => {
  const values: number[] = [];
  await during('UPDATE moving SET v = 2', async (rows) => {
    for await (const v of rows.toLocalIterator()) values.push(v);
  });
  expect(values.join('')).toBe('111111111');
  const both = await during('UPDATE spare SET v = 3', (rows) =>
    rows
      .repartition(1)
      .cartesian(from({ table: 'spare' }))
      .collect(),
  );
  expect(new Set(both.map(([, { v }]) => v))).toEqual(new Set([2]));
});

test('actions that run together share a cache', async () => {
  const rows = from({ table: 'ties' }).cache();
  expect(await Promise.all([rows.take(1).then(({ length }) => length), rows.count(), rows.count()])).toEqual([
    1, 9, 9,
  ]);
});

test('take and cancelling end their queries', async () => {
  expect(await from({ query: 'SELECT generate_series(1, 1e10::int8) AS n' }).first()).toEqual({ n: 1 });
  const signal = AbortSignal.timeout(1000);
  expect((await errorOf(() => from({ query: 'SELECT pg_sleep(600)' }).count({ signal }))).code).toBe(
    'CANCELLED',
  );
  await db.untilDisconnected();
});
