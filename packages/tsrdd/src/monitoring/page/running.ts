import { formatCount, formatShare, formatTime, plural, shortenPaths } from '../format.js';
import { successesOf, type JobRecord, type RunningTask, type StageRecord } from '../history/records.js';
import { html, meter, section, type Markup, type Section } from './html.js';
import type { Run } from './run.js';
import { colourOf } from './style.js';

/** Of each stage, those that have run longest. */
const MOST_TASKS = 8;
const MOST_JOBS = 10;

/** Undefined if the size of its input is not known. */
function shareDone({ progress, storedRecords }: RunningTask): number | undefined {
  const records = storedRecords + (progress?.sourceRecords ?? 0);
  return progress && records > 0 ? Math.min(1, progress.recordsDone / records) : undefined;
}

function taskRow(task: RunningTask, now: number): Markup {
  const { partition, piece, worker, startTime, progress } = task;
  const share = shareDone(task);
  const records = progress && `${formatCount(progress.recordsDone)} records`;
  const done =
    share === 1
      ? `has read all ${records}`
      : share === undefined
        ? records
        : `${formatShare(share)}, ${records}`;
  return html`<div class="task">
    <span
      >Partition ${partition}${piece !== undefined && `, piece ${piece}`}
      <span class="faint">on ${worker}</span></span
    >
    ${meter(share ?? 0)}
    <span>${done && `${done}, `}${formatTime(Math.max(0, now - startTime))}</span>
  </div>`;
}

function runningStage(stage: StageRecord, index: number, now: number): Markup {
  const done = successesOf(stage).length;
  const tasks = [...stage.running];
  const underWay = tasks.reduce(
    (sum, task) => sum + (task.piece === undefined ? (shareDone(task) ?? 0) : 0),
    0,
  );
  return html`<div class="rows ${colourOf(index)}">
    <div>
      <span><strong>Stage ${stage.stage}</strong> <code>${shortenPaths(stage.label)}</code></span>
      ${meter(Math.min(1, (done + underWay) / stage.tasks))}
      <strong>${done} of ${plural(stage.tasks, 'task')} done, ${tasks.length} running</strong>
    </div>
    ${tasks.slice(0, MOST_TASKS).map((task) => taskRow(task, now))}
  </div>`;
}

function runningJob(job: JobRecord, now: number): Markup {
  // Each stage waits for those that were added after it.
  const coming = [...job.coming]
    .reverse()
    .map(
      ({ label, tasks }) =>
        html`<p class="coming faint">
          To come: <code>${shortenPaths(label)}</code>, ${plural(tasks, 'task')}
        </p>`,
    );
  return html`<h3>
      <a href="#job-${job.job}">Job ${job.job}</a>
      <code>${job.operation} at ${shortenPaths(job.callSite)}</code>
    </h3>
    <div>${job.stages.map((stage, i) => stage.endTime === undefined && runningStage(stage, i, now))}</div>
    <div>${coming}</div>`;
}

/** The jobs under way, with their running tasks and the stages to come. In a report, those that the program's end cut short. */
export function running({ history, state, time }: Run): Section {
  const jobs = history.jobs.filter(({ end }) => !end);
  const isLive = state.kind === 'live';
  return section(
    'running',
    (isLive || jobs.length > 0) &&
      html`<h2>${isLive ? 'Running' : 'Unfinished'}</h2>
        ${jobs.slice(0, MOST_JOBS).map((job) => runningJob(job, time))}
        ${jobs.length === 0 && html`<p class="faint">No job is running.</p>`}
        ${jobs.length > MOST_JOBS && html`<p class="faint">And ${jobs.length - MOST_JOBS} more.</p>`}`,
  );
}
