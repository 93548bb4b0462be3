import type { Pass } from '../programs/passes.js';
import type { OperationFigure } from '../programs/run-operations.js';

export const BENCH_SECTIONS = [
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
  'latency',
  'startup',
  'operations',
  'workers',
  'sizes',
] as const;

/** `soak-reference` runs the soak's jobs under a large budget, for their checksums only. */
export type Section = (typeof BENCH_SECTIONS)[number] | 'soak' | 'soak-reference';

/** One thing to measure. Sections that ask for the same thing share its runs. */
export interface Case {
  readonly sections: readonly Section[];
  readonly job: string;
  readonly engine: string;
  readonly scale: number;
  readonly workers: number;
  /** How often one process runs the job. */
  readonly passes: number;
  /** tsrdd's `memory` option, when it is not the default. */
  readonly memory?: string;
}

/** What a process and its descendants cost. CPU and memory are measured on Linux only. */
export interface Usage {
  readonly wallMs: number;
  readonly cpuMs?: number;
  readonly peakBytes?: number;
  /** CPU time that the rest of the machine used meanwhile. */
  readonly otherCpuMs?: number;
}

export interface Measured extends Usage {
  readonly checksum?: string;
  readonly passMs: readonly number[];
  /** Of the first pass. */
  readonly shuffleBytes?: Pass['shuffleBytes'];
  readonly spilledBytes?: Pass['spilledBytes'];
  readonly operations?: readonly OperationFigure[];
}

/** One process. A run that failed has no figures. */
export type Run = Case & ({ readonly measured: Measured } | { readonly failure: string });

export interface Machine {
  readonly cpu: string;
  readonly cores: number;
  readonly memoryBytes: number;
  readonly os: string;
}

/** One use of the command. Its ratios are taken against the baseline that it ran itself. */
export interface Invocation {
  readonly startedAt: string;
  /** Absent when it was interrupted. */
  finishedAt?: string;
  readonly machine: Machine;
  readonly versions: Readonly<Record<string, string>>;
  readonly scale: number;
  readonly workers: number;
  readonly absent: readonly { readonly engine: string; readonly install: string }[];
  readonly runs: Run[];
  clusterKills?: SoakVerdict;
  memoryBounds?: SoakVerdict;
}

export interface Results {
  readonly format: 1;
  /** Oldest first. */
  readonly invocations: Invocation[];
}

export const BASELINE = 'plain';
export const DUCKDB = 'duckdb';
const AGAINST_DUCKDB: readonly Section[] = ['groups', 'everyday', 'joins', 'files', 'parquet', 'pipelines'];
/** Start-up is measured against this: Node with nothing to do. */
export const BARE_NODE = 'node -e 0';

/** The engine that a case's speed is taken against, and whose answer it must give. */
export function baselineFor({ sections }: Pick<Case, 'sections'>): string {
  if (sections.includes('startup')) return BARE_NODE;
  return sections.some((section) => AGAINST_DUCKDB.includes(section)) ? DUCKDB : BASELINE;
}

export const SOAK = {
  jobs: ['aggregate', 'group', 'join', 'sort'],
  factor: 10,
  memory: '256MB',
  largeMemory: '4GB',
  peakBytes: 1.2e9,
  timeFactor: 12,
} as const;

export interface SoakVerdict {
  readonly ok: boolean;
  readonly summary: string;
}
