import { formatBytes } from '@tsrdd/api/internal';
import { formatCount, formatTime, plural } from '../format.js';
import { html, section, type Markup, type Section } from './html.js';
import type { Run, RunState } from './run.js';

function stateOf(state: RunState): Markup {
  switch (state.kind) {
    case 'live':
      return html`<strong class="live">live</strong>`;
    case 'unfinished':
      return html`<strong class="failed">Still running when this was written.</strong>`;
    case 'killed':
      return html`<strong class="failed">Ended by ${state.signal}.</strong>`;
    default:
      return state.kind === 'exited' && state.code !== 0
        ? html`<strong class="failed">Ended with exit code ${state.code}.</strong>`
        : html`<strong>Ended.</strong>`;
  }
}

function outcomeOf({ history, state }: Run): Markup {
  const { succeeded, failed, cancelled } = history.outcomes;
  const open = history.jobs.filter(({ end }) => !end).length;
  const counts = [
    failed > 0 && html`<strong class="failed">${plural(failed, 'job')} failed.</strong> `,
    open > 0 && `${plural(open, 'job')} ${state.kind === 'live' ? 'running' : 'did not finish'}. `,
    cancelled > 0 && `${plural(cancelled, 'job')} cancelled. `,
    succeeded > 0 && `${plural(succeeded, 'job')} succeeded.`,
  ];
  return html`<span>${counts.some(Boolean) ? counts : 'No action was called.'}</span>`;
}

export function summary(run: Run): Section {
  const { metrics, history, startTime, time, state } = run;
  const running = history.jobs
    .flatMap((job) => job.stages)
    .reduce((sum, stage) => sum + stage.running.size, 0);
  const figures = {
    Time: formatTime(time - startTime),
    Jobs: metrics.jobs,
    Stages: metrics.stages,
    'Tasks running': state.kind === 'live' && running,
    'Tasks ended': metrics.tasks,
    'Failed attempts': metrics.failedTasks,
    'Tasks reused': metrics.reusedTasks > 0 && metrics.reusedTasks,
    'Records shuffled': formatCount(metrics.shuffleRecords),
    'Bytes shuffled': formatBytes(metrics.shuffleBytes),
    Spilled: formatBytes(metrics.spilledBytes),
  };
  const started = `${new Date(startTime).toISOString().slice(0, 19).replace('T', ' ')} UTC`;
  return section(
    'summary',
    html`<h1>${run.program}</h1>
      <p class="faint">tsrdd on ${run.backend}, started ${started}</p>
      <p id="status">${stateOf(state)} ${outcomeOf(run)}</p>
      <dl>
        ${Object.entries(figures).map(
          ([name, value]) =>
            value !== false &&
            html`<div>
              <dt>${name}</dt>
              <dd>${value}</dd>
            </div>`,
        )}
      </dl>`,
  );
}
