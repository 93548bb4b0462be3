// Times the same rows into and out of a real PostgreSQL, with tsrdd and with psql's \copy, each as a whole process.
// Usage: node apps/bench/dist/postgres.js [rows] [rounds] [job...]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { tsImport } from 'tsx/esm/api';

/** The part of the interop tests' harness that starts a server. It is TypeScript source, so tsx loads it. */
interface Harness {
  startPostgres(
    settings: Record<string, string>,
  ): Promise<{ url: string; adminUrl: string; psql: string; stop(): Promise<void> }>;
}

/** One way to do a job. */
interface Side {
  run(): string;
  /** The checksum of what `run` has moved, given what it printed. */
  checksum(printed: string): string;
}

interface Job {
  /** Before each run. */
  reset(): void;
  readonly psql: Side;
  readonly tsrdd: Side;
}

const COLUMNS = 'id bigint, customer integer, item text, amount numeric(9,2), placed timestamptz';
const CHECKSUM =
  "sum(id + customer + length(item) + 100 * amount + extract(hour FROM placed AT TIME ZONE 'UTC'))::bigint";

const [rows = '5000000', rounds = '5', ...chosen] = process.argv.slice(2);
const harness: Harness = await tsImport('@tsrdd/interop', import.meta.url);
// No checkpoint or vacuum falls into one side's time.
const server = await harness.startPostgres({
  max_wal_size: '8GB',
  checkpoint_timeout: '1h',
  autovacuum: 'off',
  TimeZone: 'UTC',
});
const folder = mkdtempSync(join(tmpdir(), 'tsrdd-bench-postgres-'));
const [input, output] = [join(folder, 'orders.csv'), join(folder, 'out')];

function psql(commands: readonly string[], url = server.url): string {
  const flags = ['-XqAt', '-v', 'ON_ERROR_STOP=1', ...commands.flatMap((command) => ['-c', command])];
  return execFileSync(server.psql, [url, ...flags], { encoding: 'utf8' }).trim();
}

function tsrdd(job: string, table: string, path = ''): string {
  const program = join(import.meta.dirname, 'programs/run-postgres.js');
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return execFileSync(process.execPath, [program, job, server.url, table, path], {
    encoding: 'utf8',
    env,
  }).trim();
}

const checksumOf = (table: string): string => psql([`SELECT ${CHECKSUM} FROM ${table}`]);

function checksumOfFiles(paths: readonly string[]): string {
  const loads = paths.map((path) => `\\copy back FROM '${path}' CSV HEADER`);
  return psql([`CREATE TEMP TABLE back (${COLUMNS})`, ...loads, `SELECT ${CHECKSUM} FROM back`]);
}

function loading(columns: string): Job {
  const checksum = (): string => checksumOf('loaded');
  return {
    reset() {
      psql([
        'SET client_min_messages = warning',
        'DROP TABLE IF EXISTS loaded',
        `CREATE TABLE loaded (${columns})`,
      ]);
      psql(['CHECKPOINT'], server.adminUrl);
    },
    psql: { run: () => psql([`\\copy loaded FROM '${input}' CSV HEADER`]), checksum },
    tsrdd: { run: () => tsrdd('load', 'loaded', input), checksum },
  };
}

const JOBS: Readonly<Record<string, Job>> = {
  load: loading(`${COLUMNS}, PRIMARY KEY (id)`),
  'load-no-index': loading(COLUMNS),
  read: {
    reset() {},
    psql: {
      run: () => psql(["\\copy orders TO '/dev/null' CSV HEADER"]),
      checksum: () => checksumOf('orders'),
    },
    tsrdd: { run: () => tsrdd('read', 'orders'), checksum: (printed) => printed },
  },
  unload: {
    reset: () => rmSync(output, { recursive: true, force: true }),
    psql: {
      run: () => psql([`\\copy orders TO '${output}' CSV HEADER`]),
      checksum: () => checksumOfFiles([output]),
    },
    tsrdd: {
      run: () => tsrdd('unload', 'orders', output),
      checksum: () =>
        checksumOfFiles(
          readdirSync(output).flatMap((name) => (name.startsWith('part-') ? join(output, name) : [])),
        ),
    },
  },
};

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** In seconds. A first run is checked against `expected`. */
function timed(job: Job, side: 'psql' | 'tsrdd', expected: string | undefined): number {
  job.reset();
  const start = performance.now();
  const printed = job[side].run();
  const seconds = (performance.now() - start) / 1000;
  if (expected !== undefined && job[side].checksum(printed) !== expected)
    throw new Error(`${side} gave a wrong checksum.`);
  return seconds;
}

try {
  const unknown = chosen.find((name) => !Object.hasOwn(JOBS, name));
  if (unknown !== undefined) throw new Error(`${unknown} is not one of ${Object.keys(JOBS).join(', ')}.`);
  psql([
    `CREATE TABLE orders (${COLUMNS})`,
    `INSERT INTO orders SELECT i, i * 7919 % 1000003, 'item ' || i * 31 % 50000, i * 104729 % 100000 / 100.0,
       to_timestamp(1700000000 + 3 * i) FROM generate_series(1::bigint, ${Number(rows)}) AS i`,
    'ALTER TABLE orders ADD PRIMARY KEY (id)',
    'VACUUM ANALYZE orders',
    `\\copy orders TO '${input}' CSV HEADER`,
  ]);
  psql(['CHECKPOINT'], server.adminUrl);
  const expected = checksumOf('orders');
  console.log(`${rows} rows, Node ${process.version}, PostgreSQL ${psql(['SHOW server_version'])}`);
  for (const name of chosen.length > 0 ? chosen : Object.keys(JOBS)) {
    const times = { psql: [] as number[], tsrdd: [] as number[] };
    for (let round = 0; round < Number(rounds); round++) {
      const sides = ['psql', 'tsrdd'] as const;
      for (const side of round % 2 === 0 ? sides : sides.toReversed())
        times[side].push(timed(JOBS[name], side, round === 0 ? expected : undefined));
    }
    const speeds = times.psql.map((seconds, round) => seconds / times.tsrdd[round]);
    const spread = (50 * (Math.max(...speeds) - Math.min(...speeds))) / median(speeds);
    console.log(
      `${name}: psql ${median(times.psql).toFixed(2)} s, tsrdd ${median(times.tsrdd).toFixed(2)} s, speed ${median(speeds).toFixed(2)}× ±${spread.toFixed(0)}%`,
    );
  }
} finally {
  await server.stop();
  rmSync(folder, { recursive: true });
}
