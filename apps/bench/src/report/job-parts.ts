import { divide, medianOf, type Figure, type Figures } from '../results/figures.js';
import { baselineFor, type Section } from '../results/model.js';
import { plot } from './charts.js';
import type { Cell, Part } from './document.js';
import { bytes, duration, engineLabel } from './format.js';
import { cellOf, Grid, show, speedCell, timeCell } from './grid.js';
import { skewCost, skewFigures } from './targets.js';

const SPEED_AXIS = 'times the speed of plain Node';

function isEngine(figure: Figure): boolean {
  return figure.engine !== baselineFor(figure);
}

function speedChart(figures: Figures, grid: Grid): Part['charts'] {
  const svg = plot('bar', {
    ...grid.plot((figure) => figures.speed(figure)),
    yName: SPEED_AXIS,
    isRatio: true,
  });
  return [{ svg, alt: 'Speed against the baseline, by job and engine' }];
}

/** A section's speeds and times in one table. */
function speedAndTimeParts(figures: Figures, section: Section, name: string): Part[] {
  const grid = new Grid(figures, section, isEngine);
  if (grid.jobs.length === 0) return [];
  const baseline = engineLabel(baselineFor({ sections: [section] }));
  const speeds = grid.speedTable();
  const times = new Grid(figures, section).table(timeCell);
  const header = [...speeds.header, ...times.header.slice(1).map((engine) => `Time: ${engine}`)];
  const rows = speeds.rows.map((row, i) => [
    ...row,
    ...(times.rows[i] ?? times.header.map(() => '')).slice(1),
  ]);
  return [
    {
      heading: `${name}: speed against ${baseline}`,
      text: [`Whole process. Above 1× is faster than ${baseline}.`],
      table: { header, rows },
    },
  ];
}

export function duckdbParts(figures: Figures): Part[] {
  return [
    ...speedAndTimeParts(figures, 'groups', 'Group questions'),
    ...speedAndTimeParts(figures, 'everyday', 'Top values and quantiles'),
    ...speedAndTimeParts(figures, 'joins', 'Joins'),
    ...speedAndTimeParts(figures, 'files', 'Text files'),
    ...speedAndTimeParts(figures, 'parquet', 'Parquet'),
    ...speedAndTimeParts(figures, 'pipelines', 'Pipelines'),
  ];
}

export function objectParts(figures: Figures): Part[] {
  return speedAndTimeParts(figures, 'objects', 'Whole objects');
}

export function skewParts(figures: Figures): Part[] {
  const rows = new Grid(figures, 'skew').engines.map((engine) => {
    const both = skewFigures(figures, engine);
    return [
      engineLabel(engine),
      ...both.map((figure) => cellOf(figure, timeCell)),
      speedCell(skewCost(both)),
    ];
  });
  if (rows.length === 0) return [];
  return [
    {
      heading: 'A costly join with a hot key',
      text: [
        'Whole-process time with even keys, and with half of the records on one key. A lower ratio is better.',
      ],
      table: { header: ['Engine', 'Even', 'Skewed', 'Skewed against even'], rows },
    },
  ];
}

export function mainParts(figures: Figures): Part[] {
  const engines = new Grid(figures, 'main', isEngine);
  const all = new Grid(figures, 'main');
  if (all.jobs.length === 0) return warmParts(figures);
  const shuffling = new Grid(figures, 'main', (figure) => medianOf(figure, 'shuffleBytes') !== undefined);
  const megabytes = all.plot((figure) => divide(medianOf(figure, 'peakBytes'), 1e6));
  const parts: Part[] = [
    {
      heading: 'Speed against plain Node',
      text: [
        "The baseline's whole-process time divided by the engine's: the median of the rounds' ratios, ± half their range. Higher is faster.",
      ],
      charts: speedChart(figures, engines),
      table: engines.speedTable(),
    },
    {
      heading: 'Whole-process time',
      text: ['The median of n runs, ± half their range.'],
      table: all.table(timeCell),
    },
    ...warmParts(figures),
    {
      heading: 'CPU time',
      text: ['User and system time of the process tree.'],
      table: all.table((figure) => show(medianOf(figure, 'cpuMs'), duration)),
    },
    {
      heading: 'Peak memory',
      text: ['Resident memory of the process tree.'],
      charts: [{ svg: plot('bar', { ...megabytes, yName: 'MB' }), alt: 'Peak memory, by job and engine' }],
      table: all.table((figure) => show(medianOf(figure, 'peakBytes'), bytes)),
    },
    {
      heading: 'Shuffle bytes',
      text: ['As each engine counts what it wrote. Shuffle compression is off in Spark.'],
      table: shuffling.table(shuffleCell),
    },
  ];
  return parts.filter(({ table }) => table?.header.length !== 1);
}

function shuffleCell(figure: Figure): Cell {
  const spilled = medianOf(figure, 'spilledBytes');
  return {
    text: show(medianOf(figure, 'shuffleBytes'), bytes),
    note: spilled ? `spilled ${bytes(spilled)}` : undefined,
  };
}

function warmParts(figures: Figures): Part[] {
  const grid = new Grid(figures, 'warm', isEngine);
  if (grid.jobs.length === 0) return [];
  return [
    {
      heading: 'Warm time',
      text: ['The same jobs, run again from their input in a process that has already run them twice.'],
      table: grid.table(timeCell),
    },
  ];
}

export function shapeParts(figures: Figures): Part[] {
  const grid = new Grid(figures, 'shapes', isEngine);
  if (grid.jobs.length === 0) return [];
  return [
    {
      heading: 'Other shapes: speed against plain Node',
      text: ['Each job against a baseline of its own, whole process. Higher is faster.'],
      charts: speedChart(figures, grid),
      table: grid.speedTable(),
    },
    { heading: 'Other shapes: whole-process time', table: new Grid(figures, 'shapes').table(timeCell) },
  ];
}
