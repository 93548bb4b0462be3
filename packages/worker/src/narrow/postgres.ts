import type { Scan, Server } from '@tsrdd/postgres';
import { wait, type Flow } from '../flow/flow.js';
import type { Scope } from '../task/scope.js';

/** `server`, with the place of its client on this machine. */
export function located(server: Server, { task: { host } }: Scope): Server {
  return { ...server, client: host.locatePackage?.(server.client) ?? server.client };
}

/** One range of a table or a query. */
export function* postgresRows(server: Server, scan: Scan, scope: Scope): Flow {
  const { counters, warn } = scope.task;
  const { ScanReader } = yield* wait(import('@tsrdd/postgres/worker'));
  const reader = new ScanReader(located(server, scope), scan, warn);
  try {
    for (let rows = yield* wait(reader.next()); rows !== undefined; rows = yield* wait(reader.next())) {
      counters.recordsRead += rows.length;
      yield rows;
    }
  } finally {
    counters.bytesRead += reader.bytesRead;
    reader.close();
  }
}
