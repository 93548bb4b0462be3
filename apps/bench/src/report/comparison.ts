import { divide, type Figure, type Figures } from '../results/figures.js';
import { baselineFor } from '../results/model.js';
import type { Cell, Part } from './document.js';
import { duration, engineLabel, percent, ratio } from './format.js';
import { cellOf, NO_FIGURE, show } from './grid.js';

const SECTIONS = [
  'main',
  'warm',
  'groups',
  'everyday',
  'joins',
  'files',
  'parquet',
  'pipelines',
  'objects',
  'skew',
  'shapes',
  'startup',
  'latency',
  'soak',
] as const;

/** What changed since `earlier`, for each case that both measured on inputs of the same size. */
export function comparisonPart(now: Figures, earlier: Figures): Part {
  const rows = SECTIONS.flatMap((section) =>
    now.all(section).flatMap((after) => {
      const { job, engine, scale, workers } = after;
      const before = earlier.find(section, { job, engine, scale, workers });
      if (!before || engine === baselineFor(after)) return [];
      const name =
        section === 'soak' ? `${job}, soak at scale ${scale}` : section === 'warm' ? `${job}, warm` : job;
      const cells = [summary(earlier, before), summary(now, after)];
      return [[name, engineLabel(engine), ...cells, change(range(earlier, before), range(now, after))]];
    }),
  );
  const heading = 'Change against the earlier results';
  if (rows.length === 0)
    return { heading, text: ['The two have no case in common at the same scale and number of workers.'] };
  const text = [
    'The change in speed, each side taken against its own baseline where the case has one. It is marked only where both sides have several runs and their ranges do not overlap.',
  ];
  const [cpu, earlierCpu] = [now, earlier].map(({ invocations }) => invocations[0].machine.cpu);
  if (cpu !== earlierCpu) text.push(`The earlier results come from another processor: ${earlierCpu}.`);
  return {
    heading,
    text,
    table: { header: ['Job', 'Engine', 'Earlier', 'Now', 'Speed'], rows, textColumns: 2 },
  };
}

function summary(figures: Figures, figure: Figure): Cell {
  const speed = figures.speed(figure);
  return cellOf(figure, ({ ms }) => ({
    text: show(ms?.median, duration),
    note: speed ? ratio(speed) : undefined,
  }));
}

interface Range {
  readonly low: number;
  readonly middle: number;
  readonly high: number;
  readonly count: number;
}

/** Speed: against the baseline if the case has one, else in jobs a millisecond. */
function range(figures: Figures, figure: Figure): Range | undefined {
  const baseline = figures.baselineOf(figure);
  const unit = baseline ? baseline.ms?.median : 1;
  const { ms } = figure;
  if (!ms || unit === undefined) return undefined;
  return { low: unit / ms.max, middle: unit / ms.median, high: unit / ms.min, count: ms.count };
}

function change(before: Range | undefined, after: Range | undefined): Cell {
  const factor = divide(after?.middle, before?.middle);
  if (!before || !after || factor === undefined) return NO_FIGURE;
  const text = `${factor < 1 ? '−' : '+'}${percent(Math.abs(factor - 1))}`;
  if (Math.min(before.count, after.count) < 2) return text;
  return { text, tone: after.low > before.high ? 'good' : after.high < before.low ? 'bad' : undefined };
}
