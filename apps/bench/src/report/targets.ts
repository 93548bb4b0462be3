import {
  EVERYDAY_JOBS,
  FILE_JOBS,
  GROUP_JOBS,
  JOIN_JOBS,
  MAIN_JOBS,
  OBJECT_JOBS,
  PARQUET_JOBS,
  PIPELINE_JOBS,
  SHAPE_JOBS,
} from '../jobs.js';
import { times } from '../measure/plan.js';
import {
  divide,
  geometricMean,
  medianOf,
  speedsByRound,
  spreadOf,
  type Figure,
  type Figures,
  type Spread,
} from '../results/figures.js';
import { DUCKDB, SOAK, type Section } from '../results/model.js';
import { bytes, ratio } from './format.js';

export interface Verdict {
  readonly measure: string;
  readonly target: string;
  readonly reached: string;
  readonly status: 'met' | 'missed' | 'failed' | 'incomplete' | 'not measured';
}

/** One job's value, and the figures that it comes from. */
interface Reading {
  readonly value: number | undefined;
  readonly from: readonly (Figure | undefined)[];
}

interface Target {
  readonly measure: string;
  readonly jobs: readonly string[];
  readonly read: (job: string) => Reading;
  /** Whether the bound applies to the geometric mean, and not to each job. */
  readonly ofMean?: boolean;
  readonly is: 'at least' | 'at most' | 'above' | 'under';
  readonly bound: number;
  readonly format?: (value: number) => string;
}

const MAIN = Object.keys(MAIN_JOBS);

/** Each of the project's targets, met or not. One is met only when every job that it covers was measured. */
export function verdicts(figures: Figures): Verdict[] {
  const speed =
    (section: Section, engine: string, scale = figures.scale) =>
    (job: string) => {
      const figure = figures.find(section, { job, engine, scale });
      return { value: figures.speed(figure), from: [figure, figure && figures.baselineOf(figure)] };
    };
  const threadsOver = (section: Section, engine: string) => (job: string) => {
    const from = figures.pair(section, { job, engine: 'threads' }, { job, engine });
    return { value: figures.speedOver(from[0], from[1]), from };
  };
  const memory = (job: string): Reading => {
    const from = figures.pair('main', { job, engine: 'threads' }, { job, engine: 'jvm-spark' });
    return { value: divide(medianOf(from[0], 'peakBytes'), medianOf(from[1], 'peakBytes')), from };
  };
  const startup = (job: string): Reading => {
    const { value, from } = speed('startup', 'threads')(job);
    return { value: divide(1, value), from };
  };
  const skew = (): Reading => {
    const from = skewFigures(figures, 'threads');
    return { value: skewCost(from)?.median, from };
  };
  const soakTime = (job: string): Reading => {
    const from = soakFigures(figures, job);
    return { value: soakGrowth(from), from };
  };
  const soakPeak = (job: string): Reading => {
    const [, large] = soakFigures(figures, job);
    return { value: highestPeak(large), from: [large] };
  };

  const jobs = MAIN;
  const threads = speed('main', 'threads');
  const soak = `${SOAK.factor} times the input with a budget of ${SOAK.memory}`;
  const onGroups = {
    measure: 'threads: group questions, speed against DuckDB',
    jobs: Object.keys(GROUP_JOBS),
    read: speed('groups', 'threads'),
  };
  const onFiles = {
    measure: 'threads: text files, speed against DuckDB',
    jobs: Object.keys(FILE_JOBS),
    read: speed('files', 'threads'),
  };
  const onJoins = {
    measure: 'threads: joins, speed against DuckDB',
    jobs: Object.keys(JOIN_JOBS),
    read: speed('joins', 'threads'),
  };
  const onParquet = {
    measure: 'threads: Parquet, speed against DuckDB',
    jobs: Object.keys(PARQUET_JOBS),
    read: speed('parquet', 'threads'),
  };
  const onPipelines = {
    measure: 'threads: pipelines, speed against DuckDB',
    jobs: Object.keys(PIPELINE_JOBS),
    read: speed('pipelines', 'threads'),
  };
  const onMain = { measure: 'threads: speed against DuckDB', jobs, read: threadsOver('main', DUCKDB) };
  const targets: Target[] = [
    { ...onGroups, ofMean: true, is: 'at least', bound: 1.5 },
    { ...onGroups, is: 'at least', bound: 0.7 },
    {
      measure: 'threads: top values and quantiles, speed against DuckDB',
      jobs: Object.keys(EVERYDAY_JOBS),
      read: speed('everyday', 'threads'),
      is: 'at least',
      bound: 1,
    },
    { ...onJoins, ofMean: true, is: 'at least', bound: 1.3 },
    { ...onJoins, is: 'at least', bound: 0.8 },
    { ...onFiles, ofMean: true, is: 'at least', bound: 1.7 },
    { ...onFiles, is: 'at least', bound: 1 },
    { ...onParquet, ofMean: true, is: 'at least', bound: 0.6 },
    { ...onParquet, is: 'at least', bound: 0.4 },
    { ...onPipelines, ofMean: true, is: 'at least', bound: 1.1 },
    { ...onPipelines, is: 'at least', bound: 0.6 },
    { ...onMain, ofMean: true, is: 'at least', bound: 1.2 },
    { ...onMain, is: 'at least', bound: 0.8 },
    {
      measure: 'threads: whole objects, speed against the baseline',
      jobs: Object.keys(OBJECT_JOBS),
      read: speed('objects', 'threads'),
      is: 'at least',
      bound: 1.3,
    },
    {
      measure: 'threads: a costly join with a hot key, time against even keys',
      jobs: ['costly-skewed'],
      read: skew,
      is: 'at most',
      bound: 1.25,
    },
    {
      measure: 'threads: a tenth of the input, speed against the baseline',
      jobs,
      read: speed('sizes', 'threads', times(figures.scale, 0.1)),
      ofMean: true,
      is: 'at least',
      bound: 1.5,
    },
    {
      measure: 'threads: speed against the baseline',
      jobs,
      read: threads,
      ofMean: true,
      is: 'at least',
      bound: 2.5,
    },
    { measure: 'threads: speed against the baseline', jobs, read: threads, is: 'at least', bound: 1.5 },
    {
      measure: 'sync: speed against the baseline',
      jobs,
      read: speed('main', 'sync'),
      ofMean: true,
      is: 'at least',
      bound: 1.3,
    },
    {
      measure: 'websocket-cluster: time against threads',
      jobs,
      read: threadsOver('main', 'websocket-cluster'),
      ofMean: true,
      is: 'at most',
      bound: 1.3,
    },
    {
      measure: 'threads: speed against JVM Spark',
      jobs,
      read: threadsOver('main', 'jvm-spark'),
      is: 'above',
      bound: 1,
    },
    {
      measure: 'threads: speed against JVM Spark, warm',
      jobs,
      read: threadsOver('warm', 'jvm-spark'),
      is: 'at least',
      bound: 2,
    },
    {
      measure: 'threads: speed against PySpark',
      jobs,
      read: threadsOver('main', 'pyspark'),
      ofMean: true,
      is: 'at least',
      bound: 5,
    },
    { measure: 'threads: peak memory against JVM Spark', jobs, read: memory, is: 'at most', bound: 0.6 },
    {
      measure: 'threads: other shapes, speed against their baselines',
      jobs: Object.keys(SHAPE_JOBS),
      read: speed('shapes', 'threads'),
      is: 'at least',
      bound: 1.5,
    },
    {
      measure: 'threads: a trivial program, time against node -e 0',
      jobs: ['trivial'],
      read: startup,
      is: 'at most',
      bound: 6.5,
    },
    {
      measure: `threads: ${soak}, time`,
      jobs: SOAK.jobs,
      read: soakTime,
      is: 'at most',
      bound: SOAK.timeFactor,
    },
    {
      measure: `threads: ${soak}, peak memory`,
      jobs: SOAK.jobs,
      read: soakPeak,
      is: 'under',
      bound: SOAK.peakBytes,
      format: bytes,
    },
  ];
  return targets.map(verdictOf);
}

