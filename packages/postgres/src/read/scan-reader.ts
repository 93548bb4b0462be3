import type { Server } from '../server/client.js';
import { Session } from '../server/session.js';
import { rowDecoder } from './decoders.js';
import { fieldsOf } from './relation.js';
import { RowStream } from './row-stream.js';
import type { Scan } from './snapshot.js';
import { checkStructure, enterSnapshot } from './structure.js';

/** Reads one partition, on a connection of its own. */
export class ScanReader {
  readonly #server: Server;
  readonly #scan: Scan;
  readonly #warn: (message: string) => void;
  #session: Promise<Session> | undefined;
  #rows: RowStream | undefined;

  constructor(server: Server, scan: Scan, warn: (message: string) => void) {
    this.#server = server;
    this.#scan = scan;
    this.#warn = warn;
  }

  get bytesRead(): number {
    return this.#rows?.bytesRead ?? 0;
  }

  /** Some rows, or undefined after the last. */
  async next(): Promise<object[] | undefined> {
    if (this.#rows !== undefined) return this.#rows.next();
    const { snapshot, from, structure, columns, select } = this.#scan;
    if (select === undefined) return undefined;
    const session = await (this.#session = Session.open(this.#server));
    await enterSnapshot(session, snapshot);
    await checkStructure(session, await fieldsOf(session, from), structure);
    // The server's own workers would give rows that have no set order in another order each time.
    await session.run('SET max_parallel_workers_per_gather = 0');
    this.#rows = new RowStream(session, select, rowDecoder(columns, this.#warn));
    return this.#rows.next();
  }

  /** It may be called at any time. */
  close(): void {
    this.#session?.then(
      (session) => session.close(),
      () => {},
    );
  }
}
