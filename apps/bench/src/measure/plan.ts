import {
  EVERYDAY_JOBS,
  FILE_JOBS,
  GROUP_JOBS,
  JOBS,
  JOIN_JOBS,
  MAIN_JOBS,
  OBJECT_JOBS,
  PARQUET_JOBS,
  PIPELINE_JOBS,
  SHAPE_JOBS,
  SKEW_JOBS,
} from '../jobs.js';
import { caseKey } from '../results/figures.js';
import { BARE_NODE, BASELINE, baselineFor, DUCKDB, SOAK, type Case, type Section } from '../results/model.js';

export interface Selection {
  readonly sections: readonly Section[];
  readonly scale: number;
  readonly workers: number;
  /** When absent, each section has its usual engines. */
  readonly engines?: readonly string[];
  /** Third-party backends, which join every section that has several of tsrdd's own. */
  readonly backends: readonly string[];
  readonly jobs?: readonly string[];
  /** Runs of each case: under `default`, and under the name of a section or an engine. */
  readonly runs: ReadonlyMap<string, number>;
  readonly workerCounts: readonly number[];
  /** Multiples of `scale`. */
  readonly sizes: readonly number[];
}

export type PlannedCase = Case & { readonly runs: number };

const LOCAL = ['sync', 'threads', 'websocket-cluster'];
const BACKENDS = [...LOCAL, 'spark'];
const SPARKS = ['jvm-spark', 'pyspark'];
const DEFAULT_RUNS = 5;
const MAIN = Object.keys(MAIN_JOBS);

interface SectionPlan {
  readonly jobs: readonly string[];
  readonly usual: readonly string[];
  /** Engines that take part only when named. */
  readonly optional?: readonly string[];
  /** Runs whether it is named or not. */
  readonly baseline?: string;
  readonly runs?: number;
  readonly passes?: number;
  /** A variant's `runs` is a minimum. */
  readonly variants?: (selection: Selection) => Partial<PlannedCase>[];
}

