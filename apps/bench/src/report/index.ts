import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN_JOBS } from '../jobs.js';
import { Figures } from '../results/figures.js';
import { writeResults } from '../results/file.js';
import type { Results } from '../results/model.js';
import { UsageError } from '../usage-error.js';
import { headlineChart } from './charts.js';
import { comparisonPart } from './comparison.js';
import type { Part } from './document.js';
import { engineLabel } from './format.js';
import { Grid } from './grid.js';
import { toHtml } from './html.js';
import { mainParts, shapeParts } from './job-parts.js';
import { toMarkdown } from './markdown.js';
import { scalingParts, soakParts } from './scaling-parts.js';
import { failureParts, machinePart, settingOf, targetPart } from './setting-parts.js';
import { latencyParts, operationParts, startupParts } from './small-parts.js';

const TITLE = 'tsrdd benchmark';
const START = '<!-- figures: written by the benchmark -->';
const END = '<!-- end of figures -->';

function partsOf(figures: Figures, earlier?: Figures): Part[] {
  return [
    ...failureParts(figures),
    ...(earlier ? [comparisonPart(figures, earlier)] : []),
    targetPart(figures),
    ...mainParts(figures),
    ...shapeParts(figures),
    ...latencyParts(figures),
    ...startupParts(figures),
    ...operationParts(figures),
    ...scalingParts(figures, 'workers'),
    ...scalingParts(figures, 'sizes'),
    ...soakParts(figures),
    machinePart(figures),
  ];
}

/** Writes `<stem>.md` and `<stem>.html`, and returns the Markdown. */
export function writeReports(stem: string, results: Results, earlier?: Results): string {
  const parts = partsOf(new Figures(results), earlier && new Figures(earlier));
  const markdown = `# ${TITLE}\n\n${toMarkdown(parts, 2)}`;
  writeFileSync(`${stem}.md`, markdown);
  writeFileSync(`${stem}.html`, toHtml(TITLE, parts));
  return markdown;
}

/** Rewrites the figures of performance.md, and writes the chart and the results beside it. */
export function writeDocs(folder: string, results: Results): void {
  const path = join(folder, 'performance.md');
  const page = readFileSync(path, 'utf8');
  const [start, end] = [page.indexOf(START), page.indexOf(END)];
  if (start < 0 || end < start) throw new UsageError(`${path} needs the lines ${START} and ${END}.`);
  const figures = new Figures(results);
  const chart = chartOf(figures);
  const image = '![Speed against plain Node, by engine](performance.svg)';
  const section = `${START}\n\n${image}\n\n${toMarkdown(partsOf(figures), 3)}\n`;
  writeFileSync(join(folder, 'performance.svg'), `${chart}\n`);
  writeResults(join(folder, 'performance.json'), results);
  writeFileSync(path, page.slice(0, start) + section + page.slice(end));
}

function chartOf(figures: Figures): string {
  const grid = new Grid(figures, 'main');
  const jobs = Object.keys(MAIN_JOBS);
  const bars = grid.engines.flatMap((engine) => {
    const speed = grid.meanSpeed(engine);
    return speed === undefined
      ? []
      : [{ engine, speed, label: CHART_LABELS.get(engine) ?? `tsrdd, ${engineLabel(engine)}` }];
  });
  if (grid.jobs.length < jobs.length || bars.length < 2)
    throw new UsageError('The docs need all the main jobs, on the baseline and at least one engine.');
  const title = `Speed against plain Node: geometric mean of ${jobs.length} jobs, whole process`;
  return headlineChart(title, `${settingOf(figures)}. Higher is faster.`, bars);
}

const CHART_LABELS = new Map([
  ['plain', 'plain Node, one thread'],
  ['jvm-spark', 'JVM Spark, RDD API'],
  ['pyspark', 'PySpark, RDD API'],
  ['duckdb', 'DuckDB, SQL only'],
]);
