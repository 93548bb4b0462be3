import type { JoinType } from '@tsrdd/api/internal';
import type { JoinProgress } from '@tsrdd/stage';
import type { BatchFlow } from '../flow/flow.js';
import { Fanout } from '../spill/fanout.js';
import { windowsOf, type RowInput } from '../table/input.js';
import { batchesOf } from '../table/table-batch.js';
import type { Scope } from '../task/scope.js';
import { joinOnDisk } from './join-on-disk.js';
import { KeyIndex } from './key-index.js';
import { KeySampler } from './key-sampler.js';
import { givesOnlyLeft, Probe } from './probe.js';

export function* join(scope: Scope, inputs: readonly RowInput[], type: JoinType): BatchFlow {
  // To subtract or intersect sets that have nothing in common is no mistake.
  const progress = givesOnlyLeft(type) ? undefined : scope.task.watch?.addJoin(scope.site);
  yield* hashJoin(scope, inputs, type, progress);
  if (progress) progress.isDone = true;
}

/** Indexes the right input, and streams the left one past it. */
function* hashJoin(
  scope: Scope,
  inputs: readonly RowInput[],
  type: JoinType,
  progress?: JoinProgress,
): BatchFlow {
  const { task, site } = scope;
  const [left, right] = inputs;
  const index = new KeyIndex(task, givesOnlyLeft(type) ? 'keys' : 'matches', site);
  let fanout: Fanout;
  try {
    if ((yield* index.load([right])) && !index.isOneLargeKey)
      return yield* joinInMemory(scope, left, index, type, progress);
    fanout = new Fanout(task, 2, index.heaviestKey());
  } finally {
    index.free();
  }
  yield* joinOnDisk(task, inputs, type, fanout, progress);
}

function* joinInMemory(
  { task, site }: Scope,
  left: RowInput,
  index: KeyIndex,
  type: JoinType,
  progress?: JoinProgress,
): BatchFlow {
  const probe = new Probe(task, index, type, progress);
  const sampler = task.watch && new KeySampler(task, site, 'matches');
  try {
    for (const table of windowsOf(left, task)) {
      if (givesOnlyLeft(type)) yield* batchesOf(task, 'pair', [{ table, rows: probe.keptRows(table) }]);
      else
        for (const sides of probe.matches(table)) {
          sampler?.noteRows(table, sides[0].rows);
          yield* batchesOf(task, 'joined', sides);
        }
      yield;
    }
    index.keys.close();
    if (probe.keepsRight) yield* batchesOf(task, 'joined', probe.unmatchedRight(), 1);
  } finally {
    probe.free();
  }
}
