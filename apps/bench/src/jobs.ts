import type { InputName } from './data/inputs.js';

export interface Job {
  readonly inputs: readonly InputName[];
  readonly about: string;
}

/** The jobs that every engine runs. Counts are at scale 1. */
export const MAIN_JOBS = {
  wordcount: { inputs: ['text.txt'], about: '24M words: flatMap, map, reduceByKey' },
  aggregate: { inputs: ['sales.txt'], about: '5M sales over 1M keys: aggregateByKey' },
  group: { inputs: ['sales.txt'], about: "The same sales as objects: groupByKey, then each group's median" },
  join: { inputs: ['sales.txt', 'users.txt'], about: '5M sales joined with 1M users' },
  sort: { inputs: ['records.txt'], about: '3M records of 50 bytes: sortByKey' },
} as const satisfies Record<string, Job>;

/** Jobs that keep tuning general. Only the baseline and tsrdd's backends run them. */
export const SHAPE_JOBS = {
  pagerank: {
    inputs: ['links.txt'],
    about: '10 iterations over a cached, co-partitioned graph of 1.6M links',
  },
  'uuid-keys': { inputs: ['uuids.txt'], about: '3M amounts summed by 500k UUIDs' },
  'url-keys': { inputs: ['urls.txt'], about: '2M amounts summed by 400k URLs with a long common prefix' },
  'url-sort': { inputs: ['urls.txt'], about: 'The same records sorted by URL' },
  'non-latin': {
    inputs: ['non-latin.txt'],
    about: 'A count of 12M Cyrillic, Greek, Devanagari, CJK and emoji words',
  },
  'number-keys': { inputs: ['numbers.txt'], about: '5M amounts summed by 1M integers of up to 12 digits' },
  'tuple-keys': { inputs: ['visits.txt'], about: '4M amounts summed by 500k [string, number] keys' },
  'skewed-join': {
    inputs: ['clicks.txt', 'users.txt'],
    about: '4M clicks, half of them by one user, joined with 1M users',
  },
  'cpu-map': { inputs: ['seeds.txt'], about: 'The lengths of 1M Collatz sequences, with no shuffle' },
} as const satisfies Record<string, Job>;

export const JOBS: Readonly<Record<string, Job>> = { ...MAIN_JOBS, ...SHAPE_JOBS };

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
