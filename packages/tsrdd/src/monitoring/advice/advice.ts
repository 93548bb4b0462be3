import type { Origin } from '@tsrdd/api';
import { formatBytes, formatOrigin } from '@tsrdd/api/internal';
import { formatShare, formatTime, plural } from '../format.js';
import {
  mayStopEarly,
  stepsOf,
  successesOf,
  total,
  type JobRecord,
  type StageRecord,
} from '../history/records.js';
import { describeStep } from '../history/step-totals.js';
import { notCompiled } from './compilation.js';
import { LEAST_RECORDS, type Advice } from './finding.js';
import { skew } from './skew.js';
import { unmatchedJoins } from './unmatched-joins.js';

const LARGE_CAPTURE = 2 ** 20;
/** A function stands out with this share of its job's time, if that is so many milliseconds. */
const SLOW_STEP = { share: 0.75, time: 1000 };
/** These hold their records already, or make them for less than a cache costs. */
const FREE_SOURCES = new Set(['parallelize', 'range', 'emptyRDD']);

function slowStep({ job, stages }: JobRecord): Advice[] {
  const { steps, time } = stepsOf(stages);
  const [slowest] = steps;
  if (slowest?.name === undefined || slowest.time < Math.max(SLOW_STEP.time, SLOW_STEP.share * time))
    return [];
  // The time of a fold or a sort is mostly the engine's own.
  if (/ByKey|sort|group/i.test(slowest.origin!.operation)) return [];
  const { calls } = slowest;
  const remedy =
    calls === undefined
      ? 'Make its function cheaper, or give it fewer records by filtering first.'
      : calls.limit && calls.waited > slowest.time / 2
        ? 'Its calls wait for their rate limit. Make fewer, with mapBatches or memo.'
        : 'It waits for its calls. If the service allows, raise its concurrency. Or make fewer calls, with mapBatches or memo.';
  const finding = `This step takes ${formatShare(slowest.time / time)} of the job's time: ${formatTime(slowest.time)} over all tasks.`;
  return [{ kind: 'slow-step', job, place: describeStep(slowest), finding, remedy }];
}

function largeCaptures({ job, steps }: StageRecord): Advice[] {
  return steps
    .filter(({ capturedBytes }) => capturedBytes >= LARGE_CAPTURE)
    .map((step) => ({
      kind: 'capture',
      job,
      place: formatOrigin(step),
      finding: `The function captures ${formatBytes(step.capturedBytes)}, which every task rebuilds.`,
      remedy: 'Wrap the large value in sc.broadcast, so that each worker gets it once.',
    }));
}

function spill(stage: StageRecord): Advice[] {
  const bytes = total(successesOf(stage), 'spilledBytes');
  if (bytes === 0) return [];
  return [
    {
      kind: 'spill',
      job: stage.job,
      place: stage.label,
      finding: `The stage ran out of memory and wrote ${formatBytes(bytes)} to disk.`,
      remedy: 'Raise the memory option, or use more partitions.',
    },
  ];
}

/** Of a chain of RDDs that the same jobs computed, names only the last, since caching it covers the rest. */
function recomputed(jobs: readonly JobRecord[]): Advice[] {
  const rdds = new Map<number, { step: Origin; jobs: Set<number>; records: number }>();
  const stages = jobs.filter((job) => !mayStopEarly(job)).flatMap((job) => job.stages);
  for (const stage of stages) {
    const records = total(stage.attempts, 'recordsRead');
    for (const step of stage.steps.filter(({ operation }) => !FREE_SOURCES.has(operation))) {
      const rdd = rdds.get(step.rdd) ?? { step, jobs: new Set(), records: 0 };
      rdds.set(step.rdd, { step, jobs: rdd.jobs.add(stage.job), records: rdd.records + records });
    }
  }
  const repeated = [...rdds.values()].filter(
    (rdd) => rdd.jobs.size > 1 && rdd.records >= LEAST_RECORDS * rdd.jobs.size,
  );
  const lastOfEachChain = new Map(repeated.map((rdd) => [[...rdd.jobs].join(), rdd]));
  return [...lastOfEachChain.values()].map((rdd) => ({
    kind: 'recomputed',
    job: [...rdd.jobs][1],
    place: formatOrigin(rdd.step),
    finding: `This RDD was computed by ${plural(rdd.jobs.size, 'job')}.`,
    remedy: 'Call cache() on it to compute it once.',
  }));
}

const ofEndedJobs = new WeakMap<JobRecord, Advice[]>();

function adviceForJob(job: JobRecord): Advice[] {
  const advice = ofEndedJobs.get(job) ?? [
    ...job.stages.flatMap(skew),
    ...slowStep(job),
    ...[notCompiled, largeCaptures, spill].flatMap((rule) => job.stages.flatMap(rule)),
  ];
  if (job.end !== undefined) ofEndedJobs.set(job, advice);
  return advice;
}

/** What looks wrong in these jobs, and what would make them faster. A line that runs many times is advised on once. */
export function adviceFor(jobs: readonly JobRecord[], warnings: readonly string[]): Advice[] {
  const seen = new Set<string>();
  return [...unmatchedJoins(jobs, warnings), ...jobs.flatMap(adviceForJob), ...recomputed(jobs)].filter(
    ({ kind, place }) => !seen.has(kind + place) && seen.add(kind + place),
  );
}