export function skewFigures(figures: Figures, engine: string): (Figure | undefined)[] {
  return figures.pair('skew', { job: 'costly-even', engine }, { job: 'costly-skewed', engine });
}

/** The skewed job's time against the even one's, in the rounds that ran them both. */
export function skewCost([even, skewed]: readonly (Figure | undefined)[]): Spread | undefined {
  return spreadOf(speedsByRound(even, skewed));
}

export function soakFigures(figures: Figures, job: string): (Figure | undefined)[] {
  return [figures.scale, times(figures.scale, SOAK.factor)].map((scale) =>
    figures.find('soak', { job, scale }),
  );
}

export function soakGrowth([small, large]: readonly (Figure | undefined)[]): number | undefined {
  return small?.invocation === large?.invocation ? divide(large?.ms?.median, small?.ms?.median) : undefined;
}

export function highestPeak(figure: Figure | undefined): number | undefined {
  const peaks = figure?.runs.flatMap(({ peakBytes }) => peakBytes ?? []) ?? [];
  return peaks.length > 0 ? Math.max(...peaks) : undefined;
}

function verdictOf({ measure, jobs, read, ofMean, is, bound, format = ratio }: Target): Verdict {
  const scope = ofMean ? ', geometric mean' : jobs.length > 1 ? ', each job' : '';
  const about = { measure, target: `${is} ${format === ratio ? `${bound}×` : format(bound)}${scope}` };
  const readings = jobs.map((job) => ({ job, ...read(job) }));
  const failed = readings.filter(({ from }) => from.some((figure) => figure?.failure));
  if (failed.length > 0)
    return { ...about, reached: failed.map(({ job }) => job).join(', '), status: 'failed' };

  const known = readings.flatMap(({ job, value }) => (value === undefined ? [] : [{ job, value }]));
  if (known.length === 0) return { ...about, reached: '', status: 'not measured' };
  const direction = is === 'at least' || is === 'above' ? 1 : -1;
  const [worst] = known.toSorted((a, b) => direction * (a.value - b.value));
  const value = ofMean ? geometricMean(known.map((reading) => reading.value))! : worst.value;
  const holds = value === bound ? is.startsWith('at') : direction * (value - bound) > 0;

  const reached = [format(value)];
  if (jobs.length > 1)
    reached.push(ofMean ? `worst: ${worst.job}, ${format(worst.value)}` : `worst: ${worst.job}`);
  const isWhole = known.length === jobs.length;
  if (!isWhole) reached.push(`${known.length} of ${jobs.length} jobs`);
  const status = !isWhole && (holds || ofMean) ? 'incomplete' : holds ? 'met' : 'missed';
  return { ...about, reached: reached.join('; '), status };
}
