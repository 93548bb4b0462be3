import { operationRecords } from '../engines/node.js';
import { divide, type Figure, type Figures } from '../results/figures.js';
import type { Section } from '../results/model.js';
import type { Cell, Part } from './document.js';
import { duration, engineLabel, millions, percent, ratio } from './format.js';
import { cellOf, enginesOf, NO_FIGURE, show, timeCell } from './grid.js';

function byEngine(figures: Figures, section: Section): Figure[] {
  return enginesOf(figures.all(section)).flatMap((engine) => figures.find(section, { engine }) ?? []);
}

export function latencyParts(figures: Figures): Part[] {
  const all = byEngine(figures, 'latency');
  if (all.length === 0) return [];
  const rows = all.map((figure) => [
    engineLabel(figure.engine),
    cellOf(figure, ({ ms }) => show(ms?.median, duration)),
    ...[figure.ms?.min, figure.ms?.max].map((ms) => show(ms, duration)),
    show(figure.ms?.count, String),
  ]);
  return [
    {
      heading: 'Latency of a tiny warm job',
      text: ['Two stages of two tasks each on 100 records, from building the RDD to its collected result.'],
      table: { header: ['Engine', 'Median', 'Quickest', 'Slowest', 'Jobs'], rows },
    },
  ];
}

export function startupParts(figures: Figures): Part[] {
  const rows = byEngine(figures, 'startup').map((figure) => [
    engineLabel(figure.engine),
    cellOf(figure, timeCell),
    show(divide(1, figures.speed(figure)), ratio),
  ]);
  if (rows.length === 0) return [];
  return [
    {
      heading: 'Start-up',
      text: [
        'A whole process that creates a context, maps three numbers with a closure, adds them up, and stops.',
      ],
      table: { header: ['Engine', 'Time', 'Against node -e 0'], rows },
    },
  ];
}

export function operationParts(figures: Figures): Part[] {
  const all = byEngine(figures, 'operations');
  const names = new Set(
    all.flatMap(({ runs }) => runs[0]?.operations?.map(({ operation }) => operation) ?? []),
  );
  if (names.size === 0) return [];
  const rate = (figure: Figure, name: string): Cell => {
    const rates = figure.runs
      .flatMap(({ operations = [] }) => operations.filter(({ operation }) => operation === name))
      .sort((a, b) => a.recordsPerSecond - b.recordsPerSecond);
    const middle = rates.at((rates.length - 1) >> 1);
    return middle
      ? { text: millions(middle.recordsPerSecond), note: `±${percent(middle.margin)}` }
      : NO_FIGURE;
  };
  const records = operationRecords(figures.scale).toLocaleString('en-US');
  return [
    {
      heading: 'Single operations',
      text: [
        `Records a second in a warm context, on ${records} records made in memory, ± the 95% margin of the mean. Operations on pairs include making the pairs, which have string keys and ten values to a key.`,
      ],
      table: {
        header: ['Operation', ...all.map(({ engine }) => engineLabel(engine))],
        rows: [...names].map((name) => [
          name,
          ...all.map((figure) => cellOf(figure, () => rate(figure, name))),
        ]),
      },
    },
  ];
}
