// What must hold on every backend. Each fault strikes from within a task, at a set record.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Context } from 'tsrdd';
import { afterAll, afterEach, beforeEach, expect, test } from 'vitest';
import { errorOf, type Database } from './database.js';

interface Account {
  id: number;
  balance: number;
}

const ROWS = 600;
const IDS = Array.from({ length: ROWS }, (_, i) => i + 1);
const END = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'tsrdd' AND ";
const END_SNAPSHOT = `${END.replace('pid', 'pid, 10000')} query LIKE '%pg_export_snapshot%'`;
const END_DRIVERS_LOAD = `${END} backend_start = (SELECT min(backend_start) FROM pg_stat_activity WHERE application_name = 'tsrdd')`;
const END_COPIES = `${END} query LIKE 'COPY%'`;
const END_SCANS = `${END} query LIKE 'SELECT t.%'`;

function isFirstTime(marker: string): boolean {
  try {
    mkdirSync(marker);
    return true;
  } catch {
    return false;
  }
}

export function backendCases(db: Database, context: () => Context, { losesWorkers = true } = {}): void {
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-markers-'));
  let markers = 0;
  const newMarker = () => join(folder, String(markers++));
  /** A function for tasks, which runs the statements at its first call in any of them. Other calls wait for that. */
  function once(statements: string) {
    const [marker, { psql, url }] = [newMarker(), db.server];
    return () => {
      if (isFirstTime(marker)) {
        try {
          execFileSync(psql, ['-X', url, '-c', statements]);
        } finally {
          mkdirSync(`${marker}.done`);
        }
      }
      while (!existsSync(`${marker}.done`)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    };
  }
  // Later partitions start only when the earlier have ended.
  const accounts = () => context().postgres<Account>(db.url, { table: 'accounts', numPartitions: 6 });
  const striking =
    (strike: () => void, from = 1) =>
    (row: Account) => (row.id >= from && strike(), row);
  const balancesOf = (rows: Account[]) => [...new Set(rows.map(({ balance }) => balance))];
  const copied = async () => (await db.sql('SELECT id FROM copies ORDER BY id')).flat();

  beforeEach(() =>
    db.sql(`
      DROP TABLE IF EXISTS accounts, copies;
      CREATE TABLE accounts (id int PRIMARY KEY, balance int);
      CREATE TABLE copies (id int, balance int, note text);
      INSERT INTO accounts SELECT i, 1 FROM generate_series(${ROWS}, 1, -1) AS i`),
  );
  afterEach(async () => {
    expect(await db.stagingTables()).toEqual([]);
    await db.untilDisconnected();
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test('reads ranges of the key, in its order', async () => {
    const partitions = await accounts()
      .map(({ id }) => id)
      .glom()
      .collect();
    expect(partitions.flat()).toEqual(IDS);
    expect(partitions.map(({ length }) => length)).toEqual([99, 100, 100, 100, 100, 101]);
  });

  test('an action reads one snapshot, and the next action another', async () => {
    const rows = accounts().map(striking(once('UPDATE accounts SET balance = 2')));
    expect(balancesOf(await rows.collect())).toEqual([1]);
    expect(balancesOf(await rows.collect())).toEqual([2]);
  });

  test('an action that loses its snapshot starts again, with none of what it had stored', async () => {
    // The update commits first, since the action may start again as soon as its snapshot ends.
    const strike = once(`BEGIN; UPDATE accounts SET balance = 2; COMMIT; ${END_SNAPSHOT}`);
    const counts = accounts()
      .map(striking(strike, 250))
      .map(({ balance }) => [balance, 1] as [number, number]);
    expect(await counts.reduceByKey((a, b) => a + b).collect()).toEqual([[2, ROWS]]);
  });

  test('a cache that an earlier action began is not finished from another snapshot', async () => {
    const rows = accounts().cache();
    await rows.first();
    await db.sql('UPDATE accounts SET balance = 2');
    expect(balancesOf(await rows.collect())).toEqual([2]);
    await db.sql('UPDATE accounts SET balance = 3');
    expect(balancesOf(await rows.collect())).toEqual([2]);
  });

  test('an earlier shuffle is not mixed with rows that are read afresh', async () => {
    const pairs = accounts().map(({ id, balance }) => [id, balance] as [number, number]);
    const sums = pairs.reduceByKey((a, b) => a + b);
    await sums.count();
    await db.sql('UPDATE accounts SET balance = 2');
    expect(await sums.join(pairs).values().distinct().collect()).toEqual([[2, 2]]);
  });

  test('a read whose connection is lost is retried', async () => {
    const query = "SELECT id, balance, repeat('x', 100000) AS padding FROM accounts";
    const before = context().metrics().failedTasks;
    const rows = context().postgres<Account>(db.url, { query, partitionBy: 'id', numPartitions: 1 });
    const strike = once(END_SCANS);
    expect(
      await rows
        .map(striking(strike))
        .map(({ id }) => id)
        .collect(),
    ).toEqual(IDS);
    expect(context().metrics().failedTasks).toBeGreaterThan(before);
  });

  test('a job overwrites the table that it reads', async () => {
    await accounts()
      .filter(({ id }) => id % 2 === 0)
      .map((row) => ({ ...row, balance: row.balance + 1 }))
      .saveToPostgres(db.url, { table: 'accounts', overwrite: true });
    expect(await db.sql('SELECT count(*)::int, min(balance), max(balance) FROM accounts')).toEqual([
      [ROWS / 2, 2, 2],
    ]);
  });

  test('the last record of a key wins, within and across partitions', async () => {
    await context()
      .range(0, 1000, 1, 7)
      .map((n) => ({ id: ROWS + (n % 3), balance: n }))
      .saveToPostgres(db.url, { table: 'accounts', key: ['id'] });
    expect(await db.sql(`SELECT * FROM accounts WHERE id >= ${ROWS - 1} ORDER BY id`)).toEqual([
      [ROWS - 1, 1],
      [ROWS, 999],
      [ROWS + 1, 997],
      [ROWS + 2, 998],
    ]);
  });

  test('a failed save changes nothing', async () => {
    const rows = accounts().map((row) => (row.id === ROWS ? JSON.parse('{') : row));
    expect(
      (await errorOf(() => rows.saveToPostgres(db.url, { table: 'accounts', overwrite: true }))).code,
    ).toBe('USER_ERROR');
    expect(await accounts().count()).toBe(ROWS);
  });

  /** Its records are large and come slowly, so some have reached the server when `strike` is called. */
  const saveStriking = (strike: () => void) =>
    context()
      .range(1, ROWS + 1, 1, 3)
      .mapAsync(async (id) => {
        if (id % 50 === 0) await new Promise((resolve) => setTimeout(resolve, 10));
        if (id === 390) strike();
        return { id, note: 'x'.repeat(10_000) };
      })
      .saveToPostgres(db.url, { table: 'copies' });

  test.each([
    ["a task's connection", END_COPIES],
    ["the driver's connection", END_DRIVERS_LOAD],
  ])('a save that loses %s writes each row once', async (_, statement) => {
    const before = context().metrics().tasks;
    await saveStriking(once(statement));
    expect(await copied()).toEqual(IDS);
    expect(context().metrics().tasks - before).toBeGreaterThan(3);
  });

  test.runIf(losesWorkers)('a save that loses a worker writes each row once', async () => {
    const [marker, before] = [newMarker(), context().metrics().tasks];
    await saveStriking(() => isFirstTime(marker) && process.exit(1));
    expect(await copied()).toEqual(IDS);
    expect(isFirstTime(marker)).toBe(false);
    expect(context().metrics().tasks - before).toBeGreaterThanOrEqual(3);
  });
}
