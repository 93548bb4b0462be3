import { formatBytes } from '@tsrdd/api/internal';
import { formatCount, formatTime, plural, shortenPaths } from '../format.js';
import {
  successesOf,
  total,
  type Attempt,
  type JobRecord,
  type Quantity,
  type StageRecord,
} from '../history/records.js';
import { html, table, type Markup } from './html.js';
import { colourOf } from './style.js';

const CHART = { width: 112, height: 26 };
/** With more partitions, a bar shows the largest of several neighbours. */
const MOST_BARS = 56;

const COLUMNS: readonly (readonly [title: string, Quantity, format: (amount: number) => string])[] = [
  ['Records in', 'recordsRead', formatCount],
  ['Bytes in', 'bytesRead', formatBytes],
  ['Records out', 'recordsWritten', formatCount],
  ['Bytes out', 'bytesWritten', formatBytes],
];

function byPartition(tasks: readonly Attempt[], quantity: Quantity, format: (n: number) => string): Markup {
  const perBar = Math.ceil(tasks.length / MOST_BARS);
  const bars = Array.from({ length: Math.ceil(tasks.length / perBar) }, (_, i) =>
    tasks.slice(i * perBar, (i + 1) * perBar).reduce((a, b) => (b[quantity] > a[quantity] ? b : a)),
  );
  const most = Math.max(...bars.map((task) => task[quantity]));
  const step = CHART.width / Math.max(8, bars.length);
  const rects = bars.map((task, i) => {
    const height = Math.max(1, (CHART.height * task[quantity]) / most);
    return html`<rect
      class="bar"
      x="${i * step}"
      y="${CHART.height - height}"
      width="${step * 0.8}"
      height="${height}"
      ><title>Partition ${task.partition}: ${format(task[quantity])}</title></rect
    >`;
  });
  return html`<svg width="${CHART.width}" height="${CHART.height}" role="img" aria-label="By partition">
    ${rects}
  </svg>`;
}

/** With `resume`: how much came from an earlier run, and why the rest did not. */
function reuseOf({ reuse, tasks }: StageRecord): Markup | undefined {
  return (
    reuse &&
    html`<div class="reuse">
      Reused ${reuse.tasks} of ${plural(tasks, 'task')} from an earlier run.
      ${reuse.changes.map((change) => html`<div class="faint">${shortenPaths(change)}</div>`)}
    </div>`
  );
}

function row(stage: StageRecord, index: number, until: number): Markup {
  const tasks = successesOf(stage);
  const failures = stage.attempts.filter(({ error }) => error).length;
  const spilled = total(tasks, 'spilledBytes');
  const quantities = COLUMNS.map(([, quantity, format]) => {
    const sum = quantity === 'recordsWritten' && stage.summarises ? 0 : total(tasks, quantity);
    return html`<td class="number">
      ${sum === 0 ? '–' : [format(sum), byPartition(tasks, quantity, format)]}
    </td>`;
  });
  return html`<tr class="${colourOf(index)}">
    <td>
      <span class="swatch"></span>${stage.stage} <code>${shortenPaths(stage.label)}</code>${reuseOf(stage)}
    </td>
    <td class="number">${formatTime((stage.endTime ?? until) - stage.time)}</td>
    <td class="number">
      ${tasks.length}/${stage.tasks}${failures > 0 && html`<div class="failed">${failures} failed</div>`}
    </td>
    ${quantities}
    <td class="number">${spilled === 0 ? '–' : formatBytes(spilled)}</td>
  </tr>`;
}

/** Each stage's totals, with a bar for each partition. `until` is when the job was last seen. */
export function stageTable({ stages }: JobRecord, until: number): Markup {
  const titles = ['Stage', 'Time', 'Tasks', ...COLUMNS.map(([title]) => title), 'Spilled'];
  return table(
    'stages',
    titles,
    stages.map((stage, index) => row(stage, index, until)),
  );
}