const SECTIONS: Readonly<Record<Section, SectionPlan>> = {
  main: { jobs: MAIN, usual: [...BACKENDS, ...SPARKS, 'duckdb'], baseline: BASELINE },
  warm: {
    jobs: MAIN,
    usual: ['threads', 'jvm-spark'],
    optional: [...BACKENDS, 'pyspark', 'duckdb'],
    baseline: BASELINE,
    runs: 1,
    passes: 4,
  },
  groups: { jobs: Object.keys(GROUP_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  everyday: { jobs: Object.keys(EVERYDAY_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  joins: { jobs: Object.keys(JOIN_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  files: { jobs: Object.keys(FILE_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  parquet: { jobs: Object.keys(PARQUET_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  pipelines: { jobs: Object.keys(PIPELINE_JOBS), usual: ['threads'], optional: BACKENDS, baseline: DUCKDB },
  objects: { jobs: Object.keys(OBJECT_JOBS), usual: ['threads'], optional: BACKENDS, baseline: BASELINE },
  skew: { jobs: Object.keys(SKEW_JOBS), usual: ['threads'], optional: BACKENDS, baseline: BASELINE },
  shapes: { jobs: Object.keys(SHAPE_JOBS), usual: LOCAL, optional: BACKENDS, baseline: BASELINE },
  latency: { jobs: ['tiny'], usual: [...BACKENDS, 'jvm-spark'], optional: SPARKS, runs: 1, passes: 200 },
  startup: { jobs: ['trivial'], usual: LOCAL, optional: BACKENDS, baseline: BARE_NODE, runs: 11 },
  operations: { jobs: ['operations'], usual: LOCAL, optional: BACKENDS, runs: 1 },
  workers: {
    jobs: MAIN,
    usual: ['threads'],
    optional: ['websocket-cluster', 'spark', ...SPARKS, 'duckdb'],
    baseline: BASELINE,
    variants: ({ workerCounts }) => workerCounts.map((workers) => ({ workers })),
  },
  sizes: {
    jobs: MAIN,
    usual: ['threads'],
    optional: [...BACKENDS, ...SPARKS, 'duckdb'],
    baseline: BASELINE,
    variants: ({ scale, sizes }) => sizes.map((size) => ({ scale: times(scale, size) })),
  },
  'soak-reference': {
    jobs: SOAK.jobs,
    usual: ['threads'],
    runs: 1,
    variants: soakVariants(SOAK.largeMemory, 1),
  },
  soak: { jobs: SOAK.jobs, usual: ['threads'], runs: 1, variants: soakVariants(SOAK.memory, 3) },
};

function soakVariants(memory: string, smallRuns: number): SectionPlan['variants'] {
  return ({ scale }) => [
    { scale, memory, runs: smallRuns },
    { scale: times(scale, SOAK.factor), memory },
  ];
}

/** A product without the noise of binary fractions, since it names a folder. */
export function times(scale: number, factor: number): number {
  return Number((scale * factor).toPrecision(6));
}

/** The cases that a selection asks for, each once. */
export function planCases(selection: Selection): PlannedCase[] {
  const cases = new Map<string, PlannedCase>();
  for (const section of selection.sections) {
    for (const next of casesOf(section, selection)) {
      const same = cases.get(caseKey(next));
      cases.set(caseKey(next), {
        ...next,
        sections: [...new Set([...(same?.sections ?? []), section])],
        runs: Math.max(next.runs, same?.runs ?? 0),
      });
    }
  }
  return [...cases.values()];
}

function casesOf(section: Section, selection: Selection): PlannedCase[] {
  const { jobs, usual, optional = [], baseline, runs, passes = 1, variants } = SECTIONS[section];
  const { scale, workers, engines: named } = selection;
  const engines = [
    ...(named?.filter((engine) => usual.includes(engine) || optional.includes(engine)) ?? usual),
    ...(usual.includes('sync') ? selection.backends : []),
  ];
  if (engines.length === 0 && !(baseline && named?.includes(baseline))) return [];

  const runsOf = (engine: string): number => {
    const given = [section, engine].flatMap((name) => selection.runs.get(name) ?? []);
    return given.length > 0 ? Math.min(...given) : (runs ?? selection.runs.get('default') ?? DEFAULT_RUNS);
  };
  const chosenJobs = jobs.filter((job) => !(job in JOBS) || (selection.jobs?.includes(job) ?? true));
  return chosenJobs.flatMap((job) =>
    (variants?.(selection) ?? [{}]).flatMap((variant: Partial<PlannedCase>) => {
      const common = { sections: [section], job, scale, workers, passes, ...variant };
      const planned = engines.map((engine) => ({
        ...common,
        engine,
        runs: Math.max(runsOf(engine), variant.runs ?? 0),
      }));
      if (!baseline) return planned;
      const threads = baseline === DUCKDB ? workers : 1;
      return [
        { ...common, engine: baseline, workers: threads, passes: 1, runs: runsOf(baseline) },
        ...planned,
      ];
    }),
  );
}

/**
 * The order of runs: round after round, and in each round a job's engines one after another, so that a change
 * in the machine's speed reaches them alike. Odd rounds go backwards. In the first, references come first.
 */
export function interleave(cases: readonly PlannedCase[]): Case[] {
  const inputOf = ({ job, scale }: Case): string => `${job} ${scale}`;
  const groups = [...new Set(cases.map(inputOf))].map((input) =>
    cases
      .filter((one) => inputOf(one) === input)
      .sort((a, b) => Number(isReference(b)) - Number(isReference(a))),
  );
  const rounds = Math.max(0, ...cases.map(({ runs }) => runs));
  return Array.from({ length: rounds }, (_, round) =>
    groups
      .flatMap((group) => (round % 2 === 0 ? group : group.toReversed()))
      .flatMap(({ runs, ...one }) => (round < runs ? [one] : [])),
  ).flat();
}

/** Whether other runs' checksums are checked against this one's. */
export function isReference({ engine, sections }: Case): boolean {
  return engine === baselineFor({ sections }) || sections.includes('soak-reference');
}
