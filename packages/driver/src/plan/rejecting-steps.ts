import { formatOrigin, type Operation, type PlanNode, type Step } from '@tsrdd/api/internal';
import type { Engine } from '../engine/engine.js';
import type { RejectingStep } from '../held/rejects.js';
import type { Job } from '../scheduler/job.js';
import type { Planner } from './planner.js';
import { lineageOf, siteOf } from './vertex.js';

export function hasRejects(step: Step): boolean {
  return 'rejects' in step && step.rejects !== undefined;
}

function rejectsOf(op: Operation): number | undefined {
  const holder =
    op.kind === 'step'
      ? op.step
      : op.kind === 'transform'
        ? op.transform
        : op.kind === 'files'
          ? op.source
          : {};
  return (holder as { rejects?: number }).rejects;
}

/** Makes `job` fail once the steps that `root` is made of have rejected too much. `root` must be planned. */
export function limitRejects(engine: Engine, job: Job, root: PlanNode, planner: Planner): void {
  const { rejects: store, monitor } = engine;
  if (!store.isInUse) return;
  const nodes = [...lineageOf(root)].sort((a, b) => a.id - b.id);
  const steps = nodes.flatMap((node): RejectingStep[] => {
    const rejects = rejectsOf(node.op);
    const { partitions } = planner.planned(node)!.vertex;
    return rejects === undefined
      ? []
      : [{ rejects, step: siteOf(node).step!, origin: node.origin, partitions }];
  });
  job.checkLimits = (isDone) => store.check(steps, isDone);
  for (const { op, origin } of nodes) {
    const early =
      op.kind === 'rejects' && steps.find((step) => step.rejects === op.id && !store.isComplete(step));
    if (early)
      monitor.warnOnce(
        `${formatOrigin(origin)} lacks what ${formatOrigin(early.origin)} rejects, since one job computes both. ` +
          'Run an action on that step first.',
      );
  }
}
