import type { CallCounts } from '@tsrdd/driver';
import { formatCount, formatShare, formatTime } from '../format.js';
import { describeStep, type StepTotals } from '../history/step-totals.js';
import { html, meter, table, type Markup } from './html.js';

const MOST_STEPS = 12;

/** Each step's share of the tasks' time. */
export function stepTimes({ steps, time }: StepTotals): Markup {
  const rows = steps.slice(0, MOST_STEPS).map(
    (step) =>
      html`<div class="step">
        <code>${describeStep(step)}</code>
        ${meter(step.time / (time || 1))}
        <span>${formatShare(step.time / (time || 1))}, ${formatTime(step.time)}</span>
      </div>`,
  );
  return html`<div class="rows">${rows}</div>`;
}

function limitOf({ limit }: CallCounts): string {
  const { perSecond, concurrent } = limit ?? {};
  return (
    [perSecond && `${perSecond} a second`, concurrent && `${concurrent} at once`]
      .filter(Boolean)
      .join(', ') || 'none'
  );
}

/** The calls of `mapAsync` and `mapBatches`, if there are any. */
export function callTable({ steps }: StepTotals): Markup | false {
  const rows = steps.flatMap((step) => {
    const { calls } = step;
    if (calls === undefined) return [];
    const wait = calls.limit && calls.started > 0 ? formatTime(calls.waited / calls.started) : '–';
    const counts = [calls.started, calls.inFlight, calls.failed, calls.remembered].map(formatCount);
    return html`<tr>
      <td><code>${describeStep(step)}</code></td>
      ${[...counts, limitOf(calls), wait].map((cell) => html`<td class="number">${cell}</td>`)}
    </tr>`;
  });
  const titles = [
    'Step',
    'Calls',
    'In flight',
    'Failed',
    'Records from the memo',
    'Limit',
    'Average wait for it',
  ];
  return rows.length > 0 && table('calls', titles, rows);
}
