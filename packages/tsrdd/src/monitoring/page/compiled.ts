import type { CompiledSource } from '@tsrdd/api';
import { formatOrigin } from '@tsrdd/api/internal';
import { formatCount, shortenPaths } from '../format.js';
import { successesOf, type JobRecord, type StageRecord } from '../history/records.js';
import { html, table, type Markup } from './html.js';

const TITLES = [
  'Stage',
  'Source',
  'Fields read',
  'Steps compiled',
  'Why no more is compiled',
  'Records run uncompiled',
];

function row(
  stage: StageRecord,
  { source, fields, steps, idioms, obstacle }: CompiledSource,
  isFirst: boolean,
): Markup {
  const fellBack = successesOf(stage).reduce((sum, { recordsFallenBack = 0 }) => sum + recordsFallenBack, 0);
  return html`<tr>
    <td>${stage.stage}</td>
    <td><code>${shortenPaths(formatOrigin(source))}</code></td>
    <td>${fields === undefined ? 'all' : fields.join(', ') || 'none'}</td>
    <td>
      ${steps.map(({ operation }) => operation).join(', ') || 'none'}
      ${idioms.length > 0 && html`<div class="faint">without making strings: ${idioms.join(', ')}</div>`}
    </td>
    <td>${shortenPaths(obstacle ?? '–')}</td>
    <td class="number">${isFirst && formatCount(fellBack)}</td>
  </tr>`;
}

/** What the compiler made of each source of a job's stages. Records that fell back are counted by stage. */
export function compiledTable({ stages }: JobRecord): Markup | false {
  const rows = stages.flatMap(
    (stage) => stage.compiled?.map((source, i) => row(stage, source, i === 0)) ?? [],
  );
  return (
    rows.length > 0 &&
    html`<h3>Compiled</h3>
      ${table('compiled', TITLES, rows)}`
  );
}
