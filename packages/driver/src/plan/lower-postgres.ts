// Loaded when a job first needs it.
import { TsrddError } from '@tsrdd/api';
import { formatOrigin, type PostgresSource } from '@tsrdd/api/internal';
import { planRanges, serverAt, Snapshot } from '@tsrdd/postgres';
import { watchSnapshots } from './one-snapshot.js';
import type { Lowering } from './planner.js';
import { siteOf, Vertex } from './vertex.js';

/** The ranges are cut once. Each action reads them in a snapshot of its own. */
export function lowerPostgres(source: PostgresSource, { engine, node }: Lowering): Promise<Vertex> {
  const { origin } = node;
  const named = async <T>(work: () => Promise<T>): Promise<T> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TsrddError)) throw error;
      const details = { ...origin, ...('cause' in error && { cause: error.cause }) };
      throw new TsrddError(error.code, `${formatOrigin(origin)}: ${error.message}`, details);
    }
  };
  return named(async () => {
    const server = serverAt(source.url);
    const ranges = await planRanges(server, source, engine.settings);
    watchSnapshots(engine);
    return new Vertex({
      operator: { kind: 'postgres', server, site: siteOf(node) },
      partitions: ranges.partitions,
      data: (job) =>
        job.unlessAborted(
          named(async () => {
            job.throwIfAborted();
            const snapshot = await job.snapshots.of(server.url, () => Snapshot.take(server));
            return snapshot.scansOf(source, ranges);
          }),
        ),
    });
  });
}
