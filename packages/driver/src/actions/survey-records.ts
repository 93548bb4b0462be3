// Learns a save's header, schema or classes from its records, and stores those so that they are computed only once.
import { TsrddError } from '@tsrdd/api';
import { formatOrigin, type FileSink } from '@tsrdd/api/internal';
import type { Survey } from '@tsrdd/io/writing';
import type { PartitionSummary } from '@tsrdd/stage';
import { inHeaderOrder } from '../plan/column-order.js';
import { aliasOf, summaryOf } from '../plan/common-vertices.js';
import { cacheFor } from '../plan/stages.js';
import { Vertex } from '../plan/vertex.js';
import type { Dataset } from '../scheduler/dataset.js';
import { allPartitions } from '../scheduler/scheduler.js';
import type { ActionRun } from './action-run.js';

/** Each round looks at this many times the partitions that have been seen, while they are empty. */
const GROWTH = 4;
/** A job with more rounds of tasks has its first looked at early, so that a record of the wrong kind fails soon. */
const MOST_UNSEEN_ROUNDS = 16;
const STORAGE_FAILURES = /^(?:UNSUPPORTED_VALUE|LIMIT_EXCEEDED|DISK_FULL)$/;

/** A look at a save's records before they are written. */
export interface Pass extends Pick<Survey, 'needs'> {
  readonly summary: PartitionSummary;
  /** What to do about records that cannot be stored, for the `reason` given. It may throw. */
  readonly onNotStored: (reason: string) => void;
}

export interface Seen {
  /** In the order of the partitions. */
  readonly findings: unknown[];
  /** The records to write. */
  readonly vertex: Vertex;
}

class NotStored extends Error {}

/** `sink`, with what its records show. `stores` is as for `lookFirst`. */
export async function surveyRecords(
  survey: Survey,
  sink: FileSink,
  records: Vertex,
  stores: Dataset[],
  run: ActionRun,
): Promise<{ sink: FileSink; vertex: Vertex }> {
  const { engine, origin, node } = run;
  const { needs } = survey;
  const summary = { kind: 'survey', sink, takesRows: engine.settings.optimize !== false } as const;
  let warning: string | undefined;
  const onNotStored = (reason: string): void => {
    warning =
      `${formatOrigin(origin)} computes ${needs === 'all' ? 'its' : 'its first'} records twice, since it could not store them ` +
      `while it looked at them. Give it ${survey.options} to avoid that. ${reason}`;
  };
  const { findings, vertex } = await lookFirst({ needs, summary, onNotStored }, records, stores, run);
  const { columns } = (needs === 'first' ? (findings.at(0) ?? {}) : {}) as { columns?: string[] };
  const completed = survey.complete(columns ? [{ columns: await inHeaderOrder(columns, node) }] : findings);
  if (warning !== undefined) engine.monitor.warnOnce(warning);
  return { sink: completed, vertex };
}

/** What it stores is added to `stores`, for the caller to discard once the records are written. */
export async function lookFirst(
  pass: Pass,
  records: Vertex,
  stores: Dataset[],
  run: ActionRun,
): Promise<Seen> {
  try {
    if (!isAtHand(records, pass)) return await withStoring(pass, records, stores, run);
  } catch (error) {
    if (!(error instanceof NotStored)) throw error;
    pass.onNotStored(error.message);
  }
  return { findings: (await look(pass, records, 1, run)).findings, vertex: records };
}

/** Whether the records that `pass` needs can be had again for next to nothing, and with no call of a function. */
function isAtHand({ cache, isBarrier, operator, parents }: Vertex, pass: Pass): boolean {
  if (cache !== undefined || isBarrier) return true;
  if (operator.kind === 'concat')
    return parents.every((parent) => parent.operator.kind !== 'concat' && isAtHand(parent, pass));
  if (operator.kind === 'files') return pass.needs === 'first' && operator.source.format !== 'custom';
  return parents.length === 0 && operator.kind !== 'postgres';
}

async function withStoring(pass: Pass, vertex: Vertex, stores: Dataset[], run: ActionRun): Promise<Seen> {
  const { engine } = run;
  const site = run.site();
  const stored = aliasOf(vertex, site);
  let isLooking = true;
  const onFailure = (error: unknown): void => {
    if (isLooking && error instanceof TsrddError && STORAGE_FAILURES.test(error.code))
      throw new NotStored(error.message.replace(/^.* failed in partition .*?: /, ''));
  };
  const cache = (stored.cache = cacheFor(engine, stored, { onFailure, refusesHidden: true }));
  try {
    const { findings, seen } = await look(pass, stored, engine.scheduler.slots, run);
    isLooking = false;
    const mixed = new Vertex({
      operator: { kind: 'concat', site },
      parents: [stored, vertex],
      feeds: (partition) => [[partition < seen ? stored : vertex, partition]],
    });
    stores.push(cache);
    return { findings, vertex: seen < vertex.partitions ? mixed : stored };
  } catch (error) {
    cache.discard();
    throw error;
  }
}

/** Surveys the first partitions, `round` at first, until it has seen enough. */
async function look(
  pass: Pass,
  vertex: Vertex,
  round: number,
  run: ActionRun,
): Promise<{ findings: unknown[]; seen: number }> {
  const summary = summaryOf(vertex, pass.summary, run.site());
  const partitions = allPartitions(vertex);
  let findings: unknown[] = [];
  let seen = 0;
  const lookAt = async (count: number): Promise<void> => {
    const next = partitions.slice(seen, seen + count);
    findings = findings.concat(await run.fetch(summary, { partitions: next }));
    seen += next.length;
  };
  if (pass.needs === 'all') {
    if (round > 1 && partitions.length > MOST_UNSEEN_ROUNDS * round) await lookAt(round);
    await lookAt(Infinity);
    return { findings, seen };
  }
  while (findings.length === 0 && seen < partitions.length) await lookAt(Math.max(round, GROWTH * seen));
  return { findings, seen };
}
