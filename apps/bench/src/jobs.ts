import type { InputName } from './data/inputs.js';

export interface Job {
  readonly inputs: readonly InputName[];
}

/** The jobs that every engine runs. docs/performance.md describes them. */
export const MAIN_JOBS = {
  wordcount: { inputs: ['text.txt'] },
  aggregate: { inputs: ['sales.txt'] },
  group: { inputs: ['sales.txt'] },
  join: { inputs: ['sales.txt', 'users.txt'] },
  sort: { inputs: ['records.txt'] },
} as const satisfies Record<string, Job>;

/** Jobs that keep tuning general. Only the baseline and tsrdd's backends run them. */
export const SHAPE_JOBS = {
  pagerank: { inputs: ['links.txt'] },
  'uuid-keys': { inputs: ['uuids.txt'] },
  'url-keys': { inputs: ['urls.txt'] },
  'url-sort': { inputs: ['urls.txt'] },
  'non-latin': { inputs: ['non-latin.txt'] },
  'number-keys': { inputs: ['numbers.txt'] },
  'tuple-keys': { inputs: ['visits.txt'] },
  'skewed-join': { inputs: ['clicks.txt', 'users.txt'] },
  'cpu-map': { inputs: ['seeds.txt'] },
  csv: { inputs: ['orders.csv'] },
  jsonl: { inputs: ['orders.jsonl'] },
} as const satisfies Record<string, Job>;

function tpchJobs(format: 'csv' | 'parquet'): Record<string, Job> {
  const tables = {
    q1: ['lineitem'],
    q3: ['customer', 'orders', 'lineitem'],
    q6: ['lineitem'],
    q12: ['orders', 'lineitem'],
  } as const;
  return Object.fromEntries(
    Object.entries(tables).map(([query, names]) => [
      `${query}-${format}`,
      { inputs: names.map((name) => `tpch/${name}.${format}` as const) },
    ]),
  );
}

/** Jobs on realistic text files. Their baseline is DuckDB. */
export const FILE_JOBS: Readonly<Record<string, Job>> = {
  ...tpchJobs('csv'),
  readings: { inputs: ['readings.txt'] },
  events: { inputs: ['events.jsonl'] },
  'access-log': { inputs: ['access.log'] },
};

export const PARQUET_JOBS = tpchJobs('parquet');

/** db-benchmark's group questions, under its numbers. Their baseline is DuckDB. */
export const GROUP_JOBS: Readonly<Record<string, Job>> = Object.fromEntries(
  Array.from({ length: 10 }, (_, i) => [`g${i + 1}`, { inputs: ['groups.csv'] }]),
);

/** Built-in operations by key, on the table of the group questions. Their baseline is DuckDB. */
export const EVERYDAY_JOBS = {
  'top-by-key': { inputs: ['groups.csv'] },
  'top-rows-by-key': { inputs: ['groups.csv'] },
  'quantiles-by-key': { inputs: ['groups.csv'] },
} as const satisfies Record<string, Job>;

/** db-benchmark's joins, under its numbers. Their baseline is DuckDB. */
export const JOIN_JOBS = {
  j2: { inputs: ['facts.csv', 'medium.csv'] },
  j3: { inputs: ['facts.csv', 'medium.csv'] },
  j4: { inputs: ['facts.csv', 'medium.csv'] },
  j5: { inputs: ['facts.csv', 'big.csv'] },
} as const satisfies Record<string, Job>;

/** Jobs that end in files. Their baseline is DuckDB, which also sums up what each engine has saved. */
export const PIPELINE_JOBS = {
  'csv-to-parquet': { inputs: ['tpch/lineitem.csv'] },
  'parquet-to-csv': { inputs: ['tpch/lineitem.parquet'] },
  'json-to-json': { inputs: ['events.jsonl'] },
  'latest-event': { inputs: ['events.jsonl'] },
} as const satisfies Record<string, Job>;

/** Jobs whose records go whole through a package and across shuffles. */
export const OBJECT_JOBS = {
  'user-visits': { inputs: ['activity.jsonl'] },
} as const satisfies Record<string, Job>;

/** One program on even keys and on skewed ones. What counts is the ratio of their times. */
export const SKEW_JOBS = {
  'costly-even': { inputs: ['even-clicks.txt', 'users.txt'] },
  'costly-skewed': { inputs: ['clicks.txt', 'users.txt'] },
} as const satisfies Record<string, Job>;

export const JOBS: Readonly<Record<string, Job>> = {
  ...MAIN_JOBS,
  ...GROUP_JOBS,
  ...EVERYDAY_JOBS,
  ...JOIN_JOBS,
  ...FILE_JOBS,
  ...PARQUET_JOBS,
  ...PIPELINE_JOBS,
  ...OBJECT_JOBS,
  ...SKEW_JOBS,
  ...SHAPE_JOBS,
};

/** Answers that are known without running the baseline: the main jobs' at scale 1, and those of jobs with no input. */
export function knownChecksum(job: string, scale: number): string | undefined {
  return ANY_SCALE[job] ?? (scale === 1 ? SCALE_1[job] : undefined);
}

const ANY_SCALE: Readonly<Record<string, string>> = { tiny: '10 23100', trivial: '12' };

const SCALE_1: Readonly<Record<string, string>> = {
  wordcount: '187593 151328923',
  aggregate: '993304 4964874686',
  group: '993304 5211061117',
  join: '5000000 195035011329',
  sort: '3000000 448502147',
};
