import type { Advice } from '../advice/finding.js';
import { formatTime, plural, shortenPaths } from '../format.js';
import {
  attemptsOf,
  hasFailed,
  stepsOf,
  wasCancelled,
  type Attempt,
  type JobRecord,
  type StageRecord,
} from '../history/records.js';
import { compiledTable } from './compiled.js';
import { errorDetails } from './errors.js';
import { html, scrolling, section, type Markup, type Section } from './html.js';
import type { Run } from './run.js';
import { stageGraph } from './stage-graph.js';
import { stageTable } from './stage-table.js';
import { stepTimes } from './steps.js';
import { timeline } from './timeline.js';

/** The slowest jobs of a report start unfolded, as do those that failed, have advice, or have run for a while. */
const OPEN_JOBS = 3;
const A_WHILE = 1000;
const MOST_FAILURES = 20;

function failedAttempts(failures: readonly Attempt[]): Markup {
  const items = failures.slice(0, MOST_FAILURES).map(
    ({ stage, partition, attempt, worker, error }) =>
      html`<p>Stage ${stage}, partition ${partition}, attempt ${attempt}, on ${worker}</p>
        <pre>${error!.code}: ${shortenPaths(error!.message.split('\n')[0])}</pre>`,
  );
  return html`<h3>Failed attempts</h3>
    ${items}
    ${failures.length > items.length && html`<p class="faint">And ${failures.length - items.length} more.</p>`}`;
}

function outcomeOf(job: JobRecord, { state, time }: Run): string {
  if (job.end === undefined)
    return state.kind === 'live' ? `running for ${formatTime(time - job.time)}` : 'did not finish';
  return `${wasCancelled(job) ? 'cancelled after ' : ''}${formatTime(job.end.time - job.time)}`;
}

/** Each part has its element from the start, so that a part which appears moves no other. */
function contentOf(job: JobRecord, writers: () => ReadonlyMap<number, StageRecord>, run: Run): Markup {
  const until = job.end?.time ?? run.time;
  const failures = attemptsOf(job).filter(({ error }) => error);
  const reused = attemptsOf(job).filter((attempt) => attempt.reused).length;
  const charts =
    job.stages.length > 0 &&
    html`<h3>Stages</h3>
      ${scrolling(stageGraph(job, writers()))}
      <h3>Tasks by worker</h3>
      ${scrolling(timeline(job, until))}
      <h3>Data by partition</h3>
      ${stageTable(job, until)}
      <h3>Time by step</h3>
      ${stepTimes(stepsOf(job.stages))}`;
  return html`<summary>
      <strong>Job ${job.job}</strong> <code>${job.operation} at ${shortenPaths(job.callSite)}</code>
      <span class="faint"
        >${outcomeOf(job, run)},
        ${plural(job.stages.length, 'stage')}${reused > 0 && `, ${plural(reused, 'task')} reused`}</span
      >
      <strong class="failed">${hasFailed(job) && 'failed'}</strong>
    </summary>
    <div class="failed">${hasFailed(job) && errorDetails(job.end!.error, run.showsRecords)}</div>
    <div>${charts}</div>
    <div>${compiledTable(job)}</div>
    <div class="failures">${failures.length > 0 && failedAttempts(failures)}</div>`;
}

/** A job that has ended is drawn once. */
const drawn = new WeakMap<JobRecord, Section & { readonly isOpen: boolean }>();

/** Oldest first, so that a new job moves no other. */
export function jobs(run: Run, advice: readonly Advice[]): Section[] {
  const { jobs: all, forgottenJobs } = run.history;
  const duration = (job: JobRecord): number => (job.end?.time ?? run.time) - job.time;
  const slowest = run.state.kind === 'live' ? [] : all.toSorted((a, b) => duration(b) - duration(a));
  const notable = all.filter((job) => hasFailed(job) || (!job.end && duration(job) > A_WHILE));
  const open = new Set([...slowest.slice(0, OPEN_JOBS), ...notable, ...advice].map(({ job }) => job));
  let writers: Map<number, StageRecord> | undefined;
  const writersOf = (): Map<number, StageRecord> =>
    (writers ??= new Map(
      all
        .flatMap((job) => job.stages)
        .reverse()
        .flatMap((stage) => (stage.writes ? [[stage.writes.dataset, stage]] : [])),
    ));

  const sections = all.map((job) => {
    const [id, isOpen] = [`job-${job.job}`, open.has(job.job)];
    if (drawn.get(job)?.isOpen === isOpen) return drawn.get(job)!;
    const markup = html`<details id="${id}" ${isOpen && 'open'}>${contentOf(job, writersOf, run)}</details>`;
    if (job.end !== undefined) drawn.set(job, { id, markup, isOpen });
    return { id, markup };
  });
  const heading = html`<h2>Jobs</h2>
    <p class="faint">${forgottenJobs > 0 && `Left out: ${plural(forgottenJobs, 'earlier job')}.`}</p>`;
  return [section('jobs', all.length > 0 && heading), ...sections];
}
