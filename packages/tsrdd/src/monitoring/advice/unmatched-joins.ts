import { mayStopEarly, type JobRecord, type StageRecord } from '../history/records.js';
import type { Advice } from './finding.js';

/** Whether every partition of the stage was computed in this run, so that no match can have been missed. */
function ranWhole(job: JobRecord, stage: StageRecord): boolean {
  const hasSucceeded = job.end !== undefined && job.end.error === undefined;
  const mayLeaveOut =
    stage.steps.some(({ operation }) => operation === 'filterByRange') ||
    (mayStopEarly(job) && stage.writes?.kind !== 'shuffle');
  return hasSucceeded && !mayLeaveOut && !stage.reuse?.tasks;
}

/** The joins that never found a match. A line that runs many times, as in a loop, needs only one. */
export function unmatchedJoins(jobs: readonly JobRecord[], warnings: readonly string[]): Advice[] {
  const unmatched = new Map<string, number>();
  const others = new Set<string>();
  for (const job of jobs) {
    for (const stage of job.stages) {
      for (const [place, { isUnmatched }] of stage.joins) {
        if (!isUnmatched) others.add(place);
        else if (ranWhole(job, stage) && !unmatched.has(place)) unmatched.set(place, job.job);
      }
    }
  }
  // The warning of keys whose types differ says more.
  const wasWarnedOf = (place: string): boolean => warnings.some((text) => text.startsWith(`${place} has `));
  return [...unmatched]
    .filter(([place]) => !others.has(place) && !wasWarnedOf(place))
    .map(([place, job]) => ({
      kind: 'no-match',
      job,
      place,
      finding: 'This join matched nothing: no key is on both sides.',
      remedy:
        'If you expected matches, look at a few keys of each side. One side may be empty or keyed by another field, or the ' +
        'keys may differ in case, spaces or leading zeros.',
      example: 'console.log(await left.keys().take(5), await right.keys().take(5))',
    }));
}
