import { plural, shortenPaths } from '../format.js';
import type { JobRecord, StageRecord } from '../history/records.js';
import { html, type Markup } from './html.js';
import { colourOf } from './style.js';

const BOX = { width: 230, height: 66 };
const GAP = { x: 44, y: 14 };
const LONGEST_LINE = 32;

interface Box {
  readonly stage: StageRecord;
  readonly inputs: readonly Box[];
  readonly column: number;
  readonly x: number;
  readonly y: number;
  /** Absent for a stage of an earlier job, whose output was still there. */
  readonly colour?: string;
}

/** Puts each stage in the column after the last of its inputs. */
function layOut(job: JobRecord, writers: ReadonlyMap<number, StageRecord>): Box[] {
  const boxes: Box[] = [];
  const heights: number[] = [];
  const byDataset = new Map<number, Box>();
  const add = (stage: StageRecord, inputs: Box[], colour?: string): Box => {
    const column = Math.max(-1, ...inputs.map((input) => input.column)) + 1;
    const row = heights[column] ?? 0;
    heights[column] = row + 1;
    const [x, y] = [1 + column * (BOX.width + GAP.x), 1 + row * (BOX.height + GAP.y)];
    const box = { stage, inputs, column, x, y, colour };
    boxes.push(box);
    if (stage.writes) byDataset.set(stage.writes.dataset, box);
    return box;
  };
  for (const [index, stage] of job.stages.entries()) {
    const inputs = stage.reads.flatMap((dataset) => {
      const writer = writers.get(dataset);
      return byDataset.get(dataset) ?? (writer ? add(writer, []) : []);
    });
    add(stage, inputs, colourOf(index));
  }
  return boxes;
}

function clip(text: string): string {
  return text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE - 1).trimEnd()}…` : text;
}

function edge(from: Box, to: Box): Markup {
  const [x1, y1, x2, y2] = [from.x + BOX.width, from.y + BOX.height / 2, to.x, to.y + BOX.height / 2];
  const bend = x2 - GAP.x / 2;
  return html`<path
    class="edge"
    d="M${x1} ${y1}H${x2 - GAP.x}C${bend} ${y1} ${bend} ${y2} ${x2} ${y2}m-6 -4l6 4l-6 4"
  />`;
}

function drawBox({ stage, x, y, colour }: Box): Markup {
  const steps = stage.steps.map(({ operation, callSite }) => `${operation} at ${shortenPaths(callSite)}`);
  const output = stage.writes?.kind ?? 'result';
  const outcome = colour
    ? `${plural(stage.tasks, 'task')} → ${output}`
    : `${output} reused from job ${stage.job}`;
  return html`<g class="${colour}" transform="translate(${x} ${y})">
    <title>${steps.join('\n')}</title>
    <rect class="box ${!colour && 'earlier'}" width="${BOX.width}" height="${BOX.height}" rx="6" />
    <text x="10" y="20" font-weight="600">Stage ${stage.stage}</text>
    <text x="10" y="38">${clip(stage.steps.map(({ operation }) => operation).join(' › '))}</text>
    <text x="10" y="56" class="faint">${outcome}</text>
  </g>`;
}

/** A job's stages and the data between them. `writers` has the stage that first wrote each dataset. */
export function stageGraph(job: JobRecord, writers: ReadonlyMap<number, StageRecord>): Markup {
  const boxes = layOut(job, writers);
  const width = boxes.reduce((most, { x }) => Math.max(most, x), 0) + BOX.width + 1;
  const height = boxes.reduce((most, { y }) => Math.max(most, y), 0) + BOX.height + 1;
  return html`<svg class="graph" width="${width}" height="${height}" role="img" aria-label="Stage graph">
    ${boxes.map((box) => box.inputs.map((input) => edge(input, box)))} ${boxes.map(drawBox)}
  </svg>`;
}
