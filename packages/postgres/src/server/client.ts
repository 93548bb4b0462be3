// Finds and loads `pg`, which is an optional peer dependency.
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { TsrddError } from '@tsrdd/api';
import type * as Pg from 'pg';

/** How to reach a database, as plain data. */
export interface Server {
  /** It may hold a password, so it is never shown. */
  readonly url: string;
  /** The root folder of `pg`. Backends ship it to other machines, as they do the packages that functions use. */
  readonly client: string;
}

export function serverAt(url: string): Server {
  try {
    // Its main file is lib/index.js.
    return { url, client: dirname(dirname(createRequire(import.meta.url).resolve('pg'))) };
  } catch (cause) {
    throw new TsrddError('MODULE_UNAVAILABLE', 'Postgres needs its client: npm install pg', { cause });
  }
}

export function loadClient({ client }: Server): typeof Pg {
  return createRequire(join(client, 'package.json'))(client) as typeof Pg;
}
