import { init, type EChartsOption } from 'echarts';
import { engineLabel, ratio } from './format.js';

/** tsrdd's backends are cool, and the peers warm or grey. */
const ENGINE_COLORS = new Map([
  ['plain', '#8c959f'],
  ['sync', '#8ec5f0'],
  ['threads', '#0b5cad'],
  ['websocket-cluster', '#1b9e8f'],
  ['spark', '#8a70c9'],
  ['jvm-spark', '#d9590f'],
  ['pyspark', '#f3ad7e'],
  ['duckdb', '#d4b106'],
]);
const OTHER_COLORS = ['#b5367a', '#3d8b37', '#0b5cad', '#d9590f', '#57606a', '#8a70c9'];
const INK = '#1f2328';
const WIDTH = 1000;

export interface Series {
  /** An engine's, or any other. */
  readonly name: string;
  readonly values: readonly (number | undefined)[];
}

export interface Plot {
  readonly categories: readonly string[];
  readonly series: readonly Series[];
  readonly xName?: string;
  readonly yName: string;
  /** Draws the baseline as a line at 1. */
  readonly isRatio?: boolean;
}

/** Bars grouped by category, or one line for each series. */
export function plot(type: 'bar' | 'line', { categories, series, xName, yName, isRatio }: Plot): string {
  const label = { show: type === 'bar' && isRatio, position: 'top', fontSize: 10, color: INK } as const;
  return render(WIDTH, 360, {
    legend: { itemGap: 26, top: 0 },
    grid: { left: 64, right: 16, top: 48, bottom: xName ? 52 : 32 },
    xAxis: {
      type: 'category',
      data: [...categories],
      name: xName,
      nameLocation: 'middle',
      nameGap: 30,
      axisLabel: { interval: 0 },
    },
    yAxis: { type: 'value', name: yName, nameLocation: 'middle', nameGap: 44 },
    series: series.map(({ name, values }, i) => ({
      type,
      name: engineLabel(name),
      color: colorOf(name, i),
      data: values.map((value) => value ?? '-'),
      barGap: '8%',
      barMaxWidth: 48,
      symbolSize: 7,
      label: { ...label, formatter: ({ value }) => Number(value).toFixed(1) },
      markLine: isRatio && i === 0 ? baselineAt({ yAxis: 1 }) : undefined,
    })) as EChartsOption['series'],
  });
}

/** One bar for each engine, fastest at the top. */
export function headlineChart(
  title: string,
  subtitle: string,
  bars: readonly { engine: string; label: string; speed: number }[],
): string {
  const sorted = bars.toSorted((a, b) => a.speed - b.speed);
  return render(760, 84 + 32 * bars.length, {
    title: { text: title, subtext: subtitle, left: 12, top: 8, textStyle: { fontSize: 16, color: INK } },
    grid: { left: 190, right: 64, top: 68, bottom: 16 },
    xAxis: { type: 'value', show: false, max: 'dataMax' },
    yAxis: {
      type: 'category',
      data: sorted.map(({ label }) => label),
      axisLabel: { fontSize: 13, color: INK },
    },
    series: {
      type: 'bar',
      barWidth: 20,
      data: sorted.map(({ engine, speed }, i) => ({
        value: speed,
        itemStyle: { color: colorOf(engine, i) },
      })),
      label: {
        show: true,
        position: 'right',
        fontSize: 13,
        color: INK,
        formatter: ({ value }) => ratio(Number(value)),
      },
    },
  });
}

function baselineAt(position: { yAxis: number }): object {
  return { symbol: 'none', data: [position], label: { show: false }, lineStyle: { color: '#57606a' } };
}

function colorOf(name: string, index: number): string {
  return ENGINE_COLORS.get(name) ?? OTHER_COLORS[index % OTHER_COLORS.length];
}

function render(width: number, height: number, option: EChartsOption): string {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({
      animation: false,
      backgroundColor: '#fff',
      textStyle: { fontFamily: 'sans-serif' },
      ...option,
    });
    return chart.renderToSVGString();
  } finally {
    chart.dispose();
  }
}
