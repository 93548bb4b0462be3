import { TsrddError } from '@tsrdd/api';
import type { Action, Timed } from '@tsrdd/api/internal';
import { checkFields } from '../plan/check-fields.js';
import { explain } from '../plan/explain.js';
import { renewSnapshots } from '../plan/one-snapshot.js';
import { partitionerOf } from '../plan/placement.js';
import type { Planner } from '../plan/planner.js';
import { rangeBounds } from '../plan/range-bounds.js';
import { OutdatedResults } from '../scheduler/output-version.js';
import type { ActionRun } from './action-run.js';
import { aggregate, collectAsMap, combineLocally, reduce } from './merges.js';
import { countApproxDistinct, histogram, stats, total } from './numbers.js';
import { isEmpty, take, takeOrdered, takeSample } from './takes.js';

/** These look at the plan, and usually run nothing. */
export function isInspection({ kind }: Action): boolean {
  return kind === 'numPartitions' || kind === 'partitioner' || kind === 'explain';
}

async function hasLostUpload({ kind }: Action, error: unknown): Promise<boolean> {
  return kind === 'save' && error instanceof (await import('@tsrdd/io/writing')).UploadLost;
}

/**
 * An action whose first results turn out to be outdated starts again, unless it has acted on them. So does a save
 * whose store has dropped what it wrote, and an action that has lost its session with a database.
 */
export async function perform(
  action: Exclude<Action, Timed>,
  run: ActionRun,
  planner: Planner,
): Promise<unknown> {
  await checkFields(run.engine, run.node, { action, origin: run.origin });
  const mayRepeat = action.kind !== 'foreach' && action.kind !== 'foreachPartition';
  for (let attempts = 1; ; attempts++) {
    try {
      return await performOnce(action, run, planner);
    } catch (error) {
      const { maxTaskAttempts } = run.engine.settings;
      const hasLostSession = error instanceof TsrddError && error.code === 'SESSION_LOST';
      const mayHelp =
        hasLostSession || error instanceof OutdatedResults || (await hasLostUpload(action, error));
      if (!mayHelp && action.kind === 'save')
        await (await import('./locate.js')).throwLocated(error, run, action.sink.single === true);
      if (!mayHelp || !mayRepeat || attempts >= maxTaskAttempts) throw error;
      if (hasLostSession) renewSnapshots(run.job, run.vertex);
      run.startAgain();
    }
  }
}

async function performOnce(
  action: Exclude<Action, Timed>,
  run: ActionRun,
  planner: Planner,
): Promise<unknown> {
  const { engine, job, vertex } = run;
  switch (action.kind) {
    case 'numPartitions':
      return vertex.partitions;
    case 'partitioner':
      return vertex.placement && partitionerOf(vertex.placement, job);
    case 'explain':
      return explain(run.node, planner, engine, job);
    case 'rangeBounds':
      return rangeBounds(engine, job, vertex, action.numPartitions, {}, run.origin);
    case 'collect':
      return run.fetch(vertex);
    case 'collectAsMap':
      return collectAsMap(run);
    case 'foreach':
    case 'foreachPartition':
      await run.summarise(action);
      return undefined;
    case 'isEmpty':
      return isEmpty(run);
    case 'take':
      return take(action.n, run);
    case 'show':
      return (await import('./show.js')).show(action.n, run);
    case 'takeOrdered':
      return takeOrdered(action, run);
    case 'takeSample':
      return takeSample(action, run);
    case 'reduce':
      return reduce(action, run);
    case 'aggregate':
      return aggregate(action, run);
    case 'combineLocally':
      return combineLocally(action.combiner, run);
    case 'count':
    case 'sum':
      return total(action.kind, run);
    case 'stats':
      return stats(run);
    case 'histogram':
      return histogram(action.buckets, run);
    case 'countApproxDistinct':
      return countApproxDistinct(action.precision, run);
    case 'save':
      return (await import('./save.js')).save(action.sink, run);
    case 'saveToPostgres':
      return (await import('./save-to-postgres.js')).saveToPostgres(action.sink, run);
    case 'encode':
      return (await import('./encode.js')).encode(action.format, run);
  }
}
