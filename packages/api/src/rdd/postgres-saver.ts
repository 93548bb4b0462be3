import { originOf } from '../origin.js';
import { act } from '../plan/plumbing.js';
import { postgresSink } from '../postgres/arguments.js';
import type { PostgresSaveOptions } from '../postgres/options.js';

/** The method that writes an RDD to a database. */
export abstract class PostgresSaver {
  /**
   * Adds objects as the rows of a PostgreSQL table, in one transaction: all of them, each once, or none. With `key`
   * it upserts. It needs the package `pg`.
   *
   * @example
   * const totals = sc.parallelize([{ city: 'Oslo', total: 3 }]);
   * const publish = (url: string) => totals.saveToPostgres(url, { table: 'totals', key: ['city'] });
   */
  async saveToPostgres(url: string, options: PostgresSaveOptions): Promise<void> {
    const origin = originOf('saveToPostgres');
    const sink = postgresSink(origin, url, options);
    await act(this, origin, { kind: 'saveToPostgres', sink }, { signal: options.signal });
  }
}
