// `toLocalIterator`: one job for each partition, and a large partition page by page.
import { inProgramsRealm } from '@tsrdd/closure';
import { planStage } from '../plan/stages.js';
import { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import { Deliveries } from '../scheduler/output-version.js';
import type { ActionRun, Launch } from './action-run.js';

const LARGEST_PAGE = 16 * 2 ** 20;
/** Partitions that are computed while the loop reads an earlier one. */
const READ_AHEAD = 2;

interface Paged {
  readonly pages: number;
  readonly firstPage: readonly Uint8Array[];
  /** The other pages, which stay in the backend. Pinned. */
  readonly dataset: Dataset;
}

export async function* iterate(launchJob: Launch, signal: AbortSignal | undefined): AsyncGenerator<unknown> {
  const deliveries = new Deliveries();
  const launch: Launch = (work, jobSignal) =>
    launchJob((run) => {
      run.job.deliveries = deliveries;
      return work(run);
    }, jobSignal);
  const { engine, vertex } = await launch(async (run) => run, signal);
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal?.reason);
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  const ahead: Promise<Paged>[] = [];
  try {
    for (let partition = 0; partition < vertex.partitions; partition++) {
      while (ahead.length <= READ_AHEAD && partition + ahead.length < vertex.partitions) {
        const next = partition + ahead.length;
        ahead.push(launch((run) => computePaged(run, next), controller.signal));
        // Its error is thrown when the loop gets there.
        ahead.at(-1)!.catch(() => {});
      }
      const { pages, firstPage, dataset } = await ahead[0];
      for (let page = 0; page < pages; page++) {
        const blocks =
          page === 0
            ? firstPage
            : await launch((run) => readPage(run, dataset, partition, page), controller.signal);
        for (const block of blocks) {
          for (const record of inProgramsRealm(engine.decodeRecords([block]))) {
            // An aborted signal makes even an empty job reject.
            if (controller.signal.aborted) await launch(async () => {}, controller.signal);
            yield record;
          }
        }
      }
      free(await ahead.shift()!);
    }
  } finally {
    signal?.removeEventListener('abort', abort);
    controller.abort();
    for (const paged of ahead) paged.then(free, () => {});
  }
}

function free({ dataset }: Pick<Paged, 'dataset'>): void {
  dataset.discard();
  dataset.unpin();
}

async function computePaged(run: ActionRun, partition: number): Promise<Paged> {
  const { engine, job, vertex, origin } = run;
  await run.provideFor(vertex);
  const pageSize = Math.min(LARGEST_PAGE, engine.settings.maxResultSize / (READ_AHEAD + 2));
  const dataset: Dataset = engine.scheduler.dataset({
    kind: 'cache',
    partitions: vertex.partitions,
    plan: (by) =>
      planStage(engine, by, vertex, { kind: 'cache', keyed: false, pageSize, site: { origin } }, dataset),
  });
  dataset.pin();
  try {
    let result: readonly Uint8Array[] = [];
    await engine.scheduler.run(
      job,
      await dataset.recipe.plan(job),
      [partition],
      (_, blocks) => (result = blocks),
    );
    return { pages: engine.decode(result[0]), firstPage: result.slice(1), dataset };
  } catch (error) {
    free({ dataset });
    throw error;
  }
}

async function readPage(
  run: ActionRun,
  dataset: Dataset,
  partition: number,
  bucket: number,
): Promise<readonly Uint8Array[]> {
  const { engine, job, vertex, origin } = run;
  const page = new Vertex({
    operator: { kind: 'stored', keyed: false, site: { origin } },
    partitions: vertex.partitions,
    source: { dataset, writer: vertex, reading: () => ({ dataset, bucket, partition }) },
  });
  const plan = await planStage(engine, job, page, { kind: 'result', maxBytes: Infinity, site: { origin } });
  let result: readonly Uint8Array[] = [];
  await engine.scheduler.run(job, plan, [partition], (_, blocks) => (result = blocks));
  return result;
}
