// A real PostgreSQL on loopback, in a temporary folder.
import {
  chownSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { systemCommand } from './debian.js';
import { freePort, run, startService, type Service } from './processes.js';

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
const DEBIAN_ROOT = '/usr/lib/postgresql';
/** Root may not run the server. */
const NOBODY = 65_534;
/** It needs escaping in a URL. */
export const PASSWORD = 'Tr0ub4dor/hunter@2';

export interface Postgres {
  readonly port: number;
  /** For an ordinary user, who owns the database. */
  readonly url: string;
  /** For the superuser, in the same database. */
  readonly adminUrl: string;
  readonly psql: string;
  /** Has the server end every process without a word, as after a power cut, and starts it again. */
  crash(): Promise<void>;
  stop(): Promise<void>;
}

function debianFolders(): string[] {
  const versions = existsSync(DEBIAN_ROOT) ? readdirSync(DEBIAN_ROOT) : [];
  return versions.sort((a, b) => Number(b) - Number(a)).map((version) => join(DEBIAN_ROOT, version, 'bin'));
}

/** `settings` are as in postgresql.conf. */
export async function startPostgres(settings: Readonly<Record<string, string>> = {}): Promise<Postgres> {
  const programs = dirname(realpathSync(await systemCommand('initdb', 'postgresql', debianFolders)));
  const folder = mkdtempSync(join(tmpdir(), 'tsrdd-postgres-'));
  const isRoot = process.getuid?.() === 0;
  if (isRoot) chownSync(folder, NOBODY, NOBODY);
  const command = (program: string, ...args: string[]): [string, string[], { cwd: string }] => {
    const asOwner = isRoot ? ['setpriv', `--reuid=${NOBODY}`, `--regid=${NOBODY}`, '--clear-groups'] : [];
    const [first, ...rest] = [...asOwner, join(programs, program), '-D', join(folder, 'data'), ...args];
    return [first, rest, { cwd: folder }];
  };
  const initdb = command(
    'initdb',
    '--no-sync',
    '--encoding=UTF8',
    '--locale=C',
    '--username=admin',
    '--auth=scram-sha-256',
    '--pwfile=password',
  );
  writeFileSync(join(folder, 'password'), PASSWORD);
  await run(...initdb);

  const port = await freePort();
  const all = { listen_addresses: '127.0.0.1', port, unix_socket_directories: '', ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  let service: Service;
  const start = async (): Promise<void> => {
    service = startService(...command('postgres', ...flags));
    await service.waitForOutput(/ready to accept connections/);
  };
  const halt = async (): Promise<void> => {
    // Killing the first process alone would leave the others, and its shared memory.
    await run(...command('pg_ctl', 'stop', '--mode=immediate'));
    await service.stop();
  };
  await start();

  const urlOf = (user: string, database: string): string =>
    `postgres://${user}:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}/${database}`;
  const psql = join(programs, 'psql');
  const statements = [`CREATE ROLE app LOGIN PASSWORD '${PASSWORD}'`, 'CREATE DATABASE shop OWNER app'];
  const stop = (): Promise<void> => halt().then(() => rmSync(folder, { recursive: true }));
  try {
    await run(psql, [
      '-X',
      urlOf('admin', 'postgres'),
      ...statements.flatMap((statement) => ['-c', statement]),
    ]);
  } catch (error) {
    await stop();
    throw error;
  }
  return {
    port,
    url: urlOf('app', 'shop'),
    adminUrl: urlOf('admin', 'shop'),
    psql,
    crash: () => halt().then(start),
    stop,
  };
}
