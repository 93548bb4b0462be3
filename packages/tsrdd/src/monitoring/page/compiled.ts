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
  'Records run as written',
];

const ON_BYTES =
  '"On bytes" lists the work that is done straight on the bytes of the input, which is quicker than making strings and ' +
  'objects first. For example, "numbers" are parsed from them, "comparisons" are made on them, and "keys" are copied from them.';

const AS_WRITTEN =
  'A record is run as written, by your own functions, when the compiled code cannot handle it. That is slower, and gives the ' +
  'same result. It happens to a record that reaches the code named under "Why no more is compiled", that makes a function ' +
  'throw, or that is unusual: a number written as NaN, say, or a missing cell.';

function fallenBackIn(stage: StageRecord): number {
  return successesOf(stage).reduce((sum, { recordsFallenBack = 0 }) => sum + recordsFallenBack, 0);
}

function row(
  stage: StageRecord,
  { source, fields, steps, idioms, obstacle }: CompiledSource,
  isFirst: boolean,
): Markup {
  return html`<tr>
    <td>${stage.stage}</td>
    <td><code>${shortenPaths(formatOrigin(source))}</code></td>
    <td>${fields === undefined ? 'all' : fields.join(', ') || 'none'}</td>
    <td>
      ${steps.map(({ operation }) => operation).join(', ') || 'none'}
      ${idioms.length > 0 && html`<div class="faint">on bytes: ${idioms.join(', ')}</div>`}
    </td>
    <td>${shortenPaths(obstacle ?? '–')}</td>
    <td class="number">${isFirst && formatCount(fallenBackIn(stage))}</td>
  </tr>`;
}

/** What the compiler made of each source of a job's stages. Records that fell back are counted by stage. */
export function compiledTable({ stages }: JobRecord): Markup | false {
  const rows = stages.flatMap(
    (stage) => stage.compiled?.map((source, i) => row(stage, source, i === 0)) ?? [],
  );
  const worksOnBytes = stages.some(({ compiled = [] }) => compiled.some(({ idioms }) => idioms.length > 0));
  return (
    rows.length > 0 &&
    html`<h3>Compiled</h3>
      ${table('compiled', TITLES, rows)}
      <p class="faint">${worksOnBytes && ON_BYTES}</p>
      <p class="faint">${stages.some((stage) => fallenBackIn(stage) > 0) && AS_WRITTEN}</p>`
  );
}
